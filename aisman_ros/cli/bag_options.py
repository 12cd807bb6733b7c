"""The option that picks among a bag's topics."""

import argparse


def add_topic_option(parser: argparse._ActionsContainer) -> None:
    """Gives `arguments.topics`, as `Recording` and `BagReader` take them."""
    parser.add_argument(
        "--topic",
        action="append",
        default=[],
        dest="topics",
        metavar="NAME",
        help="the topic to read where a bag has several of one type; may be repeated",
    )

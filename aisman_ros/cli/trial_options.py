"""The options that say how to read a trial's files."""

import argparse
import sys
from collections.abc import Iterable

from aisman_ros.cli.arguments import printable, speed
from aisman_ros.cli.bag_options import add_topic_option
from aisman_ros.formats.trials.columns import UNITS, Column, TrialOptions, unit_named
from aisman_ros.navigation.sensor_settings import SensorSettings

_QUANTITIES = ", ".join(column.value for column in Column)
_SIDES = ("starboard", "port")


def _assignment(text: str) -> tuple[Column, str]:
    quantity, equals, value = text.partition("=")
    if not equals or quantity.lower() not in {column.value for column in Column}:
        raise argparse.ArgumentTypeError(f"{text!r} is not QUANTITY=VALUE with one of {_QUANTITIES}")
    return Column(quantity.lower()), value.strip()


def _unit(text: str) -> tuple[Column, str]:
    column, spelled = _assignment(text)
    if not (unit := unit_named(column, spelled)):
        raise argparse.ArgumentTypeError(f"{column.value} takes {', '.join(UNITS[column])}, not {spelled!r}")
    return column, unit


def add_trial_options(parser: argparse.ArgumentParser) -> None:
    """The command also needs `add_configuration_options`, for the sensor settings of logs and bags."""
    group = parser.add_argument_group("reading the files")
    group.add_argument(
        "--column",
        type=_assignment,
        action="append",
        default=[],
        metavar="QUANTITY=NAME",
        help=f"a table's column for one of {_QUANTITIES}; no NAME leaves it unread",
    )
    group.add_argument(
        "--unit",
        type=_unit,
        action="append",
        default=[],
        metavar="QUANTITY=UNIT",
        help="a column's unit, such as rudder=rad, rate=deg/min, speed=kn or time=ms",
    )
    group.add_argument("--rudder-positive", choices=_SIDES, default="starboard", help="default: starboard")
    group.add_argument(
        "--heading-positive", choices=_SIDES, default="starboard", help="port for a yaw that counts anticlockwise"
    )
    group.add_argument("--speed", type=speed, help="the ship's speed, such as 12kn, in place of a recorded one")
    add_topic_option(group)


def trial_options_from(arguments: argparse.Namespace, sensors: SensorSettings) -> TrialOptions:
    return TrialOptions(
        dict(arguments.column),
        dict(arguments.unit),
        arguments.rudder_positive == "port",
        arguments.heading_positive == "port",
        arguments.speed,
        tuple(arguments.topics),
        sensors,
    )


def print_notes(notes: Iterable[str]) -> None:
    """On stderr, so that `--json` stays JSON."""
    for note in dict.fromkeys(notes):
        print(f"Note: {printable(note)}", file=sys.stderr)

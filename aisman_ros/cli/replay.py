"""aisman replay: advice along a recorded voyage, with no ROS."""

import argparse
import contextlib
import sys
import textwrap
from collections import Counter
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path

from aisman_ros.advise.advisory import Advisory
from aisman_ros.advise.bulletin import Bulletin
from aisman_ros.cli.arguments import add_json_option, number, printable
from aisman_ros.cli.bag_options import add_topic_option
from aisman_ros.cli.configured import add_configuration_options, configuration_from
from aisman_ros.cli.outputs import prepare_outputs
from aisman_ros.configuration import Configuration, load_parameters
from aisman_ros.formats import topics
from aisman_ros.formats.bags.writer import BagWriter
from aisman_ros.formats.documents import write_atomically
from aisman_ros.formats.parameters import with_parameters
from aisman_ros.formats.recordings import Recording
from aisman_ros.formats.records import advisory_record, dumps
from aisman_ros.formats.ship_file import load_ship
from aisman_ros.formats.signals import bounds_signals, indices_signals
from aisman_ros.formats.voyage_start import save_voyage_start, voyage_start
from aisman_ros.pipeline import Pipeline
from aisman_ros.reports.voyage_report import VoyageReport
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.learned import LearnedShip
from aisman_ros.voyage import advise_along

_WIDTH = 110


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="LOG_OR_BAG")
    parser.add_argument("--ship", type=Path, metavar="SHIP.yaml", help="the ship file to start from; it is only read")
    parser.add_argument("--record", type=Path, metavar="BAG", help="write inputs and advice into this new folder")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a voyage report")
    parser.add_argument(
        "--every",
        type=number(1, 86400),
        default=5.0,
        metavar="S",
        help="seconds between records while the advice stays the same (default 5)",
    )
    add_topic_option(parser)
    add_configuration_options(parser)
    add_json_option(parser)


def _start(arguments: argparse.Namespace) -> tuple[Configuration, LearnedShip | None]:
    """A bag of ours names its own parameters and ship, unless the user does."""
    recorded_parameters, recorded_ship = voyage_start(arguments.file)
    ship_file = arguments.ship or recorded_ship
    ship, base = load_ship(ship_file) if ship_file else None, Configuration()
    if ship:
        base = replace(base, ship=replace(base.ship, length=ship.length))
    return configuration_from(arguments, with_parameters(base, load_parameters(recorded_parameters, {}))), ship


def _print_plainly(advisory: Advisory, bulletin: Bulletin) -> None:
    moment = datetime.fromtimestamp(advisory.time, timezone.utc)
    lead = f"{moment:%Y-%m-%d %H:%M:%S}  "
    for text in bulletin.news(advisory):
        print(textwrap.fill(printable(text), _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead)))
        lead = " " * len(lead)


def _write(bag: BagWriter, advisory: Advisory, line: str) -> None:
    bag.write_text(topics.ADVISORY, advisory.time, line)
    bag.write_numbers(topics.BOUNDS, advisory.time, bounds_signals(advisory))
    if advisory.own:
        bag.write_numbers(topics.INDICES, advisory.time, indices_signals(advisory.own.steering))


def _summary(recording: Recording, seconds: Counter[str]) -> str:
    spent = ", ".join(f"{status.replace('_', ' ')} {count / 60:.1f}" for status, count in seconds.most_common())
    rejected = ", ".join(f"{count} {reason}" for reason, count in recording.rejected.most_common()) or "none"
    return "\n".join(
        [f"Minutes: {spent}.", f"Lines read: {recording.read}. Rejected: {rejected}.", *recording.warnings]
    )


def _replay(
    arguments: argparse.Namespace, recording: Recording, pipeline: Pipeline, bag: BagWriter | None
) -> Counter[str]:
    report = VoyageReport(arguments.file.name) if arguments.report else None
    seconds: Counter[str] = Counter()
    bulletin = Bulletin()
    last: Advisory | None = None
    for advisory in advise_along(recording, pipeline):
        seconds[advisory.status.value] += 1
        changed = last is None or advisory.headline != last.headline
        if last and not changed and 0.0 <= advisory.time - last.time < arguments.every:
            continue
        last = advisory
        if changed and not arguments.json:
            _print_plainly(advisory, bulletin)
        if not (arguments.json or bag or report):
            continue
        record = advisory_record(advisory)
        if arguments.json:
            print(dumps(record))
        if bag:
            _write(bag, advisory, dumps(record))
        if report:
            report.add(record)
    if not seconds:
        raise InputError("holds no ship's position, heading or AIS report to advise on", arguments.file)
    if report:
        write_atomically(arguments.report, report.html())
    return seconds


def run(arguments: argparse.Namespace) -> int:
    if not arguments.file.exists():
        raise InputError("no such log or bag", arguments.file)
    prepare_outputs([arguments.report], [arguments.file, arguments.ship, arguments.params])
    configuration, ship = _start(arguments)
    pipeline = Pipeline(configuration, ship)
    with contextlib.ExitStack() as cleanup:
        bag = cleanup.enter_context(BagWriter(arguments.record)) if arguments.record else None
        if bag:
            save_voyage_start(arguments.record, configuration, ship)
        recording = Recording(arguments.file, arguments.topics, configuration.sensors, copy_to=bag)
        seconds = _replay(arguments, recording, pipeline, bag)
    print(_summary(recording, seconds), file=sys.stderr if arguments.json else sys.stdout)
    return 0

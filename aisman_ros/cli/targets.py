"""aisman targets: the ships in AIS recordings, with their K and T."""

import argparse
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn

from tqdm import tqdm

from aisman_ros.cli.arguments import add_json_option, print_json, print_table, printable
from aisman_ros.cli.bag_options import add_topic_option
from aisman_ros.cli.configured import add_configuration_options, configuration_from
from aisman_ros.cli.outputs import plot_path, prepare_outputs
from aisman_ros.formats.od_table import SurveyedShip, surveyed_record, write_od_table, write_rudder_table
from aisman_ros.formats.recordings import Recording
from aisman_ros.formats.records import Record
from aisman_ros.identify.targets.methods import DEFAULT_METHOD, METHODS
from aisman_ros.ship.units import KNOT
from aisman_ros.traffic.history import ShipHistory
from aisman_ros.traffic.reports import AisReport
from aisman_ros.traffic.survey import Survey

_SPEED_IF_NEVER_UNDER_WAY = 10.0 * KNOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "logs", nargs="+", type=Path, metavar="LOG", help="NMEA log, AIS CSV (either may be .gz) or bag"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=DEFAULT_METHOD,
        help="ours (bayes, the default), Nakano and Hasegawa's, Rong and Mou's, or type and size alone (prior)",
    )
    parser.add_argument("--mmsi", type=int, action="append", help="only this ship; may be repeated")
    parser.add_argument("--od", type=Path, metavar="FILE.csv", help="write the origin-destination table")
    parser.add_argument("--plot", type=plot_path, metavar="FILE.png", help="plot K' against T'")
    parser.add_argument("--rudder", type=Path, metavar="FILE.csv", help="write the reconstructed rudder of each turn")
    parser.add_argument("--rudder-plot", type=plot_path, metavar="FILE.png", help="plot it")
    add_topic_option(parser)
    add_configuration_options(parser)
    add_json_option(parser)


def _show(bar: "tqdm[NoReturn]", done: int) -> None:
    bar.update(done - bar.n)


def _read(arguments: argparse.Namespace, survey: Survey) -> Record:
    """Feeds the survey, and counts the lines."""
    read, rejected = 0, Counter[str]()
    wanted = set(arguments.mmsi or ())
    for log in arguments.logs:
        with tqdm(desc="Reading", unit="B", unit_scale=True, leave=False, disable=None) as bar:
            recording = Recording(log, arguments.topics, ais_only=True, on_progress=partial(_show, bar))
            bar.reset(recording.size or None)
            for event in recording.events():
                if isinstance(event, AisReport) and (not wanted or event.mmsi in wanted):
                    survey.feed(event)
        for warning in recording.warnings:
            print(f"aisman targets: {printable(warning)}", file=sys.stderr)
        read += recording.read
        rejected += recording.rejected
    return {"read": read, "rejected": dict(rejected.most_common())}


def _estimate(history: ShipHistory, method: str) -> SurveyedShip:
    speed = history.speed if history.reports_under_way else None
    return SurveyedShip(history, METHODS[method](history.turns, history.hull, speed or _SPEED_IF_NEVER_UNDER_WAY))


def _plot(ships: Sequence[SurveyedShip], arguments: argparse.Namespace) -> None:
    # matplotlib takes longer to load than most logs take to read.
    from aisman_ros.reports.target_plots import indices_figure, rudder_figure

    for path, draw in ((arguments.plot, indices_figure), (arguments.rudder_plot, rudder_figure)):
        if path:
            draw(ships, arguments.method).savefig(path, dpi=110)


def _counts(counts: Mapping[str, int]) -> str:
    reasons = ", ".join(f"{count} {reason.replace('_', ' ')}" for reason, count in counts.items())
    return f"{sum(counts.values())} ({reasons})" if counts else "none"


def _row(record: Record) -> list[str]:
    (k_low, k_high), (t_low, t_high) = record["K_interval"], record["T_interval"]
    return [
        record["id"],
        record["name"],
        record["ship_type"],
        f"{record['length_m']:.0f}" if record["length_m"] else "",
        f"{record['indices_speed_kn']:.1f}",
        f"{record['K_per_s']:.3f} ({k_low:.3f}-{k_high:.3f})",
        f"{record['T_s']:.1f} ({t_low:.1f}-{t_high:.1f})",
        record["basis"],
        str(record["turns"]),
    ]


def _print_summary(result: Record) -> None:
    records = sorted(result["targets"], key=lambda record: (record["basis"] == "fitted", record["turns"]))
    if records:
        header = ("MMSI", "Name", "Type", "L (m)", "At (kn)", "K (1/s), 90 %", "T (s), 90 %", "Basis", "Turns")
        print_table(header, map(_row, records))
        print()
    turned = sum(record["turns"] > 0 for record in records)
    fitted = sum(record["basis"] == "fitted" for record in records)
    print(f"Ships: {len(records)}. With turns: {turned}. Fitted by {result['method']}: {fitted}.")
    print(f"Lines read: {result['lines']['read']}. Rejected: {_counts(result['lines']['rejected'])}.")
    print(f"Reports not used: {_counts(result['reports_dropped'])}.")


def run(arguments: argparse.Namespace) -> int:
    survey = Survey(configuration_from(arguments).ship.mmsi)
    outputs = arguments.od, arguments.plot, arguments.rudder, arguments.rudder_plot
    prepare_outputs(outputs, [*arguments.logs, arguments.params])
    lines = _read(arguments, survey)
    histories = tqdm(survey.histories(), desc="Fitting", unit=" ships", leave=False, disable=None)
    ships = [_estimate(history, arguments.method) for history in histories]
    records = [*map(surveyed_record, ships)]
    for mmsi in sorted(set(arguments.mmsi or ()) - {record["mmsi"] for record in records}):
        print(f"aisman targets: no target has the MMSI {mmsi}", file=sys.stderr)
    if arguments.od:
        write_od_table(arguments.od, records)
    if arguments.rudder:
        write_rudder_table(arguments.rudder, ships)
    if arguments.plot or arguments.rudder_plot:
        _plot(ships, arguments)
    dropped = dict(survey.dropped.most_common())
    result = {"method": arguments.method, "targets": records, "lines": lines, "reports_dropped": dropped}
    if arguments.json:
        print_json(result)
    else:
        _print_summary(result)
    return 0

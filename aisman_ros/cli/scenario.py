"""aisman scenario: sails a traffic situation in closed loop."""

import argparse
import math
import textwrap
from pathlib import Path

from aisman_ros.cli.arguments import add_json_option, number, print_json, print_table, printable
from aisman_ros.cli.configured import add_configuration_options, configuration_from
from aisman_ros.cli.outputs import plot_path, prepare_outputs
from aisman_ros.formats.records import Record, rounded
from aisman_ros.formats.situation import TrafficSituation, load_situation
from aisman_ros.pipeline import Pipeline
from aisman_ros.scenario import HELMSMAN_DELAY, LONGEST_RUN, Scenario, configuration_for, learn_from_zigzag
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.units import NAUTICAL_MILE, Array
from aisman_ros.sim.helmsman import SimulatedHelmsman
from aisman_ros.sim.situations import OWN_SHIPS, SituationKind, generate
from aisman_ros.sim.voyage import SailedScenario, TruePassing

_USUAL_SHIP = "cargo"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="FILE.json", help="a situation in DNV's format")
    kinds = [kind.value for kind in SituationKind]
    source.add_argument("--generate", choices=kinds, metavar="KIND", help=f"make one up: {', '.join(kinds)}")
    parser.add_argument("--own-ship", choices=OWN_SHIPS, help=f"with --generate (default {_USUAL_SHIP})")
    parser.add_argument("--seed", type=int, default=0, help="for sensor noise and --generate (default %(default)s)")
    parser.add_argument(
        "--delay",
        type=number(0, 600),
        default=HELMSMAN_DELAY,
        metavar="S",
        help="seconds from the advice to the helmsman's acting on it (default %(default)g)",
    )
    parser.add_argument("--no-zigzag", action="store_true", help="start from type and size, and learn under way")
    parser.add_argument("--plot", type=plot_path, metavar="FILE.png", help="draw the tracks, as PNG, SVG or PDF")
    add_configuration_options(parser)
    add_json_option(parser)


def run(arguments: argparse.Namespace) -> int:
    prepare_outputs([arguments.plot])
    situation = _situation(arguments)
    configuration = configuration_from(arguments, configuration_for(situation, learn_under_way=arguments.no_zigzag))
    learned = None if arguments.no_zigzag else learn_from_zigzag(situation, configuration, arguments.seed)
    voyage = Scenario(
        situation, Pipeline(configuration, learned), SimulatedHelmsman(arguments.delay), arguments.seed
    ).sail()
    passing_distance = configuration.risk.thresholds.passing_distance
    if arguments.plot:
        # Imported here, because matplotlib takes as long to load as a scenario takes to sail.
        from aisman_ros.reports.scenario_plot import scenario_figure

        scenario_figure(voyage, passing_distance).savefig(arguments.plot, dpi=110)
    if arguments.json:
        print_json(_record(voyage, passing_distance))
    else:
        _print(voyage, passing_distance)
    return 0


def _situation(arguments: argparse.Namespace) -> TrafficSituation:
    if arguments.generate:
        return generate(SituationKind(arguments.generate), arguments.own_ship or _USUAL_SHIP, arguments.seed)
    if arguments.own_ship:
        raise InputError(
            "--own-ship goes with --generate. With a file, use --set ship.type=... --set ship.length_m=..."
        )
    return load_situation(arguments.file)


def _rows(track: Array) -> list[list[float]]:
    return [
        [time, round(north, 1), round(east, 1), round(math.degrees(heading) % 360.0, 2) % 360.0]
        for time, north, east, heading in track.tolist()
    ]


def _passing_record(passing: TruePassing) -> Record:
    return {
        "name": passing.vessel.name,
        "mmsi": passing.vessel.mmsi,
        "starting_range_m": rounded(passing.starting_range),
        "closest_m": rounded(passing.closest),
        "time_s": rounded(passing.time),
        "crossed_ahead_m": rounded(passing.crossed_ahead),
    }


def _record(voyage: SailedScenario, passing_distance: float) -> Record:
    return {
        "title": voyage.situation.title,
        "roles": voyage.roles,
        "passing_distance_m": rounded(passing_distance),
        "passings": [*map(_passing_record, voyage.passings())],
        "finished": voyage.finished,
        "advisories": voyage.advisories,
        "own": _rows(voyage.own),
        "targets": [*map(_rows, voyage.targets)],
    }


def _clock(time: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(time), 60))


def _miles(distance: float | None) -> str:
    return "no" if distance is None else f"{distance / NAUTICAL_MILE:.2f} NM"


def _print(voyage: SailedScenario, passing_distance: float) -> None:
    own = voyage.advisories[0]["own"]
    print(printable(voyage.situation.title))
    print(f"Own ship: {own['length_m']:g} m, K {own['K_per_s']:.3g} 1/s, T {own['T_s']:.3g} s ({own['basis']}).\n")
    for advisory in voyage.advisories:
        print(f"{_clock(advisory['time_s']):<7}{printable(advisory['order'])}")
        print(textwrap.fill(printable(advisory["text"]), 110, initial_indent=" " * 7, subsequent_indent=" " * 7))
    passings = voyage.passings()
    if passings:
        print()
        print_table(
            ("Ship", "Role", "At start", "Closest", "At", "We crossed ahead"),
            (
                (each.vessel.label, role, *map(_miles, each[1:3]), _clock(each.time), _miles(each.crossed_ahead))
                for each, role in zip(passings, voyage.roles, strict=True)
            ),
        )
    inside = ", ".join(printable(each.vessel.label) for each in passings if each.closest < passing_distance)
    print(f"\nInside the passing distance of {_miles(passing_distance)}: {inside or 'no ship'}.")
    if not voyage.finished:
        print(f"Stopped after {LONGEST_RUN // 3600} hours, before own ship was clear and back on her course.")

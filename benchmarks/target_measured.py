"""T from AIS alone on measured motion: the KVLCC2 model's zig-zags, scaled to the ship and cut down to AIS.

The reference is the first-order fit that knows the rudder. A zig-zag is a hard case: the helm is never midships,
and the hull is course-unstable, so that the reference itself changes greatly with the rudder angle.
"""

import math
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy.optimize import least_squares

from aisman_ros.cli.arguments import print_table
from aisman_ros.formats.trials.columns import TrialOptions
from aisman_ros.formats.trials.sources import read_trials
from aisman_ros.identify.targets.methods import METHODS
from aisman_ros.identify.targets.sampled import respond
from aisman_ros.ship.geodesy import Position
from aisman_ros.ship.hull import Hull, ShipType
from aisman_ros.ship.trial import Trial
from aisman_ros.ship.units import Array
from aisman_ros.sim.ais import Transponder
from aisman_ros.traffic.history import ShipHistory
from aisman_ros.traffic.survey import Survey

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "trials" / "kvlcc2"
HULL = Hull(ShipType.TANKER, 320.0, 58.0, 20.8)
SCALE = 320.0 / 7.0


def at_full_scale(trial: Trial) -> Trial:
    """By Froude's law, sampled each second."""
    assert trial.speed is not None and trial.north is not None and trial.east is not None
    scaled = (trial.time - trial.time[0]) * math.sqrt(SCALE)
    time = np.arange(scaled[-1])
    heading, rudder, speed, north, east = (
        np.interp(time, scaled, values)
        for values in (trial.heading, trial.rudder, trial.speed, trial.north, trial.east)
    )
    rate = np.gradient(heading)
    return Trial(trial.name, time, heading, rudder, rate, speed * math.sqrt(SCALE), north * SCALE, east * SCALE)


def reference_T(trial: Trial) -> float:
    def errors(values: Array) -> Array:
        log_K, log_T, offset = values
        swing, _ = respond(math.exp(log_K), math.exp(log_T), trial.rudder + offset)
        return np.asarray(swing - (trial.heading - trial.heading[0]))

    return math.exp(least_squares(errors, [math.log(0.05), math.log(150.0), 0.0]).x[1])


def as_heard(trial: Trial) -> ShipHistory:
    transponder, survey = Transponder(219_900_000, "KVLCC2", HULL, Position(1.0, 0.0), loss=0.1), Survey()
    names = ("north", "east", "speed", "heading", "rate")
    for second, time in enumerate(trial.time):
        state = {name: float(getattr(trial, name)[second]) for name in names}
        for report in transponder.reports(SimpleNamespace(course=state["heading"], **state), float(time)):
            survey.feed(report)
    return survey.histories()[0]


def main() -> None:
    if not DATA.is_dir():
        sys.exit("The recordings in ../shared/data are absent.")
    rows, outcomes = [], []
    for trial in map(at_full_scale, read_trials(sorted(DATA.glob("*.csv")), TrialOptions())):
        assert trial.speed is not None
        truth, turns = reference_T(trial), as_heard(trial).turns
        found = [method(turns, HULL, float(trial.speed.mean())).indices for method in METHODS.values()]
        outcomes.append(
            [(abs(each.T / truth - 1.0), each.T_interval[0] < truth < each.T_interval[1]) for each in found]
        )
        cells = (f"{each.T:.0f} ({each.T_interval[0]:.0f}-{each.T_interval[1]:.0f})" for each in found)
        rows.append([trial.name, f"{truth:.0f}", *cells])
    errors, covered = np.array(outcomes).transpose(2, 1, 0)
    rows.append(["median error", "", *(f"{np.median(each):.0%}" for each in errors)])
    rows.append(["in interval", "", *(f"{each.sum():.0f} of {len(each)}" for each in covered)])
    print_table(("Trial", "T (s), rudder known", *METHODS), rows)


if __name__ == "__main__":
    main()

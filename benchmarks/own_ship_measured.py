"""Own ship's steering model on the measured KVLCC2 zig-zags, in batch and online, beside shipmmg.

pip install shipmmg==0.0.11
python benchmarks/own_ship_measured.py
"""

import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from shipmmg.ship_obj_3dof import ShipObj3dof

from aisman_ros.cli.arguments import print_table
from aisman_ros.formats.ship_file import load_ship, save_ship
from aisman_ros.formats.trials.columns import TrialOptions
from aisman_ros.formats.trials.sources import read_trials
from aisman_ros.identify.online.learner import SteeringLearner
from aisman_ros.identify.online.settings import LearningSettings
from aisman_ros.identify.trials.identification import identify
from aisman_ros.identify.validation import predict_headings
from aisman_ros.ship.indices import Indices
from aisman_ros.ship.learned import LearnedShip
from aisman_ros.ship.measurements import Measurement, Quantity
from aisman_ros.ship.own_settings import ShipSettings
from aisman_ros.ship.trial import Trial
from aisman_ros.ship.units import DEGREE

MEASURED = Path(__file__).resolve().parents[2] / "shared" / "data" / "trials" / "kvlcc2"
LENGTH, BEAM, SPEED = 7.0, 1.269, 1.18
HORIZON = 2.0 * LENGTH / SPEED
BETWEEN_RUNS = 1000.0


def readings(trial: Trial, start: float) -> Iterator[Measurement]:
    columns = {Quantity.WATER_SPEED: trial.speed, Quantity.RUDDER: trial.rudder, Quantity.RATE: trial.rate}
    columns[Quantity.HEADING] = trial.heading % math.tau
    for index, moment in enumerate(trial.time.tolist()):
        for quantity, values in columns.items():
            if values is not None:
                yield Measurement(start + moment, quantity, float(values[index]), "trial")


def new_learner() -> SteeringLearner:
    return SteeringLearner(ShipSettings(length=LENGTH, service_speed=SPEED), LearningSettings())


def online(trials: Sequence[Trial]) -> LearnedShip:
    learner = new_learner()
    for number, trial in enumerate(trials):
        for reading in readings(trial, number * BETWEEN_RUNS):
            learner.feed(reading)
    return learner.learned()


def batch(trials: Sequence[Trial]) -> LearnedShip:
    return identify(trials, LENGTH).ship


def peer(trials: Sequence[Trial]) -> LearnedShip:
    """The median of its K and T."""
    ships = [ShipObj3dof(L=LENGTH, B=BEAM, time=trial.time, r=trial.rate, δ=trial.rudder) for trial in trials]
    K, T = np.median([ship.estimate_KT_LSM() for ship in ships], axis=0).tolist()
    return LearnedShip.first_order(Indices(K, T, (K, K), (T, T), SPEED), LENGTH)


def error(ship: LearnedShip, trial: Trial) -> float:
    return predict_headings(ship.model, trial, HORIZON, ship.speed).rms / DEGREE


def row(name: str, fit: Callable[[Sequence[Trial]], LearnedShip], trials: Sequence[Trial]) -> list[str]:
    started = time.process_time()
    ship = fit(trials[::2])
    seconds = time.process_time() - started
    with tempfile.TemporaryDirectory() as folder:
        save_ship(Path(folder) / "ship.yaml", ship)
        ship = load_ship(Path(folder) / "ship.yaml")
    errors = [error(ship, trial) for trial in trials[1::2]]
    return [name, f"{np.median(errors):.2f}", f"{max(errors):.2f}", f"{seconds:.2f}"]


def learning_as_it_goes(trial: Trial) -> float:
    """From the configured ship. Each prediction in the run's second half uses the model as it stood at its start."""
    learner, errors = new_learner(), []
    starts = predict_headings(learner.learned().model, trial, HORIZON).start
    feed, by_ship = readings(trial, 0.0), {}
    upcoming = next(feed)
    for index in range(len(starts) // 2, len(starts)):
        while upcoming.time <= starts[index]:
            learner.feed(upcoming)
            upcoming = next(feed)
        if (model := learner.learned().model) not in by_ship:
            by_ship[model] = predict_headings(model, trial, HORIZON)
        errors.append(by_ship[model].heading[index] - by_ship[model].measured[index])
    return math.sqrt(np.mean(np.square(errors))) / DEGREE


def main() -> None:
    if not MEASURED.is_dir():
        sys.exit("The measured runs in ../shared/data are absent.")
    trials = read_trials(sorted(MEASURED.glob("*.csv")), TrialOptions())
    no_rate = [replace(trial, rate=None) for trial in trials]
    no_speed = [replace(trial, speed=None, north=None, east=None) for trial in trials]
    print("Fitted to the 1st, 3rd, ... run. RMS error of the heading two lengths ahead on the other six, °")
    rows = [
        row("Batch", batch, trials),
        row("Batch, no rate", batch, no_rate),
        row("Batch, no speed", batch, no_speed),
        row("Online", online, trials),
        row("Online, no rate", online, no_rate),
        row("shipmmg, K and T scaled with speed", peer, trials),
        row("shipmmg, K and T fixed", peer, no_speed),
    ]
    print_table(("", "median", "worst", "CPU s"), rows)
    ours = np.median([learning_as_it_goes(trial) for trial in trials])
    theirs = np.median([error(peer([trial]), replace(trial, speed=None)) for trial in trials])
    print(f"\nEach of the 13 runs alone, median: online from the configured ship, second half, {ours:.2f}°;")
    print(f"shipmmg fitted to that whole run, {theirs:.2f}°")


if __name__ == "__main__":
    main()

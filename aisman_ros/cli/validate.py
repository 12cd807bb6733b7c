"""aisman validate: how well a ship file predicts a recorded heading."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from aisman_ros.cli.arguments import add_json_option, number, print_json, print_table
from aisman_ros.cli.configured import add_configuration_options, configuration_from
from aisman_ros.cli.trial_options import add_trial_options, print_notes, trial_options_from
from aisman_ros.formats.records import rounded
from aisman_ros.formats.ship_file import load_ship
from aisman_ros.formats.trials.sources import read_trials
from aisman_ros.identify.trials.manoeuvres import rate_fault, seems_mirrored
from aisman_ros.identify.validation import Predictions, predict_headings
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.trial import Trial
from aisman_ros.ship.units import DEGREE, KNOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV file, NMEA log or bag")
    parser.add_argument("--ship", type=Path, required=True, metavar="SHIP.yaml")
    parser.add_argument(
        "--horizon", type=number(0.1, 3600), required=True, metavar="S", help="how far ahead to predict"
    )
    add_json_option(parser)
    add_configuration_options(parser)
    add_trial_options(parser)


def _notes(trial: Trial, speed: float, length: float) -> list[str]:
    notes = list(trial.notes)
    if trial.speed is None:
        notes.append(f"No speed is recorded: the ship file's {speed / KNOT:.1f} kn is used. --speed gives another.")
    if fault := rate_fault(trial):
        notes.append(f"{fault}, which spoils the predictions. In a table, --column rate= leaves it unread.")
    if seems_mirrored(trial, length):
        notes.append("The ship turns against her rudder: see --rudder-positive and --heading-positive.")
    return notes


def _compass(heading: float) -> float:
    return round(heading / DEGREE % 360.0, 3) % 360.0


def _print(predictions: Predictions, start_headings: Sequence[float], horizon: float) -> None:
    print(
        f"{len(predictions.start)} predictions of the heading {horizon:g} s ahead, with rudder and speed as recorded.\n"
    )
    rows = []
    for name, heading in (("The ship file", predictions.heading), ("Assuming no turn", np.array(start_headings))):
        error = np.abs(heading - predictions.measured) / DEGREE
        figures = np.sqrt(np.mean(error**2)), np.percentile(error, 90), error.max()
        rows.append([name, *(f"{figure:.2f}°" for figure in figures)])
    print_table(("Error", "RMS", "90 % within", "Worst"), rows)


def run(arguments: argparse.Namespace) -> int:
    ship, horizon = load_ship(arguments.ship), arguments.horizon
    options = trial_options_from(arguments, configuration_from(arguments).sensors)
    recorded = read_trials([arguments.file], options, causal=True)
    trials = [trial for trial in recorded if np.ptp(trial.time) >= horizon]
    if not trials:
        longest = max(np.ptp(trial.time) for trial in recorded)
        raise InputError(f"the horizon is longer than the {longest:.4g} s recorded without a gap", arguments.file)
    parts = [predict_headings(ship.model, trial, horizon, ship.speed) for trial in trials]
    predictions = Predictions(*map(np.concatenate, zip(*parts, strict=True)))
    if not np.isfinite(predictions.heading).all():
        raise InputError("this ship's predicted heading runs away: shorten the horizon", arguments.ship)
    notes = list(dict.fromkeys(note for trial in trials for note in _notes(trial, ship.speed, ship.length)))
    print_notes(notes)
    if not arguments.json:
        starts = [np.interp(part.start, trial.time, trial.heading) for part, trial in zip(parts, trials, strict=True)]
        _print(predictions, np.concatenate(starts).tolist(), horizon)
        return 0
    rows = [
        {
            "start_s": round(start, 4),
            "end_s": round(end, 4),
            "heading_deg": _compass(heading),
            "measured_deg": _compass(measured),
        }
        for start, end, heading, measured in np.column_stack(predictions).tolist()
    ]
    print_json(
        {"horizon_s": horizon, "rms_deg": rounded(predictions.rms, 4, DEGREE), "predictions": rows, "notes": notes}
    )
    return 0

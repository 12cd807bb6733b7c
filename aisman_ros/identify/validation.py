"""Runs a steering model against a recorded trial."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aisman_ros.identify.steering_fit import nominal_speed
from aisman_ros.identify.yaw.motion_filter import MotionFilter
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.steering import Motion, SteeringModel
from aisman_ros.ship.trial import Trial
from aisman_ros.ship.units import Array

_STARTS_PER_HORIZON = 10
_SLOWEST_SPEED = 0.05
_MOST_STEPS = 2000


class Predictions(NamedTuple):
    """One entry for each start. Both headings are at `end`, and unwrapped like the trial's."""

    start: Array
    end: Array
    heading: Array
    measured: Array

    @property
    def rms(self) -> float:
        return math.sqrt(np.mean((self.heading - self.measured) ** 2))


def predict_headings(model: SteeringModel, trial: Trial, horizon: float, speed: float | None = None) -> Predictions:
    """The heading `horizon` seconds on, from starts a tenth of that apart.

    Rudder and speed are as recorded; no heading or rate after a start is used. `speed` serves a trial that has none.
    """
    duration, spacing = float(trial.time[-1] - trial.time[0]), horizon / _STARTS_PER_HORIZON
    shortest = duration / max(len(trial.time) - 1, 1)
    if not 0.0 < shortest <= horizon <= duration:
        raise InputError(f"the horizon must be from {shortest:.3g} s to the {duration:.4g} s recorded", trial.name)
    starts = trial.time[0] + spacing * np.arange(math.floor((duration - horizon) / spacing + 1e-9) + 1)
    speeds = _speeds(model, trial, speed)
    motion = Motion(*np.array(list(_filtered(model, trial, speeds, starts))).T)
    steps = max(math.ceil(horizon / model.longest_step(float(speeds.max()))), min(len(trial.time), _MOST_STEPS) // 10)
    step = horizon / steps
    for index in range(steps):
        middle = starts + (index + 0.5) * step
        motion = motion._replace(speed=np.interp(middle, trial.time, speeds))
        motion = model.step(motion, np.interp(middle, trial.time, trial.rudder), step)
    ends = starts + horizon
    return Predictions(starts, ends, motion.heading, np.interp(ends, trial.time, trial.heading))


def simulate(model: SteeringModel, trial: Trial, speed: float | None = None) -> Trial:
    """The trial as the model would have sailed it from the first sample on, with the recorded rudder and speed.

    Nothing corrects it on the way, so a course-unstable ship drifts off the measured heading.
    """
    speeds = _speeds(model, trial, speed).tolist()
    rate = 0.0 if trial.rate is None else float(trial.rate[0])
    motions = [Motion(float(trial.heading[0]), rate, speeds[0], speeds[0], float(trial.rudder[0]))]
    rudders = ((trial.rudder[1:] + trial.rudder[:-1]) / 2.0).tolist()
    for duration, rudder, present_speed in zip(np.diff(trial.time).tolist(), rudders, speeds, strict=False):
        motion, longest = motions[-1], model.longest_step(present_speed)
        steps = min(math.ceil(duration / longest), _MOST_STEPS)
        for _ in range(steps):
            motion = model.step(motion._replace(speed=present_speed), rudder, min(duration / steps, longest))
        motions.append(motion)
    heading, rates = np.array(motions).T[:2]
    return Trial(trial.name, trial.time, heading, trial.rudder, rates, trial.speed)


def _speeds(model: SteeringModel, trial: Trial, speed: float | None) -> Array:
    if trial.speed is None:
        return np.full(len(trial.time), speed or nominal_speed(model.length))
    return np.maximum(trial.speed, _SLOWEST_SPEED)


def _filtered(model: SteeringModel, trial: Trial, speeds: Array, starts: Array) -> Iterator[Motion]:
    """The motion at each start, from the samples up to it."""
    time, heading, rudder = trial.time.tolist(), trial.heading.tolist(), trial.rudder.tolist()
    tracker = MotionFilter(model, float(speeds[0]))
    seen = 0
    for start in starts.tolist():
        while seen < len(time) and time[seen] <= start:
            tracker.rudder, tracker.speed = (rudder[max(seen - 1, 0)] + rudder[seen]) / 2.0, float(speeds[seen])
            tracker.see_heading(time[seen], heading[seen])
            if trial.rate is not None:
                tracker.see_rate(time[seen], float(trial.rate[seen]))
            seen += 1
        tracker.rudder = rudder[seen - 1]
        tracker.advance(start)
        motion = tracker.motion
        yield motion._replace(
            heading=motion.heading + math.tau * round((heading[seen - 1] - motion.heading) / math.tau)
        )

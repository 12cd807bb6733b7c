"""Many possible tracks of one ship as arrays: a turn, the change of speed after it, and a straight run."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisman_ros.ship.steering import Motion, SteeringModel
from aisman_ros.ship.units import Array
from aisman_ros.turn.swing import Sample, Swing, Turn

Vectors = NDArray[np.complexfloating[Any, Any]]
"""North + i east."""

_SKETCH_NODES = np.linspace(0.0, 1.0, 6)
_TURN_NODES = np.linspace(0.0, 1.0, 13)
_SETTLING_NODES = np.array([0.4, 1.0, 2.0, 4.0])
"""In time constants of the speed."""


class Tracks(NamedTuple):
    """Through the water from the wheel-over, one to a row. After the last node she holds `velocity`."""

    time: Array
    position: Vectors
    velocity: Vectors

    def position_at(self, time: Array) -> Vectors:
        """On the first track."""
        beyond = np.maximum(time - self.time[0, -1], 0.0)
        position: Vectors = np.interp(time, self.time[0], self.position[0]) + self.velocity[0] * beyond
        return position


def joined(tracks: Sequence[Tracks]) -> Tracks:
    time, position, velocity = (np.concatenate(column) for column in zip(*tracks, strict=True))
    return Tracks(time, position, velocity)


def turn_track(model: SteeringModel, turn: Turn) -> Tracks:
    return _tracks(model, turn.samples, np.array([turn.samples[-1].time]), np.array([turn.new_heading]), _TURN_NODES)


def turn_sketch(model: SteeringModel, turn: Turn) -> Tracks:
    """With as few nodes as `sketches` gives."""
    return _tracks(model, turn.samples, np.array([turn.samples[-1].time]), np.array([turn.new_heading]), _SKETCH_NODES)


def sketches(swing: Swing, changes: Array) -> Tracks:
    """One track for each signed change, all from one swing: she leaves it along the tangent, with no easing.

    That is within a few per cent of the operation distance, and good enough to choose between manoeuvres.
    """
    side, heading = math.copysign(1.0, changes.sum()), swing.way.heading
    swing.reaches(float(np.abs(changes).max()))
    turned = np.maximum.accumulate([side * (sample.course - heading) for sample in swing.samples])
    ends = np.interp(side * changes, turned, [sample.time for sample in swing.samples]) * (changes != 0.0)
    return _tracks(swing.model, swing.samples, ends, heading + changes, _SKETCH_NODES)


def _tracks(model: SteeringModel, samples: Sequence[Sample], ends: Array, headings: Array, nodes: Array) -> Tracks:
    sampled = [sample.time for sample in samples]
    time = ends[:, None] * nodes
    position = np.interp(time, sampled, np.array([sample.position for sample in samples]))
    cruise = samples[0].motion.cruise_speed
    excess = np.interp(ends, sampled, [sample.motion.speed for sample in samples])[:, None] - cruise
    settling = _settling_time(model, cruise + float(excess.mean()), cruise)
    run = settling * (cruise * _SETTLING_NODES - excess * np.expm1(-_SETTLING_NODES))
    direction = np.exp(1j * headings)
    return Tracks(
        np.concatenate([time, ends[:, None] + settling * _SETTLING_NODES], axis=1),
        np.concatenate([position, position[:, -1:] + direction[:, None] * run], axis=1),
        cruise * direction,
    )


def _settling_time(model: SteeringModel, speed: float, cruise: float) -> float:
    """The time constant with which `speed` nears `cruise` on a straight course, taken half-way."""
    gap = (cruise - speed) / 2.0
    if abs(gap) < 1e-3 * cruise:
        return 1.0
    return float(gap / model.derivative(Motion(0.0, 0.0, cruise - gap, cruise), 0.0).speed)

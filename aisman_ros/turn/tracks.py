"""Many possible tracks of one ship as arrays: a turn, the change of speed after it, and a straight run."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisman_ros.ship.steering import Motion, SteeringModel
from aisman_ros.ship.units import Array
from aisman_ros.turn.swing import Sample, Swing, Turn

Vectors = NDArray[np.complex128]
"""North + i east."""

_SKETCH_NODES = np.linspace(0.0, 1.0, 6)
_TURN_NODES = np.linspace(0.0, 1.0, 13)
_SETTLING_NODES = np.array([0.12, 0.35, 0.75, 1.6, 5.0])
"""In units of the time in which the ship runs its surge distance."""
TURN_END = -len(_SETTLING_NODES) - 1
"""The node at which the turn ends. On the nodes after it only the speed changes."""


class Tracks(NamedTuple):
    """Through the water from the wheel-over, one to a row. After the last node the ship holds `velocity`."""

    time: Array
    position: Vectors
    velocity: Vectors
    heading: Array


def joined(tracks: Sequence[Tracks]) -> Tracks:
    columns: list[Any] = [np.concatenate(column) for column in zip(*tracks, strict=True)]
    return Tracks(*columns)


def turn_track(model: SteeringModel, turn: Turn) -> Tracks:
    return _tracks(model, turn.samples, np.array([turn.samples[-1].time]), np.array([turn.new_heading]), _TURN_NODES)


def turn_sketch(model: SteeringModel, turn: Turn) -> Tracks:
    """With as few nodes as `sketches` gives."""
    return _tracks(model, turn.samples, np.array([turn.samples[-1].time]), np.array([turn.new_heading]), _SKETCH_NODES)


def sketches(swing: Swing, changes: Array) -> Tracks:
    """One track for each signed change, all from one swing: the ship leaves it along the tangent, with no easing.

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
    heading = np.interp(time[:, :-1], sampled, [sample.motion.heading for sample in samples])
    cruise, direction = samples[0].motion.cruise_speed, np.exp(1j * headings)
    after, run = _settling(model, np.interp(ends, sampled, [sample.motion.speed for sample in samples]), cruise)
    return Tracks(
        np.concatenate([time, ends[:, None] + after], axis=1),
        np.concatenate([position, position[:, -1:] + direction[:, None] * run], axis=1),
        cruise * direction,
        np.concatenate([heading, np.repeat(headings[:, None], -TURN_END, axis=1)], axis=1),
    )


def _settling(model: SteeringModel, speeds: Array, cruise: float) -> tuple[Array, Array]:
    """The times of the nodes on a straight course, and the distance run by each while `speeds` near `cruise`.

    With U̇ = (U₀² − U²) / S, the run is S ln(cosh x + (U / U₀) sinh x), where x = U₀ t / S.
    """
    top = max(float(speeds.max()), cruise)
    surge = (cruise**2 - (2.0 * top) ** 2) / float(model.derivative(Motion(0.0, 0.0, 2.0 * top, cruise), 0.0).speed)
    x = _SETTLING_NODES * cruise / top
    return _SETTLING_NODES * surge / top, surge * np.log(np.cosh(x) + speeds[:, None] / cruise * np.sinh(x))

"""Many possible tracks of one ship as arrays: a turn, the change of speed after it, and a straight run."""

import functools
import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisman_ros.ship.steering import SteeringModel
from aisman_ros.ship.units import Array
from aisman_ros.turn.swing import Sample, Swing, Turn

Vectors = NDArray[np.complex128]
"""North + i east."""

_SKETCH_NODES = np.linspace(0.0, 1.0, 7)
_ARC_NODES = np.append(np.linspace(0.0, 1.0, 6), 1.0)
_STEADYING = 0.6
"""Of the time by which a swing lags a steady turn. Simulated ships take up to 0.8 of it to steady, and most less."""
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
    return Tracks._make(map(np.concatenate, zip(*tracks, strict=True)))


@functools.lru_cache(maxsize=16)
def turn_track(model: SteeringModel, turn: Turn) -> Tracks:
    """A plan that stands asks for the same turn on every cycle."""
    return _tracks(model, turn.samples, np.array([turn.samples[-1].time]), np.array([turn.new_heading]), _TURN_NODES)


def turn_sketch(model: SteeringModel, turn: Turn) -> Tracks:
    """With as few nodes as `sketches` gives."""
    return _tracks(model, turn.samples, np.array([turn.samples[-1].time]), np.array([turn.new_heading]), _SKETCH_NODES)


def sketches(swing: Swing, changes: Array) -> Tracks:
    """One track for each signed change, all from one swing: the ship leaves it along the tangent, with no easing.

    That is within a few per cent of the operation distance. The turn ends when the ship has had time to steady, because
    no other turn can begin before that.
    """
    side, heading = math.copysign(1.0, changes.sum()), swing.way.heading
    swing.reaches(float(np.abs(changes).max()))
    times, _, courses, motions, _ = zip(*swing.samples, strict=True)
    turned = [*accumulate((side * (course - heading) for course in courses), max)]
    ends = np.interp(side * changes, turned, times) * (changes != 0.0)
    rates = np.interp(ends, times, [max(side * motion.rate, 1e-6) for motion in motions])
    steadying = _STEADYING * np.maximum(ends - side * changes / rates, 0.0)
    return _tracks(swing.model, swing.samples, ends, heading + changes, _ARC_NODES, steadying[:, None])


def _tracks(
    model: SteeringModel,
    samples: Sequence[Sample],
    ends: Array,
    headings: Array,
    nodes: Array,
    steadying: Array | float = 0.0,
) -> Tracks:
    """After the turn U̇ = (U₀² − U²) / S, so the run is S ln(cosh x + (U / U₀) sinh x), where x = U₀ t / S."""
    times, places, _, motions, _ = zip(*samples, strict=True)
    bows, _, speeds, (cruise, *_), _, _ = zip(*motions, strict=True)
    count, known, direction = len(nodes), np.array(times), np.exp(1j * headings)
    shape, surge, top = (
        (len(ends), count + len(_SETTLING_NODES)),
        model.surge_length * model.length,
        max(cruise, *speeds),
    )
    time, position, heading = np.empty(shape), np.empty(shape, complex), np.empty(shape)
    time[:, :count] = turning = ends[:, None] * nodes
    position[:, :count], heading[:, :count] = np.interp(turning, known, places), np.interp(turning, known, bows)
    x, last = _SETTLING_NODES * (cruise / top), np.s_[:, count - 1 : count]
    speed = np.interp(turning[last], known, speeds)
    time[last] += steadying
    position[last] += direction[:, None] * (speed * steadying)
    run = surge * np.log(np.cosh(x) + speed * (np.sinh(x) / cruise))
    time[:, count:], heading[:, count - 1 :] = time[last] + _SETTLING_NODES * (surge / top), headings[:, None]
    position[:, count:] = position[last] + direction[:, None] * run
    return Tracks(time, position, cruise * direction, heading)

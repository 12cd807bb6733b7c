"""The room that a hull has along its tracks."""

import numpy as np

from aisman_ros.chart.features import Points
from aisman_ros.chart.grid import ShapeNumbers, counted
from aisman_ros.chart.water import Water
from aisman_ros.ship.units import Array

_STEPS = (200.0, 20.0)
"""Near a danger a piece of track is cut into parts this long, and those again. The grid makes no danger narrower."""
_FAR = 100.0
"""A piece that must have this much room is not looked at more closely."""
_LOST = -300.0
"""Nor is one that ends this deep in a danger."""


def swept_clearance(water: Water, tracks: Points, length: float, beam: float, headings: Points | None = None) -> Array:
    """The least clearance of the hull on each straight piece of the tracks, which run along the last axis.

    `headings` are unit vectors, one for each piece. Without them the hull lies along the track.
    """
    along, reach = np.diff(tracks), (length + beam) / 2.0
    bows = np.exp(1j * np.angle(along)) if headings is None else np.broadcast_to(headings, along.shape)

    def exact(start: Points, along: Points, bow: Points) -> Array:
        centres, piece, first = _cut(start, along, _STEPS[1])
        room = water.clearance(centres)
        # The ends of the hull matter only where the middle is within their reach of a danger.
        near = np.flatnonzero(room < _FAR + reach)
        ends = water.clearance(centres[near] + np.array([[-0.5], [0.5]]) * (length - beam) * bow[piece[near]])
        room[near] = np.minimum(room[near], ends.min(axis=0))
        least: Array = np.minimum.reduceat(room, first) - beam / 2.0
        return least

    def bound(before: Array, after: Array, run: Array) -> tuple[Array, ShapeNumbers]:
        """From the clearance at the ends alone, and the pieces for which that is not good enough."""
        worse = np.minimum(before, after)
        least = np.where(worse < _LOST, worse, (before + after - run) / 2.0 - reach)
        return least, np.flatnonzero((least < _FAR) & (worse >= _LOST))

    room = water.clearance(tracks)
    least, close = bound(room[..., :-1].ravel(), room[..., 1:].ravel(), np.abs(along).ravel())
    if len(close):
        points, piece, first = _cut(tracks[..., :-1].ravel()[close], along.ravel()[close], _STEPS[0])
        room, steps, is_part = water.clearance(points), np.diff(points), np.diff(piece) == 0
        parts, near = bound(room[:-1], room[1:], np.abs(steps))
        if len(near := near[is_part[near]]):
            parts[near] = exact(points[near], steps[near], bows.ravel()[close][piece[near]])
        least[close] = np.minimum.reduceat(np.where(is_part, parts, np.inf), first)
    return least.reshape(along.shape)


def _cut(start: Points, along: Points, step: float) -> tuple[Points, ShapeNumbers, ShapeNumbers]:
    """Points at most `step` apart from end to end of each piece, the piece of each, and where each piece begins."""
    parts = np.maximum(np.ceil(np.abs(along) / step), 1.0).astype(np.intp)
    piece, count = counted(parts + 1)
    return start[piece] + along[piece] * (count / parts[piece]), piece, np.flatnonzero(count == 0)

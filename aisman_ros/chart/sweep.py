"""The room that a hull has along its tracks."""

import numpy as np

from aisman_ros.chart.features import Points
from aisman_ros.chart.water import Water
from aisman_ros.ship.units import Array

_STEP = 20.0
"""Near a danger a track is looked at this often. The grid makes no danger narrower than that."""
_FAR = 100.0
"""A piece of track that must have this much room is not looked at more closely."""


def swept_clearance(water: Water, tracks: Points, length: float, beam: float, headings: Points | None = None) -> Array:
    """The least clearance of the hull on each straight piece of the tracks, which run along the last axis.

    `headings` are unit vectors, one for each piece. Without them the hull lies along the track.
    """
    start, along = tracks[..., :-1], np.diff(tracks)
    ends, run = water.clearance(tracks), np.abs(along)
    least: Array = (ends[..., :-1] + ends[..., 1:] - run - length - beam) / 2.0
    close = least < _FAR
    if not close.any():
        return least
    bow = (np.exp(1j * np.angle(along)) if headings is None else np.broadcast_to(headings, along.shape))[close]
    start, along = start[close], along[close]
    counts = np.ceil(run[close] / _STEP).astype(np.intp) + 1
    first, piece = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(piece)) - first[piece]) / np.maximum(counts[piece] - 1, 1)
    centres = start[piece] + along[piece] * share
    room = water.clearance(centres)
    # The ends of the hull matter only where the middle is within their reach of a danger.
    near = np.flatnonzero(room < _FAR + (length + beam) / 2.0)
    for end in (-0.5, 0.5):
        room[near] = np.minimum(room[near], water.clearance(centres[near] + end * (length - beam) * bow[piece[near]]))
    least[close] = np.minimum.reduceat(room, first) - beam / 2.0
    return least

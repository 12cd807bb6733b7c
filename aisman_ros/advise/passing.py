"""How close each target comes to each of many tracks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aisman_ros.ship.units import Array
from aisman_ros.traffic.encounter import Encounter, Movement
from aisman_ros.traffic.prediction import state_at
from aisman_ros.turn.tracks import Tracks, Vectors

Mask = NDArray[np.bool_]

_MARGIN = 1.12
"""Over the required distance. It is more than the lookout asks before she calls the risk ended."""
_FOR_GOOD = 3.0 * 3600.0
"""A ship with which there is or was risk must be cleared for good, and not just put off."""
_PAST_LOOK_AHEAD = 1.25
"""Any other is followed this much beyond the look-ahead, so that the turn itself raises no new risk."""
_NO_CLOSER = 0.96
"""Of the range: all that can be asked against a ship that is already near."""
_WELL_CLEAR = 2.0
_LONG_TO_WAIT = 600.0
"""We go back before a ship is past only if that is this far off, and she then passes at twice the distance."""
_TURN_OVER = 300.0
"""Seconds by which a target's present turn has died away."""
_DELAY_GRID = np.linspace(0.0, 1.0, 25) ** 2


@dataclass(frozen=True)
class Traffic:
    """Straight tracks in the water's frame, from own ship's position. A turning ship has two: this and her next."""

    owner: NDArray[np.intp]
    """The encounter that each belongs to."""
    position: Vectors
    velocity: Vectors
    horizon: Array
    owed: Array
    """The passing distance, centre to centre."""
    least: Array
    """The same, or all that is left of it if she is inside."""
    required: Array
    """With her track's uncertainty."""
    wanted: Array
    """With a margin on that, so that a plan outlasts noise."""

    def only(self, chosen: Mask) -> "Traffic":
        columns: list[Any] = [getattr(self, field.name)[chosen] for field in fields(self)]
        return Traffic(*columns)

    def reachable(self, speed: float, further: float = 1.0) -> "Traffic":
        """Without those that a ship of `speed` cannot come near within `further` times their horizon."""
        run = self.velocity * self.horizon * further
        return self.only(closest(self.position, run) - speed * self.horizon * further < self.wanted)


def traffic_from(
    encounters: Sequence[Encounter], now: float, current: complex, look_ahead: float, for_good: Collection[str]
) -> Traffic:
    """`for_good` are the ids of the ships that it is not enough to put off."""
    rows = []
    for index, encounter in enumerate(encounters):
        position = complex(encounter.north, encounter.east)
        velocity = complex(encounter.velocity_north, encounter.velocity_east)
        horizon = _FOR_GOOD if encounter.target.id in for_good else _PAST_LOOK_AHEAD * look_ahead
        goals = (encounter.least_distance, encounter.required_distance)
        rows.append((index, position, velocity, horizon, *goals))
        if (
            encounter.target.rate
            and encounter.movement is Movement.MAKING_WAY
            and (later := _after_turn(encounter, now))
        ):
            rows.append((index, position + later[0], later[1], _PAST_LOOK_AHEAD * look_ahead, *goals))
    table = np.array(rows, complex).reshape(-1, 6).T
    owner, horizon, owed, required = np.real(table[[0, 3, 4, 5]])
    ranges = np.abs(table[1])
    least = np.where(ranges > owed, owed, _NO_CLOSER * ranges)
    attainable = np.maximum(least, _NO_CLOSER * ranges)
    required, wanted = np.minimum(required, attainable), np.minimum(_MARGIN * required, attainable)
    return Traffic(owner.astype(np.intp), table[1], table[2] - current, horizon, owed, least, required, wanted)


def _after_turn(encounter: Encounter, now: float) -> tuple[complex, complex] | None:
    """The straight track that she settles on: how far from her it lies now, and its velocity."""
    target = encounter.target
    north, east, *velocity = state_at(target, now + _TURN_OVER)
    if not (settled := complex(*velocity)):
        return None
    # Her own north differs from ours by the meridians' convergence.
    reported = complex(*state_at(target, target.time)[2:])
    to_plane = complex(encounter.velocity_north, encounter.velocity_east) / reported
    run = complex(north, east) - settled * _TURN_OVER - reported * (now - target.time)
    return run * to_plane, settled * to_plane


def closest(start: Vectors, run: Vectors) -> Array:
    """The least |start + s run| for s from 0 to 1."""
    share = -(start.real * run.real + start.imag * run.imag) / (run.real**2 + run.imag**2 + 1e-12)
    nearest = start + share.clip(0.0, 1.0) * run
    distance: Array = np.sqrt(nearest.real**2 + nearest.imag**2)
    return distance


def passing_from(tracks: Tracks, traffic: Traffic, times: Array, origins: Vectors, horizon: Array) -> Array:
    """By track, start and target, for tracks begun at `origins` at `times`. `horizon` is by target, or start too.

    Among several tracks or starts, a target that stays well clear of every turn is not followed through the turns.
    """
    at_start = traffic.position + traffic.velocity * times[:, None] - origins[:, None]
    # What lies beyond the horizon does not count, however long the speed takes to settle.
    left = horizon - times[:, None]
    ends = tracks.time[:, -1, None, None]
    at_end = at_start + (traffic.velocity * ends - tracks.position[:, -1, None, None])
    straight = closest(at_end, (traffic.velocity - tracks.velocity[:, None])[:, None] * (left - ends))
    distances: Array = np.minimum(np.where(left > ends, straight, np.inf), np.abs(at_start))
    near = np.ones(len(traffic.owner), bool)
    if len(tracks.time) * len(times) > 1:
        clearance = closest(at_start, traffic.velocity * ends.max()) - np.abs(tracks.position).max()
        near = (clearance < _WELL_CLEAR * traffic.wanted).any(axis=0)
    turning = _passing_in_turn(tracks, traffic.velocity[near], at_start[:, near], left[:, near])
    distances[:, :, near] = np.minimum(distances[:, :, near], turning)
    return distances


def _passing_in_turn(tracks: Tracks, velocity: Vectors, at_start: Vectors, left: Array) -> Array:
    moved = velocity * tracks.time[:, :, None] - tracks.position[:, :, None]
    nodes = at_start[None, :, None, :] + moved[:, None, :-1, :]
    durations = np.diff(tracks.time)[:, None, :, None]
    within = left[None, :, None, :] - tracks.time[:, None, :-1, None]
    by_leg = closest(nodes, np.diff(moved, axis=1)[:, None] * np.clip(within / (durations + 1e-9), 0.0, 1.0))
    distances: Array = np.where(within < 0.0, np.inf, by_leg).min(axis=2)
    return distances


def passing(tracks: Tracks, traffic: Traffic, approach: complex, delays: Array) -> Array:
    """By track, delay and target, for a ship that holds the velocity `approach` until each delayed wheel-over."""
    before = closest(traffic.position, (traffic.velocity - approach) * delays[:, None])
    distances: Array = np.minimum(before, passing_from(tracks, traffic, delays, approach * delays, traffic.horizon))
    return distances


def allows_return(traffic: Traffic, offsets: Vectors, closing: Vectors, distances: Array, awaited: Mask) -> Mask:
    """Whether to turn back, when that would pass the targets at `distances`. The last axis is theirs.

    Rule 8(d): each `awaited` ship must also be outside the passing distance and opening, or else be remote.
    """
    ranges = np.abs(offsets)
    safe = distances >= np.minimum(traffic.wanted, ranges - 1.0)
    approach = -(offsets * np.conj(closing)).real
    past = (approach <= 0.0) & (ranges >= traffic.owed)
    remote = (approach > _LONG_TO_WAIT * np.abs(closing) ** 2) & (distances >= _WELL_CLEAR * traffic.wanted)
    return np.asarray((safe & (past | remote | ~awaited)).all(axis=-1))


def delay_grid(longest: float) -> Array:
    """Close together at first, where seconds count."""
    return longest * _DELAY_GRID


def room(distances: Array, goal: Array) -> Array:
    """The least excess over `goal` among the targets on the last axis."""
    excess: Array = np.min(distances - goal, axis=-1, initial=np.inf)
    return excess


def last_moment(delays: Array, excess: Array) -> float | None:
    """The delay up to which `excess` stays at 0 or above. None if it does not even at once."""
    short = excess < 0.0
    if not short.any():
        return float(delays[-1])
    first = int(short.argmax())
    if not first:
        return None
    share = excess[first - 1] / (excess[first - 1] - excess[first])
    return float(delays[first - 1] + share * (delays[first] - delays[first - 1]))

"""The targets as straight tracks, and how close each comes to each trajectory."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisman_ros.plan.trajectory import NEVER, Mask, Trajectories
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.units import Array
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.turn.tracks import Vectors
from aisman_ros.waterway.swept import hull_size

BEYOND_LOOK_AHEAD = 1.25
"""Look-aheads for which every target is followed, so that the turn itself raises no new risk."""
FORESIGHT = 3.0
"""Look-aheads. A target that the base course meets again after this is a new encounter."""

_MARGIN = 1.12
"""Over the required distance. It is more than the lookout asks before it ends the risk."""
_NO_CLOSER = 0.96
"""Of the range. No more can be asked against a target that is already near."""
_MANY_PAIRS = 200
_LEAST_GAP = 10.0
"""Metres between the hulls. They must also be the broader ship's beam apart."""


class TargetTracks(NamedTuple):
    """Over ground from own ship. A target that is expected to turn has a second row, for its next course.

    Distances are from centre to centre. Those that must be kept are cut to what is left of them.
    """

    owner: NDArray[np.intp]
    """The number of the encounter."""
    position: Vectors
    velocity: Vectors
    begins: Array
    ends: Array
    engaged: Mask
    """There is or was a risk, so the target must be cleared for good and not only put off."""
    elongation: Array
    limit: Array
    """The passing distance in full."""
    least: Array
    wanted: Array
    """With the uncertainty of the track and a margin, so that a plan outlasts noise."""
    danger: Array
    hull_room: Array
    """At this distance the hulls pass well clear."""

    def rows(self, chosen: Mask) -> "TargetTracks":
        columns: list[Any] = [column[chosen] for column in self]
        return TargetTracks(*columns)

    def soonest(self, speed: float, count: int) -> "TargetTracks":
        """Those that are engaged, and the `count` that a ship of `speed` could come near first."""
        ranges = np.abs(self.position) + 1e-9
        closing = speed - (self.position * np.conj(self.velocity)).real / ranges
        times = np.where(self.engaged, -np.inf, (ranges - self.wanted) / np.maximum(closing, 1e-3))
        return self.rows(self.engaged | (times.argsort().argsort() < count))

    def reachable(self, speed: float, time: float) -> "TargetTracks":
        """Without those that a ship of `speed` cannot come near within `time`."""
        closing = np.abs(self.velocity) + 1e-9
        along = -(self.position * np.conj(self.velocity)).real / closing
        abeam = np.sqrt(np.maximum(np.abs(self.position) ** 2 - along**2, 0.0))
        # The range less own ship's run is least where the target opens at own ship's speed.
        best = (along + abeam * speed / np.sqrt(np.maximum(closing**2 - speed**2, 1e-9))) / closing
        best = np.where(closing > speed, best.clip(0.0, time), time)
        gap = np.abs(self.position + self.velocity * best) - speed * best
        return self.rows(self.engaged | (gap < self.wanted * self.elongation))


def target_tracks(
    encounters: Sequence[Encounter], engaged: Collection[str], hull: Hull, velocity: complex, heading: float
) -> TargetTracks:
    """`velocity` and `heading` are own ship's, on the course on which the targets will be passed."""
    rows = []
    for index, each in enumerate(encounters):
        place, held = complex(each.north, each.east), complex(each.velocity_north, each.velocity_east)
        is_alongside = each.in_company and abs(place) < each.required_distance
        kept_from = each.target.kind.is_obstacle and not (is_alongside or each.passing_agreed)
        distances = (each.least_distance, each.required_distance, each.danger_distance) if kept_from else (0, 0, 0)
        size = hull_size(each.target.hull) if each.target.kind.is_obstacle else (0.0, 0.0)
        common, ends = (place, each.elongation if kept_from else 1.0, *distances, *size), NEVER
        if each.expected:
            after, coming = each.expected.after, complex(*each.expected[1:])
            rows.append((index, place + (held - coming) * after, coming, after, NEVER, False, *common))
            # A turn in progress may stop at any time, but a lane is followed.
            ends = NEVER if each.target.rate else after
        rows.append((index, place, held, 0.0, ends, each.target.id in engaged, *common))
    table = np.array(rows, complex).reshape(-1, 13).T
    owner, _, _, begins, ends_at, is_engaged, _, elongation, limit, required, danger, length, beam = table.real
    room = np.where(length > 0.0, _hull_room(table[2], length, beam, hull, velocity, heading), 0.0)
    limit, ranges = np.where(limit > 0.0, limit, np.maximum(room, 1.0)), np.abs(table[6])
    in_domain = domain_range(table[6] * np.exp(-1j * heading), elongation)
    least = np.where(in_domain > limit, limit, _NO_CLOSER * in_domain)
    wanted = np.maximum(least, np.minimum(_MARGIN * required, _NO_CLOSER * in_domain))
    danger, room = (np.where(ranges > each, each, _NO_CLOSER * ranges) for each in (danger, room))
    return TargetTracks(
        owner.astype(np.intp), table[1], table[2], begins, ends_at, is_engaged > 0.0, elongation,
        limit, least, wanted, danger, room,
    )  # fmt: skip


def _hull_room(velocity: Vectors, length: Array, beam: Array, own: Hull, ours: complex, heading: float) -> Array:
    line, (own_length, own_beam) = np.angle(velocity - ours), hull_size(own)
    # A target that makes no way may lie at any angle.
    aspect = np.where(velocity, np.angle(velocity) - line, np.pi / 2.0)
    breadth = length * np.abs(np.sin(aspect)) + beam * np.abs(np.cos(aspect))
    own_breadth = own_length * np.abs(np.sin(heading - line)) + own_beam * np.abs(np.cos(heading - line))
    room: Array = np.maximum(beam, max(own_beam, _LEAST_GAP)) + (breadth + own_breadth) / 2.0
    return room


def domain_range(offset: Vectors, elongation: Array) -> Array:
    """The range to a point at ahead + i abeam, with the distance ahead shortened as the ship domain is lengthened."""
    distance: Array = np.hypot(np.minimum(offset.real, offset.real / elongation), offset.imag)
    return distance


def closest(offset: Vectors, closing: Vectors, first: Any, last: Any, elongation: Any = None) -> Array:
    """The least range of offset + closing t from time `first` to `last`.

    With `elongation` it is the least `domain_range`, and both vectors are ahead + i abeam.
    """

    def nearest(stretch: Any = None) -> Vectors:
        x, u = (offset.real, closing.real) if stretch is None else (offset.real / stretch, closing.real / stretch)
        time = -(x * u + offset.imag * closing.imag) / (u * u + closing.imag**2 + 1e-12)
        point: Vectors = offset + closing * np.minimum(np.maximum(time, first), last)
        return point

    if elongation is None:
        point = nearest()
        distance: Array = np.sqrt(point.real**2 + point.imag**2)
        return distance
    return np.asarray(np.minimum(domain_range(nearest(), elongation), domain_range(nearest(elongation), elongation)))


def passing(trajectories: Trajectories, targets: TargetTracks, look_ahead: float, in_domain: bool = False) -> Array:
    """The CPA by trajectory and target. Among several trajectories, a distance beyond that wanted may be too small."""
    sailed = trajectories.sailed[:, None].clip(BEYOND_LOOK_AHEAD * look_ahead, FORESIGHT * look_ahead)
    for_good = trajectories.resume[:, None] + FORESIGHT * look_ahead
    horizon = np.minimum(np.where(targets.engaged, for_good, sailed), targets.ends)
    time, position = trajectories.time, trajectories.position
    if horizon.size < _MANY_PAIRS or len(time) == 1:
        rows, columns = np.indices(horizon.shape).reshape(2, -1)
        least = np.empty(horizon.shape)
    else:
        # A rough outline of each trajectory shows which pairs come near enough to be worked out in full.
        corners = np.stack([0.0 * time[:, 0], trajectories.turn_back, time[:, -1]], axis=1)
        outline = trajectories._replace(time=corners, position=trajectories.at(corners)[0], heading=corners)
        error = (np.abs(outline.at(time)[0] - position) * (time < NEVER)).max(axis=1, keepdims=True)
        nodes = corners[:, None], outline.position[:, None]
        least = _along(*nodes, targets.position[:, None], targets.velocity[:, None], 0.0, horizon[..., None]) - error
        least /= targets.elongation if in_domain else 1.0
        rows, columns = np.nonzero(least <= np.maximum(targets.wanted, targets.limit))
    pairs = columns[:, None]
    domain = (trajectories.heading[rows], targets.elongation[pairs]) if in_domain else None
    times = targets.begins[pairs], horizon[rows[:, None], pairs]
    least[rows, columns] = _along(
        time[rows], position[rows], targets.position[pairs], targets.velocity[pairs], *times, domain
    )
    return least


def _along(
    time: Array, position: Vectors, target: Vectors, velocity: Vectors, begins: Any, ends: Array,
    domain: tuple[Array, Array] | None = None,
) -> Array:  # fmt: skip
    """The least range over the nodes on the last axis. `domain` is the heading at each node and the elongation."""
    starts, durations = time[..., :-1], time[..., 1:] - time[..., :-1]
    offset = target + velocity * starts - position[..., :-1]
    closing = velocity - (position[..., 1:] - position[..., :-1]) / (durations + 1e-9)
    first, last = np.maximum(begins - starts, 0.0), np.minimum(ends - starts, durations)
    if domain:
        to_bow = np.exp(-1j * domain[0][..., 1:])
        distances = closest(offset * to_bow, closing * to_bow, first, last, domain[1])
    else:
        distances = closest(offset, closing, first, last)
    least: Array = np.where(last < first, np.inf, distances).min(axis=-1)
    return least

"""The targets as straight tracks, with the distances to keep from each."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisman_ros.plan.trajectory import NEVER, Mask
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.units import Array
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.turn.tracks import Vectors
from aisman_ros.waterway.swept import hull_size

_MARGIN = 1.12
"""Over the required distance. It is more than the lookout asks before it ends the risk."""
_NO_CLOSER = 0.96
"""Of the range. No more can be asked against a target that is already near."""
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
        return self if chosen.all() else TargetTracks._make(column[chosen] for column in self)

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


def target_tracks(encounters: Sequence[Encounter], hull: Hull, velocity: complex, heading: float) -> TargetTracks:
    """`velocity` and `heading` are own ship's. The present course of every target counts as engaged."""
    own, to_bow = hull_size(hull), cmath.rect(1.0, -heading)
    rows: list[tuple[complex, ...]] = []
    for index, each in enumerate(encounters):
        place, size = complex(each.north, each.east), hull_size(each.target.hull)
        is_obstacle, distance, abeam = each.target.kind.is_obstacle, abs(place), place * to_bow
        is_alongside = each.in_company and distance < each.required_distance
        elongation, limit, required, danger = 1.0, 0.0, 0.0, 0.0
        if is_obstacle and not (is_alongside or each.passing_agreed):
            elongation, limit, required = each.elongation, each.least_distance, each.required_distance
            danger = _left_of(each.danger_distance, distance)
        in_domain = math.hypot(min(abeam.real, abeam.real / elongation), abeam.imag)
        for track in _tracks(each, place):
            room = _hull_room(track[1], size, own, velocity, heading) if is_obstacle else 0.0
            least = _left_of(whole := limit or max(room, 1.0), in_domain)
            wanted = max(least, min(_MARGIN * required, _NO_CLOSER * in_domain))
            rows.append((index, *track, elongation, whole, least, wanted, danger, _left_of(room, distance)))
    table = np.array(rows, complex).reshape(-1, len(TargetTracks._fields)).T
    owner, _, _, begins, ends, is_present, *distances = np.ascontiguousarray(table.real)
    return TargetTracks(owner.astype(np.intp), table[1], table[2], begins, ends, is_present > 0.0, *distances)


def _tracks(each: Encounter, place: complex) -> Iterator[tuple[complex, complex, float, float, bool]]:
    held = complex(each.velocity_north, each.velocity_east)
    if each.expected:
        after, coming = each.expected.after, complex(*each.expected[1:])
        yield place + (held - coming) * after, coming, after, NEVER, False
    # A turn in progress may stop at any time, but a lane is followed.
    yield place, held, 0.0, each.expected.after if each.expected and not each.target.rate else NEVER, True


def _left_of(limit: float, distance: float) -> float:
    return limit if distance > limit else _NO_CLOSER * distance


def _hull_room(
    velocity: complex, size: tuple[float, float], own_size: tuple[float, float], ours: complex, heading: float
) -> float:
    line = cmath.phase(velocity - ours)
    # A target that makes no way may lie at any angle.
    aspect = cmath.phase(velocity) - line if velocity else math.pi / 2.0
    breadth = size[0] * abs(math.sin(aspect)) + size[1] * abs(math.cos(aspect))
    own_breadth = own_size[0] * abs(math.sin(heading - line)) + own_size[1] * abs(math.cos(heading - line))
    return max(size[1], own_size[1], _LEAST_GAP) + (breadth + own_breadth) / 2.0


def domain_range(offset: Vectors, elongation: Array) -> Array:
    """The range to a point at ahead + i abeam, with the distance ahead shortened as the ship domain is lengthened."""
    distance: Array = np.hypot(np.minimum(offset.real, offset.real / elongation), offset.imag)
    return distance

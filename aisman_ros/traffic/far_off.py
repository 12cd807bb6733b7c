"""Keeps the judgement of far-off targets between their reports, as most of a busy picture is made of them."""

import math
from collections.abc import Callable, Iterable

from aisman_ros.ship.geodesy import Position, offset
from aisman_ros.ship.quick import named, record
from aisman_ros.traffic.cpa import LEAST_RELATIVE_SPEED
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.traffic.paths import Stretch, sway
from aisman_ros.traffic.sighting import Sighting
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.viewpoint import Viewpoint

_FAR_OFF = 2.0
"""Times the distance to plan for, throughout the look-ahead."""
_LIFE = 60.0
_NORTH, _EAST, _DCPA, _TCPA, _CROSSING, _BEARING = map(
    Encounter._fields.index, ("north", "east", "dcpa", "tcpa", "bow_crossing_range", "relative_bearing")
)


@record
class _Kept:
    target: Target
    time: float
    north: float
    east: float
    velocity_north: float
    velocity_east: float
    own_velocity: complex
    slack: float
    fields: list[object]
    """Of the encounter."""


class FarOffTargets:
    """A target is judged again when it reports, or when time or own ship's manoeuvres may have brought it near."""

    def __init__(self) -> None:
        self._since = self._now = -math.inf
        self._origin, self._own = Position(0.0, 0.0), Stretch(0.0, 0j, 0j, 1 + 0j)
        self._settings: object = None
        self._look_ahead = self._sway = 0.0
        self._kept: dict[str, _Kept] = {}

    def move_to(self, view: Viewpoint, look_ahead: float, settings: object) -> None:
        """All is forgotten when `settings` change."""
        if not 0.0 <= view.now - self._since < _LIFE or (look_ahead, settings) != (self._look_ahead, self._settings):
            self._since, self._origin, self._kept = view.now, view.origin, {}
        self._now, self._look_ahead, self._settings = view.now, look_ahead, settings
        _, position, velocity, bow = view.own
        self._own = Stretch(0.0, complex(*offset(self._origin, view.origin)) + position, velocity, bow)
        self._sway = sway(view.own.velocity, view.rate)

    def offer(self, encounter: Encounter, seen: Sighting) -> None:
        slack = seen.miss - _FAR_OFF * encounter.required_distance * encounter.elongation
        slack -= sway(seen.start.velocity, encounter.target.rate) * self._look_ahead
        if slack > 0.0 and encounter.rule is None and seen.collision is None:
            place = self._own.position + complex(encounter.north, encounter.east)
            motion = place.real, place.imag, encounter.velocity_north, encounter.velocity_east
            kept = _Kept(encounter.target, self._now, *motion, self._own.velocity, slack, [*encounter])
            self._kept[encounter.target.id] = kept

    def run_on(self, targets: Iterable[Target], judge: Callable[[Target], Encounter]) -> list[Encounter]:
        """Brings position, bearing and closest approach up to date. `judge` gets the targets that must be judged."""
        # This is the busiest loop outside the planner, and floats are twice as quick as complex numbers.
        _, here, ours, bow = self._own
        own_north, own_east, cos, sin = here.real, here.imag, bow.real, bow.imag
        own_velocity_north, own_velocity_east, encounters = ours.real, ours.imag, []
        for target in targets:
            if (kept := self._kept.get(target.id)) is None or kept.target is not target:
                encounters.append(judge(target))
                continue
            v_north, v_east = kept.velocity_north - own_velocity_north, kept.velocity_east - own_velocity_east
            elapsed, speed = self._now - kept.time, math.hypot(v_north, v_east)
            altered = (abs(ours - kept.own_velocity) + self._sway) * self._look_ahead
            if speed < LEAST_RELATIVE_SPEED or speed * elapsed + altered > kept.slack:
                encounters.append(judge(target))
                continue
            fields = kept.fields
            fields[_NORTH] = north = kept.north + kept.velocity_north * elapsed - own_north
            fields[_EAST] = east = kept.east + kept.velocity_east * elapsed - own_east
            moment = north * v_east - east * v_north
            abeam, drift = east * cos - north * sin, v_east * cos - v_north * sin
            fields[_DCPA] = abs(moment) / speed
            fields[_TCPA] = -(north * v_north + east * v_east) / (speed * speed)
            fields[_CROSSING] = moment / drift if abeam * drift < 0.0 and abs(drift) >= LEAST_RELATIVE_SPEED else None
            fields[_BEARING] = math.atan2(abeam, north * cos + east * sin)
            encounters.append(named(Encounter, fields))
        return encounters

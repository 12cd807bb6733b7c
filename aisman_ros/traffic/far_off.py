"""Keeps the judgement of far-off targets for some seconds, as most of a busy picture is made of them."""

import math

from aisman_ros.ship.geodesy import Position, offset
from aisman_ros.ship.units import KNOT
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.traffic.sighting import Sighting
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.viewpoint import Viewpoint

_FAR_OFF = 3.0
"""Domains, both now and throughout the look-ahead."""
_LIFE = 10.0
_SAME_VELOCITY = 0.5 * KNOT


class FarOffTargets:
    """A target is judged again when it reports, and all are when own ship's velocity or a setting changes."""

    def __init__(self) -> None:
        self._since = self._now = -math.inf
        self._origin, self._velocity, self._here = Position(0.0, 0.0), 0j, 0j
        self._settings: object = None
        self._kept: dict[str, tuple[Encounter, float, complex]] = {}

    def move_to(self, view: Viewpoint, settings: object) -> None:
        is_fresh = 0.0 <= view.now - self._since < _LIFE and abs(view.own.velocity - self._velocity) < _SAME_VELOCITY
        if not is_fresh or settings != self._settings:
            self._since, self._origin, self._velocity = view.now, view.origin, view.own.velocity
            self._settings, self._kept = settings, {}
        self._now, self._here = view.now, complex(*offset(self._origin, view.origin)) + view.own.position

    def offer(self, encounter: Encounter, seen: Sighting) -> None:
        if seen.intrusion > _FAR_OFF and seen.range > _FAR_OFF * seen.domain.wanted and encounter.rule is None:
            self._kept[encounter.target.id] = encounter, self._now, self._here

    def run_on(self, target: Target) -> Encounter | None:
        """With its position and its TCPA brought up to date. None if the target must be judged."""
        kept = self._kept.get(target.id)
        if kept is None or kept[0].target is not target:
            return None
        old, elapsed, own_run = kept[0], self._now - kept[1], self._here - kept[2]
        north = old.north + old.velocity_north * elapsed - own_run.real
        east = old.east + old.velocity_east * elapsed - own_run.imag
        return Encounter._make((target, north, east, *old[3:6], old.tcpa - elapsed, *old[7:]))

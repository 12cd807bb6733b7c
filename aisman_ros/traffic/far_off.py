"""Keeps the judgement of far-off targets between their reports, as most of a busy picture is made of them."""

import cmath
import math

from aisman_ros.ship.geodesy import Position, offset
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.traffic.paths import Stretch, sway
from aisman_ros.traffic.sighting import Sighting
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.viewpoint import Viewpoint

_FAR_OFF = 2.0
"""Times the distance to plan for, throughout the look-ahead."""
_LIFE = 60.0


class FarOffTargets:
    """A target is judged again when it reports, or when time or own ship's manoeuvres may have brought it near."""

    def __init__(self) -> None:
        self._since = self._now = -math.inf
        self._origin, self._own = Position(0.0, 0.0), Stretch(0.0, 0j, 0j, 1 + 0j)
        self._settings: object = None
        self._look_ahead = self._sway = 0.0
        self._kept: dict[str, tuple[Encounter, float, complex, complex, complex, float]] = {}

    def move_to(self, view: Viewpoint, look_ahead: float, settings: object) -> None:
        """All is forgotten when `settings` change."""
        if not 0.0 <= view.now - self._since < _LIFE or (look_ahead, settings) != (self._look_ahead, self._settings):
            self._since, self._origin, self._kept = view.now, view.origin, {}
        self._now, self._look_ahead, self._settings = view.now, look_ahead, settings
        self._own = view.own._replace(position=complex(*offset(self._origin, view.origin)) + view.own.position)
        self._sway = sway(view.own.velocity, view.rate)

    def offer(self, encounter: Encounter, seen: Sighting) -> None:
        slack = seen.miss - _FAR_OFF * encounter.required_distance * encounter.elongation
        slack -= sway(seen.start.velocity, encounter.target.rate) * self._look_ahead
        if slack > 0.0 and encounter.rule is None and seen.collision is None:
            place = self._own.position + complex(encounter.north, encounter.east)
            entry = encounter, self._now, place, seen.start.velocity, self._own.velocity, slack
            self._kept[encounter.target.id] = entry

    def run_on(self, target: Target) -> Encounter | None:
        """With its position, bearing and closest approach brought up to date. None if the target must be judged."""
        kept = self._kept.get(target.id)
        if kept is None or kept[0].target is not target:
            return None
        old, time, place, velocity, own_velocity, slack = kept
        _, here, ours, bow = self._own
        elapsed, closing = self._now - time, velocity - ours
        speed = abs(closing)
        if speed < 1e-3 or speed * elapsed + (abs(ours - own_velocity) + self._sway) * self._look_ahead > slack:
            return None
        apart = place + velocity * elapsed - here
        along, local, drift = apart / closing, apart / bow, closing / bow
        crosses = local.imag * drift.imag < 0.0
        bow_crossing = local.real - drift.real * local.imag / drift.imag if crosses else None
        fresh = target, apart.real, apart.imag, velocity.real, velocity.imag, abs(along.imag) * speed, -along.real
        return tuple.__new__(Encounter, (*fresh, bow_crossing, *old[8:15], cmath.phase(local), *old[16:]))

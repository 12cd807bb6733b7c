"""Tells the targets that own ship cannot come near, whatever it does, from those that a decision must weigh."""

import cmath
import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

from aisman_ros.ship.geodesy import Position, convergence, distance, offset
from aisman_ros.traffic.paths import nearest_time
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.viewpoint import UNKNOWN_LENGTH, Viewpoint

_LIFE = 60.0
"""Seconds for which a verdict is kept, unless the target reports."""
_SPEED_IN_HAND = 1.1
_ROOM = 3.0
"""Times the passing distance with the ships' sizes and errors. No domain is wider, even that of a lost target."""


class PlanHorizon(NamedTuple):
    """How far own ship's plans can take it."""

    speed: float
    """Over ground."""
    time: float
    watched: Collection[str] = ()
    """The ids of targets that count wherever they are."""


class RemoteTargets:
    def __init__(self) -> None:
        self._since, self._origin, self._speed = -math.inf, Position(0.0, 0.0), 0.0
        self._settings: object = None
        self._verdicts: dict[str, tuple[Target, bool]] = {}

    def split(
        self,
        view: Viewpoint,
        targets: Iterable[Target],
        horizon: PlanHorizon,
        passing_distance: float,
        by_fairway: bool,
    ) -> tuple[list[Target], list[Target]]:
        """Those within reach, and the remote ones. `by_fairway` is for water in which ships follow bends."""
        own_room = passing_distance + 2.0 * view.outline.half_length + math.ceil(view.position_sigma / 100.0) * 100.0
        settings = horizon.time, own_room, by_fairway
        is_kept = 0.0 <= view.now - self._since < _LIFE and horizon.speed <= self._speed and settings == self._settings
        if not (is_kept and distance(self._origin, view.origin) <= self._speed * _LIFE):
            self._since, self._origin, self._speed = view.now, view.origin, _SPEED_IN_HAND * horizon.speed
            self._settings, self._verdicts = settings, {}
        groups: tuple[list[Target], list[Target]] = [], []
        verdicts, watched = self._verdicts, horizon.watched
        for target in targets:
            if (verdict := verdicts.get(target.id)) is None or verdict[0] is not target:
                gap = self._gap(target, _LIFE + horizon.time, by_fairway)
                room = own_room + (target.hull.length or UNKNOWN_LENGTH) + target.position_sigma
                verdict = verdicts[target.id] = target, gap > _ROOM * room
            groups[verdict[1] and target.id not in watched].append(target)
        return groups

    def _gap(self, target: Target, time: float, by_fairway: bool) -> float:
        """Between the water that own ship can reach and the water that the target is expected to sail."""
        place, speed = complex(*offset(self._origin, target.position)), target.speed or 0.0
        sailed_for = abs(self._since - target.time) + time
        if target.rate or by_fairway or not speed or target.course is None:
            return abs(place) - speed * sailed_for - self._speed * time
        velocity = cmath.rect(speed, target.course + convergence(self._origin, target.position))
        return abs(place + velocity * nearest_time(place, velocity, sailed_for)) - self._speed * time

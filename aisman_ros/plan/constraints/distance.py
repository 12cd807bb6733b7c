"""The distances to keep from the targets: the one that is wanted, the one that is dangerous, and the hulls' own."""

import functools
from functools import cached_property

import numpy as np

from aisman_ros.plan.constraints.constraint import Constraint
from aisman_ros.plan.situation import Situation
from aisman_ros.plan.traffic import BEYOND_LOOK_AHEAD, TargetTracks, passing
from aisman_ros.plan.trajectory import Trajectories, straight
from aisman_ros.ship.units import Array
from aisman_ros.ship.words import miles
from aisman_ros.traffic.encounter import Encounter

_SHORTFALL, _SHORTFALL_SQUARED = 6.0, 10.0
"""In weights. The last few metres are not bought at any price, and one very close passing outweighs several others."""
_SAME_DISTANCE = 0.99


class Passings:
    """The CPAs of the latest trajectories, which the constraints of this file share."""

    def __init__(self, situation: Situation) -> None:
        targets, self._look_ahead = situation.targets, situation.look_ahead
        self.targets: TargetTracks = targets.rows(~situation.among(targets, situation.intent.excused))
        self._elongated = bool((self.targets.elongation > 1.0).any())
        self._latest: Trajectories | None = None
        self._known: dict[bool, Array] = {}

    def of(self, trajectories: Trajectories, in_domain: bool = False) -> Array:
        if trajectories is not self._latest:
            self._latest, self._known = trajectories, {}
        in_domain = in_domain and self._elongated
        if in_domain not in self._known:
            self._known[in_domain] = passing(trajectories, self.targets, self._look_ahead, in_domain)
        return self._known[in_domain]


@functools.lru_cache(maxsize=1)
def _passings(situation: Situation) -> Passings:
    return Passings(situation)


class _DistanceConstraint(Constraint):
    @cached_property
    def _shared(self) -> Passings:
        return _passings(self.situation)

    def _by_target(self, trajectories: Trajectories) -> Array:
        raise NotImplementedError

    def margins(self, trajectories: Trajectories) -> Array:
        margins: Array = np.min(self._by_target(trajectories), axis=1, initial=1.0)
        return margins

    def nearest(self, trajectory: Trajectories) -> tuple[Encounter, float]:
        """The target with the least margin, and its CPA."""
        row = int(self._by_target(trajectory)[0].argmin())
        return self.situation.encounters[self._shared.targets.owner[row]], float(self._shared.of(trajectory)[0, row])

    def objection(self, trajectory: Trajectories) -> str:
        encounter, distance = self.nearest(trajectory)
        return f"{encounter.target.label} at {miles(distance)}"


def _margins(distances: Array, least: Array, wanted: Array, limit: Array) -> Array:
    """A shortfall counts as a share of the limit, and an excess as a share of the excess that is wanted."""
    excess = distances - least
    margins: Array = excess / np.maximum(np.where(excess < 0.0, limit, wanted - least), 1.0)
    return margins


class PassingDistance(_DistanceConstraint):
    name, weight, comfort = "passing_distance", 1000.0, 120.0

    @property
    def is_vital(self) -> bool:
        return not self.situation.uses_domain

    def _by_target(self, trajectories: Trajectories) -> Array:
        targets = self._shared.targets
        return _margins(self._shared.of(trajectories, True), targets.least, targets.wanted, targets.limit)

    def margins(self, trajectories: Trajectories) -> Array:
        by_target = self._by_target(trajectories)
        shortfall = np.sqrt((np.minimum(by_target, 0.0) ** 2).sum(axis=1))
        margins: Array = np.where(shortfall > 0.0, -shortfall, np.min(by_target, axis=1, initial=1.0))
        return margins

    def penalties(self, margins: Array) -> Array:
        """A shortfall is the mean over the cases, so that a doubt about the steering brings no drastic manoeuvre."""
        short, worst = np.maximum(-margins, 0.0), margins.min(axis=0)
        breach = (_SHORTFALL * short + _SHORTFALL_SQUARED * short**2).mean(axis=0)
        penalties: Array = self.weight * breach + self.comfort * (1.0 - worst.clip(0.0, 1.0) + (worst < 0.0))
        return penalties

    def warning(self, trajectory: Trajectories) -> str:
        encounter, distance = self.nearest(trajectory)
        best, limit = f"Best CPA {miles(distance)} to {encounter.target.label}", miles(encounter.least_distance)
        if distance >= encounter.least_distance:
            ahead = encounter.elongation > 1.0
            return f"{best}, {'inside the ship domain ahead' if ahead else f'with no margin on the {limit} limit'}."
        return f"{best}, {'just ' * (miles(distance) == limit)}below the {limit} limit."


class DangerDistance(_DistanceConstraint):
    """It grades a shortfall. The penalty is the passing distance's."""

    name, weight, is_grave = "danger_distance", 0.0, True

    def _by_target(self, trajectories: Trajectories) -> Array:
        danger = self._shared.targets.danger
        return _margins(self._shared.of(trajectories), danger, danger, danger)

    def warning(self, trajectory: Trajectories) -> str:
        encounter, distance = self.nearest(trajectory)
        return f"Best CPA {miles(distance)} is dangerous, so warn {encounter.target.label} by whistle and VHF."


class HullClearance(DangerDistance):
    name, weight = "hull_clearance", 60_000.0

    def _by_target(self, trajectories: Trajectories) -> Array:
        room = self._shared.targets.hull_room
        return _margins(self._shared.of(trajectories), room, room, room)


class NoCloser(_DistanceConstraint):
    """A plan never makes the closest passing worse than the base course would, for as long as its leg is sailed."""

    name, weight = "no_closer", 20_000.0

    @property
    def applies(self) -> bool:
        return not self.situation.intent.returning

    @property
    def is_vital(self) -> bool:
        return False

    @cached_property
    def _on_base_course(self) -> float:
        situation, targets = self.situation, self._shared.targets
        heading = situation.base_track.heading(np.zeros(1, complex))
        hold = straight(0j, complex(situation.base_track.velocity(heading)[0]), float(heading[0]), np.zeros(1))
        distances = passing(hold, targets, situation.look_ahead)[0]
        return _SAME_DISTANCE * float(np.min(distances[distances < targets.limit], initial=np.inf))

    def _by_target(self, trajectories: Trajectories) -> Array:
        closest = np.minimum(self._shared.targets.least, self._on_base_course)
        distances = self._shared.of(trajectories)
        if (trajectories.resume > np.maximum(trajectories.sailed, BEYOND_LOOK_AHEAD * self.situation.look_ahead)).any():
            whole_leg = trajectories._replace(sailed=trajectories.resume)
            distances = passing(whole_leg, self._shared.targets, self.situation.look_ahead)
        return _margins(distances, closest, closest, closest)

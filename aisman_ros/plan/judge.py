"""The constraints of one situation, and the way back that they allow."""

import math

from aisman_ros.plan.constraints import constraints_for
from aisman_ros.plan.situation import Situation
from aisman_ros.plan.trajectory import Trajectories
from aisman_ros.plan.way_back import WayBack
from aisman_ros.ship.quick import cached_property
from aisman_ros.ship.units import Array
from aisman_ros.traffic.encounter import Encounter


class Judge:
    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self.constraints = constraints_for(situation)

    @cached_property
    def way_back(self) -> WayBack:
        return WayBack(self.situation, self.constraints)

    def margins(self, trajectories: Trajectories) -> dict[str, Array]:
        return {each.name: each.kept_margins(trajectories) for each in self.constraints}

    @cached_property
    def inside(self) -> Encounter | None:
        """A risk that still closes, and is already within the distance that a safe plan must keep."""
        uses_domain = self.situation.uses_domain
        for each in self.situation.at_risk:
            limit = each.danger_distance if uses_domain else each.least_distance
            if each.tcpa > 0.0 and math.hypot(each.north, each.east) < limit:
                return each
        return None

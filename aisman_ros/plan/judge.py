"""The constraints of one situation, and the way back that they allow."""

from aisman_ros.plan.constraints import constraints_for
from aisman_ros.plan.situation import Situation
from aisman_ros.plan.trajectory import Trajectories
from aisman_ros.plan.way_back import WayBack
from aisman_ros.ship.quick import cached_property
from aisman_ros.ship.units import Array


class Judge:
    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self.constraints = constraints_for(situation)

    @cached_property
    def way_back(self) -> WayBack:
        return WayBack(self.situation, self.constraints)

    def margins(self, trajectories: Trajectories) -> dict[str, Array]:
        return {each.name: each.kept_margins(trajectories) for each in self.constraints}

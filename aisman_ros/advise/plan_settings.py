"""Settings of the planner."""

from dataclasses import dataclass

from aisman_ros.ship.settings import DEGREES, setting


@dataclass(frozen=True)
class PlanSettings:
    least_alteration: float = setting(30.0, "The smallest alteration that counts as substantial.", DEGREES, (5, 90))

"""Settings of the online learner."""

from dataclasses import dataclass

from aisman_ros.ship.settings import setting


@dataclass(frozen=True)
class LearningSettings:
    enabled: bool = setting(True, "Learn from gyro and rudder while under way.")

"""What counts as a risk of collision."""

from dataclasses import dataclass

from aisman_ros.ship.settings import setting


@dataclass(frozen=True)
class RiskSettings:
    restricted_visibility: bool = setting(False, "Apply rule 19 in place of rules 13 to 18.", live=True)

"""Which sensor to believe, and how each is mounted."""

from dataclasses import dataclass

from aisman_ros.ship.settings import SECONDS, setting


@dataclass(frozen=True)
class SensorSettings:
    stale_after: float = setting(5.0, "A reading older than this is not used.", SECONDS, (0.2, 600))

"""Settings of the bridge display."""

from dataclasses import dataclass

from aisman_ros.ship.settings import setting


@dataclass(frozen=True)
class DisplaySettings:
    host: str = setting("127.0.0.1", "The address to serve on.")

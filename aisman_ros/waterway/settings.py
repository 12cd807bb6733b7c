"""Settings of the channel check."""

from dataclasses import dataclass

from aisman_ros.ship.settings import setting


@dataclass(frozen=True)
class ChannelSettings:
    file: str = setting("", "GeoJSON centre line with widths. Empty for open water.")

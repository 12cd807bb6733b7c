"""Settings of the NMEA ports."""

from dataclasses import dataclass

from aisman_ros.ship.settings import setting


@dataclass(frozen=True)
class PortSettings:
    inputs: tuple[str, ...] = setting((), "Where NMEA comes from.")

"""The limits that bound the rudder angle."""

from dataclasses import dataclass

from aisman_ros.ship.settings import DEGREES, setting


@dataclass(frozen=True)
class LimitSettings:
    max_rudder: float = setting(20.0, "The most rudder advised, short of an emergency.", DEGREES, (1, 70))

"""A recorded run of one ship, on one clock."""

from dataclasses import dataclass

from aisman_ros.ship.units import Array


@dataclass(frozen=True)
class Trial:
    """Arrays of one length with no NaN. Time rises strictly, and heading is unwrapped."""

    name: str
    time: Array
    heading: Array
    rudder: Array
    rate: Array | None = None
    speed: Array | None = None
    north: Array | None = None
    east: Array | None = None

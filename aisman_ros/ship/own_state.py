"""Own ship at one instant, as the advisor sees her."""

from dataclasses import dataclass

from aisman_ros.ship.geodesy import Position
from aisman_ros.ship.steering import SteeringEstimate


@dataclass(frozen=True)
class OwnState:
    """None is missing or stale. Position, course and speed are all known when `problems` is empty."""

    time: float
    position: Position | None
    course: float | None
    speed: float | None
    steering: SteeringEstimate
    heading: float | None = None
    rate: float | None = None
    rudder: float | None = None
    water_speed: float | None = None
    mmsi: int | None = None
    problems: tuple[str, ...] = ()
    """Why no advice can be given."""
    caveats: tuple[str, ...] = ()
    """What weakens the advice without voiding it."""

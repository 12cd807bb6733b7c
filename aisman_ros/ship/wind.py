"""The wind as the air's velocity, north + i east. Each function takes floats or arrays."""

import math
from typing import Any

import numpy as np


def wind_velocity(speed: Any, direction: Any) -> Any:
    """Of a wind that comes from `direction`."""
    return -speed * np.exp(1j * direction)


def true_wind(speed: Any, angle: Any, heading: Any, ship_speed: Any) -> Any:
    """From the apparent wind, which comes from `angle` clockwise of the bow."""
    return wind_velocity(speed, heading + angle) + ship_speed * np.exp(1j * heading)


def wind_pressures(wind: Any, heading: Any, speed: Any) -> tuple[Any, Any]:
    """V² sin γ and V² sin γ cos γ of the apparent wind, in units of the ship's speed.

    The first turns a ship whose superstructure stands forward or aft. The second turns any long body across the wind.
    """
    # A power of e, unlike numpy's exp, is quick for a single number too.
    apparent = wind * math.e ** (-1j * heading) / speed - 1.0
    return abs(apparent) * apparent.imag, apparent.real * apparent.imag

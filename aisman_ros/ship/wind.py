"""The wind as the air's velocity, north + i east. Each function takes floats or arrays."""

from typing import Any

import numpy as np


def wind_velocity(speed: Any, direction: Any) -> Any:
    """Of a wind that comes from `direction`."""
    return -speed * np.exp(1j * direction)


def true_wind(speed: Any, angle: Any, heading: Any, ship_speed: Any) -> Any:
    """From the apparent wind, which comes from `angle` clockwise of the bow."""
    return wind_velocity(speed, heading + angle) + ship_speed * np.exp(1j * heading)

"""Nomoto's equation on the one-second grid that both published methods use."""

import math

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from aisman_ros.identify.targets.turns import Turn
from aisman_ros.ship.units import Array

_MEAN_OF_SECONDS = 10


def heading_and_rate(turn: Turn) -> tuple[Array, Array, Array]:
    """Time, heading and rate by Nakano and Hasegawa: interpolate to 1 s, differentiate, take the mean of 10 s."""
    time = np.arange(math.floor(turn.time[-1]) + 1.0)
    heading = np.interp(time, turn.time, turn.direction)
    # Ten differences span eleven headings, so this mean is centred on each second.
    differences = np.diff(heading, prepend=heading[0])
    return time, heading, uniform_filter1d(differences, _MEAN_OF_SECONDS, mode="nearest", origin=-1)


def respond(K: float, T: float, rudder: Array, first_rate: float = 0.0) -> tuple[Array, Array]:
    """The change of heading and the rate under T ṙ + r = K δ, for a rudder (or rows of them) held for each second."""
    kept = np.exp(-1.0 / T)
    rate = lfilter([0.0, K * (1.0 - kept)], [1.0, -kept], rudder) + first_rate * kept ** np.arange(rudder.shape[-1])
    return K * (np.cumsum(rudder, axis=-1) - rudder) - T * (rate - first_rate), rate

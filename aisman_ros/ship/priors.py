"""K and T from type and size alone."""

import numpy as np

from aisman_ros.ship.hull import Hull, ShipType
from aisman_ros.ship.indices import Indices
from aisman_ros.ship.units import KNOT

# Nakano and Hasegawa (2012), Table 2: T in seconds for lengths of 0-50 m, 50-100 m, ... 300 m and more.
INITIAL_T = {
    ShipType.CARGO: (20, 25, 35, 50, 60, 70, 100),
    ShipType.PASSENGER: (10, 20, 30, 40, 50, 60, 80),
    ShipType.TANKER: (50, 80, 100, 150, 200, 230, 250),
    ShipType.CONTAINER: (20, 25, 35, 45, 55, 65, 90),
}
T_PRIME_PER_K_PRIME = 2.0
"""Their Fig. 3: T' is about twice K'."""

_TABLE_LENGTHS = (25.0, 75.0, 125.0, 175.0, 225.0, 275.0, 325.0)
_TABLE_SPEED = 13.0 * KNOT
_SHORTEST_TABLE_LENGTH = 75.0
_UNKNOWN_LENGTH = 50.0
_SLOWEST_SPEED = 1.0 * KNOT
_SPREAD = 2.0


def prior_indices(hull: Hull, speed: float) -> Indices:
    """The table's T, read as T' at a usual service speed, and K from the K'-T' relation."""
    length = hull.length or _UNKNOWN_LENGTH
    speed = max(speed, _SLOWEST_SPEED)
    row = INITIAL_T.get(hull.ship_type, INITIAL_T[ShipType.PASSENGER])
    # The first column covers 0 to 50 m with one T, which would make a boat more sluggish than a tanker.
    table_length = max(length, _SHORTEST_TABLE_LENGTH)
    t_prime = float(np.interp(table_length, _TABLE_LENGTHS, row)) * _TABLE_SPEED / table_length
    K = t_prime / T_PRIME_PER_K_PRIME * speed / length
    T = t_prime * length / speed
    return Indices(K, T, (K / _SPREAD, K * _SPREAD), (T / _SPREAD, T * _SPREAD), speed)

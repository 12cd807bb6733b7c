"""Suggests the manoeuvrability class, which Quy et al. define in words only, from K' and T'."""

import math

from aisman_ros.ship.indices import Indices
from aisman_ros.waterway.settings import Manoeuvrability

CLASSES = (Manoeuvrability.EXCELLENT, Manoeuvrability.GOOD, Manoeuvrability.POOR, Manoeuvrability.VERY_POOR)
"""Indexed by the factor Ms."""

# What the classes 0, 1 and 2 ask for. The limits are this project's own.
_LEAST_TURNING = (0.3, 0.2, 0.15)
_LONGEST_T_PRIME = (1.5, 2.5, 4.0)
_LONGEST_SMALL_SHIP = 100.0


def course_change_quality(k_prime: float, t_prime: float) -> float:
    """Norrbin's P = K' (1 − T' + T' exp(−1/T')): heading change per rudder angle in the first ship length."""
    return k_prime * (1.0 + t_prime * math.expm1(-1.0 / t_prime))


def suggest_class(k_prime: float, t_prime: float, length: float) -> Manoeuvrability:
    """The worse of how a ship turns (P) and how it steadies (T'). The best class is for small ships alone."""
    turning = sum(course_change_quality(k_prime, t_prime) < least for least in _LEAST_TURNING)
    steadying = sum(t_prime > longest for longest in _LONGEST_T_PRIME)
    return CLASSES[max(turning, steadying, int(length > _LONGEST_SMALL_SHIP))]


def primes(indices: Indices, length: float) -> tuple[float, float]:
    """K' = K L / U and T' = T U / L."""
    return indices.K * length / indices.speed, indices.T * indices.speed / length

"""The steering model that is learned and that the advisor predicts with."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aisman_ros.ship.indices import Indices
from aisman_ros.ship.units import Interval

_LEAST_LAG_SHARE = 0.1
_TINY = 1e-9


class Motion(NamedTuple):
    """State of a turn. Each field is a float, or an array for many turns at once."""

    heading: Any
    rate: Any
    speed: Any
    cruise_speed: Any
    """The speed that the present engine order gives on a straight course."""
    settled_rudder: Any = 0.0
    """The rudder angle that the hull's sideways flow has caught up with."""


def prime_indices(gain: Any, damping: Any, quadratic: Any, lead_impulse: Any, rudder: float) -> tuple[Any, Any]:
    """K' and T' of the first-order ship that ends in the same steady turn: ψ → K δ (t − T). Floats or arrays.

    The lead counts as a kick to the rate, which for a linear ship gives Nomoto's T = T1 + T2 − T3.
    """
    rudder = max(abs(rudder), _TINY)
    quadratic = np.maximum(quadratic, _TINY * (1.0 + np.abs(damping)))
    # The slope of the damping at the steady rate, and the steady rate in a form that does not cancel.
    slope = np.sqrt(damping**2 + 4.0 * quadratic * gain * rudder)
    total = slope + np.abs(damping)
    steady = np.where(damping > 0.0, 2.0 * gain * rudder / total, total / (2.0 * quadratic))
    still_to_gain = np.maximum(steady - lead_impulse * rudder, _LEAST_LAG_SHARE * steady)
    lag = -np.log1p(-np.minimum(quadratic * still_to_gain / slope, 1.0 - _TINY)) / (quadratic * steady)
    return steady / rudder, lag


@dataclass(frozen=True)
class SteeringModel:
    """Yaw with distance run as the clock. With r' = r L / U and s in ship lengths:

        ṙ = (U/L)² [ w (gain δ + lead (δ − δs)) + gain δ₀ − damping r' − quadratic_damping r'|r'| ]
        w = 1 + slipstream (U₀²/U² − 1)
        dδs/ds = (δ − δs) / lead_length
        U̇ = (U₀² − U² − speed_loss (r' U)²) / (surge_length L)

    A negative `damping` is a course-unstable hull. Only `length` (m) and `rudder_offset` (rad) have units.
    """

    length: float
    gain: float
    damping: float
    quadratic_damping: float = 0.0
    lead: float = 0.0
    lead_length: float = 0.5
    slipstream: float = 0.0
    speed_loss: float = 0.0
    surge_length: float = 20.0
    drift_per_rate: float = 0.0
    rudder_offset: float = 0.0

    @classmethod
    def first_order(
        cls, K: float, T: float, speed: float, length: float, rudder_offset: float = 0.0
    ) -> "SteeringModel":
        """Exactly T ṙ + r = K (δ + δ₀) at that speed."""
        time_scale = length / speed
        return cls(length, K * time_scale**2 / T, time_scale / T, rudder_offset=rudder_offset)

    def indices(self, speed: float, rudder: float) -> tuple[float, float]:
        """K (1/s) and T (s) for that rudder angle with the speed held. Both are positive, on an unstable hull too."""
        impulse = self.lead * self.lead_length
        k_prime, t_prime = prime_indices(self.gain, self.damping, self.quadratic_damping, impulse, rudder)
        return float(k_prime) * speed / self.length, float(t_prime) * self.length / speed

    def derivative(self, motion: Motion, rudder: Any) -> Motion:
        pace = motion.speed / self.length
        curvature = motion.rate / pace
        unsettled = rudder - motion.settled_rudder
        wash = 1.0 + self.slipstream * ((motion.cruise_speed / motion.speed) ** 2 - 1.0)
        moment = wash * (self.gain * rudder + self.lead * unsettled) + self.gain * self.rudder_offset
        moment = moment - (self.damping + self.quadratic_damping * abs(curvature)) * curvature
        thrust = motion.cruise_speed**2 - motion.speed**2 * (1.0 + self.speed_loss * curvature**2)
        surge = thrust / (self.surge_length * self.length)
        return Motion(motion.rate, pace**2 * moment, surge, 0.0, pace * unsettled / self.lead_length)

    def step(self, motion: Motion, rudder: Any, duration: Any) -> Motion:
        """One midpoint step with `rudder` as its mean angle. Keep `duration` within `longest_step`."""
        slope = self.derivative(motion, rudder)
        middle = Motion(*(value + 0.5 * duration * change for value, change in zip(motion, slope, strict=True)))
        slope = self.derivative(middle, rudder)
        return Motion(*(value + duration * change for value, change in zip(motion, slope, strict=True)))

    def longest_step(self, speed: float) -> float:
        fastest = max(abs(self.damping) + self.quadratic_damping, 1.0 / self.lead_length)
        return 0.4 * self.length / speed / fastest

    def course(self, motion: Motion) -> Any:
        """Course through the water: in a turn the ship slides outwards."""
        return motion.heading - self.drift_per_rate * motion.rate * self.length / motion.speed


@dataclass(frozen=True)
class SteeringEstimate:
    """What is known of own ship's steering."""

    model: SteeringModel
    sluggish: SteeringModel
    """The end of the 90 % range that answers the helm slowest."""
    lively: SteeringModel
    indices: Indices
    reference_rudder: float
    """The rudder angle that `indices` are given for."""
    rudder_offset_interval: Interval
    explanation: str
    """One plain sentence on what the estimate rests on, and why learning is paused if it is."""
    warnings: tuple[str, ...] = ()
    """Faults that an officer must hear of, such as a mirrored rudder sign."""

    @classmethod
    def first_order(cls, indices: Indices, length: float, explanation: str) -> "SteeringEstimate":
        (k_low, k_high), (t_low, t_high) = indices.K_interval, indices.T_interval
        pairs = ((indices.K, indices.T), (k_low, t_high), (k_high, t_low))
        model, sluggish, lively = (SteeringModel.first_order(K, T, indices.speed, length) for K, T in pairs)
        return cls(model, sluggish, lively, indices, 0.0, (0.0, 0.0), explanation)

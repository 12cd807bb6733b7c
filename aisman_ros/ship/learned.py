"""Own ship as learned: what the ship file holds."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from aisman_ros.ship.belief import LEAD_LENGTH, REFERENCE_RUDDER, Belief, Normal, Terms, model_terms, spread_of
from aisman_ros.ship.indices import Basis, Indices
from aisman_ros.ship.steering import SteeringEstimate, SteeringModel
from aisman_ros.ship.units import DEGREE, KNOT, Z90, Interval

UNKNOWN_OFFSET = Normal(0.0, 2.0 * DEGREE)
_SLOWEST_SPEED = 0.2 * KNOT
"""K and T of a stopped ship would be zero and infinite."""
_LEAST_SPREAD = 0.02


@dataclass(frozen=True)
class LearnedShip:
    model: SteeringModel
    indices: Indices
    """For REFERENCE_RUDDER, at the speed of the last manoeuvre. `turns` counts the manoeuvres learned from."""
    rudder_offset_interval: Interval
    belief: Belief | None = None
    """None for a ship that is known by K and T alone."""

    @classmethod
    def first_order(
        cls, indices: Indices, length: float, rudder_offset: float = 0.0, offset_interval: Interval | None = None
    ) -> "LearnedShip":
        model = SteeringModel.first_order(indices.K, indices.T, indices.speed, length, rudder_offset)
        return cls(model, indices, offset_interval or Normal(rudder_offset, UNKNOWN_OFFSET.sigma).interval)

    @classmethod
    def from_belief(cls, belief: Belief, length: float, speed: float, offset: Normal, turns: int) -> "LearnedShip":
        model = SteeringModel(
            length,
            **model_terms(belief.terms.simplest().mean),
            lead_length=LEAD_LENGTH,
            speed_loss=belief.speed_loss.positive_or_zero,
            drift_per_rate=belief.drift_per_rate.positive_or_zero,
            rudder_offset=offset.mean,
        )
        spread, pace = spread_of(belief.terms), speed / length
        K, T = model.indices(speed, REFERENCE_RUDDER)
        k_interval = min(K, spread.k_prime[0] * pace), max(K, spread.k_prime[1] * pace)
        t_interval = min(T, spread.t_prime[0] / pace), max(T, spread.t_prime[1] / pace)
        return cls(model, Indices(K, T, k_interval, t_interval, speed, Basis.FITTED, turns), offset.interval, belief)

    @property
    def length(self) -> float:
        return self.model.length

    @property
    def speed(self) -> float:
        return self.indices.speed

    @property
    def offset(self) -> Normal:
        low, high = self.rudder_offset_interval
        return Normal(self.model.rudder_offset, (high - low) / (2.0 * Z90))

    def with_offset(self, offset: Normal) -> "LearnedShip":
        model = replace(self.model, rudder_offset=offset.mean)
        return replace(self, model=model, rudder_offset_interval=offset.interval)

    def starting_belief(self) -> Belief:
        """What further learning starts from."""
        if self.belief:
            return self.belief
        widest = max(high / low for low, high in (self.indices.K_interval, self.indices.T_interval))
        spread = max(math.log(widest) / (2.0 * Z90) * math.sqrt(2.0), _LEAST_SPREAD)
        return Belief(Terms.around(self.model.gain, self.model.damping, spread))

    @cached_property
    def _ends(self) -> tuple[SteeringModel, SteeringModel]:
        if self.belief is None:
            ends, offset = SteeringEstimate.first_order(self.indices, self.length, ""), self.model.rudder_offset
            return replace(ends.sluggish, rudder_offset=offset), replace(ends.lively, rudder_offset=offset)
        spread = spread_of(self.belief.terms)
        return replace(self.model, **model_terms(spread.sluggish)), replace(self.model, **model_terms(spread.lively))

    def estimate(self, speed: float) -> SteeringEstimate:
        turns = self.indices.turns
        if self.indices.basis is Basis.PRIOR:
            explanation = "K and T are those of the configured ship."
        else:
            explanation = f"K and T are learned from {turns} manoeuvre{'' if turns == 1 else 's'}."
        indices = self.indices.at_speed(max(speed, _SLOWEST_SPEED))
        sluggish, lively = self._ends
        return SteeringEstimate(
            self.model, sluggish, lively, indices, REFERENCE_RUDDER, self.rudder_offset_interval, explanation
        )

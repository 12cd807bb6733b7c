"""What is known of the steering model's terms, as normal distributions, and the ships that follow from it."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from aisman_ros.ship.steering import prime_indices
from aisman_ros.ship.units import DEGREE, Z90, Array, Interval

TERMS = ("gain", "damping", "quadratic_damping", "lead", "wash")
"""The yaw equation is linear in these. `wash` is gain times slipstream."""
GAIN, DAMPING, QUADRATIC, LEAD, WASH = range(len(TERMS))

LEAD_LENGTH = 0.35
"""Ship lengths: Nomoto's T2'. It differs little between hulls and moves predictions less, so it is not learned."""
REFERENCE_RUDDER = 10.0 * DEGREE
"""The angle that K and T are stated for."""

_SIGNIFICANT = 2.5
"""Standard deviations from zero at which a term has earned its place."""
_LIKELY = 1.3
"""The same for quadratic damping, which nearly every real hull has."""
_LEAST_DAMPING = 0.01
"""At r' = 1, a turn on a radius of one ship length. With less, a turn would tighten without end."""
_MOST_LINEAR_KT = 30.0
"""K times T. A ship that would have more is all but unstable, and only quadratic damping ends her turn."""
_MOST_SLIPSTREAM = 1.5
_FORM_ERROR = np.array([0.01, 0.01, 0.03])
"""Relative error in rudder force and both dampings that no data remove, for no hull follows the model exactly."""
_USUAL_COURSE_CHANGE = 30.0 * DEGREE
_DRAWS = 600


class Normal(NamedTuple):
    mean: float
    sigma: float

    @property
    def interval(self) -> Interval:
        return self.mean - Z90 * self.sigma, self.mean + Z90 * self.sigma

    @property
    def positive_or_zero(self) -> float:
        """The mean where it is clearly above zero."""
        return self.mean if self.mean > _SIGNIFICANT * self.sigma else 0.0

    def joined(self, other: "Normal") -> "Normal":
        share = self.sigma**2 / (self.sigma**2 + other.sigma**2)
        return Normal(self.mean + share * (other.mean - self.mean), other.sigma * math.sqrt(share))


@dataclass(frozen=True, eq=False)
class Terms:
    """A joint normal distribution of TERMS."""

    mean: Array
    covariance: Array

    @classmethod
    def around(cls, gain: float, damping: float, spread: float) -> "Terms":
        """A first-order ship, unsure by the share `spread`, that may turn out to have the other terms of real hulls."""
        sigma = np.array([spread * gain, spread * abs(damping) + 0.3, 2.0, 1.5 * gain, 0.7 * gain])
        return cls(np.array([gain, damping, 0.0, 0.0, 0.0]), np.diag(sigma**2))

    @property
    def sigma(self) -> Array:
        return np.sqrt(np.maximum(np.diag(self.covariance), 0.0))

    def given(self, term: int, value: float = 0.0) -> "Terms":
        """The distribution if `term` has that value."""
        pull = self.covariance[term] / self.covariance[term, term]
        mean = self.mean + pull * (value - self.mean[term])
        return Terms(mean, self.covariance - np.outer(pull, self.covariance[term]))

    def simplest(self) -> "Terms":
        """Drops the extra terms that the data do not call for, the weakest first."""
        terms, extras = self, [QUADRATIC, LEAD, WASH]
        while extras:
            weakest = min(extras, key=terms._support)
            if terms._support(weakest) > 1.0:
                break
            extras.remove(weakest)
            simpler = terms.given(weakest)
            gain, damping = simpler.mean[[GAIN, DAMPING]]
            if weakest == QUADRATIC and gain > _MOST_LINEAR_KT * max(damping, 0.0) ** 2:
                likely = terms.sigma[QUADRATIC] / 2.0
                terms = terms if terms.mean[QUADRATIC] > likely else terms.given(QUADRATIC, likely)
            elif gain > 0.0:
                terms = simpler
        return terms

    def _support(self, term: int) -> float:
        """Above 1 for a term that is called for. Only the lead may be negative: a rudder or a gyro that lags."""
        ratio = float(self.mean[term] / self.sigma[term]) / (_LIKELY if term == QUADRATIC else _SIGNIFICANT)
        return abs(ratio) if term == LEAD else ratio


class Spread(NamedTuple):
    """The 90 % ranges of K' and T', and the terms of the ships at both ends."""

    k_prime: Interval
    t_prime: Interval
    sluggish: Array
    lively: Array


def physical(terms: Array) -> Array:
    """The nearest terms that a ship can have. The last axis runs over TERMS."""
    gain, damping, quadratic, lead, wash = np.moveaxis(terms, -1, 0)
    quadratic = np.maximum(quadratic, np.maximum(_LEAST_DAMPING - damping, 0.0))
    wash = np.clip(wash, 0.0, _MOST_SLIPSTREAM * gain)
    return np.stack([gain, damping, quadratic, np.maximum(lead, -gain), wash], axis=-1)


def model_terms(terms: Array) -> dict[str, float]:
    """Arguments for SteeringModel."""
    gain, damping, quadratic, lead, wash = (float(term) for term in physical(terms))
    return {"gain": gain, "damping": damping, "quadratic_damping": quadratic, "lead": lead, "slipstream": wash / gain}


@cache
def _standard_draws() -> Array:
    """Always the same, so that equal data give equal intervals."""
    half = np.random.default_rng(0).standard_normal((_DRAWS // 2, len(TERMS) + len(_FORM_ERROR)))
    return np.concatenate([half, -half])


def _draw(terms: Terms) -> Array:
    variances, axes = np.linalg.eigh(terms.covariance)
    root = axes * np.sqrt(np.maximum(variances, 0.0)) @ axes.T
    ships: Array = terms.mean + _standard_draws()[:, : len(TERMS)] @ root
    force, damping, quadratic = np.exp(_standard_draws()[:, len(TERMS) :] * _FORM_ERROR).T
    ships *= np.stack([force, damping, quadratic, force, force], axis=-1)
    return ships


def spread_of(terms: Terms) -> Spread:
    """Draws ships with and without the doubtful terms, since dropping a term does not prove it zero."""
    simple, full = _draw(terms.simplest()), _draw(terms)
    ships = np.concatenate([simple, full[full[:, QUADRATIC] >= 0.0]])
    ships = physical(ships[ships[:, GAIN] > 0.0])
    impulse = ships[:, LEAD] * LEAD_LENGTH
    k_prime, t_prime = prime_indices(ships[:, GAIN], ships[:, DAMPING], ships[:, QUADRATIC], impulse, REFERENCE_RUDDER)
    # Ship lengths run until she has turned that far, by the two ends of the first-order response.
    turn = _USUAL_COURSE_CHANGE / (k_prime * REFERENCE_RUDDER)
    ranked = ships[np.argsort(np.sqrt(turn**2 + 2.0 * turn * t_prime))]
    around_fifth_percentile = slice(len(ranked) * 3 // 100, len(ranked) * 7 // 100 + 1)
    (k_low, t_low), (k_high, t_high) = np.percentile([k_prime, t_prime], [5, 95], axis=1).tolist()
    sluggish, lively = (np.mean(end[around_fifth_percentile], axis=0) for end in (ranked[::-1], ranked))
    return Spread((k_low, k_high), (t_low, t_high), sluggish, lively)


@dataclass(frozen=True)
class Belief:
    """All that learning needs to go on from where it stopped."""

    terms: Terms
    speed_loss: Normal = Normal(0.0, 10.0)
    drift_per_rate: Normal = Normal(0.0, 0.5)

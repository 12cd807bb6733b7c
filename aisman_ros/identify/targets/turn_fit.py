"""Weighs helm orders against an autopilot as the cause of one turn, and sums up what it says of T."""

import math
from typing import NamedTuple

import numpy as np

from aisman_ros.identify.targets.autopilot import fit_autopilot
from aisman_ros.identify.targets.helm_orders import T_SIGMA, fit_helm_orders, helm_curves
from aisman_ros.identify.targets.learned import TurnEvidence
from aisman_ros.identify.targets.observations import observe
from aisman_ros.identify.targets.turns import Turn
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.priors import prior_indices
from aisman_ros.ship.units import Array

_WORST_MISFIT = 9.0
_WIDEST_SIGMA = 2.0
_SMOOTHING_POINTS = 25


class TurnFit(NamedTuple):
    evidence: TurnEvidence
    orders: Array
    """The parameters of the likeliest helm orders."""


def fit_turn(turn: Turn, hull: Hull) -> TurnFit | None:
    """None if neither explanation fits, as when a compass jumps or she is pushed round."""
    speed = turn.mean_speed
    prior_T = prior_indices(hull, speed).T
    seen = observe(turn)
    by_hand, by_autopilot = fit_helm_orders(seen, prior_T), fit_autopilot(seen, prior_T)
    if not min(by_hand.misfit.min(), by_autopilot.misfit.min()) < _WORST_MISFIT:
        return None
    helm_evidence = np.logaddexp.reduce(by_hand.log_evidence)
    weights = np.exp(by_hand.log_evidence - helm_evidence)
    shifts = by_hand.parameters[:, 0] - math.log(prior_T)
    shift = float(weights @ shifts)
    variance = float(weights @ (by_hand.covariance[:, 0, 0] + (shifts - shift) ** 2))
    # Dividing out the prior of the fit leaves the turn's own likelihood of ln T.
    own_variance = 1.0 / max(1.0 / variance - 1.0 / T_SIGMA**2, 1.0 / _WIDEST_SIGMA**2)
    own_shift = shift * (1.0 + own_variance / T_SIGMA**2)
    both = own_variance + T_SIGMA**2
    mean_to_peak = own_shift**2 / both / 2.0 + math.log(both / own_variance) / 2.0
    odds = float(helm_evidence - np.logaddexp.reduce(by_autopilot.log_evidence)) + mean_to_peak

    orders = by_hand.parameters[weights.argmax()]
    time, step = np.linspace(seen.time[0], seen.time[-1], _SMOOTHING_POINTS, retstep=True)
    rate = np.diff(helm_curves(orders[None], time)[0, 0]) / step
    evidence = TurnEvidence(
        turn.start,
        prior_T * speed * math.exp(own_shift),
        math.sqrt(own_variance),
        odds,
        float(np.abs(rate).max()) / speed,
        float(np.abs(np.diff(rate)).max() / step) / speed**2,
    )
    return TurnFit(evidence, orders)

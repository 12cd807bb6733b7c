"""Weighs helm orders against an autopilot as the cause of one turn, and sums up what it says of T."""

import math
from typing import NamedTuple

import numpy as np

from aisman_ros.identify.targets.autopilot import fit_autopilot
from aisman_ros.identify.targets.evidence import T_SIGMA, Candidates
from aisman_ros.identify.targets.helm_orders import Helm, fit_helm_orders
from aisman_ros.identify.targets.learned import Reading, TurnEvidence
from aisman_ros.identify.targets.observations import observe
from aisman_ros.identify.targets.order_series import fit_order_series, is_series, swing_frequency
from aisman_ros.identify.targets.turns import TargetTurn
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.priors import assumed_length, prior_indices

_WORST_MISFIT = 9.0
_WIDEST_SIGMA = 2.0
_SMOOTHING_POINTS = 25


class TurnFit(NamedTuple):
    evidence: TurnEvidence
    helm: Helm
    """The likeliest helm orders."""


def _reading(fitted: Candidates, prior_run: float, prior_T: float, baseline: float) -> Reading:
    """Merges candidates, and divides out the prior of their fit to leave the turn's own likelihood of ln T."""
    evidence = np.logaddexp.reduce(fitted.log_evidence)
    weights = np.exp(fitted.log_evidence - evidence)
    shifts = fitted.parameters[:, 0] - math.log(prior_T)
    shift = float(weights @ shifts)
    variance = float(weights @ (fitted.covariance[:, 0, 0] + (shifts - shift) ** 2))
    own_variance = 1.0 / max(1.0 / variance - 1.0 / T_SIGMA**2, 1.0 / _WIDEST_SIGMA**2)
    own_shift = shift * (1.0 + own_variance / T_SIGMA**2)
    both = own_variance + T_SIGMA**2
    mean_to_peak = (own_shift**2 / both + math.log(both / own_variance)) / 2.0
    return Reading(prior_run * math.exp(own_shift), math.sqrt(own_variance), float(evidence - baseline) + mean_to_peak)


def fit_turn(turn: TargetTurn, hull: Hull) -> TurnFit | None:
    """None if no explanation fits, as when a compass jumps or the ship is pushed round."""
    speed = turn.mean_speed
    prior_T = prior_indices(hull, speed).T
    try:
        seen = observe(turn)
        if many_swings := is_series(seen):
            by_helm, likeliest = fit_order_series(seen, prior_T, assumed_length(hull) / speed)
        else:
            by_helm, likeliest = fit_helm_orders(seen, prior_T)
        by_set_rate, by_limit = fit_autopilot(seen, prior_T)
    except np.linalg.LinAlgError:
        return None
    if not min(each.misfit.min() for each in (by_helm, by_set_rate, by_limit)) < _WORST_MISFIT:
        return None
    helm, limit = (
        _reading(each, prior_T * speed, prior_T, by_set_rate.log_evidence[0]) for each in (by_helm, by_limit)
    )
    time, step = np.linspace(seen.time[0], seen.time[-1], _SMOOTHING_POINTS, retstep=True)
    rate = np.diff(likeliest.heading(time)) / step
    curvature, tightening = np.abs(rate).max() / speed, np.abs(np.diff(rate)).max() / step / speed**2
    hardness = np.sum(np.abs(rate) ** 3) / np.sum(rate**2) / speed
    wavenumber = swing_frequency(seen) / speed if many_swings else 0.0
    shape = [float(value) for value in (curvature, tightening, hardness, wavenumber)]
    if not np.isfinite([*helm, *limit, *shape]).all():
        return None
    return TurnFit(TurnEvidence(turn.start, helm, limit, *shape), likeliest)

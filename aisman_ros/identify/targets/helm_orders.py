"""Explains a turn as a few helm orders, each held, the last of them midships.

A step of K δ = a at time 0 turns a first-order ship by a (t − T (1 − exp(−t / T))). How each swing builds up and
dies away therefore shows T, though K and δ cannot be told apart.
Parameters: ln T, the time of each order, and K δ after each order but the last.
"""

import math

import numpy as np

from aisman_ros.identify.targets.evidence import Candidates, fit_candidates
from aisman_ros.identify.targets.observations import Observations
from aisman_ros.ship.units import Array

MOST_ORDERS = 5
T_SIGMA = 0.9
"""Of ln T while one turn is fitted: twice the prior's, and divided out again before turns are pooled."""

# For each way to give a turn: which orders put rudder on (1) or are midships (0), and how usual that way is.
_PATTERNS = {
    (1, 0): 0.2,
    (1, 1, 0): 0.2,
    (1, 0, 1, 0): 0.2,
    (1, 1, 1, 0): 0.1,
    (1, 1, 0, 1, 0): 0.1,
    (1, 0, 1, 1, 0): 0.1,
    (1, 1, 1, 1, 0): 0.1,
}
_T_STARTS = (0.4, 1.0, 2.5)
_TRIAL_TIMES = 36
_BEAM = 12
_FIXED = 1e-9
_TIMES = slice(1, 1 + MOST_ORDERS)
_LEVELS = slice(1 + MOST_ORDERS, None)


def _steps(parameters: Array) -> Array:
    steps = np.zeros((len(parameters), MOST_ORDERS))
    steps[:, :-1] = parameters[:, _LEVELS]
    steps[:, 1:] -= parameters[:, _LEVELS]
    return steps


def helm_curves(parameters: Array, time: Array) -> Array:
    T = np.exp(parameters[:, :1, None])
    since = np.maximum(time - parameters[:, _TIMES, None], 0.0)
    left = np.exp(-since / T)
    built = 1.0 - left
    response = since - T * built
    steps = _steps(parameters)[:, None, :]
    by_time = -steps.transpose(0, 2, 1) * built
    by_level = response[:, :-1] - response[:, 1:]
    return np.concatenate((steps @ response, steps @ (since * left - T * built), by_time, by_level), axis=1)


def steady_rates(parameters: Array, time: Array) -> Array:
    """K δ of one candidate at each time."""
    return np.asarray(_steps(parameters[None])[0] @ (time >= parameters[_TIMES, None]))


def _search(seen: Observations, T: float, level_sigma: float) -> dict[int, tuple[Array, Array]]:
    """By the number of orders, their best times on a grid and K δ after each: a beam search of least squares."""
    times = np.linspace(seen.time[0], seen.time[-1], _TRIAL_TIMES)
    since = np.maximum(seen.time - times[:, None], 0.0)
    basis = (since + T * np.expm1(-since / T)) @ seen.whitener
    # The constant makes the steps add up to midships.
    gram = basis @ basis.T + (30.0 / seen.peak_rate) ** 2 + np.eye(_TRIAL_TIMES) / level_sigma**2
    fit = basis @ (seen.heading @ seen.whitener)
    chosen = np.arange(_TRIAL_TIMES)[:, None]
    found = {}
    for size in range(2, MOST_ORDERS + 1):
        cross = gram[chosen]
        inverse = np.linalg.inv(gram[chosen[:, :, None], chosen[:, None, :]])
        steps = (inverse @ fit[chosen][:, :, None]).transpose(0, 2, 1)
        fresh = np.maximum(gram.diagonal() - ((inverse @ cross) * cross).sum(axis=1), _FIXED)
        explained = (steps[:, 0] * fit[chosen]).sum(axis=1, keepdims=True) + (fit - (steps @ cross)[:, 0]) ** 2 / fresh
        np.put_along_axis(explained, chosen, -np.inf, axis=1)
        parent, added = np.divmod(np.argsort(-explained, axis=None)[: 2 * _BEAM], _TRIAL_TIMES)
        grown = np.sort(np.column_stack((chosen[parent], added)), axis=1)
        chosen = np.array(list(dict.fromkeys(map(tuple, grown.tolist()))))
        best = chosen[0]
        found[size] = times[best], np.cumsum(np.linalg.solve(gram[np.ix_(best, best)], fit[best]))
    return found


def fit_helm_orders(seen: Observations, prior_T: float) -> Candidates:
    """One candidate for each pattern of orders, with the pattern's own probability in its evidence."""
    duration = float(seen.time[-1] - seen.time[0])
    level_sigma = seen.peak_rate * 2.0
    shape = (len(_PATTERNS), len(_T_STARTS), 2 * MOST_ORDERS)
    start, mean, sigma = np.zeros(shape), np.zeros(shape), np.full(shape, _FIXED)
    mean[..., 0], sigma[..., 0] = math.log(prior_T), T_SIGMA
    mean[..., _TIMES] = start[..., _TIMES] = seen.time[0] + duration / 2.0
    for column, factor in enumerate(_T_STARTS):
        found = _search(seen, factor * prior_T, level_sigma)
        for row, pattern in enumerate(_PATTERNS):
            orders = len(pattern)
            times, levels = found[orders]
            start[row, column, : 1 + orders] = math.log(factor * prior_T), *times
            sigma[row, column, 1 : 1 + orders] = duration / 4.0
            start[row, column, _LEVELS][: orders - 1] = (levels * pattern)[:-1]
            sigma[row, column, _LEVELS][: orders - 1] += level_sigma * np.array(pattern[:-1])
    flat = (values.reshape(-1, shape[2]) for values in (start, mean, sigma))
    fitted = fit_candidates(lambda parameters: helm_curves(parameters, seen.time), seen, *flat)
    best = fitted.log_evidence.reshape(shape[:2]).argmax(axis=1) + np.arange(shape[0]) * shape[1]
    fitted = Candidates(*(values[best] for values in fitted))
    # The prior treats the times as independent, and they come in one order only.
    usual = np.log([share * math.factorial(len(pattern)) for pattern, share in _PATTERNS.items()])
    return fitted._replace(log_evidence=fitted.log_evidence + usual)

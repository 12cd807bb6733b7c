"""Runs a first-order method on each manoeuvre, and joins the results into K and T with intervals."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from aisman_ros.identify.trials.first_order import Nomoto, Run
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.indices import Basis, Indices
from aisman_ros.ship.learned import LearnedShip
from aisman_ros.ship.trial import Trial
from aisman_ros.ship.units import Array

Estimator = Callable[[Run], Nomoto]

WIDEST_RATIO = 10.0
"""An interval ends this many times from its value where the data set no bound."""

_REPLICAS = 40


def _noise_like(misfit: Array, random: np.random.Generator) -> Array:
    """The same spectrum with new phases. Mirrored first, so that its ends meet."""
    spectrum = np.fft.rfft(np.concatenate([misfit, misfit[::-1]]))
    return np.fft.irfft(spectrum * np.exp(1j * math.tau * random.random(len(spectrum))))[: len(misfit)]


def _replicas(estimator: Estimator, run: Run, found: Nomoto) -> Array:
    """What the method finds when the fitted ship sails the run again, with errors like those that the fit left."""
    random = np.random.default_rng(0)
    heading = found.heading(run)
    rate = np.gradient(heading, run.step)
    replicas = []
    for _ in range(_REPLICAS):
        noisy_rate = None if run.rate is None else rate + _noise_like(run.rate - rate, random)
        replica = run._replace(heading=heading + _noise_like(run.heading - heading, random), rate=noisy_rate)
        replicas.append(estimator(replica))
    return np.array(replicas)


def _range(estimator: Estimator, run: Run, found: Nomoto) -> Array:
    """Rows of low end, value and high end; columns K, T and offset."""
    # 1/K and 1/T pass smoothly through zero where K and T leap from one infinity to the other.
    gain, damping, offset = np.vstack([found, _replicas(estimator, run, found)]).T
    smooth = np.column_stack([damping / np.maximum(gain, found.gain / WIDEST_RATIO), damping, offset])
    value, reach = smooth[0], np.percentile(np.abs(smooth[1:] - smooth[0]), 90, axis=0)
    ends = np.array([value - reach, value, value + reach])
    ends[:, :2] = 1.0 / np.clip(ends[::-1, :2], value[:2] / WIDEST_RATIO, value[:2] * WIDEST_RATIO)
    return ends


def classical_fit(
    estimator: Estimator, manoeuvres: Sequence[Trial], speeds: Sequence[float], length: float
) -> tuple[LearnedShip, list[Nomoto | None]]:
    """The median over the manoeuvres, at their mean speed, and what each gave: None if no positive K and T.

    With several manoeuvres, an interval also spans the middle 90 % of their values.
    """
    speed = float(np.mean(speeds))
    each: list[Nomoto | None] = []
    ranges = []
    for manoeuvre, own_speed in zip(manoeuvres, speeds, strict=True):
        run = Run.of(manoeuvre)
        found = estimator(run)
        is_stable = found.gain > 0.0 and found.damping > 0.0
        each.append(found if is_stable else None)
        if is_stable:
            ranges.append(_range(estimator, run, found) * (speed / own_speed, own_speed / speed, 1.0))
    if not ranges:
        raise InputError(
            "this method finds no positive K and T: the ship may be course-unstable, or the manoeuvre too short. "
            "The default method holds unstable ships"
        )
    low, middle, high = np.median(ranges, axis=0)
    least, most = np.percentile(np.array(ranges)[:, 1], (5, 95), axis=0)
    k_interval, t_interval, offset_interval = zip(
        np.minimum(low, least).tolist(), np.maximum(high, most).tolist(), strict=True
    )
    K, T, offset = middle.tolist()
    indices = Indices(K, T, k_interval, t_interval, speed, Basis.FITTED, len(ranges))
    return LearnedShip.first_order(indices, length, offset, offset_interval), each

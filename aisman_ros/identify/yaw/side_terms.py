"""Speed lost in a turn, drift angle and rudder offset: one number each from a stretch."""

import math

import numpy as np

from aisman_ros.identify.yaw.regression import Turning
from aisman_ros.ship.belief import Normal
from aisman_ros.ship.steering import SteeringModel
from aisman_ros.ship.units import DEGREE, Array

_BLOCKS = 32
_INDEPENDENT_BLOCKS = 10
_FORM_ERROR = 0.15
_UNSEEN = Normal(0.0, 1e6)
_LEAST_NOISE = 1e-3
_NUISANCE_RESTRAINT = 1e-3
_ENGINE_WANDER = 0.03
"""The share by which U² may change in a manoeuvre for other reasons."""
_LEAST_OFFSET_SIGMA = 0.05 * DEGREE
_OFFSET_WINDOWS = 5
_WANDER_PER_SCATTER = 1.7
"""The offset of the moment is further from the mean than those of the windows, which are means themselves."""


def speed_loss_of(turning: Turning) -> Normal:
    """From U₀² − U² = speed_loss · drag · U², where U₀ is the speed before the turn."""
    if not turning.starts_straight:
        return _UNSEEN
    square = turning.pace**2
    before = np.mean(square[: len(square) // _BLOCKS + 1])
    lost, cause = 1.0 - square / before, turning.drag * square / before
    heading = turning.stretch.heading
    # A current adds to the speed over ground by the heading.
    current = [np.sin(heading) - np.sin(heading[0]), np.cos(heading) - np.cos(heading[0])]
    loss = _slope(lost, cause, current if turning.stretch.over_ground else [])
    return Normal(loss.mean, math.hypot(loss.sigma, _ENGINE_WANDER / float(np.max(cause))))


def drift_of(turning: Turning) -> Normal:
    """From heading − course = drift_per_rate · r', beside a steady leeway and the set of a current."""
    drift, heading = turning.stretch.drift, turning.stretch.heading
    if drift is None:
        return _UNSEEN
    return _slope(drift, turning.curvature, [np.ones_like(heading), np.sin(heading), np.cos(heading)])


def _slope(effect: Array, cause: Array, nuisances: list[Array]) -> Normal:
    """Least squares on a few block means, since the errors wander and are far from white."""
    series = np.column_stack([cause, *nuisances, effect])
    blocks = series[: len(series) // _BLOCKS * _BLOCKS].reshape(_BLOCKS, -1, series.shape[1]).mean(axis=1)
    design, measured = blocks[:, :-1], blocks[:, -1]
    inverse = np.linalg.inv(design.T @ design + np.diag([1e-12] + [_NUISANCE_RESTRAINT] * len(nuisances)))
    factors = inverse @ design.T @ measured
    noise = np.sum((measured - design @ factors) ** 2) / _INDEPENDENT_BLOCKS + _LEAST_NOISE**2
    return Normal(float(factors[0]), math.hypot(math.sqrt(noise * inverse[0, 0]), _FORM_ERROR * factors[0]))


def offset_of(turning: Turning, model: SteeringModel) -> Normal:
    """The mean rudder that the model misses. Its scatter over parts of the stretch gives the error."""
    terms = (model.gain, model.damping, model.quadratic_damping, model.lead, model.gain * model.slipstream)
    missing = turning.acceleration - turning.columns(model.speed_loss, model.lead / model.gain)[1:-1] @ terms
    force = model.gain * turning.pace[1:-1] ** 2
    # Smooth windows, or the noise of the heading at their ends would swamp the mean.
    place = np.linspace(0.0, _OFFSET_WINDOWS + 1.0, len(missing))
    windows = np.cos(math.pi / 2.0 * np.clip(place - np.arange(1, _OFFSET_WINDOWS + 1)[:, None], -1.0, 1.0)) ** 2
    parts = windows @ missing / (windows @ force)
    return Normal(
        float(np.mean(parts)), math.hypot(_WANDER_PER_SCATTER * float(np.std(parts, ddof=1)), _LEAST_OFFSET_SIGMA)
    )

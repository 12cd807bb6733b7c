"""Where a target will be: straight on while she is steady, along a curve that flattens while she turns."""

import cmath
import math

import numpy as np

from aisman_ros.ship.units import Array
from aisman_ros.traffic.target import Target

_TURN_MEMORY = 30.0
_NODES, _WEIGHTS = (tuple(map(float, column)) for column in np.polynomial.legendre.leggauss(4))


def _swing(target: Target) -> tuple[float, float]:
    """The change of course still to come, and the time constant with which it comes."""
    return max(-math.pi / 2.0, min(math.pi / 2.0, target.rate * _TURN_MEMORY)), _TURN_MEMORY


def _run(target: Target, horizon: float) -> tuple[complex, complex]:
    """Displacement and velocity as north + i east, with course χ(t) = χ₀ + swing (1 − exp(−t / τ))."""
    if target.course is None or not target.speed:
        return 0j, 0j
    velocity = cmath.rect(target.speed, target.course)
    if not target.rate or horizon <= 0.0:
        return velocity * horizon, velocity
    swing, memory = _swing(target)
    final = velocity * cmath.exp(1j * swing)
    left = math.exp(-horizon / memory)
    # With x = exp(−t / τ), she falls short of the final line by τ ∫ (exp(−i swing x) − 1) / x dx.
    half = (1.0 - left) / 2.0
    points = (left + half * (1.0 + node) for node in _NODES)
    lag = sum(weight * (cmath.exp(-1j * swing * x) - 1.0) / x for x, weight in zip(points, _WEIGHTS, strict=True))
    return final * (horizon + memory * half * lag), final * cmath.exp(-1j * swing * left)


def state_at(target: Target, time: float) -> tuple[float, float, float, float]:
    """North and east metres from her reported position at `time`, and her velocity north and east."""
    run, velocity = _run(target, time - target.time)
    return run.real, run.imag, velocity.real, velocity.imag


def predict(target: Target, horizons: Array) -> tuple[Array, Array, Array]:
    """North and east metres from her reported position, `horizons` seconds after `target.time`.

    The third array is the standard deviation of either, as long as she begins no new manoeuvre.
    """
    if target.rate:
        run = np.array([_run(target, horizon)[0] for horizon in horizons.ravel().tolist()]).reshape(horizons.shape)
    else:
        run = _run(target, 1.0)[0] * horizons
    swing, memory = _swing(target)
    ahead = np.abs(horizons)
    turning = (target.speed or 0.0) * swing * (ahead + memory * np.expm1(-ahead / memory))
    sigma = np.sqrt(target.position_sigma**2 + (target.velocity_sigma * ahead) ** 2 + turning**2)
    return np.real(run), np.imag(run), sigma

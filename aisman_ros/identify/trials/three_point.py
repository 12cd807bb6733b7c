"""The classical method: Nomoto's equation, integrated up to characteristic points of the heading curve."""

import itertools

import numpy as np
from numpy.polynomial import Polynomial

from aisman_ros.identify.trials.first_order import EvenRun, Nomoto, turning_points

_FEWEST_POINTS = 5
_TURN_POINTS = (0.0, 0.01, 0.05, 0.15, 0.5, 0.9)
"""For a single turn: shares of the heading's whole change. They crowd the start, where T shows."""
_TANGENT_REACH = 0.5
"""Of the way to the nearest other point."""
_TANGENT_DEGREE = 3


def _characteristic_points(run: EvenRun) -> list[int]:
    """The vertices, where r = 0 and so K shows, and the points half-way between them, where T does."""
    vertices = turning_points(run.heading)
    points = set(vertices)
    for first, last in itertools.pairwise([0, *vertices, len(run.heading) - 1]):
        leg = run.heading[first : last + 1]
        points.add(first + int(np.argmin(np.abs(leg - (leg[0] + leg[-1]) / 2.0))))
    if len(points) < _FEWEST_POINTS:
        turned = np.abs(run.heading - run.heading[0])
        points |= {int(np.argmax(turned >= share * turned.max())) for share in _TURN_POINTS}
    return sorted(points)


def _tangent(run: EvenRun, point: int, reach: int) -> tuple[float, float]:
    """Heading and rate, as one would read them off a smooth curve through the samples."""
    near = slice(max(0, point - reach), point + reach + 1)
    curve = Polynomial.fit(run.time[near], run.heading[near], _TANGENT_DEGREE)
    return float(curve(point * run.step)), float(curve.deriv()(point * run.step))


def three_point(run: EvenRun) -> Nomoto:
    """T [r(t) − r(0)] + ψ(t) − ψ(0) = K [δ₀ t + ∫δ dt], from each characteristic point to the next."""
    points = np.array(_characteristic_points(run))
    apart = np.pad(np.diff(points), 1, constant_values=len(run.heading) // _FEWEST_POINTS)
    reaches = np.maximum(_TANGENT_REACH * np.minimum(apart[1:], apart[:-1]), _TANGENT_DEGREE).astype(int)
    heading, rate = np.array([_tangent(run, point, reach) for point, reach in zip(points, reaches, strict=True)]).T
    helm = run.integral(run.rudder)[points]
    return Nomoto.solving(np.diff(rate), np.diff(heading), np.diff(run.time[points]), np.diff(helm))

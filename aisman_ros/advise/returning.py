"""Which heading leads back to the base course, or to the track of a route."""

import math

import numpy as np

from aisman_ros.advise.manoeuvre import Goal, Manoeuvre
from aisman_ros.plan.base_track import INTERCEPT
from aisman_ros.plan.legs import TurnShape
from aisman_ros.plan.situation import Situation
from aisman_ros.ship.units import wrap_signed

_ANGLES = (INTERCEPT, INTERCEPT * 2.0 / 3.0, INTERCEPT / 3.0)
_WORTH_TURNING = 0.4 * INTERCEPT


def parallel_heading(situation: Situation) -> float:
    """It is taken a ship length ahead, so that a bend is followed in time."""
    return float(situation.base_track.heading(np.array([situation.way.velocity * situation.run_time]))[0])


def headings_back(situation: Situation, manoeuvre: Manoeuvre, shape: TurnShape) -> tuple[list[float], bool]:
    """The best heading first, and whether it is the last of the way back."""
    base, parallel = situation.base_track, parallel_heading(situation)
    if base.route is None:
        return [parallel], True
    off_track, steered = base.route.cross_track, manoeuvre.alteration.new_heading
    closing = -math.copysign(1.0, off_track) * wrap_signed(steered - parallel)
    # There must be room for both turns: towards the track, and on to it.
    angles = [each for each in _ANGLES if 2.0 * shape.transfer(each) < abs(off_track)]
    limit = (base.route.starboard_limit if off_track > 0.0 else base.route.port_limit)[0]
    if manoeuvre.goal is Goal.RETURN and INTERCEPT / 4.0 < closing < 1.5 * INTERCEPT:
        if abs(off_track) <= shape.transfer(closing):
            return [parallel], True
        # The track may have bent away, so that the heading hardly closes it any more.
        if not (angles := [each for each in angles if each > closing + _WORTH_TURNING]):
            return [steered], False
    elif abs(off_track) < max(limit / 2.0, shape.transfer(_ANGLES[-1])):
        return [parallel], True
    origin = np.zeros(1, complex)
    return [float(base.heading(origin, math.copysign(each, -off_track))[0]) for each in angles or _ANGLES[-1:]], False

"""The trial manoeuvre: what if we turn so far, so soon?"""

import math
from dataclasses import replace

from aisman_ros.advise import wording
from aisman_ros.advise.advisory import Advisory, Status
from aisman_ros.advise.manoeuvre import Fitting
from aisman_ros.advise.outlook import channel_check, outlook_of, plan_from
from aisman_ros.advise.passing import room
from aisman_ros.advise.situation import Situation
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.units import DEGREE

LARGEST_TRIAL = 170.0 * DEGREE
"""Nearer a reversal, the old and the new track cross too far away to measure from."""
LONGEST_DELAY = 3600.0
_SHOWN_AFTER_TURN = 360.0


def _check(situation: Situation, course_change: float, delay: float, rudder: float | None) -> None:
    if not abs(course_change) <= LARGEST_TRIAL + 1e-9:
        raise InputError(f"the course change must be within {LARGEST_TRIAL / DEGREE:.0f}° to either side")
    if not 0.0 <= delay <= LONGEST_DELAY:
        raise InputError(f"the delay must be from 0 to {LONGEST_DELAY:.0f} s")
    hard_over = situation.ship.rudder_limit
    if rudder is not None and not DEGREE - 1e-9 <= abs(rudder) <= hard_over + 1e-9:
        raise InputError(f"the rudder must be from 1° to hard over, {hard_over / DEGREE:.0f}°")
    if not situation.way.steers:
        raise InputError("own ship has no steerage way, so no turn can be predicted")


def try_out(situation: Situation, course_change: float, delay: float, rudder: float | None) -> Advisory:
    """ALTER if it keeps every passing distance, NO_SAFE_MANOEUVRE if not. The side is that of `course_change`."""
    _check(situation, course_change, delay, rudder)
    # Waiting must not hide a ship behind the end of the look-ahead.
    look_ahead = situation.look_ahead + delay
    situation = replace(situation, risk=replace(situation.risk, look_ahead=look_ahead))
    if delay:
        situation = replace(situation, way=replace(situation.way, rate=0.0))
    course_change = course_change if abs(course_change) >= DEGREE / 2.0 else 0.0
    manoeuvre = Fitting(situation, course_change, None).as_ordered(delay, rudder and abs(rudder))
    if manoeuvre is None:
        raise InputError("own ship is not predicted to make that turn and steady again; try more rudder")
    outlook = outlook_of(situation, manoeuvre)
    distances = outlook.distances()
    clears = room(distances, situation.traffic.least) >= 0.0 and not situation.already_inside
    path = outlook.path(delay + manoeuvre.turn.samples[-1].time + _SHOWN_AFTER_TURN)
    check = channel_check(situation, path)
    plan = plan_from(manoeuvre, outlook, path, situation.by_target(distances), outlook.swept_width(), begun=False)
    plan = replace(
        plan,
        operation_distance_min=manoeuvre.distance_min,
        channel_exit_probability=check.probability if check else None,
    )
    caveats = wording.limit_caveats(plan) + wording.rule_caveats(situation, plan) + wording.channel_caveats(check)
    if course_change and not manoeuvre.band.low - 1e-9 <= manoeuvre.rudder <= manoeuvre.band.high + 1e-9:
        bounds = f"{math.degrees(plan.rudder_min):.1f}° to {math.degrees(plan.rudder_max):.1f}°"
        caveats.append(f"That rudder is outside the bounds, {bounds}.")
    return Advisory(
        situation.now,
        Status.ALTER if clears else Status.NO_SAFE_MANOEUVRE,
        f"Trial: {wording.helm_order(plan)}",
        wording.trial_text(situation, plan, bool(clears)),
        situation.own,
        plan=plan,
        encounters=situation.encounters,
        caveats=tuple(caveats),
    )

"""What makes one safe manoeuvre better than another. Every cost is in degrees of alteration."""

from collections.abc import Callable

import numpy as np

from aisman_ros.plan.candidates import CandidateBatch, Standing, Urgency
from aisman_ros.plan.legs import LONGEST_LEG
from aisman_ros.plan.situation import Situation
from aisman_ros.plan.trajectory import Mask, Trajectories
from aisman_ros.ship.units import DEGREE, Array

_USUAL_ALTERATION = 60.0 * DEGREE
_BEYOND_USUAL = 0.6
"""For each degree."""
_TO_PORT = 12.0
_NOT_SUBSTANTIAL = 120.0
_SLOWING = 270.0
"""For all of the speed."""
_URGENCY = {Urgency.UNHURRIED: 0.0, Urgency.FIRM: 35.0, Urgency.PROMPT: 75.0, Urgency.EMERGENCY: 400.0}
_NEW_HEADING, _NEW_SPEED, _NEW_SIDE, _REVERSAL = 50.0, 40.0, 60.0, 2500.0
_SHARE_TO_GAIN, _MOST_TO_GAIN = 0.3, 400.0
_DETOUR = 50.0
"""For ending one look-ahead's run from where own ship would have been."""

Cost = Callable[[Situation, CandidateBatch, Standing | None], Array | float]


def _keeps_heading(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> Mask:
    if standing is None:
        return np.zeros(len(candidates.changes), bool)
    return np.asarray(np.cos(situation.way.heading + candidates.changes - standing.new_heading) > np.cos(DEGREE / 2.0))


def _alteration(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> Array:
    sizes = np.abs(candidates.changes)
    cost: Array = (sizes + _BEYOND_USUAL * np.maximum(sizes - _USUAL_ALTERATION, 0.0)) / DEGREE
    return cost


def _to_port(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> float:
    return _TO_PORT * (candidates.side < 0.0)


def _not_substantial(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> Array:
    """Rule 8(b): an alteration should be large enough to be seen at once."""
    sizes = np.abs(candidates.changes)
    small = (sizes > 0.0) & (sizes < situation.plan.least_alteration - DEGREE)
    return _NOT_SUBSTANTIAL * (small & ~_keeps_heading(situation, candidates, standing))


def _slowing(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> float:
    return 0.0 if candidates.new_speed is None else _SLOWING * (1.0 - candidates.new_speed / situation.base_track.speed)


def _urgency(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> float:
    if not candidates.side or candidates.new_speed != situation.base.speed:
        return 0.0
    is_free = candidates.urgency is Urgency.EMERGENCY and candidates.keeps_hard_over(standing)
    return 0.0 if is_free else _URGENCY[candidates.urgency]


def _change_of_advice(situation: Situation, candidates: CandidateBatch, standing: Standing | None) -> Array | float:
    if standing is None:
        return 0.0
    other_side = (_REVERSAL if standing.may_be_in_hand else _NEW_SIDE) * (standing.side * candidates.side < 0.0)
    new_heading = _NEW_HEADING * ~_keeps_heading(situation, candidates, standing)
    return new_heading + other_side + _NEW_SPEED * (standing.new_speed != candidates.new_speed)


COSTS: dict[str, Cost] = {
    "alteration": _alteration,
    "to_port": _to_port,
    "not_substantial": _not_substantial,
    "slowing": _slowing,
    "urgency": _urgency,
    "change_of_advice": _change_of_advice,
}
"""Those that are known before the turn is predicted."""


def detour(situation: Situation, candidates: CandidateBatch, trajectories: Trajectories) -> Array:
    """By trajectory. To run alongside a target only puts the encounter off, and this is what that costs."""
    full, longest = situation.base_track.speed, LONGEST_LEG * situation.look_ahead
    share = 1.0 if candidates.new_speed is None else candidates.new_speed / full
    leg, resume = np.minimum(trajectories.turn_back, longest), np.minimum(trajectories.resume, longest)
    away = np.abs(share * np.exp(1j * (trajectories.new_heading - situation.base.heading)) - 1.0)
    cost: Array = _DETOUR * (away * leg + (1.0 - share) * (resume - leg)) / situation.look_ahead
    return cost


def least_gain(
    situation: Situation, candidates: CandidateBatch, standing: Standing | None, penalty: Array | None
) -> Array:
    """Where no plan keeps the distance, a few metres are worth much. Any new order must gain more than that."""
    acts = bool(candidates.side) or candidates.new_speed != situation.base.speed
    is_new = ~_keeps_heading(situation, candidates, standing) & (standing is not None or acts)
    cost: Array = is_new * (0.0 if penalty is None else np.minimum(_SHARE_TO_GAIN * penalty, _MOST_TO_GAIN))
    return cost

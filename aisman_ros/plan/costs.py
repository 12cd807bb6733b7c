"""What makes one safe manoeuvre better than another. Every cost is in degrees of alteration."""

from collections.abc import Callable

import numpy as np

from aisman_ros.plan.candidates import CandidateTable, Standing, ordered
from aisman_ros.plan.constraints.distance import HullClearance, PassingDistance
from aisman_ros.plan.constraints.water import UnsafeWater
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
_URGENCY = np.array([0.0, 35.0, 75.0, 400.0])
"""In the order of `Urgency`."""
_NEW_HEADING, _NEW_SPEED, _NEW_SIDE, _REVERSAL = 50.0, 40.0, 60.0, 2500.0
_SHARE_TO_GAIN, _MOST_TO_GAIN, _SHARE_OF_COLLISION = 0.3, 400.0, 0.05
_IMPACT = 4.0 * UnsafeWater.weight
_DETOUR = 50.0
"""For ending one look-ahead's run from where own ship would have been."""

Cost = Callable[[Situation, CandidateTable, Standing | None], Array]


def _keep_heading(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Mask:
    if standing is None:
        return np.zeros(len(candidates.change), bool)
    return np.asarray(np.cos(situation.way.heading + candidates.change - standing.new_heading) > np.cos(DEGREE / 2.0))


def _speed_share(situation: Situation, candidates: CandidateTable) -> Array:
    return np.where(
        candidates.speed < ordered(situation.base.speed), candidates.speed / situation.base_track.speed, 1.0
    )


def _alteration(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Array:
    sizes = np.abs(candidates.change)
    cost: Array = (sizes + _BEYOND_USUAL * np.maximum(sizes - _USUAL_ALTERATION, 0.0)) / DEGREE
    return cost


def _to_port(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Array:
    return _TO_PORT * (candidates.change < 0.0)


def _not_substantial(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Array:
    """Rule 8(b): an alteration should be large enough to be seen at once."""
    sizes = np.abs(candidates.change)
    small = (sizes > 0.0) & (sizes < situation.plan.least_alteration - DEGREE)
    return _NOT_SUBSTANTIAL * (small & ~_keep_heading(situation, candidates, standing))


def _slowing(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Array:
    return _SLOWING * (1.0 - _speed_share(situation, candidates))


def _urgency(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Array:
    only_turns = (candidates.change != 0.0) & (candidates.speed == ordered(situation.base.speed))
    return np.where(only_turns & ~candidates.keep_hard_over(standing), _URGENCY[candidates.urgency.astype(int)], 0.0)


def _change_of_advice(situation: Situation, candidates: CandidateTable, standing: Standing | None) -> Array:
    if standing is None:
        return np.zeros(len(candidates.change))
    other_side = (_REVERSAL if standing.may_be_in_hand else _NEW_SIDE) * (standing.side * candidates.change < 0.0)
    new_heading = _NEW_HEADING * ~_keep_heading(situation, candidates, standing)
    cost: Array = new_heading + other_side + _NEW_SPEED * (candidates.speed != ordered(standing.new_speed))
    return cost


COSTS: dict[str, Cost] = {
    "alteration": _alteration,
    "to_port": _to_port,
    "not_substantial": _not_substantial,
    "slowing": _slowing,
    "urgency": _urgency,
    "change_of_advice": _change_of_advice,
}
"""Those that are known before the turn is predicted."""


def detour(situation: Situation, candidates: CandidateTable, trajectories: Trajectories) -> Array:
    """To run alongside a target only puts the encounter off, and this is what that costs: the mean over the cases."""
    share, longest = _speed_share(situation, candidates), LONGEST_LEG * situation.look_ahead
    leg, resume = np.minimum([trajectories.turn_back, trajectories.resume], longest).reshape(2, -1, len(share))
    away = np.abs(share * np.exp(1j * (trajectories.new_heading[: len(share)] - situation.base.heading)) - 1.0)
    cost: Array = _DETOUR * (away * leg + (1.0 - share) * (resume - leg)).sum(axis=0) / len(leg) / situation.look_ahead
    return cost


def impact(situation: Situation, candidates: CandidateTable, margins: dict[str, Array]) -> Array:
    """Rule 8(e): where even the best case runs far into danger, the less way own ship has on, the better.

    A turn that may clear, or that only grazes the margin, is still better than to run on with the engine stopped.
    """
    depth = np.maximum(-margins[UnsafeWater.name].max(axis=0), 0.0) if UnsafeWater.name in margins else 0.0
    cost: Array = _IMPACT * depth**2 * _speed_share(situation, candidates)
    return cost


def least_gain(
    situation: Situation, candidates: CandidateTable, standing: Standing | None, terms: dict[str, Array]
) -> Array:
    """Where no plan keeps the distance, a few metres are worth much. Any new order must gain more than that."""
    gain = np.minimum(_SHARE_TO_GAIN * terms.get(PassingDistance.name, 0.0), _MOST_TO_GAIN)
    if standing is None:
        return np.where((candidates.change != 0.0) | (candidates.speed != ordered(situation.base.speed)), gain, 0.0)
    gain = gain + _SHARE_OF_COLLISION * terms.get(HullClearance.name, 0.0)
    return np.where(_keep_heading(situation, candidates, standing), 0.0, gain)

"""What the rules say of the side to turn to: 14, 15, 17(c) and 19(d)."""

import math
from typing import NamedTuple

from aisman_ros.advise.situation import Situation
from aisman_ros.traffic.encounter import Duty, Encounter, Movement, Role

STARBOARD, PORT = 1.0, -1.0


class Objection(NamedTuple):
    rule: int
    encounter: Encounter
    forbids: bool
    """If not, the turn is only the poorer choice."""


def objection(situation: Situation, side: float) -> Objection | None:
    """The weightiest one against a turn to `side`, among the ships that are being avoided and still close."""
    objections = (
        _objection(encounter, side, situation.risk.restricted_visibility)
        for encounter in situation.encounters
        if encounter.at_risk or (encounter.target.id in situation.avoided and encounter.tcpa > 0.0)
    )
    return max(filter(None, objections), key=lambda each: each.forbids, default=None)


def _objection(encounter: Encounter, side: float, restricted_visibility: bool) -> Objection | None:
    if encounter.movement is Movement.MOORED:
        return None
    if restricted_visibility:
        return Objection(19, encounter, True) if _against_rule_19(encounter, side) else None
    if side == STARBOARD:
        return None
    if encounter.role is Role.HEAD_ON:
        return Objection(14, encounter, encounter.rule == 14)
    on_port_side = encounter.role is Role.CROSSING_STAND_ON or encounter.relative_bearing < 0.0
    if encounter.duty is Duty.STAND_ON and on_port_side:
        return Objection(17, encounter, True)
    if encounter.role is Role.CROSSING_GIVE_WAY:
        return Objection(15, encounter, False)
    return None


def _against_rule_19(encounter: Encounter, side: float) -> bool:
    if abs(encounter.relative_bearing) < math.pi / 2.0:
        # (d)(i): not to port for a vessel forward of the beam, other than one being overtaken.
        return side == PORT and encounter.role is not Role.OVERTAKING
    # (d)(ii): not towards a vessel abeam or abaft the beam.
    return side * encounter.relative_bearing > 0.0


def must_not_cross_ahead(encounter: Encounter) -> bool:
    """Rule 15, and good seamanship towards any crossing ship that we give way to."""
    crossing = encounter.role in (Role.CROSSING_GIVE_WAY, Role.CROSSING_STAND_ON)
    return crossing and encounter.duty is Duty.GIVE_WAY and encounter.rule != 19

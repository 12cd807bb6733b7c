"""What the rules say of the side to turn to: 14, 15, 17(c) and 19(d)."""

import math
from enum import IntEnum
from typing import NamedTuple

from aisman_ros.advise.situation import Situation
from aisman_ros.ship.units import DEGREE
from aisman_ros.traffic.encounter import Duty, Encounter, Movement, Role

STARBOARD, PORT = 1.0, -1.0

_BROAD_ON_THE_BOW = 15.0 * DEGREE


class Weight(IntEnum):
    POORER = 1
    """The rules allow the turn, but prefer the other."""
    LAST_RESORT = 2
    """They forbid it for that ship, but the turn is made for another that presses more."""
    FORBIDDEN = 3


class Objection(NamedTuple):
    rule: int
    encounter: Encounter
    weight: Weight


def objection(situation: Situation, side: float) -> Objection | None:
    """The weightiest one against a turn to `side`, among the ships that are being avoided and still close."""
    concerned = [
        each for each in situation.encounters if each.at_risk or (each.target.id in situation.avoided and each.tcpa > 0)
    ]
    pressing = min(situation.at_risk, key=_time_to_come_inside, default=None)
    objections = []
    for encounter in concerned:
        if found := _objection(encounter, side, situation.risk.restricted_visibility):
            weight = found.weight if encounter is pressing else min(found.weight, Weight.LAST_RESORT)
            objections.append(found._replace(weight=weight))
    return max(objections, key=lambda each: each.weight, default=None)


def _time_to_come_inside(encounter: Encounter) -> float:
    if encounter.tcpa <= 0.0:
        return math.inf
    to_closest = math.sqrt(max(encounter.north**2 + encounter.east**2 - encounter.dcpa**2, 1.0))
    inside = math.sqrt(max(encounter.required_distance**2 - encounter.dcpa**2, 0.0))
    return encounter.tcpa * (1.0 - inside / to_closest)


def _role(encounter: Encounter) -> Role:
    """A ship that is not yet a risk has no role, only the sector that will give her one."""
    return encounter.sector if encounter.duty is Duty.NONE else encounter.role


def _objection(encounter: Encounter, side: float, restricted_visibility: bool) -> Objection | None:
    if encounter.movement is Movement.MOORED:
        return None
    if restricted_visibility:
        return Objection(19, encounter, Weight.FORBIDDEN) if _against_rule_19(encounter, side) else None
    role = _role(encounter)
    if side == STARBOARD:
        return None
    if role is Role.HEAD_ON:
        # Once she is broad on the starboard bow, a turn to starboard would be one across her bows.
        binds = encounter.rule == 14 and encounter.relative_bearing < _BROAD_ON_THE_BOW
        return Objection(14, encounter, Weight.FORBIDDEN if binds else Weight.POORER)
    if encounter.duty is Duty.STAND_ON and (role is Role.CROSSING_STAND_ON or encounter.relative_bearing < 0.0):
        return Objection(17, encounter, Weight.FORBIDDEN)
    return Objection(15, encounter, Weight.POORER) if role is Role.CROSSING_GIVE_WAY else None


def _against_rule_19(encounter: Encounter, side: float) -> bool:
    if abs(encounter.relative_bearing) < math.pi / 2.0:
        # (d)(i): not to port for a vessel forward of the beam, other than one being overtaken.
        return side == PORT and _role(encounter) is not Role.OVERTAKING
    # (d)(ii): not towards a vessel abeam or abaft the beam.
    return side * encounter.relative_bearing > 0.0


def must_not_cross_ahead(encounter: Encounter) -> bool:
    """Rule 15, and good seamanship towards any crossing ship that we give way to."""
    if encounter.duty is Duty.NONE:
        return encounter.sector is Role.CROSSING_GIVE_WAY
    crossing = encounter.role in (Role.CROSSING_GIVE_WAY, Role.CROSSING_STAND_ON)
    return crossing and encounter.duty is Duty.GIVE_WAY and encounter.rule != 19


def lawful_sides(situation: Situation) -> list[float]:
    objections = {side: objection(situation, side) for side in (STARBOARD, PORT)}
    return [side for side, found in objections.items() if not found or found.weight is not Weight.FORBIDDEN]

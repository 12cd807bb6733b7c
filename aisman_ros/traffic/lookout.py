"""Finds risk of collision, and holds each role until the ship is past and clear."""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter

from aisman_ros.ship.hull import NavStatus
from aisman_ros.ship.own_settings import ShipSettings
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import DEGREE, wrap_signed
from aisman_ros.traffic.cpa import RelativeMotion
from aisman_ros.traffic.encounter import Encounter, Movement, Role
from aisman_ros.traffic.risk_settings import RiskSettings
from aisman_ros.traffic.roles import NO_RULING, NOT_UNDER_WAY, role_at_risk, ruling, sector_of
from aisman_ros.traffic.sighting import FASTEST_AT_ANCHOR, UNKNOWN_LENGTH, Sighting, Viewpoint, sight, viewpoint
from aisman_ros.traffic.target import Target

_CLEARING_MARGIN = 1.1
_CLEARING_TIME = 20.0
"""Risk ends once she has been set to pass outside that margin, or has not closed, for this many seconds."""
_PLAIN_LEEWAY = 3.0 * DEGREE
_DEPARTED = 1.5
"""Times the range at which risk arose: she has gone away without ever passing."""


@dataclass
class _Engagement:
    """What is remembered of a target from the first risk until she is past and clear."""

    first_range: float
    own_velocity: tuple[float, float]
    """As it was when risk arose."""
    last_threat: float
    role: Role | None = None
    """None until she is seen to make way."""


def is_threat(now: float, own: OwnState, target: Target, risk: RiskSettings) -> bool:
    """Whether a lookout with no memory would find risk of collision."""
    view = viewpoint(now, own, own.steering.model.length)
    return view is not None and sight(view, target, risk.thresholds).threatens(target.lost)


class Lookout:
    def __init__(self) -> None:
        self._engagements: dict[str, _Engagement] = {}

    def assess(
        self, now: float, own: OwnState, targets: Iterable[Target], risk: RiskSettings, ship: ShipSettings
    ) -> list[Encounter]:
        """Every target, the most dangerous first. Without own position: none, and the roles are kept."""
        view = viewpoint(now, own, ship.length)
        if view is None:
            return []
        status = ship.status
        if status in NOT_UNDER_WAY and (own.speed or 0.0) >= FASTEST_AT_ANCHOR:
            status = NavStatus.UNDER_WAY
        # A clock that has jumped back starts another voyage.
        known = {key: held for key, held in self._engagements.items() if held.last_threat <= now + _CLEARING_TIME}
        self._engagements = {}
        encounters = [self._encounter(view, target, known.get(target.id), risk, status) for target in targets]
        return sorted(encounters, key=attrgetter("danger"), reverse=True)

    def _encounter(
        self, view: Viewpoint, target: Target, held: _Engagement | None, risk: RiskSettings, status: NavStatus
    ) -> Encounter:
        seen = sight(view, target, risk.thresholds, in_our_path=held is not None)
        if held is None and seen.threatens(target.lost):
            held = _Engagement(seen.range, (view.velocity_north, view.velocity_east), view.now)
            seen = sight(view, target, risk.thresholds, in_our_path=True)
        motion, movement, _, tcpa, miss, least, required, bearing, aspect = seen
        limit, closes = risk.head_on_sector, tcpa > 0.0 and movement is Movement.MAKING_WAY
        at_risk = held is not None and _follow(held, view.now, seen, target.lost)
        role = sector = Role.NONE
        duty, rule, reason = NO_RULING
        if closes:
            sector = _allowing_for_current(sector_of(bearing, aspect, limit), view, seen, limit)
        if held and (at_risk or not _is_past_and_clear(held, view, seen)):
            self._engagements[target.id] = held
            if held.role is None and closes:
                held.role = _allowing_for_current(role_at_risk(bearing, aspect, limit), view, seen, limit)
            role = held.role or Role.NONE
            duty, rule, reason = ruling(role, target, movement, status, risk.restricted_visibility)
        north, east, closing_north, closing_east = motion
        return Encounter(
            target,
            north,
            east,
            closing_north + view.velocity_north,
            closing_east + view.velocity_east,
            motion.range_after(tcpa),
            tcpa,
            motion.bow_crossing_range(view.heading),
            required,
            _danger(miss / required, tcpa / risk.thresholds.look_ahead, at_risk),
            at_risk,
            role,
            duty,
            rule,
            reason,
            bearing,
            sector,
            least,
            movement,
            (least + (view.length + (target.hull.length or UNKNOWN_LENGTH)) / 2.0) / 2.0,
        )


def _allowing_for_current(role: Role, view: Viewpoint, seen: Sighting, head_on_sector: float) -> Role:
    """Rule 14(c): two ships on one track that stem a current seem by their headings to cross, and that is doubt."""
    ours = complex(view.velocity_north, view.velocity_east)
    if role is not Role.CROSSING_STAND_ON or abs(wrap_signed(cmath.phase(ours) - view.heading)) < _PLAIN_LEEWAY:
        return role
    to_her, hers = complex(*seen.motion[:2]), ours + complex(*seen.motion[2:])
    by_tracks = sector_of(
        cmath.phase(to_her * ours.conjugate()), cmath.phase(-to_her * hers.conjugate()), head_on_sector
    )
    return Role.HEAD_ON if by_tracks is Role.HEAD_ON else role


def _follow(held: _Engagement, now: float, seen: Sighting, lost: bool) -> bool:
    """Whether risk exists. It is harder to end than to begin, so that alarms do not flicker."""
    was_at_risk = now - held.last_threat < _CLEARING_TIME
    passing_inside = seen.tcpa > 0.0 and seen.range < seen.least_distance
    if seen.threatens(lost, _CLEARING_MARGIN if was_at_risk else 1.0) or (was_at_risk and passing_inside):
        held.last_threat = now
        return True
    return was_at_risk


def _is_past_and_clear(held: _Engagement, view: Viewpoint, seen: Sighting) -> bool:
    """Rules 8(d) and 13(d). A range that opens only because we have turned away is not enough."""
    if seen.tcpa > 0.0 or seen.range < seen.least_distance:
        return False
    motion, (old_north, old_east) = seen.motion, held.own_velocity
    on_old_course = RelativeMotion(
        motion.north,
        motion.east,
        motion.velocity_north + view.velocity_north - old_north,
        motion.velocity_east + view.velocity_east - old_east,
    )
    departed = seen.range > _DEPARTED * max(held.first_range, 2.0 * seen.required_distance)
    return on_old_course.time_to_closest() <= 0.0 or departed


def _danger(miss_share: float, look_aheads: float, at_risk: bool) -> float:
    """Above a half with risk of collision and below it without; higher the closer and the sooner she passes."""
    closeness, urgency = 1.0 / (1.0 + miss_share * miss_share), 1.0 / (1.0 + 4.0 * abs(look_aheads))
    return (at_risk + closeness * urgency * (1.0 if look_aheads > 0.0 else 0.5)) / 2.0

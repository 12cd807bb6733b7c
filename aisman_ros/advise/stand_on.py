"""Rule 17: how long to hold course and speed, when we may act, and when we must."""

import cmath
from dataclasses import dataclass

import numpy as np

from aisman_ros.advise.advisory import Stage, StandOn
from aisman_ros.advise.passing import Traffic, delay_grid, last_moment, passing, room
from aisman_ros.advise.rules import lawful_sides
from aisman_ros.advise.search import LARGEST_ALTERATION, Urgency, alterations, rudder_for
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import STEERAGE_WAY, WaterMotion
from aisman_ros.ship.steering import SteeringModel
from aisman_ros.ship.units import DEGREE, Array
from aisman_ros.traffic.encounter import Duty, Encounter
from aisman_ros.traffic.viewpoint import UNKNOWN_LENGTH
from aisman_ros.turn.swing import Gear, Swing
from aisman_ros.turn.tracks import joined, sketches

_HER_GEAR = Gear(2.32 * DEGREE, 35.0 * DEGREE)
"""The least that SOLAS allows."""
_HER_RUDDER = 20.0 * DEGREE
"""Her K holds for moderate helm. Hard over, a hull turns far less than in proportion."""
_HER_TURNS = DEGREE * np.array([30.0, 45.0, 60.0, 90.0])
_ORDINARY_ALTERATION = 60.0 * DEGREE
_REVIEW_EVERY = 10.0
_REVIEW_SHARE = 0.2
"""Of the time left: a distant moment is worked out again less often."""
_CHANGED_VELOCITY = 0.5


@dataclass
class _Moments:
    since: float
    may_at: float = 0.0
    must_at: float = 0.0
    review_at: float = -np.inf
    closing: complex = 0j
    stage: Stage = Stage.HOLD


class StandOnWatch:
    def __init__(self) -> None:
        self._moments: dict[str, _Moments] = {}

    def update(self, situation: Situation) -> list[StandOn]:
        """For each ship that should give way and is a risk, the most pressing first. No stage is taken back."""
        now = situation.now
        watched = [encounter for encounter in situation.at_risk if encounter.duty is Duty.STAND_ON]
        self._moments = {each.target.id: self._moments.get(each.target.id) or _Moments(now) for each in watched}
        own_last: float | None = None
        for encounter in watched:
            moments = self._moments[encounter.target.id]
            closing = complex(encounter.velocity_north, encounter.velocity_east) - situation.way.velocity
            due = now >= moments.review_at or abs(closing - moments.closing) > _CHANGED_VELOCITY
            if due and moments.stage is not Stage.MUST_ACT:
                moments.must_at, moments.closing = now + her_last_moment(situation, encounter), closing
                if moments.stage is Stage.HOLD and encounter.target.rate and moments.may_at:
                    # She may be giving way, and her bow may swing across us meanwhile: see what she steadies on.
                    moments.may_at = min(moments.may_at, moments.must_at - 2.0 * situation.slack)
                elif moments.stage is Stage.HOLD:
                    # With a ship inside the distance no turn clears them all, which is no reason to stop waiting.
                    if own_last is None or situation.already_inside:
                        own_last = _own_last_moment(situation, encounter if situation.already_inside else None)
                    moments.may_at = _may_act_at(situation, moments, now + own_last)
                next_at = moments.may_at if moments.stage is Stage.HOLD else moments.must_at
                moments.review_at = now + max(
                    _REVIEW_EVERY, _REVIEW_SHARE * (next_at - now) * (not encounter.target.rate)
                )
            if now >= moments.may_at:
                moments.stage = Stage.MUST_ACT if now >= moments.must_at else Stage.MAY_ACT
        stand_ons = (
            StandOn(target_id, moments.stage, max(0.0, moments.may_at - now), max(0.0, moments.must_at - now))
            for target_id, moments in self._moments.items()
        )
        return sorted(stand_ons, key=lambda each: (each.time_to_may_act, each.time_to_must_act))


def _may_act_at(situation: Situation, moments: _Moments, own_last_at: float) -> float:
    """Rule 17(a)(ii): shortly before either ship runs out of room, but she has half of the time there was."""
    last_at = min(moments.must_at, own_last_at)
    earliest = moments.since + max(situation.plan.reaction_time, (last_at - moments.since) / 2.0)
    return min(moments.must_at, max(last_at - 2.0 * situation.slack, earliest))


def her_last_moment(situation: Situation, encounter: Encounter) -> float:
    """Rule 17(b): seconds until her turn alone no longer keeps the distance, with her lowest K and longest T."""
    velocity = complex(encounter.velocity_north, encounter.velocity_east)
    speed, heading = cmath.polar(velocity)
    if speed < STEERAGE_WAY:
        return 0.0
    indices = encounter.target.indices.at_speed(speed)
    length = encounter.target.hull.length or UNKNOWN_LENGTH
    model = SteeringModel.first_order(indices.K_interval[0], indices.T_interval[1], speed, length)
    way = WaterMotion(heading, speed, speed)
    tracks = joined([sketches(Swing(model, _HER_GEAR, way, side * _HER_RUDDER), side * _HER_TURNS) for side in (1, -1)])
    least = np.array([encounter.least_distance])
    own_ship = Traffic(
        np.zeros(1, np.intp),
        np.array([-complex(encounter.north, encounter.east)]),
        np.array([situation.way.velocity + situation.way.current]),
        situation.traffic.horizon.max(keepdims=True),
        *(least,) * 4,
    )
    delays = delay_grid(max(situation.look_ahead, encounter.tcpa))
    return _latest(delays, room(passing(tracks, own_ship, velocity, delays), least)) or 0.0


def _own_last_moment(situation: Situation, only: Encounter | None) -> float:
    """Seconds until no ordinary turn of ours clears every ship, or `only` that one. If none does now, any turn."""
    if not situation.way.steers:
        return np.inf
    handling, delays = situation.handling, delay_grid(situation.look_ahead)
    traffic = situation.traffic.reachable(situation.way.cruise_speed)
    traffic = traffic.only(situation.rows(traffic, [only is None or each is only for each in situation.encounters]))
    least = situation.plan.least_alteration
    ordinary = max(least, _ORDINARY_ALTERATION)
    for sizes in (alterations(least, ordinary)[::2], alterations(ordinary, LARGEST_ALTERATION)[2::2]):
        excess = []
        for side in lawful_sides(situation):
            tracks = handling.sketches(side * sizes, rudder_for(handling, Urgency.PROMPT))
            by_track = room(passing(tracks, traffic, situation.way.velocity, delays), traffic.wanted)
            excess.extend(by_track.reshape(2, len(sizes), -1).min(axis=0))
        if (latest := _latest(delays, np.array(excess))) is not None:
            return latest
    return 0.0


def _latest(delays: Array, excess: Array) -> float | None:
    moments = (last_moment(delays, by_delay) for by_delay in excess)
    return max((moment for moment in moments if moment is not None), default=None)

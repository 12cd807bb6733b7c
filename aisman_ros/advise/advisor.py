"""Turns own ship's state and the targets into one piece of advice."""

import math
from collections.abc import Sequence
from dataclasses import replace

from aisman_ros.advise import wording
from aisman_ros.advise.advisory import Advisory, Stage, StandOn, Status
from aisman_ros.advise.alerts import Alerts
from aisman_ros.advise.hazard import with_hazard
from aisman_ros.advise.last_moment import Escapes
from aisman_ros.advise.passage import Passage, Phase
from aisman_ros.advise.pilot import Pilot
from aisman_ros.advise.situation import Situation
from aisman_ros.advise.stand_on import StandOnWatch
from aisman_ros.advise.trial import try_out
from aisman_ros.chart.route_progress import TrackAhead
from aisman_ros.chart.water import Water
from aisman_ros.navigation.water_motion import WaterMotionFilter
from aisman_ros.plan.settings import PlanSettings
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.indices import Basis
from aisman_ros.ship.notices import Notice
from aisman_ros.ship.own_settings import ShipSettings
from aisman_ros.ship.own_state import OwnState
from aisman_ros.traffic.coverage import clear_text
from aisman_ros.traffic.encounter import Duty
from aisman_ros.traffic.lookout import Lookout
from aisman_ros.traffic.reception import LONGEST_STEP_BACK
from aisman_ros.traffic.risk_settings import RiskSettings
from aisman_ros.traffic.target import Target, TargetSource
from aisman_ros.turn.limits import LimitSettings
from aisman_ros.waterway.channel import Channel

_LONGEST_BREAK = 300.0
"""After so long with no valid advice, roles and plans belong to another situation."""


class Advisor:
    def __init__(self, channel: Channel | None = None) -> None:
        self._channel = channel
        self._alerts = Alerts()
        self._situation: Situation | None = None
        self._last: Advisory | None = None
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._lookout, self._way, self._watch, self._pilot = Lookout(), WaterMotionFilter(), StandOnWatch(), Pilot()
        self._valid_at = math.nan

    def decide(
        self,
        now: float,
        own: OwnState | None,
        targets: Sequence[Target],
        problems: Sequence[str],
        *,
        ship: ShipSettings,
        risk: RiskSettings,
        limits: LimitSettings,
        plan: PlanSettings,
        notices: Sequence[Notice] = (),
        water: Water | None = None,
        track: TrackAhead | None = None,
        sources: tuple[TargetSource, ...] = (TargetSource.AIS,),
    ) -> Advisory:
        """`problems` are the caller's reasons why no advice can be given, such as a dead AIS port."""
        if now < self._valid_at - LONGEST_STEP_BACK or now > self._valid_at + _LONGEST_BREAK:
            self._start_afresh()
        own_problems = _own_problems(own)
        self._situation = None
        if own is not None and not own_problems:
            own, way = self._way.update(now, own)
            found = self._lookout.assess(
                now, own, targets, risk, ship, rate=way.rate, water=water, channel=self._channel
            )
            encounters, risk = self._alerts.grade(now, found, Escapes(own, way, ship)), self._lookout.in_force(risk)
            in_hand = self._pilot.avoided, self._pilot.going_back
            self._situation = Situation(now, own, way, encounters, ship, risk, limits, plan, self._channel, *in_hand)
        if self._situation is None or problems:
            advisory = self._invalid(now, own, (*own_problems, *problems))
        else:
            self._valid_at = now
            advisory = self._advice(self._situation, sources)
        advisory = replace(advisory, notices=(*notices, *(own.notices if own else ()), *advisory.notices))
        advisory = advisory.on_chart(water)
        if water and self._situation and self._situation.way.steers:
            advisory = with_hazard(advisory, water, self._situation.handling, ship, track)
        self._last = self._alerts.announce(advisory)
        return self._last

    def acknowledge(self, target_id: str | None = None, *, passing_agreed: bool = False) -> None:
        """Silences one target, or with None all that sounds, until it gets worse. It shows in the next advisory."""
        known = {each.target.id for each in self._last.encounters} if self._last else set()
        if target_id is None and passing_agreed:
            raise InputError("a passing is agreed with one target: name it")
        if target_id is not None and target_id not in known:
            raise InputError(f"no target has the id {target_id!r}")
        self._alerts.acknowledge(target_id, passing_agreed)

    def trial(self, course_change: float, delay: float, rudder: float | None = None) -> Advisory:
        """What if, against the last inputs. While traffic is unknown it is INVALID, but still holds the turn."""
        if self._last is None:
            raise InputError("nothing is known of own ship yet")
        if self._situation is None:
            return replace(self._last, alarm=0)
        advisory = try_out(self._situation, course_change, delay, rudder)
        advisory = replace(advisory, caveats=(*advisory.caveats, *_own_caveats(self._situation.own)))
        if self._last.valid:
            return advisory
        text = f"Traffic is not known, so this trial shows the turn alone. {advisory.text}"
        return replace(advisory, status=Status.INVALID, problems=self._last.problems, text=text)

    def _invalid(self, now: float, own: OwnState | None, problems: tuple[str, ...]) -> Advisory:
        encounters = self._situation.encounters if self._situation else ()
        known = Advisory(
            now, Status.INVALID, "", "", own, encounters=encounters, caveats=_own_caveats(own) if own else ()
        )
        return known.voided(problems)

    def _advice(self, situation: Situation, sources: tuple[TargetSource, ...]) -> Advisory:
        stand_ons = self._watch.update(situation)
        passage = self._pilot.update(situation, stand_ons)
        stand_on = stand_ons[0] if stand_ons else None
        holds = stand_on and stand_on.stage is Stage.HOLD and stand_on.target_id not in situation.avoided
        if passage and not (holds and passage.phase is Phase.HOLDING and passage.clears):
            advisory = _manoeuvre(situation, passage, stand_on)
        else:
            advisory = _no_manoeuvre(situation, stand_on, passage is not None, sources)
        lost = [each for each in situation.encounters if each.target.lost and each.duty is not Duty.NONE]
        caveats = tuple(wording.lost_caveat(each) for each in lost)
        if lost and advisory.status is Status.CLEAR:
            text = " ".join((*caveats, "Find her by eye or radar."))
            advisory = replace(advisory, status=Status.PASSING, order="Target lost: keep a lookout", text=text)
        caveats = (*caveats, *advisory.caveats, *_own_caveats(situation.own))
        return replace(advisory, own=situation.own, stand_on=stand_on, encounters=situation.encounters, caveats=caveats)


def _manoeuvre(situation: Situation, passage: Passage, stand_on: StandOn | None) -> Advisory:
    plan = passage.plan(situation)
    rule, reason = wording.rule_and_reason(situation, passage)
    caveats = [] if passage.phase is Phase.HOLDING else wording.limit_caveats(plan)
    if passage.phase is Phase.WAITING and not (passage.resuming or passage.squeezed):
        caveats += [f"{caveat} The other side is worse." for caveat in wording.rule_caveats(situation, plan)]
    if passage.clears and passage.phase is Phase.WAITING and not passage.manoeuvre.assured:
        caveats.append("This clears only if own ship answers her helm as well as estimated.")
    caveats += wording.channel_caveats(passage.channel_check, judged=not passage.squeezed)
    order, text = wording.order(passage, plan), wording.passage_text(situation, passage, plan, stand_on)
    return Advisory(
        situation.now, passage.status, order, text, rule=rule, reason=reason, plan=plan, caveats=(*caveats,)
    )


def _no_manoeuvre(
    situation: Situation, stand_on: StandOn | None, others_clear: bool, sources: tuple[TargetSource, ...]
) -> Advisory:
    now, at_risk = situation.now, situation.at_risk
    if not at_risk:
        return Advisory(now, Status.CLEAR, "No action", clear_text(len(situation.encounters), sources))
    only_standing_on = others_clear or all(each.duty is Duty.STAND_ON for each in at_risk)
    if stand_on and stand_on.stage is not Stage.MUST_ACT and only_standing_on:
        her = next(each for each in at_risk if each.target.id == stand_on.target_id)
        text = wording.stand_on_text(situation, her, stand_on)
        return Advisory(now, Status.STAND_ON, "Hold course and speed", text, rule=17, reason=her.reason)
    her = at_risk[0]
    text = wording.helpless_text(her, situation.way.steers)
    return Advisory(now, Status.NO_SAFE_MANOEUVRE, "Cannot steer clear", text, rule=her.rule, reason=her.reason)


def _own_problems(own: OwnState | None) -> tuple[str, ...]:
    if own is None:
        return ("Nothing has been heard of own ship.",)
    known = own.position and all(
        each is not None and math.isfinite(each) for each in (*own.position, own.course, own.speed)
    )
    return own.problems or (() if known else ("Own position, course or speed is not known.",))


def _own_caveats(own: OwnState) -> tuple[str, ...]:
    steering = own.steering
    unlearned = (steering.explanation,) if steering.indices.basis is Basis.PRIOR else ()
    return (*steering.warnings, *own.caveats, *unlearned)

"""Decides when a manoeuvre is advised, when it is renewed, and when it is over. docs/planner.md draws the states."""

from typing import NamedTuple

import numpy as np

from aisman_ros.advise.forecast import forecast
from aisman_ros.advise.manoeuvre import (
    RESUME_PATIENCE,
    AvoidedTarget,
    Goal,
    LegTimes,
    Manoeuvre,
    Phase,
    heading_tolerance,
)
from aisman_ros.advise.returning import headings_back, parallel_heading
from aisman_ros.advise.step import Step
from aisman_ros.plan.base_track import BaseCourse
from aisman_ros.plan.bounds_fit import RESERVE, Alteration, BoundsFit
from aisman_ros.plan.candidates import LARGEST_ALTERATION, Standing, Urgency
from aisman_ros.plan.choice import choose
from aisman_ros.plan.constraints.rules import AlterationSide
from aisman_ros.plan.judge import judge_of
from aisman_ros.plan.legs import ON_BASE_COURSE
from aisman_ros.plan.situation import Intent, Situation
from aisman_ros.plan.trajectory import NEVER
from aisman_ros.ship.quick import replace
from aisman_ros.ship.units import wrap_signed
from aisman_ros.traffic.encounter import Duty
from aisman_ros.turn.limits import Limit

_SETTLING_TIME = 15.0
"""Seconds. New advice stands this long so that it can be read, and a slight failure must last this long to count."""
_GRAVE, _HOPELESS = 0.2, 0.7
"""Losses of margin. The first is not noise, and the second is not a target's swing."""
_WORTH_CHANGING = 0.05
"""Of margin, where neither the standing plan nor the new one is safe."""
_RETRY_RETURN, _RETRY_UNSAFE, _RETRY_ENDLESS = 10.0, 30.0, 300.0
_SOON_ENOUGH = 1.5
"""Look-aheads within which a manoeuvre must end, to replace one that has no end in sight.

It is withdrawn only for one that ends within twice as many, so that noise does not switch between the two.
"""
_TIME_TO_WATCH = 0.25
"""Look-aheads that must be left to the CPA."""
_STEADYING_WITHIN = 2.0
"""Seconds of hold left."""


class Origin(NamedTuple):
    """What a manoeuvre hands on to the next."""

    base: BaseCourse
    cause: AvoidedTarget
    avoided: tuple[str, ...]


class Cycle:
    """One decision. `waiting_for` are the targets for which Rule 17 tells own ship to hold course and speed."""

    def __init__(self, situation: Situation, waiting_for: frozenset[str]) -> None:
        self._situation, self._now = situation, situation.now
        self._waiting_for = waiting_for
        self._due = [each for each in situation.at_risk if each.target.id not in waiting_for - situation.intent.avoided]

    def next_step(self, manoeuvre: Manoeuvre | None) -> Step | None:
        if manoeuvre and manoeuvre.base.on_route and self._situation.track is None:
            # The route has ended or has been taken away, so there is nothing to go back to.
            manoeuvre = None
        step = self._followed(manoeuvre.observed(self._situation)) if manoeuvre else None
        if step is None and any(each.target.id not in self._waiting_for for each in self._situation.at_risk):
            return self._planned(None)
        return step

    def _step(self, manoeuvre: Manoeuvre, leg: LegTimes | None = None) -> Step:
        situation, intent = self._situation, manoeuvre.intent
        if manoeuvre.phase is Phase.STEADY:
            # On a steady course it is the lookout who says when a target has become a risk, and in what role.
            is_confined = situation.channel or (situation.water and situation.water.has_dangers)
            watched = frozenset([each.target.id for each in self._due])
            intent = intent._replace(watched=watched | intent.avoided if is_confined else watched)
        judge = judge_of(situation, intent)
        # The bearings change in a turn, so once it has begun its side is judged again only if the rules change.
        is_turning = manoeuvre.phase is Phase.TURNING and self._rules_changed(manoeuvre)
        is_judged = manoeuvre.goal is Goal.AVOID and (manoeuvre.phase is Phase.ADVISED or is_turning)
        alteration = manoeuvre.alteration
        found = forecast(judge, alteration, manoeuvre.phase, alteration.course_change * is_judged, leg)
        return Step(manoeuvre if leg else replace(manoeuvre, leg=found.leg), found)

    def _rules_changed(self, manoeuvre: Manoeuvre) -> bool:
        return manoeuvre.in_fog != self._situation.risk.restricted_visibility

    def _begun(self, origin: Manoeuvre | Origin, goal: Goal, phase: Phase, alteration: Alteration) -> Step:
        now, in_fog = self._now, self._situation.risk.restricted_visibility
        review_at = now + (_RETRY_UNSAFE if phase is Phase.ADVISED else self._situation.slack)
        manoeuvre = Manoeuvre(
            goal, phase, origin.base, alteration, origin.cause, origin.avoided, in_fog,
            advised_at=now, review_at=review_at, sound_at=now, progress_at=now, to_go=abs(alteration.course_change),
            slowed_at=now, slowed_to=self._situation.way.speed,
        )  # fmt: skip
        return self._step(manoeuvre).accepted()

    def _holding(self, earlier: Manoeuvre, heading: float) -> Step:
        """Own ship holds `heading` until it can go back."""
        speed = earlier.alteration.new_speed
        still_slow = earlier.goal is Goal.RETURN and earlier.phase is Phase.ADVISED and earlier.base.speed
        if still_slow or earlier.engine_is_ignored(self._situation):
            speed = self._situation.way.speed
        return self._begun(earlier, Goal.AVOID, Phase.STEADY, Alteration.steady(self._situation, heading, speed))

    def _withdrawn(self, manoeuvre: Manoeuvre) -> Step | None:
        return self._holding(manoeuvre, self._situation.way.heading) if manoeuvre.has_left_base else None

    def _followed(self, manoeuvre: Manoeuvre) -> Step | None:
        situation = self._situation
        ruled = (each for each in situation.encounters if each.target.id == manoeuvre.cause.target_id and each.rule)
        manoeuvre = replace(manoeuvre, cause=next(map(AvoidedTarget.of, ruled), manoeuvre.cause))
        only_standing_on = all(each.target.id in self._waiting_for for each in situation.at_risk)
        if manoeuvre.goal is Goal.AVOID and manoeuvre.phase is Phase.ADVISED and not situation.at_risk:
            if self._may_be_in_hand(manoeuvre, situation.plan.reaction_time):
                return self._step(manoeuvre)
            holding = self._withdrawn(manoeuvre)
            if holding is None or (holding.is_safe and holding.resumes_within(2.0 * _SOON_ENOUGH)):
                return holding
        if only_standing_on and not manoeuvre.has_left_base:
            return None
        if manoeuvre.is_ignored(situation):
            if self._due:
                return self._planned(manoeuvre)
            # The way back is offered once.
            return None if manoeuvre.goal is Goal.RETURN else self._withdrawn(manoeuvre)
        return self._reviewed(manoeuvre)

    def _reviewed(self, manoeuvre: Manoeuvre) -> Step | None:
        """The margins are judged on every cycle. The leg's times and the bounds are when they are due or in doubt."""
        situation, is_waiting = self._situation, (manoeuvre.goal, manoeuvre.phase) == (Goal.AVOID, Phase.ADVISED)
        is_due = is_waiting and self._now > manoeuvre.alteration.latest_at
        if manoeuvre.leg and self._now < manoeuvre.leg.review_at and not (is_due and manoeuvre.alteration.is_assured):
            step = self._refreshed(self._step(manoeuvre, manoeuvre.leg))
            if not self._has_failed(step):
                return self._carried_on(step)
        step = self._refreshed(self._step(manoeuvre))
        if not self._has_failed(step) and (kept := self._with_bounds_kept(step)):
            return self._carried_on(kept)
        meets_land = any(each.is_fixed and each.is_vital for each in step.forecast.broken)
        is_over = (manoeuvre.goal, manoeuvre.phase) == (Goal.AVOID, Phase.STEADY) and not situation.track
        if self._due or situation.way.rate or self._is_to_pass(manoeuvre) or (meets_land and not is_over):
            return self._better_of(step, self._planned(manoeuvre))
        return self._returning(step.accepted()) if manoeuvre.phase is Phase.STEADY else self._withdrawn(manoeuvre)

    def _refreshed(self, step: Step) -> Step:
        manoeuvre, margins = step.manoeuvre, step.forecast.margins
        if manoeuvre.phase is Phase.TURNING and step.forecast.turn.hold < _STEADYING_WITHIN:
            step = Step(replace(manoeuvre, phase=Phase.STEADYING), replace(step.forecast, phase=Phase.STEADYING))
        if manoeuvre.phase is not Phase.ADVISED:
            broken = (each for each in manoeuvre.accepted if each.value < 0.0 and each.name != AlterationSide.name)
            regained = (each for each in broken if margins.get(each.name, 1.0) >= RESERVE)
            step = step.changed(accepted=tuple(sorted(set(manoeuvre.accepted) - set(regained))))
        return step if step.losses else step.changed(sound_at=self._now)

    def _is_to_pass(self, manoeuvre: Manoeuvre) -> bool:
        avoided = manoeuvre.intent.avoided
        return any(each.target.id in avoided and each.tcpa > 0.0 for each in self._situation.encounters)

    def _has_failed(self, step: Step) -> bool:
        manoeuvre, loss = step.manoeuvre, max(step.losses.values(), default=0.0)
        is_advised = manoeuvre.phase is Phase.ADVISED
        if self._rules_changed(manoeuvre) and step.forecast.margins.get(AlterationSide.name, 1.0) < 0.0:
            return True
        # While a target swings, each of its reports would bring a new order.
        swings = any(each.target.rate for each in self._due)
        if self._now - manoeuvre.advised_at < _SETTLING_TIME:
            return loss > (_HOPELESS if swings else _GRAVE)
        if swings and manoeuvre.phase is Phase.STEADY and self._can_wait(step):
            return False
        if is_advised:
            return bool(loss) or (
                manoeuvre.goal is Goal.AVOID and not step.is_safe and self._now >= manoeuvre.review_at
            )
        return loss > _GRAVE or self._now - manoeuvre.sound_at >= _SETTLING_TIME

    def _can_wait(self, step: Step) -> bool:
        """The course that a target is coming to is a guess. While its present one clears, it is watched for a while."""
        situation, soon = self._situation, _TIME_TO_WATCH * self._situation.look_ahead
        return (
            self._now - step.manoeuvre.sound_at < situation.slack
            and all(each.dcpa >= each.least_distance and not 0.0 < each.tcpa < soon for each in self._due)
            and not any(each.is_fixed for each in step.losses)
        )

    def _with_bounds_kept(self, step: Step) -> Step | None:
        """All that is published must still clear. The latest wheel-over is brought forward if that is enough."""
        manoeuvre, alteration, situation = step.manoeuvre, step.manoeuvre.alteration, step.forecast.situation
        if manoeuvre.phase is not Phase.ADVISED or manoeuvre.goal is not Goal.AVOID:
            return step
        latest = alteration.latest_at - self._now
        if latest > 0.0 and situation.way.rate:
            # A real swing soon begins the turn or shows that the advice is ignored. Any other is the sea's.
            return step
        change = wrap_signed(alteration.new_heading - situation.handling.way.heading) * abs(alteration.side)
        fit = BoundsFit(step.forecast.judge, change, alteration.new_speed, alteration.course_change)
        bounds = alteration.band, alteration.rudder, alteration.is_assured
        floors = {each.name: 0.0 for each in step.forecast.judge.constraints if each not in step.unkept}
        if latest >= 0.0 and fit.excess(*bounds, floors, np.array([0.0, latest])).min() >= 0.0:
            return step
        if latest > 0.0 and (sooner := fit.latest(*bounds, floors, step.forecast.wait + situation.slack / 2.0)):
            # It is brought forward by more than it must be, so that noise does not move it on every cycle.
            return step.altered(latest_at=self._now + min(sooner, latest) - situation.plan.reaction_time)
        is_hurried = alteration.wheel_over_at <= manoeuvre.advised_at
        if is_hurried and self._now - manoeuvre.advised_at < _SETTLING_TIME:
            return step.altered(latest_at=min(self._now, alteration.latest_at), is_assured=False)
        return None

    def _planned(self, earlier: Manoeuvre | None) -> Step | None:
        """A new manoeuvre against every target that is a risk, or soon will be."""
        situation = self._situation
        under_way = earlier if earlier and earlier.has_left_base else None
        avoided = frozenset(each.target.id for each in situation.threats) | set(earlier.avoided if earlier else ())
        base = under_way.base if under_way else BaseCourse.present(situation.position, situation.way, situation.track)
        if (choice := choose(judge_of(situation.afresh(), Intent(base, avoided)), self._standing(earlier))) is None:
            return self._step(under_way) if under_way else None
        alteration = choice.alteration
        if earlier and earlier.goal is Goal.AVOID and earlier.phase is not Phase.STEADY:
            # A renewal does not put off a wheel-over that has been counted down.
            alteration = alteration.no_later_than(max(earlier.alteration.wheel_over_at, self._now))
        if alteration.new_speed is not None and base.speed is None:
            base = base._replace(speed=situation.way.cruise_speed)
        due = self._due or situation.at_risk
        named = next((each for each in due if each.duty is Duty.GIVE_WAY), due[0] if due else None)
        cause = AvoidedTarget.of(named) if named else earlier.cause if earlier else None
        assert cause, "a first manoeuvre is planned only for a risk"
        is_obeyed = under_way and not under_way.engine_is_ignored(situation)
        ordered = under_way.alteration.new_speed if under_way and is_obeyed else None
        acts = alteration.course_change or alteration.new_speed != ordered
        origin = Origin(base, cause, tuple(sorted(avoided)))
        step = self._begun(origin, Goal.AVOID, Phase.ADVISED if acts else Phase.STEADY, alteration)
        return step.changed(costs=choice.costs, rejected=choice.rejected)

    def _may_be_in_hand(self, manoeuvre: Manoeuvre, early: float = 0.0) -> bool:
        """The wheel-over is due, or will be within `early`, and it is too soon to tell whether it is being obeyed."""
        due_for = self._now - max(manoeuvre.alteration.wheel_over_at, manoeuvre.advised_at)
        return manoeuvre.phase is Phase.ADVISED and -early <= due_for < 2.0 * self._situation.plan.reaction_time

    def _standing(self, earlier: Manoeuvre | None) -> Standing | None:
        if earlier is None or earlier.goal is Goal.RETURN:
            return None
        alteration, situation = earlier.alteration, self._situation
        is_hard_over = situation.way.rate * alteration.side > 0.0 and alteration.band.high_set_by is Limit.HARD_OVER
        in_hand = self._may_be_in_hand(earlier)
        return Standing(alteration.new_heading, alteration.side, alteration.new_speed, is_hard_over, in_hand)

    def _better_of(self, standing: Step, renewed: Step | None) -> Step | None:
        """A turn that has been made is not among the candidates, so it is weighed against the new plan here."""
        manoeuvre = standing.manoeuvre
        if (
            renewed is None
            or manoeuvre.goal is Goal.RETURN
            or manoeuvre.phase is Phase.ADVISED
            or self._rules_changed(manoeuvre)
            or not renewed.shortfall
        ):
            return renewed
        # Both are judged against the same targets.
        held = self._step(replace(manoeuvre, avoided=renewed.manoeuvre.avoided))
        return renewed if held.shortfall - renewed.shortfall > _WORTH_CHANGING else self._carried_on(held.accepted())

    def _carried_on(self, step: Step) -> Step | None:
        manoeuvre, situation = step.manoeuvre, step.forecast.situation
        if manoeuvre.phase is not Phase.STEADY:
            is_unheeded = manoeuvre.goal is Goal.RETURN and manoeuvre.phase is Phase.ADVISED
            return None if is_unheeded and self._now - manoeuvre.advised_at > RESUME_PATIENCE else step
        if manoeuvre.goal is Goal.RETURN:
            return self._returning(step)
        parallel = parallel_heading(situation)
        if manoeuvre.goal is Goal.PARALLEL:
            return self._holding(manoeuvre, parallel)
        if step.forecast.resume == 0.0 and not any(each.target.id in manoeuvre.avoided for each in self._due):
            return self._returning(step)
        is_sharp = abs(wrap_signed(parallel - situation.way.heading)) > 2.0 * heading_tolerance(situation)
        if situation.base_track.route and is_sharp and step.forecast.turn_back < 1.0:
            return self._turning_to(step, Goal.PARALLEL, parallel, manoeuvre.alteration.new_speed) or step
        if step.forecast.is_on_base_course:
            return step.altered(from_heading=parallel, course_change=0.0) if situation.base_track.route else step
        if step.forecast.turn_back < min(situation.plan.reaction_time / 3.0, step.forecast.resume or NEVER):
            return self._turning_to(step, Goal.PARALLEL, parallel, manoeuvre.alteration.new_speed) or step
        return self._shortened(step) if step.forecast.resume is None and self._now >= manoeuvre.review_at else step

    def _shortened(self, step: Step) -> Step:
        """Own ship runs alongside a target with no end in sight, and another manoeuvre may let it go back sooner."""
        other, situation = self._planned(step.manoeuvre), self._situation
        if other and other.is_safe and other.resumes_within(_SOON_ENOUGH):
            alteration = other.manoeuvre.alteration
            if other.manoeuvre.phase is Phase.ADVISED and alteration.latest_at > self._now + situation.slack:
                return other
        return step.changed(review_at=self._now + _RETRY_ENDLESS)

    def _returning(self, step: Step) -> Step | None:
        """The next turn of the way back. None once own ship is back, or where the water allows no way back."""
        manoeuvre, situation = step.manoeuvre, step.forecast.situation
        headings, is_last = headings_back(situation, manoeuvre, step.forecast.judge.way_back.shape)
        is_slow = manoeuvre.base.speed is not None and manoeuvre.alteration.new_speed != manoeuvre.base.speed
        steered = manoeuvre.alteration.new_heading if manoeuvre.goal is Goal.RETURN else situation.way.heading
        if is_slow or abs(wrap_signed(headings[0] - steered)) >= heading_tolerance(situation):
            return self._turning_back(step, headings)
        if not is_last:
            steady = Alteration.steady(situation, steered, manoeuvre.base.speed)
            return step if manoeuvre.goal is Goal.RETURN else self._begun(manoeuvre, Goal.RETURN, Phase.STEADY, steady)
        is_fresh = manoeuvre.goal is Goal.RETURN and self._now - manoeuvre.advised_at < _SETTLING_TIME
        return step if is_fresh else None

    def _turning_back(self, step: Step, headings: list[float]) -> Step | None:
        """To the first of `headings` that is safe."""
        if self._now < step.manoeuvre.refused_at + _RETRY_RETURN:
            return step
        turning = None
        for heading in headings:
            turning = self._turning_to(step, Goal.RETURN, heading, step.manoeuvre.base.speed)
            if turning and turning.is_safe:
                return turning
        meets_land = turning and any(each.is_fixed and each.is_vital for each in turning.forecast.broken)
        return (
            None if meets_land and not step.forecast.situation.base_track.route else step.changed(refused_at=self._now)
        )

    def _turning_to(self, step: Step, goal: Goal, heading: float, speed: float | None) -> Step | None:
        """None if own ship is not predicted to make that turn."""
        situation, change = self._situation, wrap_signed(heading - self._situation.way.heading)
        # After several alterations the way back may be too far round for one turn.
        change = max(-LARGEST_ALTERATION, min(LARGEST_ALTERATION, change)) * (abs(change) > ON_BASE_COURSE)
        intent = replace(step.manoeuvre, goal=goal).intent
        judge = judge_of(situation.afresh(), intent)
        fit = BoundsFit(judge, change, speed, 0.0)
        alteration = fit.as_planned() if goal is Goal.PARALLEL else fit.widest({}, Urgency.UNHURRIED, at_once=True)
        return self._begun(step.manoeuvre, goal, Phase.ADVISED, alteration) if alteration else None

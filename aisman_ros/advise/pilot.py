"""Decides when a manoeuvre is advised, when it is renewed, and when it is over."""

from dataclasses import replace

from aisman_ros.advise.advisory import Stage, StandOn
from aisman_ros.advise.choosing import choose, holding_is_safe, home_after, in_channel
from aisman_ros.advise.limits import Limit
from aisman_ros.advise.manoeuvre import Fitting, steady
from aisman_ros.advise.outlook import Home
from aisman_ros.advise.passage import Passage, Phase, off_heading
from aisman_ros.advise.search import LARGEST_ALTERATION, Earlier, Urgency
from aisman_ros.advise.situation import Situation
from aisman_ros.ship.units import wrap_signed
from aisman_ros.traffic.encounter import Duty, Encounter

_RETRY_AFTER = 30.0
"""Seconds after which a manoeuvre that does not clear, and has not begun, is sought anew."""
_LEAST_LIFE = 10.0
"""Seconds for which such a manoeuvre stands, so that it can be read."""
_RESUME_PATIENCE = 180.0
"""If she has not turned back by then, the officer has another course in mind."""


class Pilot:
    def __init__(self) -> None:
        self.passage: Passage | None = None

    def update(self, situation: Situation, stand_ons: list[StandOn]) -> Passage | None:
        """The manoeuvre to advise now, if any."""
        holding_for = {each.target_id for each in stand_ons if each.stage is Stage.HOLD} - situation.avoided
        if not situation.way.steers:
            self.passage = None
        elif self.passage:
            self.passage = self._followed(self.passage, situation, holding_for)
        elif due := [each for each in situation.at_risk if each.target.id not in holding_for]:
            self.passage = _advised(situation, due, None)
        return self.passage

    def _followed(self, passage: Passage, situation: Situation, holding_for: set[str]) -> Passage | None:
        cleared, age = passage.clears, situation.now - passage.advised_at
        offenders = passage.follow(situation)
        waiting = passage.phase is Phase.WAITING
        if waiting and not passage.resuming and not situation.at_risk:
            return _steadied(situation, passage) if passage.left_home else None
        if passage.phase is Phase.HOLDING and offenders and all(each.target.id in holding_for for each in offenders):
            # Rule 17 holds on this course as on any other.
            passage.clears, offenders = cleared, []
        if not cleared and age < _LEAST_LIFE:
            return passage
        retry = waiting and not passage.clears and age >= _RETRY_AFTER
        if offenders or retry or passage.is_ignored(situation) or not passage.bounds_hold(situation):
            return _renewed(situation, passage, offenders, holding_for)
        if passage.resuming:
            arrived = passage.phase is Phase.HOLDING and age >= situation.plan.reaction_time
            return None if arrived or (waiting and age > _RESUME_PATIENCE) else passage
        if passage.phase is Phase.HOLDING and passage.clears:
            if not passage.left_home:
                return passage if situation.at_risk else None
            if passage.time_to_resume(situation) == 0.0:
                return _resumed(situation, passage)
        return passage


def _renewed(
    situation: Situation, earlier: Passage, offenders: list[Encounter], holding_for: set[str]
) -> Passage | None:
    due = [each for each in situation.at_risk if each.target.id not in holding_for]
    if due or (offenders and situation.way.rate):
        return _advised(situation, due or offenders, earlier)
    given_up = earlier.resuming and not offenders and earlier.is_ignored(situation)
    return _steadied(situation, earlier) if earlier.left_home and not given_up else None


def _advised(situation: Situation, due: list[Encounter], earlier: Passage | None) -> Passage | None:
    avoided = situation.avoided | {each.target.id for each in (*due, *situation.at_risk)}
    situation = replace(situation, avoided=avoided)
    cause = next((each for each in due if each.duty is Duty.GIVE_WAY), due[0])
    under_way = earlier if earlier and (earlier.left_home or earlier.phase is Phase.TURNING) else None
    home = under_way.home if under_way else Home(situation.way.heading, None)
    speed_kept = under_way.manoeuvre.new_speed if under_way else None
    confined = in_channel(situation)
    if not situation.way.rate and holding_is_safe(situation, speed_kept):
        manoeuvre = steady(situation, speed_kept)
    else:
        chosen = choose(situation, home, _replaced(earlier), confined)
        if chosen is None:
            return None
        manoeuvre = chosen
    if earlier and earlier.phase is Phase.WAITING and not earlier.resuming:
        # A renewal does not put off a wheel-over that has been counted down.
        manoeuvre = replace(manoeuvre, wheel_over_at=min(manoeuvre.wheel_over_at, earlier.manoeuvre.wheel_over_at))
    cause = cause if cause.rule or not earlier else earlier.cause
    passage = Passage(situation, manoeuvre, home_after(situation, home, manoeuvre.new_speed), cause, confined=confined)
    passage.left_home = bool(earlier and earlier.left_home)
    if not manoeuvre.course_change and manoeuvre.new_speed == speed_kept:
        passage.phase = Phase.HOLDING
    return passage


def _replaced(earlier: Passage | None) -> Earlier | None:
    if earlier is None or earlier.resuming:
        return None
    manoeuvre = earlier.manoeuvre
    hard_over = earlier.phase is Phase.TURNING and manoeuvre.band.high_set_by is Limit.HARD_OVER
    return Earlier(manoeuvre.new_heading, manoeuvre.side, hard_over)


def _steadied(situation: Situation, earlier: Passage) -> Passage:
    """She is clear on the heading that she has: hold it until she can go back."""
    slowed_to = min(situation.way.speed, earlier.manoeuvre.new_speed) if earlier.manoeuvre.new_speed else None
    passage = Passage(situation, steady(situation, slowed_to), earlier.home, earlier.cause, confined=earlier.confined)
    passage.left_home, passage.phase = True, Phase.HOLDING
    return passage


def _resumed(situation: Situation, earlier: Passage) -> Passage | None:
    home = earlier.home
    change = wrap_signed(home.heading - situation.way.heading)
    if abs(change) < off_heading(situation):
        change = 0.0
        if home.speed is None:
            return None
    # After several alterations the way back may be too far round for one turn.
    part = max(-LARGEST_ALTERATION, min(LARGEST_ALTERATION, change))
    manoeuvre = Fitting(situation, part, home.speed).safest(Urgency.UNHURRIED)
    if manoeuvre is None or manoeuvre.latest_at < situation.now + situation.plan.reaction_time:
        return earlier
    manoeuvre = replace(manoeuvre, wheel_over_at=situation.now) if earlier.confined else manoeuvre
    passage = Passage(situation, manoeuvre, home, earlier.cause, confined=earlier.confined)
    passage.left_home, passage.resuming = True, part == change
    return passage

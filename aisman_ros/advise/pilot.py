"""Decides when a manoeuvre is advised, when it is renewed, and when it is over."""

from dataclasses import replace

from aisman_ros.advise.advisory import Stage, StandOn
from aisman_ros.advise.choosing import choose, holding_is_safe, home_after, in_channel
from aisman_ros.advise.manoeuvre import Fitting, Manoeuvre, steady
from aisman_ros.advise.outlook import channel_check
from aisman_ros.advise.passage import Passage, Phase, off_heading
from aisman_ros.advise.search import LARGEST_ALTERATION, Earlier, Urgency
from aisman_ros.advise.situation import Situation
from aisman_ros.advise.squeeze import Squeeze, widest_inside
from aisman_ros.navigation.water_motion import BaseCourse
from aisman_ros.ship.units import wrap_signed
from aisman_ros.traffic.encounter import Duty, Encounter
from aisman_ros.turn.limits import Limit

_RETRY_AFTER = 30.0
"""Seconds after which a manoeuvre that does not clear, and has not begun, is sought anew."""
_LEAST_LIFE = 15.0
"""Seconds for which such a manoeuvre stands, so that it can be read."""
_FAILING = 0.7
_WORTH_CHANGING = 0.05
"""Of the passing distance."""
_WORTH_REVERSING = 0.25
"""The same, for an order that the helmsman may be obeying before any sensor shows it."""
_RETRY_LONG_HOLD = 300.0
_RESUME_PATIENCE = 180.0
"""If she has not turned back by then, the officer has another course in mind."""


class Pilot:
    def __init__(self) -> None:
        self._passage: Passage | None = None

    @property
    def going_back(self) -> bool:
        return bool(self._passage and self._passage.resuming)

    @property
    def avoided(self) -> frozenset[str]:
        return self._passage.avoided if self._passage and not self.going_back else frozenset()

    def update(self, situation: Situation, stand_ons: list[StandOn]) -> Passage | None:
        """The manoeuvre to advise now, if any."""
        if not situation.way.steers:
            # The course to go back to is kept for when she has way on again.
            self._passage = self._passage if self._passage and self._passage.left_home else None
            return None
        holding_for = {each.target_id for each in stand_ons if each.stage is Stage.HOLD}
        if self._passage and _only_stands_on(self._passage, situation, holding_for):
            self._passage = None
        if earlier := self._passage:
            self._passage = _followed(earlier, situation, holding_for - situation.avoided)
            if self._passage:
                self._passage.channel_check = earlier.channel_check
                self._passage.avoided |= earlier.avoided
        if self._passage is None and (due := [each for each in situation.at_risk if each.target.id not in holding_for]):
            self._passage = _advised(replace(situation, avoided=frozenset()), due, None)
        return self._passage


def _only_stands_on(passage: Passage, situation: Situation, holding_for: set[str]) -> bool:
    """She never left her course, and every ship that is still a risk has time to give way."""
    if passage.left_home or passage.phase is Phase.TURNING or not situation.at_risk:
        return False
    return all(each.target.id in holding_for for each in situation.at_risk)


def _followed(passage: Passage, situation: Situation, holding_for: set[str]) -> Passage | None:
    offenders, age = passage.follow(situation), situation.now - passage.promised_at
    waiting = passage.phase is Phase.WAITING
    if waiting and passage.for_risk and not situation.at_risk:
        return _steadied(situation, passage) if passage.left_home else None
    if passage.phase is Phase.HOLDING:
        # Rule 17 holds on this course as on any other.
        offenders = [each for each in offenders if each.target.id not in holding_for]
    # While another ship swings, each of her reports would bring a new order.
    swinging = offenders and all(each.target.rate for each in offenders) and passage.shortfall(situation) < _FAILING
    # And so would each second, where only just enough time was left.
    marginal = passage.hurried and not passage.resuming and passage.shortfall(situation) < _WORTH_CHANGING
    if age < _LEAST_LIFE and (swinging or marginal or not passage.clears):
        passage.clears &= not (marginal and offenders)
        return passage
    due = [each for each in situation.at_risk if each.target.id not in holding_for]
    if passage.is_ignored(situation):
        return _advised(situation, due, passage) if due else _abandoned(situation, passage)
    if isinstance(passage, Squeeze):
        return _advised(situation, due, passage) if offenders and due else _squeezed_on(situation, passage)
    if offenders or (waiting and not passage.clears and age >= _RETRY_AFTER) or not passage.bounds_hold(situation):
        if due or (offenders and situation.way.rate):
            return _better_of(situation, passage, _advised(situation, due or offenders, passage))
        return _steadied(situation, passage) if passage.left_home else None
    return _carried_on(situation, passage, age)


def _carried_on(situation: Situation, passage: Passage, age: float) -> Passage | None:
    if passage.resuming and passage.phase is Phase.WAITING:
        return passage if age < _RESUME_PATIENCE else None
    if passage.phase is not Phase.HOLDING or not passage.clears:
        return passage
    # After a sidestep she is back on her heading, but still passing.
    abreast = passage.confined and _still_to_pass(situation, passage)
    if passage.resuming:
        part_way = abs(wrap_signed(passage.home.heading - passage.manoeuvre.new_heading)) > off_heading(situation)
        if part_way:
            return _steadied(situation, passage)
        if age < situation.plan.reaction_time:
            return passage
        return _on_course(situation, passage) if abreast else None
    if not passage.left_home:
        return passage if situation.at_risk or abreast else None
    resume = passage.time_to_resume(situation)
    if resume is None and situation.now >= passage.retry_at:
        return _shortened(situation, passage)
    return _resumed(situation, passage) if resume == 0.0 else passage


def _still_to_pass(situation: Situation, passage: Passage) -> bool:
    return any(each.target.id in passage.avoided and each.tcpa > 0.0 for each in situation.encounters)


def _squeezed_on(situation: Situation, squeeze: Squeeze) -> Passage | None:
    if squeeze.phase is not Phase.HOLDING:
        return squeeze
    passing = situation.at_risk or _still_to_pass(situation, squeeze)
    if squeeze.going_out:
        return squeeze if passing and squeeze.time_to_resume(situation) else squeeze.turned_back(situation)
    if passing:
        return squeeze
    return _steadied(situation, squeeze) if squeeze.home.speed else None


def _abandoned(situation: Situation, passage: Passage) -> Passage | None:
    """She goes her own way and nothing is at risk. The way back is offered once."""
    return _steadied(situation, passage) if passage.left_home and not passage.resuming else None


def _shortened(situation: Situation, passage: Passage) -> Passage:
    """She runs alongside a ship with no end in sight: another manoeuvre may let her go back sooner."""
    passage.retry_at = situation.now + _RETRY_LONG_HOLD
    manoeuvre = choose(situation, passage.home, None, passage.confined)
    if manoeuvre is None or not (manoeuvre.course_change or manoeuvre.new_speed):
        return passage
    home = home_after(situation, passage.home, manoeuvre.new_speed)
    other = Passage(situation, manoeuvre, home, passage.cause, Phase.WAITING, passage.confined)
    other.left_home, resume = True, other.time_to_resume(situation)
    unhurried = manoeuvre.latest_at > situation.now + situation.slack
    return (
        other if other.clears and unhurried and resume is not None and resume < 1.5 * situation.look_ahead else passage
    )


def _better_of(situation: Situation, standing: Passage, renewed: Passage | None) -> Passage | None:
    """Where neither clears, or the standing order may be in hand, a change must be worth the confusion."""
    if renewed is None or renewed.squeezed or standing.resuming:
        return renewed
    reverses = renewed.manoeuvre.side * standing.manoeuvre.side < 0.0
    # The side is not changed for the sake of other ships, if the closest then passes no wider.
    measure = Passage.worst_shortfall if reverses else Passage.shortfall
    gain = measure(standing, situation) - measure(renewed, situation)
    if reverses and standing.may_be_in_hand(situation) and gain < _WORTH_REVERSING:
        standing.fall_due(situation)
        return standing
    if renewed.clears and (standing.clears or renewed.manoeuvre.assured):
        return renewed
    if gain > _WORTH_CHANGING:
        return renewed
    standing.clears, standing.avoided = False, renewed.avoided
    standing.promise(situation)
    return standing


def _advised(situation: Situation, due: list[Encounter], earlier: Passage | None) -> Passage | None:
    avoided = situation.avoided | {each.target.id for each in (*due, *situation.threats)}
    situation = replace(situation, avoided=avoided, going_back=False)
    cause = next((each for each in due if each.duty is Duty.GIVE_WAY), due[0])
    under_way = earlier if earlier and (earlier.left_home or earlier.phase is Phase.TURNING) else None
    home = under_way.home if under_way else BaseCourse(situation.way.heading, None)
    speed_kept = under_way.manoeuvre.new_speed if under_way else None
    confined = in_channel(situation)
    manoeuvre: Manoeuvre | None = steady(situation, speed_kept)
    if situation.way.rate or not holding_is_safe(situation, speed_kept):
        manoeuvre = choose(situation, home, _replaced(situation, earlier), confined)
    if manoeuvre is None:
        return earlier if under_way else None
    if earlier and earlier.phase is not Phase.HOLDING and not earlier.resuming:
        # A renewal does not put off a wheel-over that has been counted down.
        due_at = max(earlier.manoeuvre.wheel_over_at, situation.now)
        manoeuvre = manoeuvre.no_later_than(due_at)
    cause = cause if cause.rule or not earlier else earlier.cause
    phase = Phase.WAITING if manoeuvre.course_change or manoeuvre.new_speed != speed_kept else Phase.HOLDING
    passage = Passage(situation, manoeuvre, home_after(situation, home, manoeuvre.new_speed), cause, phase, confined)
    if confined and manoeuvre.course_change and _leaves_channel(situation, passage):
        passage.leaves_channel = True
        passage = widest_inside(situation, home, cause, earlier) or passage
    # A renewal in mid-swing has not begun itself, but she has left her course all the same.
    swung = situation.way.rate and situation.own.heading is not None
    passage.left_home, passage.for_risk = bool(under_way and (under_way.left_home or swung)), True
    return passage


def _leaves_channel(situation: Situation, passage: Passage) -> bool:
    check = channel_check(situation, passage.path(situation))
    return bool(check and check.distance_to_exit is not None and not check.starts_outside)


def _replaced(situation: Situation, earlier: Passage | None) -> Earlier | None:
    if earlier is None or earlier.resuming:
        return None
    manoeuvre = earlier.manoeuvre
    hard_over = situation.way.rate * manoeuvre.side > 0.0 and manoeuvre.band.high_set_by is Limit.HARD_OVER
    return Earlier(manoeuvre.new_heading, manoeuvre.side, manoeuvre.new_speed, hard_over)


def _steadied(situation: Situation, earlier: Passage) -> Passage:
    """She is clear on the heading that she has: hold it until she can go back."""
    still_slow = earlier.resuming and earlier.home.speed and earlier.phase is Phase.WAITING
    manoeuvre = steady(situation, situation.way.speed if still_slow else earlier.manoeuvre.new_speed)
    passage = Passage(situation, manoeuvre, earlier.home, earlier.cause, Phase.HOLDING, earlier.confined)
    passage.left_home = True
    return passage


def _on_course(situation: Situation, earlier: Passage) -> Passage:
    home = BaseCourse(earlier.home.heading, None)
    manoeuvre = replace(steady(situation, None), way=replace(situation.way, heading=home.heading))
    return Passage(situation, manoeuvre, home, earlier.cause, Phase.HOLDING, earlier.confined)


def _resumed(situation: Situation, earlier: Passage) -> Passage | None:
    home = earlier.home
    change = wrap_signed(home.heading - situation.way.heading)
    if abs(change) < off_heading(situation):
        change = 0.0
        if home.speed is None:
            return None
    # After several alterations the way back may be too far round for one turn.
    part = max(-LARGEST_ALTERATION, min(LARGEST_ALTERATION, change))
    situation = replace(situation, avoided=frozenset(), going_back=True)
    manoeuvre = Fitting(situation, part, home.speed).safest(Urgency.UNHURRIED)
    if manoeuvre is None or manoeuvre.latest_at < situation.now + situation.plan.reaction_time:
        return earlier
    # Its time has been counted down already.
    passage = Passage(
        situation, manoeuvre.no_later_than(situation.now), home, earlier.cause, Phase.WAITING, earlier.confined
    )
    passage.left_home = passage.resuming = True
    return passage

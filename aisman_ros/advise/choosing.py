"""Picks the manoeuvre to advise: the best that she can make and, in a channel, the best that stays inside."""

import math

from aisman_ros.advise.manoeuvre import Manoeuvre, fitted, steady
from aisman_ros.advise.outlook import Outlook, channel_check, outlook_of
from aisman_ros.advise.passing import room
from aisman_ros.advise.search import Choice, Earlier, Search, Urgency, rudder_for
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import BaseCourse
from aisman_ros.turn.tracks import turn_track

LIKELY_TO_LEAVE = 0.05
"""A manoeuvre fits the channel if the probability of leaving it is below this."""
_MOST_TRIED = 5
_MOST_TRIED_IN_CHANNEL = 12


def in_channel(situation: Situation) -> bool:
    if situation.channel is None:
        return False
    return channel_check(situation, outlook_of(situation, steady(situation, None)).path(0.0)) is not None


def holding_is_safe(situation: Situation, new_speed: float | None) -> bool:
    distances = outlook_of(situation, steady(situation, new_speed)).distances()
    at_risk = situation.rows(situation.traffic, [encounter.at_risk for encounter in situation.encounters])
    return bool(room(distances[at_risk], situation.traffic.required[at_risk]) >= 0.0)


def choose(situation: Situation, home: BaseCourse, earlier: Earlier | None, confined: bool) -> Manoeuvre | None:
    """None if she answers no helm at all."""
    choices = Search(situation, home, earlier, confined).ranked()
    if confined and (inside := _best_in_channel(situation, choices, home)):
        choices = [inside, *choices]
    return next(filter(None, (fitted(situation, choice) for choice in choices[:_MOST_TRIED])), None)


def _best_in_channel(situation: Situation, choices: list[Choice], home: BaseCourse) -> Choice | None:
    """The first that fits among those that clear, or else the one that strays least."""
    # The best and the smallest turn to each side at each speed: others would only stray further.
    clearing = [choice for choice in choices if choice.share_kept >= 1.0]
    kinds: dict[tuple[float, float | None, bool], Choice] = {}
    for choice in clearing:
        small = abs(choice.course_change) < situation.plan.least_alteration
        kinds.setdefault(
            (math.copysign(bool(choice.course_change), choice.course_change), choice.new_speed, small), choice
        )
    best, most_clearance = None, -math.inf
    for choice in list(kinds.values())[:_MOST_TRIED_IN_CHANNEL]:
        handling = situation.handling.with_engine(choice.new_speed)
        model = handling.steering.model
        if (turn := handling.turn(model, choice.course_change, rudder_for(handling, choice.urgency))) is None:
            continue
        wait = situation.plan.reaction_time * (choice.urgency is Urgency.UNHURRIED)
        outlook = Outlook(situation, turn, turn_track(model, turn), wait)
        back_to = home_after(situation, home, choice.new_speed)
        resume = outlook.time_to_resume(back_to, sidestep=True)
        path = outlook.path(situation.look_ahead) if resume is None else outlook.sidestep_path(back_to, resume)
        check = channel_check(situation, path)
        if check is None or check.probability < LIKELY_TO_LEAVE:
            return choice
        # Straying a little less is no reason to give up a better manoeuvre.
        if check.least_clearance > most_clearance + situation.ship.length / 2.0:
            best, most_clearance = choice, check.least_clearance
    return best


def home_after(situation: Situation, home: BaseCourse, new_speed: float | None) -> BaseCourse:
    """A manoeuvre that slows her leaves a speed to go back to."""
    return home if new_speed is None or home.speed else BaseCourse(home.heading, situation.way.cruise_speed)

"""The manoeuvres that are considered: a course change, a speed, and how urgently the rudder is used."""

import math
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

from aisman_ros.navigation.water_motion import STEERAGE_WAY
from aisman_ros.plan.constraints.rules import PORT, STARBOARD
from aisman_ros.plan.situation import Situation, usual_rudder, with_engine
from aisman_ros.ship.units import DEGREE, KNOT, Array, wrap_signed
from aisman_ros.turn.handling import Handling
from aisman_ros.turn.swing import no_turn
from aisman_ros.turn.tracks import Tracks, turn_track

LARGEST_ALTERATION = 150.0 * DEGREE
_ALTERATIONS = DEGREE * np.array([5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 105, 120, 135, 150.0])
_SMALL = _ALTERATIONS[[0, 1, 3]]
_FIRST_TRIED = 46.0 * DEGREE
_LARGEST_MODERATE = 90.0 * DEGREE
_LARGEST_SLOWED = 60.0 * DEGREE
"""With the engine slowed, the rudder has too little flow to check a long swing."""
_SPEED_SHARES = (0.5, 0.25)
_HARD_OVER_MUST_GAIN = 5.0
"""Seconds. A quick ship is steadied before its rudder gets that far, and gains nothing by the order."""


class Urgency(Enum):
    UNHURRIED = "unhurried"
    """The usual rudder, with time in hand."""
    FIRM = "firm"
    """The most rudder allowed, with time in hand."""
    PROMPT = "prompt"
    """The most rudder allowed, at once."""
    EMERGENCY = "emergency"
    """Hard over, at once."""

    def rudder(self, handling: Handling) -> float:
        if self is Urgency.UNHURRIED:
            return usual_rudder(handling)
        return handling.gear.hard_over if self is Urgency.EMERGENCY else handling.limits.max_rudder


class Standing(NamedTuple):
    """The advice that a new one would replace."""

    new_heading: float
    side: float
    new_speed: float | None
    is_hard_over: bool
    may_be_in_hand: bool
    """The helmsman may be obeying it before any sensor shows that."""


class CandidateBatch(NamedTuple):
    """Course changes to one side, or none, that share a speed and an urgency."""

    changes: Array
    new_speed: float | None
    urgency: Urgency

    @property
    def side(self) -> float:
        return float(np.sign(self.changes[0]))

    def keeps_hard_over(self, standing: Standing | None) -> bool:
        return bool(standing and standing.is_hard_over and standing.side == self.side)

    def tracks(self, situation: Situation) -> Tracks:
        """For both ends of what is known of own ship's steering."""
        handling = with_engine(situation.handling, self.new_speed)
        if not self.side:
            return turn_track(handling.steering.model, no_turn(handling.way, handling.way.heading))
        return handling.sketches(self.changes, self.urgency.rudder(handling))

    def delays(self, situation: Situation, standing: Standing | None) -> Array:
        """The first and the last wheel-over that must clear."""
        latest = situation.plan.reaction_time + situation.slack * (self.urgency in (Urgency.UNHURRIED, Urgency.FIRM))
        if self.urgency is Urgency.EMERGENCY and not self.keeps_hard_over(standing):
            latest += _HARD_OVER_MUST_GAIN
        return np.array([0.0, latest])


def alterations(least: float, largest: float) -> Array:
    return np.append(least, _ALTERATIONS[(least + DEGREE < _ALTERATIONS) & (largest + DEGREE > _ALTERATIONS)])


def _lower_speeds(situation: Situation) -> list[float]:
    """In whole knots, and then a stop."""
    lower = {round(share * situation.base_track.speed / KNOT) * KNOT for share in _SPEED_SHARES}
    return [*sorted(each for each in lower if each > 1.5 * STEERAGE_WAY), 0.0] if situation.plan.may_slow_down else []


def candidates(
    situation: Situation, standing: Standing | None, in_danger: bool, near_edge: bool
) -> Iterator[CandidateBatch]:
    """Hard over and a turn past the beam are for a ship `in_danger`, and small turns for one `near_edge`."""
    full, least = situation.base.speed, situation.plan.least_alteration
    for speed in (full, *_lower_speeds(situation)):
        if not situation.way.rate:
            yield CandidateBatch(np.zeros(1), speed, Urgency.PROMPT)
        # A ship whose engine is stopped is not asked to steer.
        urgencies = [*Urgency] if speed == full else [Urgency.PROMPT] * bool(speed)
        for urgency in urgencies:
            if urgency is Urgency.EMERGENCY and not in_danger:
                continue
            moderate = urgency is Urgency.UNHURRIED or not in_danger
            largest = _LARGEST_SLOWED if speed != full else _LARGEST_MODERATE if moderate else LARGEST_ALTERATION
            for side in (STARBOARD, PORT):
                sizes = alterations(least, largest)
                # A ship that swings cannot hold on, but a small turn against the swing comes to the same.
                if (near_edge or side * situation.way.rate < 0.0) and urgency is not Urgency.EMERGENCY:
                    sizes = np.append(_SMALL[least - DEGREE > _SMALL], sizes)
                kept = _rest_of_turn(situation, standing, side)
                every = np.append(sizes, kept) if kept <= largest + DEGREE else sizes
                # The ranking seldom needs the long swings of the usual rudder, and they take long to predict.
                is_first = (every < _FIRST_TRIED) | (urgency is not Urgency.UNHURRIED)
                yield from (
                    CandidateBatch(side * part, speed, urgency)
                    for part in (every[is_first], every[~is_first])
                    if len(part)
                )


def _rest_of_turn(situation: Situation, standing: Standing | None, side: float) -> float:
    """To the heading that is advised already. It need not be substantial once the turn is being made."""
    way = situation.way
    size = side * wrap_signed(standing.new_heading - way.heading) if standing else 0.0
    return size if size > (DEGREE if way.rate * side > 0.0 else 0.75 * situation.plan.least_alteration) else math.inf

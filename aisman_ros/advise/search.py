"""Ranks course changes and speeds by how well they clear all targets and how well they suit the rules."""

import math
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

from aisman_ros.advise.handling import Handling
from aisman_ros.advise.passing import Mask, Traffic, closest, passing
from aisman_ros.advise.rules import PORT, STARBOARD, must_not_cross_ahead, objection
from aisman_ros.advise.situation import Situation
from aisman_ros.advise.tracks import Tracks
from aisman_ros.advise.way import STEERAGE_WAY
from aisman_ros.ship.units import DEGREE, Array, wrap_signed

LARGEST_ALTERATION = 150.0 * DEGREE
_ALTERATIONS = DEGREE * np.array([10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 105, 120, 135, 150.0])
_USUAL_ALTERATION = 60.0 * DEGREE
_LARGEST_UNHURRIED = 90.0 * DEGREE
_SPEED_SHARES = (0.5, 0.25)
_LATER = 1.6
"""Horizons within which a conflict after the horizon still counts against a manoeuvre."""
_IMMEDIATE_DANGER = 0.25
"""Of the passing distance. Rule 2(b) allows a forbidden turn only below this, and only if it doubles the distance."""

# Costs, in degrees of alteration: a manoeuvre costs its own angle and these.
_TO_PORT = 12.0
_BEYOND_USUAL = 15.0
_LATER_CONFLICT = 25.0
_KEPT_HEADING = -20.0
_CHANGED_SIDE = 60.0
_NOT_SUBSTANTIAL = 70.0
_SLOWING = 180.0
"""For all of the speed."""
_NO_MARGIN = 120.0
_CROSSING_AHEAD = 200.0
_POORER_SIDE = 250.0
_NOT_CLEARING = 1000.0
_SHORTFALL = 4000.0
_SHORTFALL_SQUARED = 10_000.0
"""So that one very close passing weighs more than several a little close."""
_KEPT_SHARE = 0.9
"""Of the shortfall's cost, so that the best of several poor manoeuvres does not change with every report."""


class Urgency(Enum):
    """The value is its cost."""

    UNHURRIED = 0.0
    """Half of the usual most rudder will do, with time in hand."""
    PROMPT = 35.0
    EMERGENCY = 300.0


class Choice(NamedTuple):
    cost: float
    course_change: float
    new_speed: float | None
    urgency: Urgency
    share_kept: float = 1.0
    """The worst passing distance over the one to keep."""


class Earlier(NamedTuple):
    """The advice that a new one replaces."""

    new_heading: float
    side: float
    hard_over: bool
    """The rudder is hard over already, so keeping it there costs nothing."""


class _Family(NamedTuple):
    cost: float
    side: float
    new_speed: float | None
    urgency: Urgency


def rudder_for(handling: Handling, urgency: Urgency) -> float:
    most = handling.limits.max_rudder
    return {Urgency.UNHURRIED: most / 2.0, Urgency.PROMPT: most, Urgency.EMERGENCY: handling.gear.hard_over}[urgency]


def alterations(least: float, largest: float) -> Array:
    larger = _ALTERATIONS[(least + DEGREE < _ALTERATIONS) & (largest + DEGREE > _ALTERATIONS)]
    return np.concatenate([[least], larger])


def lawful_sides(situation: Situation) -> list[float]:
    return [side for side in (STARBOARD, PORT) if not ((found := objection(situation, side)) and found.forbids)]


class Search:
    def __init__(self, situation: Situation, full_speed: float | None, earlier: Earlier | None, confined: bool) -> None:
        """`full_speed` is the one to go back to if she has slowed. In `confined` waters small turns are tried too."""
        self._situation, self._full_speed, self._earlier, self._confined = situation, full_speed, earlier, confined
        self._top_speed = full_speed or situation.way.cruise_speed
        self._traffic = situation.traffic.reachable(max(self._top_speed, situation.way.speed), _LATER)
        self._to_pass_astern = situation.rows(self._traffic, [*map(must_not_cross_ahead, situation.encounters)])
        outside = [abs(complex(each.north, each.east)) > each.least_distance for each in situation.encounters]
        self._outside = situation.rows(self._traffic, outside)

    def ranked(self) -> list[Choice]:
        """The best first. In open water the search ends once nothing further can be better."""
        lawful = lawful_sides(self._situation)
        choices = self._ranked(lawful)
        if choices and choices[0].share_kept >= _IMMEDIATE_DANGER:
            return choices
        departures = self._ranked([side for side in (STARBOARD, PORT) if side not in lawful])
        if not choices or (departures and departures[0].share_kept > 2.0 * max(choices[0].share_kept, 0.1)):
            return departures
        return choices

    def _ranked(self, sides: list[float]) -> list[Choice]:
        choices: list[Choice] = []
        best = math.inf
        for family in sorted(self._families(sides), key=lambda family: family.cost):
            least_cost = family.cost + _KEPT_HEADING * bool(self._earlier)
            if best <= least_cost and not (self._confined and family.urgency is not Urgency.EMERGENCY):
                break
            choices += self._choices(family)
            best = min(choice.cost for choice in choices)
        return sorted(choices, key=lambda choice: choice.cost)

    def _families(self, sides: list[float]) -> Iterator[_Family]:
        shares = _SPEED_SHARES if self._situation.plan.may_slow_down else ()
        slower = [(share * self._top_speed, _SLOWING * (1.0 - share)) for share in shares]
        slower = [(speed, cost) for speed, cost in slower if speed >= STEERAGE_WAY]
        for speed, cost in slower:
            yield _Family(cost + Urgency.PROMPT.value, 0.0, speed, Urgency.PROMPT)
        for side in sides:
            side_cost = _TO_PORT * (side == PORT) + _POORER_SIDE * bool(objection(self._situation, side))
            side_cost += _CHANGED_SIDE * bool(self._earlier and self._earlier.side * side < 0.0)
            for urgency in Urgency:
                stays = self._earlier and self._earlier.hard_over and self._earlier.side == side
                helm_cost = 0.0 if stays and urgency is Urgency.EMERGENCY else urgency.value
                yield _Family(side_cost + helm_cost, side, self._full_speed, urgency)
            for speed, cost in slower:
                yield _Family(side_cost + cost + Urgency.PROMPT.value, side, speed, Urgency.PROMPT)

    def _changes(self, family: _Family) -> tuple[Array, Array]:
        """Signed, with the cost of each as such and whether it keeps the earlier heading."""
        if not family.side:
            return np.zeros(1), np.zeros(1)
        least = self._situation.plan.least_alteration
        largest = _LARGEST_UNHURRIED if family.urgency is Urgency.UNHURRIED else LARGEST_ALTERATION
        sizes = alterations(min(least, _ALTERATIONS[0]) if self._confined else least, largest)
        kept = np.zeros(len(sizes))
        if self._earlier:
            way = self._situation.way
            size = family.side * wrap_signed(self._earlier.new_heading - way.heading)
            # The rest of a turn that is being made need not be substantial by itself.
            if (DEGREE if way.rate * family.side > 0.0 else 0.75 * least) < size <= largest + DEGREE:
                sizes, kept = np.append(sizes, size), np.append(kept, 1.0)
        return family.side * sizes, kept

    def _choices(self, family: _Family) -> list[Choice]:
        situation, traffic = self._situation, self._traffic
        changes, kept = self._changes(family)
        handling = situation.handling.with_engine(family.new_speed)
        tracks = handling.sketches(changes, rudder_for(handling, family.urgency))
        late = situation.plan.reaction_time + situation.slack * (family.urgency is Urgency.UNHURRIED)
        distances = passing(tracks, traffic, situation.way.velocity, np.array([0.0, late]))
        worst = distances.reshape(2, len(changes), 2, -1).min(axis=(0, 2))

        sizes = np.abs(changes)
        small = (sizes > 0.0) & (sizes < situation.plan.least_alteration - DEGREE) & (kept == 0.0)
        cost = family.cost + sizes / DEGREE + _KEPT_HEADING * kept + _NOT_SUBSTANTIAL * small
        cost += _BEYOND_USUAL * (sizes > _USUAL_ALTERATION + DEGREE)
        cost += _CROSSING_AHEAD * _either(_crosses_ahead(tracks, traffic.only(self._to_pass_astern)))
        cost += _LATER_CONFLICT * _either(_conflicts_later(tracks, traffic))
        cost += self._closeness_cost(worst) * np.where(kept, _KEPT_SHARE, 1.0)
        shares = np.min(worst / np.maximum(traffic.least, 1.0), axis=1, initial=np.inf)
        rows = zip(cost.tolist(), changes.tolist(), shares.tolist(), strict=True)
        return [Choice(cost, change, family.new_speed, family.urgency, share) for cost, change, share in rows]

    def _closeness_cost(self, worst: Array) -> Array:
        traffic = self._traffic
        margin_used = np.clip((traffic.wanted - worst) / np.maximum(traffic.wanted - traffic.least, 1.0), 0.0, 1.0)
        shortfall = np.maximum(1.0 - worst / np.maximum(traffic.least, 1.0), 0.0)
        cost: Array = _NO_MARGIN * np.max(margin_used, axis=1, initial=0.0)
        cost += _NOT_CLEARING * (shortfall[:, self._outside] > 0.0).any(axis=1)
        cost += np.sum(_SHORTFALL * shortfall + _SHORTFALL_SQUARED * shortfall**2, axis=1)
        return cost


def _either(by_track: Mask) -> Mask:
    """For the sluggish ship or the lively one."""
    sluggish, lively = by_track.reshape(2, -1)
    either: Mask = sluggish | lively
    return either


def _crosses_ahead(tracks: Tracks, traffic: Traffic) -> Mask:
    """Whether each track cuts some target's line in front of her."""
    her_way = np.exp(-1j * np.angle(traffic.velocity))
    nodes = (tracks.position[:, :, None] - traffic.position - traffic.velocity * tracks.time[:, :, None]) * her_way
    end = nodes[:, -1] + (tracks.velocity[:, None] - traffic.velocity) * her_way * traffic.horizon
    nodes = np.concatenate([nodes, end[:, None]], axis=1)
    before, after = nodes[:, :-1], nodes[:, 1:]
    cuts = before.imag * after.imag < 0.0
    ahead = (before.real * after.imag - after.real * before.imag) * (after.imag - before.imag) > 0.0
    crosses: Mask = np.asarray((cuts & ahead).any(axis=(1, 2)))
    return crosses


def _conflicts_later(tracks: Tracks, traffic: Traffic) -> Mask:
    closing = traffic.velocity - tracks.velocity[:, None]
    at_end = traffic.position + traffic.velocity * tracks.time[:, -1:] - tracks.position[:, -1:]
    at_horizon = at_end + closing * (traffic.horizon - tracks.time[:, -1:])
    later = closest(at_horizon, closing * (_LATER - 1.0) * traffic.horizon)
    conflicts: Mask = np.asarray((later < traffic.required).any(axis=1))
    return conflicts

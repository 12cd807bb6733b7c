"""Ranks course changes and speeds by how well they clear all targets and how well they suit the rules."""

import cmath
import math
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

from aisman_ros.advise.passing import Mask, Traffic, allows_return, closest, passing
from aisman_ros.advise.rules import PORT, STARBOARD, Weight, lawful_sides, must_not_cross_ahead, objection
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import STEERAGE_WAY, BaseCourse
from aisman_ros.ship.units import DEGREE, KNOT, Array, wrap_signed
from aisman_ros.turn.handling import Handling
from aisman_ros.turn.tracks import Tracks

LARGEST_ALTERATION = 150.0 * DEGREE
NEARLY_KEPT = 0.06
"""Of the passing distance. A mild manoeuvre that falls short by less may be preferred to a drastic one."""
_ALTERATIONS = DEGREE * np.array([10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 105, 120, 135, 150.0])
_USUAL_ALTERATION = 60.0 * DEGREE
_LARGEST_GENTLE = 90.0 * DEGREE
_SPEED_SHARES = (0.5, 0.25)
_LATER = 1.6
"""Horizons within which a conflict after the horizon still counts against a manoeuvre."""
_RETURN_TIMES = np.geomspace(0.2, 4.0, 14)
"""Look-aheads."""
_FAR_AHEAD = 3.0
"""Passing distances. Beyond that, to cut her line is not to cross ahead of her."""
_IMMEDIATE_DANGER = 0.25
"""Of the passing distance. Rule 2(b) allows a forbidden turn only below this, and only if it doubles the distance."""

# Costs, in degrees of alteration: a manoeuvre costs its own angle and these.
_TO_PORT = 12.0
_BEYOND_USUAL = 15.0
_BEYOND_USUAL_SLOWED = 200.0
_BEYOND_ABEAM = 0.5
"""For each degree."""
_LATER_CONFLICT = 25.0
_KEPT_HEADING = -20.0
_CHANGED_SIDE = 60.0
_CHANGED_SPEED = 40.0
_DETOUR = 50.0
"""For ending up one look-ahead's run from where she would have been."""
_NO_TURN = 45.0
_NOT_SUBSTANTIAL = 70.0
_SLOWING = 180.0
"""For all of the speed."""
_NO_TIME_IN_HAND = 40.0
_NO_MARGIN = 120.0
_NOT_ASSURED = 150.0
_STAYING_AHEAD = 80.0
"""For crossing ahead on the course that she has, which misleads nobody."""
_CROSSING_AHEAD = 200.0
_OBJECTIONS = {Weight.POORER: 250.0, Weight.LAST_RESORT: 700.0, Weight.FORBIDDEN: 0.0}
"""A forbidden side is weighed apart."""
_NOT_CLEARING = 1000.0
_SHORTFALL = 4000.0
_SHORTFALL_SQUARED = 10_000.0
"""So that one very close passing weighs more than several a little close."""
_DOUBT_BORNE = 0.05
"""Of the passing distance: so much of the gap between the likely and the worst passing is no shortfall."""
_HARD_OVER_MUST_GAIN = 5.0
"""Seconds. A quick ship is met before her rudder gets that far, and gains nothing by the order."""
_KEPT_CREDIT = 0.03
"""Of the passing distance, for the heading already advised: the helmsman has had his time to react to that."""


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
    new_speed: float | None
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


def lower_speeds(situation: Situation, home: BaseCourse) -> dict[float, float]:
    """In whole knots, each with its share of the full speed."""
    full = home.speed or situation.way.cruise_speed
    shares = _SPEED_SHARES if situation.plan.may_slow_down else ()
    lower = {round(share * full / KNOT) * KNOT: share for share in shares}
    return {speed: share for speed, share in lower.items() if speed > 1.5 * STEERAGE_WAY}


def alterations(least: float, largest: float) -> Array:
    larger = _ALTERATIONS[(least + DEGREE < _ALTERATIONS) & (largest + DEGREE > _ALTERATIONS)]
    return np.concatenate([[least], larger])


class Search:
    def __init__(self, situation: Situation, home: BaseCourse, earlier: Earlier | None, confined: bool) -> None:
        """In `confined` waters small turns are tried too."""
        self._situation, self._full_speed, self._earlier, self._confined = situation, home.speed, earlier, confined
        self._lower_speeds = lower_speeds(situation, home)
        self._top_speed = home.speed or situation.way.cruise_speed
        self._home_velocity = cmath.rect(self._top_speed, home.heading)
        traffic = self._traffic = situation.traffic.reachable(max(self._top_speed, situation.way.speed), _LATER)
        self._avoided = traffic.only(situation.avoided_rows(traffic))
        self._awaited = situation.awaited_rows(self._avoided) & (not confined)
        crossing = situation.rows(self._avoided, [*map(must_not_cross_ahead, situation.encounters)])
        self._to_pass_astern = self._avoided.only(crossing)

    def ranked(self) -> list[Choice]:
        """The best first. In open water the search ends once nothing further can be better."""
        lawful = lawful_sides(self._situation)
        choices = self._ranked(lawful)
        if choices and choices[0].share_kept >= _IMMEDIATE_DANGER:
            return choices
        forbidden = [side for side in (STARBOARD, PORT) if side not in lawful]
        departures = [choice for choice in self._ranked(forbidden) if choice.course_change] if forbidden else []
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
        earlier, situation = self._earlier, self._situation
        for speed, speed_cost in self._speeds():
            if not situation.way.rate:
                yield _Family(speed_cost + _NO_TURN, 0.0, speed, Urgency.PROMPT)
            for side in sides:
                found = objection(situation, side)
                cost = speed_cost + _TO_PORT * (side == PORT) + (_OBJECTIONS[found.weight] if found else 0.0)
                cost += _CHANGED_SIDE * bool(earlier and earlier.side * side < 0.0)
                for urgency in Urgency if speed == self._full_speed else (Urgency.PROMPT,):
                    stays = urgency is Urgency.EMERGENCY and self._stays_hard_over(side)
                    yield _Family(cost + (0.0 if stays else urgency.value), side, speed, urgency)

    def _speeds(self) -> Iterator[tuple[float | None, float]]:
        """Full speed and the lower ones, each with its cost."""
        for speed, share in ((self._full_speed, 1.0), *self._lower_speeds.items()):
            changed = bool(self._earlier and self._earlier.new_speed != speed)
            yield speed, _SLOWING * (1.0 - share) + _CHANGED_SPEED * changed

    def _changes(self, family: _Family) -> tuple[Array, Array]:
        """Signed, and for each whether it keeps the earlier heading."""
        if not family.side:
            return np.zeros(1), np.zeros(1)
        least = self._situation.plan.least_alteration
        # With the engine slowed, the rudder has too little flow to check a long swing.
        gentle = family.urgency is Urgency.UNHURRIED or family.new_speed != self._full_speed
        largest = _LARGEST_GENTLE if gentle else LARGEST_ALTERATION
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
        in_time = self._passing(tracks, 0.0, self._latest_start(family))
        worst, likely = in_time.min(axis=0), in_time.mean(axis=0)
        tardy = worst
        if family.urgency is not Urgency.UNHURRIED and not self._breaches(worst).all():
            tardy = self._passing(tracks, situation.plan.reaction_time + situation.slack).min(axis=0)
        credit = _KEPT_CREDIT * kept[:, None] * traffic.owed

        sizes = np.abs(changes)
        small = (sizes > 0.0) & (sizes < situation.plan.least_alteration - DEGREE) & (kept == 0.0)
        cost = family.cost + sizes / DEGREE + _KEPT_HEADING * kept + _NOT_SUBSTANTIAL * small
        slowed = family.new_speed != self._full_speed
        cost += (_BEYOND_USUAL_SLOWED if slowed else _BEYOND_USUAL) * (sizes > _USUAL_ALTERATION + DEGREE)
        cost += _BEYOND_ABEAM * np.maximum(sizes - math.pi / 2.0, 0.0) / DEGREE
        cost += (_CROSSING_AHEAD if family.side else _STAYING_AHEAD) * _either(
            _crosses_ahead(tracks, self._to_pass_astern)
        )
        cost += _LATER_CONFLICT * _either(_conflicts_later(tracks, traffic))
        cost += _DETOUR * self._detour(tracks).reshape(2, -1).mean(axis=0)
        cost += self._closeness_cost(worst + credit, likely + credit)
        cost += _NO_TIME_IN_HAND * self._breaches(tardy)
        shares = np.min(worst / np.maximum(traffic.least, 1.0), axis=1, initial=np.inf)
        rows = zip(cost.tolist(), changes.tolist(), shares.tolist(), strict=True)
        return [Choice(cost, change, family.new_speed, family.urgency, share) for cost, change, share in rows]

    def _passing(self, tracks: Tracks, *delays: float) -> Array:
        """The least for any of `delays`: by extreme of her steering, course change and target."""
        distances = passing(tracks, self._traffic, self._situation.way.velocity, np.array(delays)).min(axis=1)
        by_extreme: Array = distances.reshape(2, len(distances) // 2, -1)
        return by_extreme

    def _latest_start(self, family: _Family) -> float:
        """The last wheel-over that must still clear."""
        reaction = self._situation.plan.reaction_time
        if family.urgency is Urgency.EMERGENCY and not self._stays_hard_over(family.side):
            return reaction + _HARD_OVER_MUST_GAIN
        return reaction + self._situation.slack * (family.urgency is Urgency.UNHURRIED)

    def _stays_hard_over(self, side: float) -> bool:
        return bool(self._earlier and self._earlier.hard_over and self._earlier.side == side)

    def _detour(self, tracks: Tracks) -> Array:
        """How far each track has taken her when she can go back. Running alongside a ship only puts her off."""
        traffic, look_ahead = self._avoided, self._situation.look_ahead
        times = look_ahead * _RETURN_TIMES
        places = tracks.position[:, -1:] + tracks.velocity[:, None] * (times - tracks.time[:, -1:])
        offsets = traffic.position + traffic.velocity * times[:, None] - places[:, :, None]
        distances = closest(offsets, (traffic.velocity - self._home_velocity) * self._situation.return_horizon(traffic))
        closing = traffic.velocity - tracks.velocity[:, None, None]
        back = allows_return(traffic, offsets, closing, distances, self._awaited)
        time = np.where(back, times, times[-1]).min(axis=1)
        detour: Array = np.abs(tracks.velocity - self._home_velocity) * time / (self._top_speed * look_ahead)
        return detour

    def _breaches(self, distances: Array) -> Mask:
        """Whether a ship that is outside the passing distance comes inside it."""
        traffic = self._traffic
        return np.asarray((distances < traffic.least)[:, traffic.least == traffic.owed].any(axis=1))

    def _closeness_cost(self, worst: Array, likely: Array) -> Array:
        """That the worst of her steering may fall a little short is no reason for a drastic manoeuvre."""
        traffic = self._traffic
        margin_used = np.clip((traffic.wanted - worst) / np.maximum(traffic.wanted - traffic.least, 1.0), 0.0, 1.0)
        shortfall, likely_shortfall = (np.maximum(traffic.least - each, 0.0) / traffic.owed for each in (worst, likely))
        cost: Array = _NO_MARGIN * np.max(margin_used, axis=1, initial=0.0)
        cost += _NOT_ASSURED * self._breaches(worst)
        # By degrees, so that the last few metres are not bought at any price.
        breach = np.max(likely_shortfall[:, traffic.least == traffic.owed], axis=1, initial=0.0)
        cost += _NOT_CLEARING * np.minimum(breach / NEARLY_KEPT, 1.0)
        shortfall = np.maximum(likely_shortfall, shortfall - _DOUBT_BORNE)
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
    ahead = (before.real * after.imag - after.real * before.imag) / np.where(cuts, after.imag - before.imag, 1.0)
    return np.asarray((cuts & (ahead > 0.0) & (ahead < _FAR_AHEAD * traffic.required)).any(axis=(1, 2)))


def _conflicts_later(tracks: Tracks, traffic: Traffic) -> Mask:
    closing = traffic.velocity - tracks.velocity[:, None]
    at_end = traffic.position + traffic.velocity * tracks.time[:, -1:] - tracks.position[:, -1:]
    at_horizon = at_end + closing * (traffic.horizon - tracks.time[:, -1:])
    later = closest(at_horizon, closing * (_LATER - 1.0) * traffic.horizon)
    conflicts: Mask = np.asarray((later < traffic.required).any(axis=1))
    return conflicts

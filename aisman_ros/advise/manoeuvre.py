"""A chosen course change, fitted with the rudder angles and wheel-over times that all keep the distance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from aisman_ros.advise.passing import Traffic, delay_grid, last_moment, passing, room
from aisman_ros.advise.search import Choice, Urgency
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import WaterMotion
from aisman_ros.ship.steering import SteeringModel
from aisman_ros.ship.units import Array
from aisman_ros.turn.bounds import NARROW_BAND, Band, unmet
from aisman_ros.turn.handling import Handling
from aisman_ros.turn.limits import Limit
from aisman_ros.turn.swing import Turn, no_turn
from aisman_ros.turn.tracks import Tracks, turn_track

_NO_RUDDER = Band(0.0, 0.0, Limit.LEAST_RUDDER, Limit.LEAST_RUDDER)


@dataclass(frozen=True)
class Manoeuvre:
    way: WaterMotion
    """On which it was advised."""
    course_change: float
    new_speed: float | None
    band: Band
    rudder: float
    """The magnitude recommended."""
    turn: Turn
    tracks: Tracks
    """That turn first, then the extremes that the bounds allow."""
    distance_min: float
    distance_max: float
    wheel_over_at: float
    latest_at: float
    assured: bool = True
    """Whether `tracks` cover all that the ship may turn out to be, and not only the best estimate."""

    @property
    def new_heading(self) -> float:
        return self.way.heading + self.course_change

    @property
    def side(self) -> float:
        return math.copysign(1.0, self.course_change) if self.course_change else 0.0

    def no_later_than(self, time: float) -> "Manoeuvre":
        """An earlier wheel-over brings the turning point nearer, and the distances beyond it are cut."""
        gained = self.way.speed * (self.wheel_over_at - time)
        if gained <= 0.0:
            return self
        distance_max = max(self.turn.operation_distance, self.distance_max - gained)
        return replace(self, wheel_over_at=time, distance_max=distance_max)


def steady(situation: Situation, new_speed: float | None) -> Manoeuvre:
    """Hold the present heading."""
    way, now = situation.handling.with_engine(new_speed).way, situation.now
    turn = no_turn(way, way.heading)
    track = turn_track(situation.own.steering.model, turn)
    return Manoeuvre(situation.way, 0.0, new_speed, _NO_RUDDER, 0.0, turn, track, 0.0, 0.0, now, now)


def latest_wheel_over(situation: Situation, tracks: Tracks, traffic: Traffic, goal: Array) -> float | None:
    """Seconds for which every one of `tracks` keeps `goal`. None if one does not even when begun at once."""
    delays, excess = delay_grid(situation.look_ahead), np.zeros(0)
    # In parts, because in dense traffic the answer mostly lies in the first.
    for part in np.array_split(delays, 4):
        excess = np.append(excess, room(passing(tracks, traffic, situation.way.velocity, part), goal).min(axis=0))
        if excess.min() < 0.0:
            break
    return last_moment(delays[: len(excess)], excess)


class Fitting:
    def __init__(self, situation: Situation, course_change: float, new_speed: float | None) -> None:
        self._situation, self._change, self._new_speed = situation, course_change, new_speed
        self._handling = situation.handling.with_engine(new_speed)
        self._model = situation.own.steering.model
        self._traffic = situation.traffic.reachable(max(situation.way.speed, self._handling.way.cruise_speed))

    def safest(self, urgency: Urgency) -> Manoeuvre | None:
        """The widest band that keeps the distance with time in hand, or else the most rudder, at once.

        None if she cannot make that turn.
        """
        reaction, traffic = self._situation.plan.reaction_time, self._traffic
        band = _NO_RUDDER
        for band in self._bands(urgency):
            if (tracks := self._tracks(band, band.recommended, assured=True)) is None:
                continue
            latest = latest_wheel_over(self._situation, tracks, traffic, traffic.required)
            if latest is not None and latest >= 2.0 * reaction:
                return self._fitted(band, band.recommended, tracks, self._lead(band, latest), latest)
        for assured in (True, False):
            if (tracks := self._tracks(band, band.recommended, assured)) is not None:
                latest = latest_wheel_over(self._situation, tracks, traffic, traffic.least)
                if latest is not None or not assured:
                    return self._fitted(band, band.recommended, tracks, 0.0, latest or 0.0, assured)
        return None

    def as_ordered(self, delay: float, rudder: float | None) -> Manoeuvre | None:
        """With the limits' own band, whatever the traffic."""
        band = self._handling.band(self._change) if self._change else _NO_RUDDER
        rudder = band.recommended if rudder is None else rudder
        for assured in (True, False):
            if (tracks := self._tracks(band, rudder, assured)) is not None:
                latest = latest_wheel_over(self._situation, tracks, self._traffic, self._traffic.least)
                fitted = self._fitted(band, rudder, tracks, delay, math.inf, assured)
                least, most = self._handling.distances(self._change, self._cases(band, assured))
                latest_at = self._situation.now + (latest or 0.0)
                return replace(fitted, distance_min=least, distance_max=most, latest_at=latest_at)
        return None

    def with_only(self, rudder: float, delay: float) -> Manoeuvre | None:
        """One rudder angle at one time, for where there is no room for any other."""
        relaxed = unmet(self._handling.curve(self._model, self._change), rudder, rudder, self._handling.limits)
        band = Band(rudder, rudder, Limit.CHANNEL, Limit.CHANNEL, relaxed)
        tracks = self._tracks(band, rudder, assured=False)
        return None if tracks is None else self._fitted(band, rudder, tracks, delay, delay)

    def _bands(self, urgency: Urgency) -> Iterator[Band]:
        """Ever more rudder."""
        if not self._change:
            yield _NO_RUDDER
            return
        most, hard_over = self._handling.limits.max_rudder, self._handling.gear.hard_over
        if urgency is Urgency.EMERGENCY:
            yield self._forced(hard_over, hard_over, Limit.HARD_OVER)
            return
        band = self._handling.band(self._change)
        yield band
        if band.low < NARROW_BAND * band.high:
            yield replace(band, low=NARROW_BAND * band.high, low_set_by=Limit.PASSING_DISTANCE)
        if band.high < most:
            yield self._forced(NARROW_BAND * most, most, Limit.MAX_RUDDER)
        yield self._forced(most, most, Limit.MAX_RUDDER)

    def _forced(self, low: float, high: float, high_set_by: Limit) -> Band:
        relaxed = unmet(self._handling.curve(self._model, self._change), low, high, self._handling.limits)
        return Band(low, high, Limit.PASSING_DISTANCE, high_set_by, relaxed)

    def _cases(self, band: Band, assured: bool) -> list[tuple[SteeringModel, float]]:
        return [case for case in self._handling.band_cases(band) if assured or case[0] is self._model]

    def _tracks(self, band: Band, rudder: float, assured: bool) -> Tracks | None:
        return self._handling.tracks(self._change, dict.fromkeys([(self._model, rudder), *self._cases(band, assured)]))

    def _lead(self, band: Band, latest: float) -> float:
        """Time to react, and for the least rudder still to be in time; but at once for a ship that is swinging."""
        situation = self._situation
        if situation.way.rate:
            return 0.0
        least, most = self._handling.distances(self._change, [(self._model, band.low), (self._model, band.recommended)])
        unhurried = max(situation.plan.reaction_time, min((most - least) / situation.way.speed, situation.slack))
        return float(np.clip(latest - situation.slack, 0.0, unhurried))

    def _fitted(
        self, band: Band, rudder: float, tracks: Tracks, lead: float, latest: float, assured: bool = True
    ) -> Manoeuvre:
        """The distances are cut to those that lie ahead and before the latest wheel-over."""
        way, now = self._situation.way, self._situation.now
        turn = _made(self._handling, self._change, rudder)
        least, most = self._handling.distances(self._change, self._cases(band, assured))
        to_turning_point = turn.operation_distance + way.speed * lead
        least = min(turn.operation_distance, max(least, to_turning_point - way.speed * latest))
        most = max(turn.operation_distance, min(most, to_turning_point))
        return Manoeuvre(
            way,
            self._change,
            self._new_speed,
            band,
            rudder,
            turn,
            tracks,
            least,
            most,
            now + lead,
            now + latest,
            assured,
        )


def _made(handling: Handling, change: float, rudder: float) -> Turn:
    turn = handling.turn(handling.steering.model, change, rudder)
    assert turn is not None, "its track has been predicted"
    return turn


def fitted(situation: Situation, choice: Choice) -> Manoeuvre | None:
    return Fitting(situation, choice.course_change, choice.new_speed).safest(choice.urgency)

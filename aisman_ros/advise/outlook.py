"""What follows from a manoeuvre as things stand now: the track, the passing distances and the way back."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aisman_ros.advise.advisory import PathPoint, Plan
from aisman_ros.advise.manoeuvre import Manoeuvre
from aisman_ros.advise.passing import allows_return, delay_grid, passing, passing_from
from aisman_ros.advise.search import Urgency, rudder_for
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import BaseCourse, WaterMotion
from aisman_ros.ship.units import Array, wrap_compass, wrap_signed
from aisman_ros.turn.swing import HelmPoint, Turn
from aisman_ros.turn.tracks import Tracks, Vectors, joined
from aisman_ros.waterway.path_check import PathCheck
from aisman_ros.waterway.swept import swept_width

_RESUME_HORIZONS = 3.0
"""Look-aheads within which a time to resume is sought."""
_RETURN_MARGIN = 1.25
"""Over the passing distance. A ship that opens now will be allowed more for uncertainty once she closes again."""
_PATH_TURN_POINTS = 20
_PATH_RUN_POINTS = 8
_SHORTEST_RUN = 60.0


class Path(NamedTuple):
    """Over ground from own ship's present position."""

    time: Array
    position: Vectors
    heading: Array


@dataclass(frozen=True)
class Outlook:
    situation: Situation
    turn: Turn
    """As much of it as is left."""
    track: Tracks
    wait: float
    """Until the wheel-over."""

    def distances(self) -> Array:
        """By row of the situation's traffic."""
        situation = self.situation
        distances: Array = passing(self.track, situation.traffic, situation.way.velocity, np.array([self.wait]))[0, 0]
        return distances

    def distances_along(self, path: Path) -> Array:
        """The same for a ship that follows `path`, and then holds its last heading."""
        situation = self.situation
        through_water = path.position - situation.way.current * path.time
        velocity = np.abs(self.track.velocity) * np.exp(1j * path.heading[-1])
        track = Tracks(path.time[None], through_water[None], velocity)
        distances: Array = passing(track, situation.traffic, 0j, np.zeros(1))[0, 0]
        return distances

    def _position_at(self, time: Array) -> Vectors:
        approach = self.situation.way.velocity * np.minimum(time, self.wait)
        position: Vectors = approach + self.track.position_at(np.maximum(time - self.wait, 0.0))
        return position

    @property
    def turn_ends(self) -> float:
        return self.wait + self.turn.samples[-1].time

    def _way_at(self, time: float, home: BaseCourse) -> WaterMotion:
        """On the new heading, with the engine as for the way back."""
        before, after = self._position_at(np.array([time, time + 1.0]))
        return WaterMotion(
            self.turn.new_heading, float(abs(after - before)), home.speed or float(abs(self.track.velocity[0]))
        )

    def time_to_resume(self, home: BaseCourse, sidestep: bool) -> float | None:
        """When the turn back clears every ship and, unless it is a `sidestep`, those avoided are past."""
        situation = self.situation
        handling = situation.handling.starting(self._way_at(self.turn_ends, home))
        change = np.array([wrap_signed(home.heading - self.turn.new_heading)])
        rudders = (rudder_for(handling, urgency) for urgency in (Urgency.UNHURRIED, Urgency.PROMPT))
        back = joined([handling.sketches(change, rudder) for rudder in rudders])
        traffic = situation.traffic
        # Where room is short, none is spent on a margin.
        wanted = traffic.required if sidestep else np.maximum(traffic.wanted, _RETURN_MARGIN * traffic.owed)
        traffic = replace(traffic, wanted=wanted)
        awaited = situation.awaited_rows(traffic) & (not sidestep)
        times = self.turn_ends + delay_grid(_RESUME_HORIZONS * situation.look_ahead)
        # Twice: the second time within the interval that the first has found.
        for _ in range(2):
            origins = self._position_at(times)
            distances = passing_from(back, traffic, times, origins, situation.return_horizon(traffic) + times[:, None])
            offsets = traffic.position + traffic.velocity * times[:, None] - origins[:, None]
            closing = traffic.velocity - (self._position_at(times + 1.0) - origins)[:, None]
            safe = allows_return(traffic, offsets, closing, distances.min(axis=0), awaited)
            if not safe.any():
                return None
            first = int(safe.argmax())
            found = float(times[first])
            if not first:
                break
            times = np.linspace(times[first - 1], times[first], 8)
        return found

    def path(self, until: float) -> Path:
        samples = self.turn.samples
        time = np.unique(
            np.concatenate([
                [0.0],
                np.linspace(self.wait, self.turn_ends, _PATH_TURN_POINTS),
                np.linspace(self.turn_ends, max(until, self.turn_ends + _SHORTEST_RUN), _PATH_RUN_POINTS),
            ])
        )  # fmt: skip
        sampled = [self.wait + sample.time for sample in samples]
        in_turn = np.interp(time, sampled, np.array([sample.position for sample in samples]))
        turning = (time > self.wait) & (time < self.turn_ends)
        position = np.where(turning, self.situation.way.velocity * self.wait + in_turn, self._position_at(time))
        heading = np.interp(time, sampled, [sample.motion.heading for sample in samples], right=self.turn.new_heading)
        return Path(time, position + self.situation.way.current * time, heading)

    def swept_width(self) -> float:
        path = self.path(0.0)
        return swept_width(np.real(path.position), np.imag(path.position), path.heading, self.situation.ship.hull)

    def sidestep_path(self, home: BaseCourse, resume: float) -> Path:
        """Out, and back on to the old heading a reaction time after that is safe."""
        situation = self.situation
        out, begins = self.path(resume), max(resume, self.turn_ends) + situation.plan.reaction_time
        handling = situation.handling.starting(self._way_at(begins, home))
        change = wrap_signed(home.heading - self.turn.new_heading)
        back = handling.turn(handling.steering.model, change, rudder_for(handling, Urgency.UNHURRIED))
        if back is None:
            return out
        time = begins + np.array([sample.time for sample in back.samples])
        position = self._position_at(time[:1]) + [sample.position for sample in back.samples]
        before = out.time < begins
        return Path(
            np.concatenate([out.time[before], time]),
            np.concatenate([out.position[before], position + situation.way.current * time]),
            np.concatenate([out.heading[before], [sample.motion.heading for sample in back.samples]]),
        )


def outlook_of(situation: Situation, manoeuvre: Manoeuvre) -> Outlook:
    """Before it has begun."""
    track = Tracks(manoeuvre.tracks.time[:1], manoeuvre.tracks.position[:1], manoeuvre.tracks.velocity[:1])
    return Outlook(situation, manoeuvre.turn, track, max(0.0, manoeuvre.wheel_over_at - situation.now))


def channel_check(situation: Situation, path: Path) -> PathCheck | None:
    own = situation.own
    if situation.channel is None or own.position is None:
        return None
    north, east = np.real(path.position), np.imag(path.position)
    return situation.channel.check(own.position, north, east, path.heading, situation.ship.hull, own.steering.indices)


def plan_from(
    manoeuvre: Manoeuvre, outlook: Outlook, path: Path, cpa_after: dict[str, float], width: float, *, begun: bool
) -> Plan:
    """With no time to resume and nothing of the channel."""
    situation, band, turn = outlook.situation, manoeuvre.band, manoeuvre.turn
    north, east = np.real(path.position), np.imag(path.position)
    helm = tuple(HelmPoint(outlook.wait + after, rudder) for after, rudder in outlook.turn.helm)
    plan = Plan(
        course_change=manoeuvre.course_change,
        new_heading=wrap_compass(manoeuvre.new_heading),
        new_speed=manoeuvre.new_speed,
        rudder=math.copysign(manoeuvre.rudder, manoeuvre.course_change),
        rudder_min=band.low,
        rudder_max=band.high,
        operation_distance=turn.operation_distance,
        operation_distance_min=manoeuvre.distance_min,
        operation_distance_max=manoeuvre.distance_max,
        distance_to_turning_point=outlook.turn.operation_distance,
        hold=turn.hold,
        counter_rudder=turn.counter_rudder,
        counter_hold=turn.counter_hold,
        time_to_wheel_over=outlook.wait,
        time_to_latest_wheel_over=0.0,
        time_to_resume=None,
        limited_by={"rudder_min": band.low_set_by.value, "rudder_max": band.high_set_by.value},
        relaxed=tuple(limit.value for limit in band.relaxed),
        helm=(HelmPoint(0.0, helm[0].rudder), *helm) if outlook.wait else helm,
        path=tuple(map(PathPoint, path.time.tolist(), north.tolist(), east.tolist(), path.heading.tolist())),
        cpa_after=cpa_after,
        swept_width=width,
    )
    if begun:
        return plan
    # Once the wheel-over is overdue, the turning point moves on with the ship.
    to_turning_point = turn.operation_distance + situation.way.speed * outlook.wait
    latest = max(0.0, manoeuvre.latest_at - situation.now)
    least = manoeuvre.distance_min
    if latest >= outlook.wait:
        least = max(least, min(manoeuvre.distance_max, to_turning_point - situation.way.speed * latest))
    return replace(
        plan, distance_to_turning_point=to_turning_point, time_to_latest_wheel_over=latest, operation_distance_min=least
    )

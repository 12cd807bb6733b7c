"""Makes whole trajectories from turns: it finds how long each leg must be, and adds the way back."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aisman_ros.plan.base_track import INTERCEPT
from aisman_ros.plan.constraints.constraint import Constraint, time_to_breach
from aisman_ros.plan.situation import Situation, usual_rudder
from aisman_ros.plan.traffic import BEYOND_LOOK_AHEAD, FORESIGHT, closest, domain_range
from aisman_ros.plan.trajectory import NEVER, Mask, Trajectories, turned
from aisman_ros.ship.units import DEGREE, Array
from aisman_ros.traffic.encounter import Movement
from aisman_ros.turn.handling import Handling
from aisman_ros.turn.tracks import TURN_END, Tracks, Vectors

ON_BASE_COURSE = 3.0 * DEGREE
LONGEST_LEG = 4.0
"""Look-aheads within which a time to resume is sought."""

_RESUME_TIMES = np.append(0.0, np.geomspace(0.1, LONGEST_LEG, 14))
_RETURN_MARGIN = 1.25
"""Over the passing distance. A target that opens now is allowed more for uncertainty once it closes again."""
_LONG_TO_WAIT = 600.0
"""Own ship resumes before a target is past only if the CPA is this far off, and at twice the distance."""
_RUN_OUT_LENGTHS = 3.0
"""The water must be clear for this far beyond the way back."""
_BEND_LENGTHS = 5.0
"""Own ship is taken to follow a bend from this far before the base course would leave the water."""
_WATER_FORESIGHT = 2.0
"""Look-aheads."""
_HALVINGS, _CHORDS = 3, 2
_CLOSE_ENOUGH = 0.03
_ROUTE_NODES = np.linspace(0.0, 1.0, 22)[1:]
_SHAPE_ANGLES = np.array([15.0, 60.0]) * DEGREE


class TurnShape(NamedTuple):
    """A turn as a navigator lays it off: a straight reach from the wheel-over, and then a circle."""

    reach: float
    radius: float

    def transfer(self, change: float) -> float:
        """How far a ship that heads at `change` to a line comes towards it while it turns on to it."""
        return self.reach * math.sin(change) + self.radius * (1.0 - math.cos(change))


@functools.lru_cache(maxsize=2)
def turn_shape(handling: Handling, speed: float, reaction_time: float) -> TurnShape:
    """With the usual rudder, at the sluggish end of the estimate, and begun a reaction time late."""
    steady = handling.starting(replace(handling.way, heading=0.0, speed=speed, cruise_speed=speed, rate=0.0))
    ends = steady.sketches(_SHAPE_ANGLES, usual_rudder(steady)).position[:2, TURN_END]
    (near, far), (first, second) = ends.real - ends.imag / np.tan(_SHAPE_ANGLES), np.tan(_SHAPE_ANGLES / 2.0)
    radius = max((far - near) / (second - first), handling.steering.model.length)
    return TurnShape(max(near - radius * first, 0.0) + speed * reaction_time, radius)


def _signed(angle: Array) -> Array:
    return (angle + math.pi) % math.tau - math.pi


class _Legs:
    """Turns that own ship has made, each with the straight leg that follows it."""

    def __init__(self, situation: Situation, shape: TurnShape, tracks: Tracks) -> None:
        self.situation, self.shape, self.tracks, self.base = situation, shape, tracks, situation.base_track
        self.turn_ends, self.heading = tracks.time[:, TURN_END], tracks.heading[:, -1:]
        self._start, self._ahead = tracks.position[:, TURN_END, None], np.exp(1j * self.heading)
        self._settling = tracks.time[:, None, TURN_END:]
        self._steps = np.abs(np.diff(tracks.position[:, TURN_END:]))[:, None] / np.diff(self._settling)
        self._current = situation.way.current

    def rows(self, chosen: Mask) -> "_Legs":
        time, position, velocity, heading = self.tracks
        return _Legs(
            self.situation, self.shape, Tracks(time[chosen], position[chosen], velocity[chosen], heading[chosen])
        )

    def run(self, times: Array) -> Array:
        """The distance through the water since the turn ended, with the engine as ordered."""
        spent = np.minimum(times[:, :, None], self._settling[:, :, 1:]) - self._settling[:, :, :-1]
        settled = np.maximum(times - self._settling[:, :, -1], 0.0) * np.abs(self.tracks.velocity[:, None])
        run: Array = (np.maximum(spent, 0.0) * self._steps).sum(axis=2) + settled
        return run

    def on_leg(self, times: Array) -> Vectors:
        position: Vectors = self._start + self._ahead * self.run(times) + self._current * times
        return position

    def angle_back(self, times: Array) -> Array:
        return _signed(self.base.heading(self.on_leg(times)) - self.heading)

    def trajectories(self, course_change: Array, turn_back: Array, resume: Array, water_ends: float) -> Trajectories:
        """At `turn_back` own ship turns parallel to the base track. At `resume` it regains its speed and a route."""
        situation, base, tracks = self.situation, self.base, self.tracks
        back, resumed = turn_back[:, None], resume[:, None]
        marks = self.run(np.concatenate([back, back + 1.0, resumed], axis=1))
        leg, speed, resumed_run = marks[:, :1], np.maximum(marks[:, 1:2] - marks[:, :1], 0.3), marks[:, 2:]
        change = self.angle_back(back)
        reach, radius = self.shape.reach * (np.abs(change) > ON_BASE_COURSE), self.shape.radius
        arc = radius * np.abs(change)
        arc_times = back + (reach + arc * np.array([0.0, 0.5, 1.0])) / speed
        parallel = arc_times[:, -1:]
        run_out = _RUN_OUT_LENGTHS * situation.ship.length / base.speed
        until = np.maximum(parallel + run_out, np.minimum(resumed, water_ends))
        columns = [tracks.time[:, TURN_END + 1 :], arc_times, resumed, np.full_like(back, 3.0 * NEVER)]
        if base.route:
            circle = self._start + self._ahead * (leg + reach + _on_circle(radius, change)) + self._current * parallel
            along, off_track = base.locate(circle)
            rejoined = np.maximum(parallel, resumed) + np.abs(off_track) / math.sin(INTERCEPT) / base.speed
            until, last = rejoined + run_out, np.maximum(rejoined + run_out, BEYOND_LOOK_AHEAD * situation.look_ahead)
            columns += [rejoined, parallel + np.maximum(np.minimum(last, NEVER) - parallel, 0.0) * _ROUTE_NODES]
        times = np.sort(np.concatenate(columns, axis=1))
        run = self.run(np.minimum(times, resumed)) + base.speed * np.maximum(times - resumed, 0.0)
        swung = np.copysign((run - leg - reach).clip(0.0, arc) / radius, change)
        position = self._start + self._ahead * (np.minimum(run, leg + reach) + _on_circle(radius, swung))
        heading, beyond = self.heading + swung, np.maximum(run - leg - reach - arc, 0.0)
        if base.route:
            closed = np.minimum(np.abs(off_track), math.sin(INTERCEPT) * (run - resumed_run).clip(0.0, beyond))
            drift = (self._current / base.direction(along)).real * np.maximum(times - parallel, 0.0)
            ahead = along + np.maximum(beyond + drift - closed * math.tan(INTERCEPT / 2.0), 0.0)
            position += self._current * np.minimum(times, parallel) - base.place(along, off_track)
            position += base.place(ahead, off_track - np.copysign(closed, off_track))
            closing = np.copysign(INTERCEPT, -off_track) * ((closed > 0.0) & (times < rejoined))
            steered = base.heading_for(base.direction(ahead) * np.exp(1j * closing))
            heading = np.where(beyond > 0.0, heading + _signed(steered - heading), heading)
        else:
            position += beyond * np.exp(1j * heading) + self._current * times
        turn = slice(TURN_END + 1)
        return Trajectories(
            np.concatenate([tracks.time[:, turn], times], axis=1),
            np.concatenate([tracks.position[:, turn] + self._current * tracks.time[:, turn], position], axis=1),
            np.concatenate([tracks.heading[:, turn], heading], axis=1),
            course_change, self.heading[:, 0], turn_back, resume,
            np.minimum(until[:, 0], LONGEST_LEG * situation.look_ahead),
        )  # fmt: skip


def _on_circle(radius: float, swung: Array) -> Vectors:
    """As ahead + i abeam from the start of the arc."""
    point: Vectors = radius * (np.sin(np.abs(swung)) + 1j * np.copysign(1.0 - np.cos(swung), swung))
    return point


def _least(constraints: Sequence[Constraint], trajectories: Trajectories) -> Array:
    least: Array = np.min(
        [np.ones(len(trajectories.time)) * 2.0, *(each.margins(trajectories) for each in constraints)], axis=0
    )
    return least


class WayBack:
    """The leg lasts until the traffic allows the base course, or for as long as the water allows if that is less."""

    def __init__(self, situation: Situation, constraints: Sequence[Constraint]) -> None:
        self._situation, self._base = situation, situation.base_track
        self._water = [each for each in constraints if each.is_fixed]
        self._lanes = [each for each in constraints if each.prefers_short_leg]
        self.shape = turn_shape(situation.handling, round(self._base.speed, 1), situation.plan.reaction_time)

    def trajectories(self, tracks: Tracks, delays: Array, course_change: Array, exact: bool = False) -> Trajectories:
        """By delay and then by track. `exact` finds the time to resume to a few seconds."""
        legs = _Legs(self._situation, self.shape, turned(tracks, self._situation.way, delays))
        change, ends = np.resize(course_change, len(legs.turn_ends)), legs.turn_ends
        on_base = np.abs(legs.angle_back(ends[:, None])[:, 0]) <= ON_BASE_COURSE
        if self._situation.intent.returning:
            return legs.trajectories(change, np.where(on_base, ends, self._joining(legs)), ends, 0.0)
        resume = self._first_clear(legs, None, exact)
        if on_base.any() and self._base.route:
            resume = np.where(on_base, self._first_clear(legs, legs.trajectories(change, ends, resume, 0.0)), resume)
        turn_back = np.where(on_base, ends, resume)
        whole = legs.trajectories(change, turn_back, resume, self._water_ends)
        room = _least(self._water, whole)
        cramped, astray = (room < 1.0) & ~on_base, (_least(self._lanes, whole) < 0.0) & ~on_base
        if not (cramped | astray).any():
            return whole
        soonest = np.minimum(self._first_clear(legs, None, exact, sidestep=True), resume)
        turn_back = np.where(astray, soonest, turn_back)
        if cramped.any():
            turn_back[cramped] = self._longest(legs.rows(cramped), whole.rows(cramped), room[cramped], soonest[cramped])
        parallel = legs.trajectories(change, turn_back, np.full_like(resume, NEVER), 0.0)
        resume = np.where(turn_back < resume, np.maximum(self._first_clear(legs, parallel, exact), turn_back), resume)
        return legs.trajectories(change, turn_back, resume, self._water_ends)

    def _joining(self, legs: _Legs) -> Array:
        """When to turn from a leg that leads back to a route on to its track."""
        ends = legs.turn_ends[:, None]
        off_track, angle = self._base.locate(legs.on_leg(ends))[1], legs.angle_back(ends)
        transfer = self.shape.reach * np.abs(np.sin(angle)) + self.shape.radius * (1.0 - np.cos(angle))
        left = np.maximum(np.abs(off_track) - transfer, 0.0) * (off_track * angle > 0.0) * bool(self._base.route)
        times: Array = (ends + left / (self._base.speed * np.maximum(np.abs(np.sin(angle)), 0.05)))[:, 0]
        return times

    def _first_clear(
        self, legs: _Legs, along: Trajectories | None, exact: bool = False, sidestep: bool = False
    ) -> Array:
        """The first time to resume, on the leg or `along` a trajectory. NEVER where there is none in sight."""
        times = legs.turn_ends[:, None] + self._situation.look_ahead * _RESUME_TIMES
        rows = np.arange(len(times))
        # The new track runs through the turning point, which lies anywhere up to this far beyond the wheel-over.
        advance = self.shape.radius * np.tan(np.minimum(np.abs(legs.angle_back(times[:, :1])), 2.0) / 2.0)
        lead = 0.0 if along else (advance + self.shape.reach) / self._base.speed
        for finer in range(2 if exact else 1):
            instants = np.concatenate([times, times + 1.0, times + lead], axis=1)
            places, count = along.at(instants)[0] if along else legs.on_leg(instants), times.shape[1]
            clear = self._clears(places[:, count:], instants[:, count:], sidestep)
            clear = clear[:, :count] & clear[:, count:]
            if not sidestep:
                clear &= self._are_past(places[:, :count], places[:, count : 2 * count], times)
            first = clear.argmax(axis=1)
            if not finer:
                found = np.where(clear.any(axis=1), times[rows, first], NEVER)
                times = np.linspace(times[rows, np.maximum(first - 1, 0)], times[rows, first], 9, axis=1)
            else:
                found = np.where(clear.any(axis=1) & (found < NEVER), times[rows, first], found)
        return found

    def _clears(self, start: Vectors, times: Array, sidestep: bool) -> Mask:
        """Whether the way back from each place keeps well clear of every target. A sidestep only turns parallel."""
        base, targets, look_ahead = self._base, self._situation.targets, self._situation.look_ahead
        horizon = look_ahead * np.where(targets.engaged, FORESIGHT, BEYOND_LOOK_AHEAD)
        wanted = targets.wanted if sidestep else np.maximum(targets.wanted, _RETURN_MARGIN * targets.limit)
        elongation = targets.elongation if (targets.elongation > 1.0).any() else None

        def keeps(start: Vectors, times: Array, heading: Array, duration: Array) -> Mask:
            to_bow, now = np.exp(-1j * heading)[..., None], times[..., None]
            offset = (targets.position + targets.velocity * now - start[..., None]) * to_bow
            closing = (targets.velocity - base.velocity(heading)[..., None]) * to_bow
            first, last = np.maximum(targets.begins - now, 0.0), np.minimum(duration, targets.ends - now)
            ranges = np.abs(offset) if elongation is None else domain_range(offset, elongation)
            kept = closest(offset, closing, first, last, elongation) >= np.minimum(wanted, ranges - 1.0)
            return np.asarray((kept | (last < first)).all(axis=-1))

        if sidestep or not base.route:
            return keeps(start, times, base.heading(start), horizon)
        along, off_track = base.locate(start)
        run, heading = np.abs(off_track) / math.sin(INTERCEPT), np.copysign(INTERCEPT, -off_track)
        heading, duration = base.heading_for(base.direction(along) * np.exp(1j * heading)), run / base.speed
        along = along + run * math.cos(INTERCEPT)
        on_track = keeps(base.place(along, 0.0), times + duration, base.heading_for(base.direction(along)), horizon)
        return on_track & keeps(start, times, heading, duration[..., None])

    def _are_past(self, here: Vectors, later: Vectors, times: Array) -> Mask:
        """Rule 8(d): each avoided target is outside the passing distance and opening, or else is remote."""
        situation = self._situation
        # A target that is moored cannot be misled by the turn back.
        afloat = frozenset(each.target.id for each in situation.encounters if each.movement is not Movement.MOORED)
        targets = situation.targets
        targets = targets.rows(situation.among(targets, situation.intent.avoided & afloat) & targets.engaged)
        offset = targets.position + targets.velocity * times[..., None] - here[..., None]
        closing = targets.velocity - (later - here)[..., None]
        approach = -(offset * np.conj(closing)).real
        past = (approach <= 0.0) & (np.abs(offset) >= targets.limit)
        resumed = targets.velocity - self._base.velocity(self._base.heading(here))[..., None]
        wide = closest(offset, resumed, 0.0, FORESIGHT * situation.look_ahead) >= 2.0 * targets.wanted
        return np.asarray((past | (wide & (approach > _LONG_TO_WAIT * np.abs(closing) ** 2))).all(axis=-1))

    @cached_property
    def _water_ends(self) -> float:
        """A run beside the base course is judged only as far as the base course itself has water."""
        situation, base = self._situation, self._base
        if base.route or not self._water:
            return situation.look_ahead
        longest = _WATER_FORESIGHT * situation.look_ahead
        start = complex(base.place(np.zeros(1), 0.0)[0])
        velocity = complex(base.velocity(np.array([situation.base.heading]))[0])
        times = (time_to_breach(each, start, velocity, situation.base.heading, longest) for each in self._water)
        first = min((time for time in times if time is not None), default=math.inf)
        return min(longest, first - _BEND_LENGTHS * situation.run_time)

    def _longest(self, legs: _Legs, whole: Trajectories, room: Array, soonest: Array) -> Array:
        """The end of each leg that is short of `room`: as soon as a parallel course clears, or where the water ends."""

        def room_for(rows: Mask, turn_back: Array) -> Array:
            cut = legs.rows(rows).trajectories(
                whole.course_change[rows], turn_back, whole.resume[rows], self._water_ends
            )
            return _least(self._water, cut)

        ends = legs.turn_ends
        early, late = ends.copy(), np.minimum(soonest, ends + LONGEST_LEG * self._situation.look_ahead)
        at_early = room_for(np.ones(len(ends), bool), early)
        goal = np.minimum(at_early, 1.0) - _CLOSE_ENOUGH
        # A shorter leg is of no use where the turn itself has no room, or where the lack of room lies elsewhere.
        early, sought = np.where(room >= goal, whole.turn_back, early), (at_early >= 0.0) & (room < goal)
        at_late, tried = room.copy(), late.copy()
        for step in range(1 + _HALVINGS + _CHORDS):
            if not sought.any():
                break
            at_tried = at_late.copy()
            at_tried[sought] = room_for(sought, tried[sought])
            fits, fails = sought & (at_tried >= goal), sought & (at_tried < goal)
            early[fits], at_early[fits], late[fails], at_late[fails] = (
                tried[fits],
                at_tried[fits],
                tried[fails],
                at_tried[fails],
            )
            sought &= (early < late) & ~(
                fits & (at_tried < goal + 2.0 * _CLOSE_ENOUGH) & (goal > 1.0 - 2.0 * _CLOSE_ENOUGH)
            )
            if step < _HALVINGS:
                tried = ends + ((np.sqrt(early - ends) + np.sqrt(np.maximum(late - ends, 0.0))) / 2.0) ** 2
            else:
                share = (at_early - goal - _CLOSE_ENOUGH) / np.maximum(at_early - at_late, 1e-9)
                tried = early + (late - early) * share.clip(0.25, 1.0)
        return early

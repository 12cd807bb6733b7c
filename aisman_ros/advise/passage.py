"""One manoeuvre from the moment it is advised until she is back on her course."""

import math
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from aisman_ros.advise.advisory import Plan, Status
from aisman_ros.advise.manoeuvre import Manoeuvre, latest_wheel_over
from aisman_ros.advise.outlook import Outlook, Path, channel_check, outlook_of, plan_from
from aisman_ros.advise.passing import Mask, passing, room
from aisman_ros.advise.search import NEARLY_KEPT
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import BaseCourse, WaterMotion
from aisman_ros.ship.units import DEGREE, Array, wrap_signed
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.turn.swing import no_turn
from aisman_ros.turn.tracks import turn_track
from aisman_ros.waterway.path_check import PathCheck

_SAME_HEADING = 1.5 * DEGREE
_ON_HEADING = 3.0 * DEGREE
_OFF_HEADING = 5.0 * DEGREE
_OFF_COURSE = 12.0 * DEGREE
"""In place of that with no gyro, for course over ground wanders."""
_WELL_BEGUN = 0.6
"""Of an alteration that is itself no larger than those."""
_SAME_SPEED = 0.05
_ENGINE_ANSWERED = 0.05
"""Of the change of speed that is advised."""
_RUDDER_ON = 0.8
"""Of the least that is advised."""
_AUTOPILOT_RUDDER = 4.0 * DEGREE
_DELIBERATE_RUDDER = 10.0 * DEGREE
"""A large order shows by then, long before the gear has reached it."""
_EROSION = 0.04
"""Of the passing distance: how much worse than promised a manoeuvre that cannot keep it may get."""
_NOISE_LASTS = 15.0
_BEYOND_NOISE = 0.8
"""Once she has acted, one report does not undo the manoeuvre unless it takes away more than this leaves."""
_MEET_HER_WITHIN = 2.0
"""Seconds of hold left."""
_REVIEW_EVERY = 5.0
_REVIEW_SHARE = 0.2
_PATIENCE_LENGTHS = 2.0


class Phase(Enum):
    WAITING = auto()
    TURNING = auto()
    HOLDING = auto()


class Passage:
    squeezed = False

    def __init__(
        self,
        situation: Situation,
        manoeuvre: Manoeuvre,
        home: BaseCourse,
        cause: Encounter,
        phase: Phase,
        confined: bool,
    ) -> None:
        self.manoeuvre, self.home, self.cause, self.confined = manoeuvre, home, cause, confined
        self.avoided = situation.avoided
        self.phase = phase
        self.resuming = self.time_to_meet_her = False
        self.for_risk = False
        """Whether it is advised against a risk, and so lapses if the risk ends before it has begun."""
        self.retry_at = situation.now + situation.slack
        self.left_home = False
        """Whether she has followed this advice or one before it, so that there is a course to resume."""
        self.leaves_channel = False
        """Whether it was advised although it takes her out of the channel."""
        self.channel_check: PathCheck | None = None
        self._resume_at: float | None = None
        self._advised_at, self._review_at = situation.now, -math.inf
        self.outlook = outlook_of(situation, manoeuvre)
        self._predicted_from = situation.way
        self._swept_width = self.outlook.swept_width()
        self._distances = self._passing_distances(situation)
        self.clears = self._keeps(situation, situation.traffic.least)
        self.falls_well_short = self.shortfall(situation) >= NEARLY_KEPT
        """Or has done so: noise in a track does not take that back."""
        self.promise(situation)
        self._progress_at, self._to_go = situation.now, abs(manoeuvre.course_change)

    @property
    def status(self) -> Status:
        if not self.clears or self.leaves_channel:
            return Status.NO_SAFE_MANOEUVRE
        if self.resuming:
            return Status.RESUME
        return {Phase.WAITING: Status.ALTER, Phase.TURNING: Status.TURNING, Phase.HOLDING: Status.PASSING}[self.phase]

    @property
    def hurried(self) -> bool:
        """It had to be begun at once."""
        return self.phase is Phase.WAITING and self.manoeuvre.wheel_over_at <= self.promised_at

    def may_be_in_hand(self, situation: Situation) -> bool:
        """Its wheel-over is due, and it is too soon to tell whether it is being obeyed."""
        due_for = situation.now - max(self.manoeuvre.wheel_over_at, self._advised_at)
        return self.phase is Phase.WAITING and 0.0 <= due_for < 2.0 * situation.plan.reaction_time

    def fall_due(self, situation: Situation) -> None:
        """It stands, but with no time in hand and for the best estimate only."""
        self.manoeuvre = replace(self.manoeuvre, latest_at=situation.now, assured=False)
        self.clears &= self._keeps(situation, situation.traffic.least)

    def promise(self, situation: Situation) -> None:
        """Takes the passing distances now predicted as those to hold the manoeuvre to."""
        self.promised_at = situation.now
        self._promised = situation.by_target(self._distances)
        self._sound_at = situation.now

    def shortfall(self, situation: Situation) -> float:
        """In passing distances, summed over the targets."""
        return float(self._shortfalls(situation).sum())

    def worst_shortfall(self, situation: Situation) -> float:
        return float(self._shortfalls(situation).max(initial=0.0))

    def _shortfalls(self, situation: Situation) -> Array:
        traffic = situation.traffic
        shortfalls: Array = np.maximum(traffic.least - self._distances, 0.0) / traffic.owed
        return shortfalls

    def _counted(self, situation: Situation) -> Mask:
        """On a steady course it is the lookout who says when a ship has become a risk, and in what role."""
        holding = self.phase is Phase.HOLDING
        return situation.rows(situation.traffic, [each.at_risk or not holding for each in situation.encounters])

    def _keeps(self, situation: Situation, goal: Array) -> bool:
        return not (situation.already_inside or (self._distances < goal)[self._counted(situation)].any())

    def follow(self, situation: Situation) -> list[Encounter]:
        """Brings the prediction up to date, and returns the ships that it no longer clears as promised."""
        self._advance(situation)
        self.outlook = self._outlook(situation)
        self.time_to_meet_her |= self.phase is Phase.TURNING and self.outlook.turn.hold < _MEET_HER_WITHIN
        distances = self._distances = self._passing_distances(situation)
        traffic = situation.traffic
        if situation.already_inside:
            self.clears = False
        elif not self.clears and self.phase is not Phase.WAITING and self._keeps(situation, traffic.required):
            self.clears = True
            self.promise(situation)
        elif self.squeezed and not self._keeps(situation, traffic.least):
            self.clears = False
        self.falls_well_short = (self.falls_well_short and not self.clears) or self.shortfall(situation) >= NEARLY_KEPT
        kept = self._least_kept(situation)
        short = (distances < kept) & self._counted(situation)
        if not short.any():
            self._sound_at = situation.now
        elif self.phase is not Phase.WAITING and situation.now - self._sound_at < _NOISE_LASTS:
            short &= distances < _BEYOND_NOISE * kept
        return [situation.encounters[index] for index in np.unique(traffic.owner[short])]

    def _passing_distances(self, situation: Situation) -> Array:
        return self.outlook.distances()

    def _least_kept(self, situation: Situation) -> Array:
        """By row, the passing distance below which the manoeuvre has failed."""
        traffic = situation.traffic
        promised = np.array([self._promised.get(each.target.id, math.inf) for each in situation.encounters])
        promised = promised[traffic.owner]
        eroded = np.minimum(traffic.least, promised - _EROSION * traffic.owed)
        return np.where(promised >= traffic.owed, traffic.least, eroded)

    def _advance(self, situation: Situation) -> None:
        way, manoeuvre = situation.way, self.manoeuvre
        tolerance = off_heading(situation)
        to_go = wrap_signed(manoeuvre.new_heading - way.heading)
        telling = min(max(_RUDDER_ON * manoeuvre.band.low, _AUTOPILOT_RUDDER), _DELIBERATE_RUDDER)
        helm_on = manoeuvre.side * (way.rudder or 0.0) >= telling
        if self.phase is Phase.WAITING:
            turned = manoeuvre.side * wrap_signed(way.heading - manoeuvre.way.heading)
            # Course over ground swings that much in any seaway.
            swinging = (
                situation.own.heading is not None and manoeuvre.side * way.rate > 0.0 and turned > tolerance / 2.0
            )
            come_round = turned > min(tolerance, _WELL_BEGUN * abs(manoeuvre.course_change))
            ordered = manoeuvre.new_speed - manoeuvre.way.speed if manoeuvre.new_speed else 0.0
            answered = ordered * (way.speed - manoeuvre.way.speed) > _ENGINE_ANSWERED * ordered**2
            nothing_to_do = not manoeuvre.side and abs(ordered) <= _SAME_SPEED * way.speed
            if not (helm_on or swinging or come_round or answered or nothing_to_do):
                return
            self.phase, self._progress_at = Phase.TURNING, situation.now
        if self.phase is Phase.TURNING and (manoeuvre.side * to_go < _ON_HEADING or abs(to_go) < tolerance / 2.0):
            self.phase, self._review_at = Phase.HOLDING, -math.inf
        if abs(to_go) < max(tolerance, self._to_go - _ON_HEADING) or helm_on:
            self._progress_at, self._to_go = situation.now, abs(to_go)
        followed = manoeuvre.side and manoeuvre.side * to_go < abs(manoeuvre.course_change) / 2.0
        self.left_home |= bool(followed or (self.home.speed and way.speed < (1.0 - _SAME_SPEED) * self.home.speed))

    def _outlook(self, situation: Situation) -> Outlook:
        manoeuvre, way = self.manoeuvre, situation.way
        wait = max(0.0, manoeuvre.wheel_over_at - situation.now) if self.phase is Phase.WAITING else 0.0
        basis = self._predicted_from
        if self.phase is Phase.WAITING and not (way.rate or basis.rate or _differ(way, basis, _SAME_HEADING)):
            return replace(self.outlook, situation=situation, wait=wait)
        self._predicted_from = way
        to_go = wrap_signed(manoeuvre.new_heading - way.heading)
        if self.phase is Phase.TURNING and not way.rate and way.rudder is not None:
            # The rudder is over and the swing is too slight yet to be told from the sea.
            way = replace(way, rate=1e-9 * manoeuvre.side)
        elif way.rudder is None and to_go * way.rate > 0.0:
            way = replace(way, rudder=math.copysign(manoeuvre.rudder, to_go))
        handling = situation.handling.starting(way).with_engine(manoeuvre.new_speed)
        model = handling.steering.model
        turn = None
        if manoeuvre.rudder and abs(to_go) > (off_heading(situation) if self.phase is Phase.HOLDING else DEGREE):
            turn = handling.turn(model, to_go, manoeuvre.rudder)
        turn = turn or no_turn(handling.way, way.heading + to_go)
        return Outlook(situation, turn, turn_track(model, turn), wait)

    def is_ignored(self, situation: Situation) -> bool:
        """She steers otherwise than advised, and has for a while."""
        if self.phase is Phase.WAITING:
            return _differ(situation.way, self.manoeuvre.way, 2.0 * off_heading(situation))
        return situation.now - self._progress_at > situation.slack + _PATIENCE_LENGTHS * situation.run_time

    def bounds_hold(self, situation: Situation) -> bool:
        """Whether all that is published still clears. The latest wheel-over is brought forward if that is enough."""
        manoeuvre, traffic = self.manoeuvre, situation.traffic
        if self.phase is not Phase.WAITING or not self.clears:
            return True
        latest = manoeuvre.latest_at - situation.now
        if latest < 0.0:
            return False
        distances = passing(manoeuvre.tracks, traffic, situation.way.velocity, np.array([0.0, latest / 2.0, latest]))
        if room(distances, traffic.least).min() >= 0.0:
            return True
        sooner = latest_wheel_over(situation, manoeuvre.tracks, traffic, traffic.required)
        if sooner is None or sooner < self.outlook.wait + situation.plan.reaction_time:
            return False
        self.manoeuvre = replace(manoeuvre, latest_at=situation.now + min(sooner, latest))
        return True

    def time_to_resume(self, situation: Situation) -> float | None:
        """Worked out afresh now and then, and always before it is given as 0."""
        now = situation.now
        if self.resuming:
            return None
        if now >= min(self._review_at, math.inf if self._resume_at is None else self._resume_at):
            wait = self._time_to_resume(situation)
            self._resume_at = None if wait is None else now + wait
            self._review_at = now + min(situation.slack, max(_REVIEW_EVERY, _REVIEW_SHARE * (wait or math.inf)))
        return None if self._resume_at is None else self._resume_at - now

    def _time_to_resume(self, situation: Situation) -> float | None:
        return self.outlook.time_to_resume(self.home, self.confined)

    def path(self, situation: Situation) -> Path:
        resume = self.time_to_resume(situation)
        if self.confined and resume is not None:
            return self.outlook.sidestep_path(self.home, resume)
        return self.outlook.path(0.0 if self.resuming else resume or situation.look_ahead)

    def plan(self, situation: Situation) -> Plan:
        resume, path = self.time_to_resume(situation), self.path(situation)
        check = channel_check(situation, path)
        # Far outside, she no longer seems to be using the channel at all.
        if check or not (self.channel_check and self.channel_check.starts_outside):
            self.channel_check = check
        # A sidestep turns back before she is past, and so passes closer than the new heading alone would.
        sidesteps = self.confined and resume is not None and self.home.speed is None
        distances = self.outlook.distances_along(path) if sidesteps else self._distances
        cpa_after, begun = situation.by_target(distances), self.phase is not Phase.WAITING
        plan = plan_from(self.manoeuvre, self.outlook, path, cpa_after, self._swept_width, begun=begun)
        leaving = self.channel_check.probability if self.channel_check else None
        return replace(plan, time_to_resume=resume, channel_exit_probability=leaving)


def _differ(way: WaterMotion, other: WaterMotion, angle: float) -> bool:
    """By more than `angle` in heading, or by as large a share in speed."""
    return abs(way.velocity - other.velocity) > angle * other.speed


def off_heading(situation: Situation) -> float:
    return _OFF_COURSE if situation.own.heading is None else _OFF_HEADING

"""In a channel with no room for the passing distance: pass as wide as the channel allows."""

import cmath
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from aisman_ros.advise.choosing import LIKELY_TO_LEAVE, home_after
from aisman_ros.advise.manoeuvre import Fitting, Manoeuvre, steady
from aisman_ros.advise.outlook import Path, channel_check
from aisman_ros.advise.passage import Passage, Phase
from aisman_ros.advise.passing import Mask
from aisman_ros.advise.rules import PORT, STARBOARD, objection
from aisman_ros.advise.search import Urgency, lower_speeds, rudder_for
from aisman_ros.advise.situation import Situation
from aisman_ros.navigation.water_motion import BaseCourse
from aisman_ros.ship.geodesy import distance
from aisman_ros.ship.units import DEGREE, Array, wrap_signed
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.waterway.path_check import PathCheck
from aisman_ros.waterway.swept import hull_size

_SIDESTEPS = (10.0 * DEGREE, 5.0 * DEGREE)
"""Small, because an error of a few seconds in turning back must not put her ashore."""
_SAME_HEADING = 2.0 * DEGREE
_LEAST_GAP = 10.0
"""Metres between the hulls. They must also be the broader ship's beam apart."""
_WORTH_MORE = 1.15
"""How much wider a later candidate must pass to be preferred."""
_BEND_LENGTHS = 5.0
"""Before a straight run would leave the channel, she is taken to be following its bend."""
_LEG_RESOLUTION = 4.0
"""Seconds."""


class Squeeze(Passage):
    """Out towards the edge and back parallel. The edge says when to turn back, and not the other ship."""

    squeezed = True

    def __init__(
        self, situation: Situation, manoeuvre: Manoeuvre, home: BaseCourse, cause: Encounter, phase: Phase
    ) -> None:
        assert situation.own.position, "there is no situation without it"
        # Fixed now, because her drift in the turn will for a while be taken for a current.
        over_ground = cmath.rect(situation.way.speed, home.heading) + situation.way.current
        self._direction = cmath.rect(1.0, cmath.phase(over_ground))
        self._start, self._reach = situation.own.position, _reach(situation, self._direction)
        super().__init__(situation, manoeuvre, home, cause, phase, confined=True)

    @property
    def going_out(self) -> bool:
        return abs(wrap_signed(self.manoeuvre.new_heading - self.home.heading)) > _SAME_HEADING

    def _time_to_resume(self, situation: Situation) -> float | None:
        """The last moment at which the turn back is likely to keep her inside, or else the first."""
        if not self.going_out:
            return None
        ahead = self._direction * max(0.0, self._reach - distance(self._start, situation.own.position or self._start))
        early, late = self.outlook.turn_ends, self.outlook.turn_ends + situation.look_ahead
        if not _fits(situation, self._sidestep(early), ahead):
            return early
        while late - early > _LEG_RESOLUTION:
            middle = (early + late) / 2.0
            early, late = (middle, late) if _fits(situation, self._sidestep(middle), ahead) else (early, middle)
        return early

    def _sidestep(self, back_at: float) -> Path:
        """The engine is left as it is."""
        return self.outlook.sidestep_path(BaseCourse(self.home.heading, None), back_at)

    def path(self, situation: Situation) -> Path:
        back_at = self.time_to_resume(situation)
        return self.outlook.path(0.0) if back_at is None else self._sidestep(back_at)

    def _passing_distances(self, situation: Situation) -> Array:
        return self.outlook.distances_along(self.path(situation)) if self.going_out else self.outlook.distances()

    def _counted(self, situation: Situation) -> Mask:
        """On the way out a ship may seem to be no risk, but she will be once we are parallel again."""
        counted: Mask = super()._counted(situation) | situation.avoided_rows(situation.traffic)
        return counted

    def _least_kept(self, situation: Situation) -> Array:
        """It is not given up, and the channel with it, for what may be an error in her track."""
        traffic = situation.traffic
        new = situation.rows(traffic, [each.target.id not in self.avoided for each in situation.encounters])
        kept: Array = np.where(new, traffic.least, self._hull_room(situation) - (traffic.required - traffic.least))
        return kept

    def _hull_room(self, situation: Situation) -> Array:
        """By row, the distance from centre to centre at which the hulls pass well clear."""
        traffic, own = situation.traffic, hull_size(situation.ship.hull)
        hers = np.array([hull_size(each.target.hull) for each in situation.encounters]).reshape(-1, 2)[traffic.owner].T
        line = np.angle(traffic.velocity - self.outlook.track.velocity[0])
        # A ship that makes no way may lie at any angle.
        her_angle = np.where(traffic.velocity + situation.way.current, np.angle(traffic.velocity) - line, math.pi / 2.0)
        room: Array = np.maximum(np.maximum(own[1], hers[1]), _LEAST_GAP)
        for (length, beam), angle in ((own, self.home.heading - line), (hers, her_angle)):
            room += (length * np.abs(np.sin(angle)) + beam * np.abs(np.cos(angle))) / 2.0
        return room

    def share_kept(self, situation: Situation) -> float:
        """Of the passing distance; less if several ships pass close. 0 if she leaves or the hulls come too close."""
        check = channel_check(situation, self.path(situation))
        if (check and check.distance_to_exit is not None) or (self._distances < self._hull_room(situation)).any():
            return 0.0
        return float(1.0 / (1.0 + np.maximum(situation.traffic.least / self._distances - 1.0, 0.0).sum()))

    def turned_back(self, situation: Situation) -> "Squeeze":
        manoeuvre = _coming_to(situation, self.home.heading, 0.0, self.manoeuvre.new_speed)
        return self if manoeuvre is None else _squeeze(situation, manoeuvre, self.home, self.cause, self)


def _fits(situation: Situation, path: Path, ahead: complex = 0j) -> bool:
    """She is likely to stay inside along `path`, and has a beam to spare from its end until abreast of `ahead`."""
    check = channel_check(situation, path)
    if check and check.probability >= LIKELY_TO_LEAVE:
        return False
    end = complex(path.position[-1])
    if abs(end) >= abs(ahead):
        return True
    check = _straight(situation, end, ahead * (1.0 - abs(end) / abs(ahead)))
    return check is None or check.least_clearance > hull_size(situation.ship.hull)[1]


def _straight(situation: Situation, start: complex, run: complex) -> PathCheck | None:
    time = np.array([0.0, abs(run) / situation.way.speed])
    return channel_check(situation, Path(time, np.array([start, start + run]), np.full(2, cmath.phase(run))))


def _reach(situation: Situation, direction: complex) -> float:
    """How far ahead the channel must be wide enough: until all are past, or until it bends and she with it."""
    time = max((each.tcpa for each in situation.threats), default=0.0)
    reach = situation.way.speed * float(np.clip(time, 0.0, situation.look_ahead))
    check = _straight(situation, 0j, direction * reach)
    if check is None or check.distance_to_exit is None:
        return reach
    return check.distance_to_exit - _BEND_LENGTHS * situation.ship.length


def _coming_to(situation: Situation, heading: float, delay: float, new_speed: float | None) -> Manoeuvre | None:
    change = wrap_signed(heading - situation.way.heading)
    if abs(change) <= _SAME_HEADING:
        return replace(steady(situation, new_speed), way=replace(situation.way, heading=heading))
    rudder = rudder_for(situation.handling, Urgency.UNHURRIED)
    return Fitting(situation, change, new_speed).with_only(rudder, delay)


def _squeeze(
    situation: Situation, manoeuvre: Manoeuvre, home: BaseCourse, cause: Encounter, earlier: Passage | None
) -> Squeeze:
    speed_kept = earlier.manoeuvre.new_speed if earlier and earlier.left_home else None
    phase = Phase.WAITING if manoeuvre.course_change or manoeuvre.new_speed != speed_kept else Phase.HOLDING
    squeeze = Squeeze(situation, manoeuvre, home_after(situation, home, manoeuvre.new_speed), cause, phase)
    squeeze.left_home = bool(earlier and earlier.left_home)
    return squeeze


def _candidates(situation: Situation, home: BaseCourse) -> Iterator[Manoeuvre | None]:
    """Rule 9(a): to starboard first. To port only if no rule speaks against it."""
    delay = 0.0 if situation.way.rate else situation.plan.reaction_time
    sides = [side for side in (STARBOARD, PORT) if not objection(situation, side)] or [STARBOARD]
    for speed in (home.speed, *lower_speeds(situation, home)):
        for side, size in itertools.product(sides, _SIDESTEPS):
            yield _coming_to(situation, home.heading + side * size, delay, speed)
        yield _coming_to(situation, home.heading, 0.0, speed)


def widest_inside(situation: Situation, home: BaseCourse, cause: Encounter, earlier: Passage | None) -> Squeeze | None:
    """None unless the hulls pass well clear with own ship inside the channel."""
    best, best_rank = None, (False, 0.0)
    for manoeuvre in filter(None, _candidates(situation, home)):
        squeeze = _squeeze(situation, manoeuvre, home, cause, earlier)
        if share := squeeze.share_kept(situation):
            # To graze the edge is worse than to pass a little closer.
            fits = not squeeze.going_out or _fits(situation, squeeze.path(situation))
            if (fits, share) > best_rank:
                best, best_rank = squeeze, (fits, _WORTH_MORE * share)
    return best

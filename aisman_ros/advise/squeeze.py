"""In a channel with no room for the passing distance: pass as wide as the channel allows."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from aisman_ros.advise.choosing import LIKELY_TO_LEAVE, home_after
from aisman_ros.advise.manoeuvre import Fitting, Manoeuvre, steady
from aisman_ros.advise.outlook import Path, channel_check
from aisman_ros.advise.passage import Passage, Phase
from aisman_ros.advise.rules import PORT, STARBOARD, objection
from aisman_ros.advise.search import Urgency, lower_speeds, rudder_for
from aisman_ros.advise.situation import Situation
from aisman_ros.advise.way import Home
from aisman_ros.ship.units import DEGREE, Array, wrap_signed
from aisman_ros.traffic.encounter import Encounter
from aisman_ros.waterway.swept import hull_size

_SIDESTEPS = (10.0 * DEGREE, 5.0 * DEGREE)
"""Small, because an error of a few seconds in turning back must not put her ashore."""
_SAME_HEADING = 2.0 * DEGREE
_LEAST_GAP = 10.0
"""Metres between the hulls. They must also be the broader ship's beam apart."""
_WORTH_MORE = 1.15
"""How much wider a later candidate must pass to be preferred."""
_LEG_RESOLUTION = 4.0
"""Seconds."""


class Squeeze(Passage):
    """Out towards the edge and back parallel. The edge says when to turn back, and not the other ship."""

    squeezed = True

    @property
    def going_out(self) -> bool:
        return abs(wrap_signed(self.manoeuvre.new_heading - self.home.heading)) > _SAME_HEADING

    def _time_to_resume(self, situation: Situation) -> float | None:
        """The last moment at which the turn back is likely to keep her inside, or else the first."""
        if not self.going_out:
            return None
        early, late = self.outlook.turn_ends, self.outlook.turn_ends + situation.look_ahead
        if not _fits(situation, self.outlook.sidestep_path(self.home, early)):
            return early
        while late - early > _LEG_RESOLUTION:
            middle = (early + late) / 2.0
            fits = _fits(situation, self.outlook.sidestep_path(self.home, middle))
            early, late = (middle, late) if fits else (early, middle)
        return early

    def path(self, situation: Situation) -> Path:
        return super().path(situation) if self.going_out else self.outlook.path(0.0)

    def _passing_distances(self, situation: Situation) -> Array:
        return self.outlook.distances_along(self.path(situation)) if self.going_out else self.outlook.distances()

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
        """The closest passing over the distance to keep. 0 if she leaves the channel or the hulls come too close."""
        check = channel_check(situation, self.path(situation))
        if (check and check.distance_to_exit is not None) or (self._distances < self._hull_room(situation)).any():
            return 0.0
        return float(np.min(self._distances / situation.traffic.least, initial=1.0))

    def turned_back(self, situation: Situation) -> "Squeeze":
        manoeuvre = _coming_to(situation, self.home.heading, 0.0, self.manoeuvre.new_speed)
        return self if manoeuvre is None else _squeeze(situation, manoeuvre, self.home, self.cause, self)


def _fits(situation: Situation, path: Path) -> bool:
    check = channel_check(situation, path)
    return check is None or check.probability < LIKELY_TO_LEAVE


def _coming_to(situation: Situation, heading: float, delay: float, new_speed: float | None) -> Manoeuvre | None:
    change = wrap_signed(heading - situation.way.heading)
    if abs(change) <= _SAME_HEADING:
        return replace(steady(situation, new_speed), way=replace(situation.way, heading=heading))
    rudder = rudder_for(situation.handling, Urgency.UNHURRIED)
    return Fitting(situation, change, new_speed).with_only(rudder, delay)


def _squeeze(
    situation: Situation, manoeuvre: Manoeuvre, home: Home, cause: Encounter, earlier: Passage | None
) -> Squeeze:
    speed_kept = earlier.manoeuvre.new_speed if earlier and earlier.left_home else None
    phase = Phase.WAITING if manoeuvre.course_change or manoeuvre.new_speed != speed_kept else Phase.HOLDING
    squeeze = Squeeze(situation, manoeuvre, home_after(situation, home, manoeuvre.new_speed), cause, phase, True)
    squeeze.left_home = bool(earlier and earlier.left_home)
    return squeeze


def _candidates(situation: Situation, home: Home) -> Iterator[Manoeuvre | None]:
    """Rule 9(a): to starboard first. To port only if no rule speaks against it."""
    delay = 0.0 if situation.way.rate else situation.plan.reaction_time
    for side in (STARBOARD, PORT):
        if not objection(situation, side) or (side == STARBOARD and objection(situation, PORT)):
            yield from (_coming_to(situation, home.heading + side * size, delay, home.speed) for size in _SIDESTEPS)
    for speed in (home.speed, *lower_speeds(situation, home)):
        yield _coming_to(situation, home.heading, 0.0, speed)


def widest_inside(situation: Situation, home: Home, cause: Encounter, earlier: Passage | None) -> Squeeze | None:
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

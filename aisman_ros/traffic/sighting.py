"""One target seen from own ship at one instant, with nothing remembered."""

import math
from typing import NamedTuple

from aisman_ros.ship.geodesy import Position, convergence, offset
from aisman_ros.ship.hull import NavStatus
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import DEGREE, KNOT, Z90, wrap_signed
from aisman_ros.traffic.cpa import RelativeMotion
from aisman_ros.traffic.encounter import Movement
from aisman_ros.traffic.risk_settings import Thresholds
from aisman_ros.traffic.roles import NOT_UNDER_WAY
from aisman_ros.traffic.target import Target

FASTEST_AT_ANCHOR = 2.0 * KNOT
"""A ship that goes faster is under way, whatever status she has forgotten to change."""
UNKNOWN_LENGTH = 50.0

_STOPPED_BELOW = 0.5 * KNOT
_HEADING_ROUNDING = 0.5 * DEGREE
_MOST_DRIFT_ALLOWANCE = 0.15
"""Of the passing distance. A track that is still heard is corrected long before its velocity error adds up."""
_LEAST_CLOSING = 0.05
"""Of the range. A ship in company, whose range only wavers, does not close."""
_VELOCITY_NOISE = 0.3 * KNOT


class Viewpoint(NamedTuple):
    """Own ship at `now`, `north` and `east` metres on from her last fix at `origin`."""

    now: float
    origin: Position
    north: float
    east: float
    velocity_north: float
    velocity_east: float
    heading: float
    length: float


def viewpoint(now: float, own: OwnState, length: float) -> Viewpoint | None:
    if own.position is None:
        return None
    course = own.course if own.course is not None else own.heading or 0.0
    velocity_north, velocity_east = (own.speed or 0.0) * math.cos(course), (own.speed or 0.0) * math.sin(course)
    age = now - own.time
    heading = course if own.heading is None else own.heading
    return Viewpoint(
        now, own.position, velocity_north * age, velocity_east * age, velocity_north, velocity_east, heading, length
    )


class Sighting(NamedTuple):
    motion: RelativeMotion
    movement: Movement
    range: float
    tcpa: float
    miss: float
    """The least range within the look-ahead."""
    least_distance: float
    required_distance: float
    bearing: float
    aspect: float
    """Our bearing from her bow. It means nothing unless she makes way."""

    def threatens(self, lost: bool, margin: float = 1.0) -> bool:
        """She comes inside `margin` times the required distance within the look-ahead."""
        if self.miss >= margin * self.required_distance:
            return False
        # Rule 7(a): if there is any doubt, risk is deemed to exist.
        in_doubt = self.movement is Movement.UNKNOWN or (lost and self.movement is not Movement.MOORED)
        return in_doubt or self._closes()

    def _closes(self) -> bool:
        # Close aboard, the mere noise in two velocities adds up to a fair share of the range.
        relative_speed = math.hypot(self.motion.velocity_north, self.motion.velocity_east)
        keeps_station = self.range < self.least_distance and relative_speed < _VELOCITY_NOISE
        return self.miss < (0.5 if keeps_station else 1.0 - _LEAST_CLOSING) * self.range


def sight(view: Viewpoint, target: Target, thresholds: Thresholds, in_our_path: bool = False) -> Sighting:
    """`in_our_path` gives a moored ship the full passing distance: one that must be avoided gets a proper berth."""
    # This runs for every target in every decision, and most of them lie still.
    now, origin, own_north, own_east, own_velocity_north, own_velocity_east, own_heading, own_length = view
    movement, age = _movement(target), now - target.time
    north, east = offset(origin, target.position)
    her_north = her_east = heading = 0.0
    if movement is Movement.MAKING_WAY:
        to_plane, speed = convergence(origin, target.position), target.speed or 0.0
        course, heading = (target.course or 0.0) + to_plane, _heading(target) + to_plane
        her_north, her_east = speed * math.cos(course), speed * math.sin(course)
    north, east = north + her_north * age - own_north, east + her_east * age - own_east
    motion = RelativeMotion(north, east, her_north - own_velocity_north, her_east - own_velocity_east)
    tcpa, (clearance, moored_distance, look_ahead) = motion.time_to_closest(), thresholds
    until = 0.0 if tcpa < 0.0 else tcpa if tcpa < look_ahead else look_ahead
    if movement is Movement.MOORED:
        clearance, drift = clearance if in_our_path else moored_distance, 0.0
    else:
        drift = _drift(target, movement, abs(age) + until, clearance)
    least = clearance + (own_length + (target.hull.length or UNKNOWN_LENGTH)) / 2.0
    required = least + math.hypot(Z90 * target.position_sigma, drift)
    true_bearing, distance = math.atan2(east, north), math.hypot(north, east)
    bearing, aspect = wrap_signed(true_bearing - own_heading), wrap_signed(true_bearing + math.pi - heading)
    miss = motion.range_after(until) if until else distance
    return Sighting(motion, movement, distance, tcpa, miss, least, required, bearing, aspect)


def _movement(target: Target) -> Movement:
    if (target.speed or 0.0) < FASTEST_AT_ANCHOR and target.status in NOT_UNDER_WAY:
        return Movement.MOORED
    if target.speed is not None and target.speed < _STOPPED_BELOW:
        # Class B sends no status, and nearly all that lie still are at a berth.
        return Movement.MOORED if target.status is NavStatus.UNKNOWN else Movement.STOPPED
    return Movement.UNKNOWN if target.speed is None or target.course is None else Movement.MAKING_WAY


def _heading(target: Target) -> float:
    """The rules go by heading. AIS rounds it to a degree, and within that her course says more."""
    if target.heading is None or target.course is None:
        return target.heading or target.course or 0.0
    leeway = wrap_signed(target.course - target.heading)
    return target.heading + (leeway if abs(leeway) < _HEADING_ROUNDING else math.copysign(_HEADING_ROUNDING, leeway))


def _drift(target: Target, movement: Movement, time: float, clearance: float) -> float:
    """How far from her predicted position she may have gone, `time` seconds after her report."""
    if movement is Movement.UNKNOWN:
        return clearance
    return min(Z90 * target.velocity_sigma * time, clearance * (1.0 if target.lost else _MOST_DRIFT_ALLOWANCE))

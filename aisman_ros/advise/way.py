"""Own ship's way through the water, steadied against waves and noise, with the current that sets her."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import KNOT, wrap_signed

STEERAGE_WAY = 1.0 * KNOT

_SWING_CURVATURE = 0.03
"""r L / U. Below it she is steady."""
_GYRO_SMOOTHING = 4.0
_COURSE_SMOOTHING = 10.0
_SCATTER_SMOOTHING = 60.0
_CURRENT_SMOOTHING = 20.0
_RECOVERY_LENGTHS = 10.0
"""The distance in which she regains most of the speed that a turn has cost."""
_LONGEST_GAP = 30.0


@dataclass(frozen=True)
class Way:
    """Vectors are north + i east, so that a heading ψ points along exp(i ψ)."""

    heading: float
    speed: float
    cruise_speed: float
    """What she would make on a straight course."""
    rate: float = 0.0
    """0 while she is steady."""
    rudder: float | None = None
    current: complex = 0j

    @property
    def velocity(self) -> complex:
        return cmath.rect(self.speed, self.heading)

    @property
    def steers(self) -> bool:
        return self.speed >= STEERAGE_WAY


class Home(NamedTuple):
    """What she goes back to."""

    heading: float
    speed: float | None
    """None unless she has been slowed."""


def _weight(elapsed: float, smoothing: float) -> float:
    return -math.expm1(-elapsed / smoothing)


class WayFilter:
    def __init__(self) -> None:
        self._time = -math.inf
        self._way = Way(0.0, 0.0, 0.0)
        self._bow = self._rate = self._scatter = 0.0
        self._has_gyro = False

    def update(self, now: float, own: OwnState) -> Way:
        """Without a heading, course over ground stands in for it and no current is seen."""
        has_gyro = own.heading is not None
        bow = own.course or 0.0 if own.heading is None else own.heading
        elapsed = max(0.0, now - self._time)
        if elapsed > _LONGEST_GAP or has_gyro != self._has_gyro:
            elapsed, self._way, self._scatter = math.inf, Way(bow, 0.0, 0.0), 0.0
        weight = _weight(elapsed, _GYRO_SMOOTHING if has_gyro else _COURSE_SMOOTHING)
        self._follow_rate(own.rate, bow, elapsed, weight)
        self._time, self._bow, self._has_gyro = now, bow, has_gyro

        last, length = self._way, own.steering.model.length
        ground = cmath.rect(own.speed or 0.0, own.course or 0.0)
        speed = ((ground - last.current) * cmath.exp(-1j * bow)).real
        if has_gyro and own.water_speed is not None:
            speed = own.water_speed
        run_time = length / max(speed, STEERAGE_WAY)
        swinging = abs(self._rate) > _SWING_CURVATURE / run_time + self._scatter
        lost_speed, current = last.cruise_speed - last.speed, last.current
        if swinging:
            # Her drift in a turn is no current, and the speed that it costs will come back.
            heading, lost_speed = bow, max(0.0, min(last.cruise_speed - speed, speed))
        else:
            heading = bow if last.rate else last.heading + weight * wrap_signed(bow - last.heading)
            lost_speed *= math.exp(-elapsed / (_RECOVERY_LENGTHS * run_time))
            current += _weight(elapsed, _CURRENT_SMOOTHING) * (ground - cmath.rect(speed, bow) - current)
        self._way = Way(heading, speed, speed + lost_speed, self._rate if swinging else 0.0, own.rudder, current)
        return self._way

    def _follow_rate(self, measured: float | None, bow: float, elapsed: float, weight: float) -> None:
        if not elapsed:
            return
        rate = wrap_signed(bow - self._bow) / elapsed if measured is None else measured
        self._rate += weight * (rate - self._rate)
        self._scatter += _weight(elapsed, _SCATTER_SMOOTHING) * (abs(rate - self._rate) - self._scatter)

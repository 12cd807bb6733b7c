"""A target's steadied velocity and her rate of turn, from her reports."""

import math
from collections import deque

from aisman_ros.ship.units import DEGREE, KNOT, wrap_compass, wrap_signed

STEERAGE_WAY = 2.0 * KNOT
"""Below this speed a course over ground is mostly noise, and a change of heading is not the rudder's work."""

_LEAST_NOISE = 0.03**2
"""Variance of a reported velocity, (m/s)²: what rounding to 0.1 kn leaves."""
_FIRST_NOISE = 0.1**2
_NOISE_MEMORY = 0.1
_WANDER = 0.015**2
"""Growth of the variance of a steady ship's true velocity, (m/s)² a second."""
_SURPRISE = 3.0**2
_RATE_WINDOW = 20.0
_LONGEST_GAP = 75.0
_TURN_BEGINS = 6.0 * DEGREE / 60.0
_TURN_ENDS = 3.0 * DEGREE / 60.0
_LEAST_SWING = 1.5 * DEGREE
"""More than one step of a whole-degree heading."""


class TrackMotion:
    """A Kalman filter that learns how noisy her reports are, and lets go of the past when she manoeuvres."""

    def __init__(self) -> None:
        self.course: float | None = None
        self.speed: float | None = None
        self.rate = 0.0
        self._velocity: complex | None = None
        self._innovation = 0j
        self._variance = self._noise = _FIRST_NOISE
        self._directions: deque[tuple[float, float]] = deque(maxlen=16)
        self._by_heading = False

    @property
    def velocity_sigma(self) -> float:
        return math.sqrt(self._variance + _WANDER * _RATE_WINDOW)

    def update(
        self, time: float, step: float, course: float | None, speed: float | None, heading: float | None
    ) -> None:
        self._follow_turn(time, step, course, speed, heading)
        if course is None or speed is None:
            self.course, self.speed, self._velocity = course, speed, None
            return
        velocity = self._steadied(complex(speed * math.cos(course), speed * math.sin(course)), step)
        self._velocity = velocity
        self.speed = abs(velocity)
        self.course = wrap_compass(math.atan2(velocity.imag, velocity.real)) if velocity else course

    def _steadied(self, reported: complex, step: float) -> complex:
        if self._velocity is None:
            self._variance = self._noise
            return reported
        innovation = reported - self._velocity
        variance = self._variance + _WANDER * step
        surprise = abs(innovation) ** 2 / 2.0
        expected = variance + self._noise
        scatter = min(abs(innovation - self._innovation) ** 2 / 4.0, _SURPRISE * expected)
        self._noise = max(_LEAST_NOISE, self._noise + _NOISE_MEMORY * (scatter - self._noise))
        self._innovation = innovation
        if self.rate or surprise > _SURPRISE * expected:
            self._variance = self._noise
            return reported
        gain = variance / expected
        self._variance = variance * (1.0 - gain)
        return self._velocity + gain * innovation

    def _follow_turn(
        self, time: float, step: float, course: float | None, speed: float | None, heading: float | None
    ) -> None:
        directions = self._directions
        direction = course if heading is None else heading
        if direction is None or speed is None or speed < STEERAGE_WAY:
            directions.clear()
            self.rate = 0.0
            return
        if step > _LONGEST_GAP or self._by_heading != (heading is not None):
            directions.clear()
        self._by_heading = heading is not None
        if directions:
            direction = directions[-1][1] + wrap_signed(direction - directions[-1][1])
        directions.append((time, direction))
        while len(directions) > 2 and time - directions[1][0] >= _RATE_WINDOW:
            directions.popleft()
        span, swing = time - directions[0][0], direction - directions[0][1]
        least_swing = max(_LEAST_SWING, 0.0 if self._by_heading else 4.0 * math.sqrt(self._noise) / speed)
        least_rate = _TURN_ENDS if self.rate else _TURN_BEGINS
        self.rate = swing / span if abs(swing) > max(least_swing, least_rate * span) else 0.0

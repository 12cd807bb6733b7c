"""A target's steadied velocity and her rate of turn, from her reports."""

import cmath
import math
from collections import deque

from aisman_ros.ship.measurements import STEADY_COURSE_SPEED
from aisman_ros.ship.units import DEGREE, wrap_compass, wrap_signed

_LEAST_NOISE = 0.03**2
"""Variance of a reported velocity, (m/s)²: what rounding to 0.1 kn leaves."""
_FIRST_NOISE = 0.1**2
_NOISE_MEMORY = 0.1
_WANDER = 0.015**2
"""Growth of the variance of a steady ship's true velocity, (m/s)² a second."""
_WANDER_COUNTED = 40.0
"""Seconds of that growth in `velocity_sigma`, which callers carry minutes ahead."""
_SURPRISE = 3.0**2

_TURN_WINDOW = 25.0
_RATE_WINDOW = 8.0
_LONGEST_GAP = 75.0
_CLOSEST_DIRECTIONS = 1.5
_TURN_BEGINS = 5.0 * DEGREE / 60.0
_TURN_ENDS = 3.0 * DEGREE / 60.0
_LEAST_SWING = 1.5 * DEGREE
"""More than one step of a whole-degree heading."""
_SWING_SIGMAS = 4.0
_FIRST_YAW = (0.5 * DEGREE) ** 2


class _Swing:
    """Her rate of turn. It is 0 unless she has swung further than she usually yaws."""

    def __init__(self) -> None:
        self.rate = 0.0
        self._directions: deque[tuple[float, float]] = deque()
        self._yaw = _FIRST_YAW

    def forget(self) -> None:
        self.rate = 0.0
        self._directions.clear()

    def update(self, time: float, direction: float, variance: float) -> None:
        directions = self._directions
        if directions and time - directions[-1][0] > _LONGEST_GAP:
            self.forget()
        if not directions:
            directions.append((time, direction))
            return
        direction = directions[-1][1] + wrap_signed(direction - directions[-1][1])
        if time - directions[-1][0] >= _CLOSEST_DIRECTIONS:
            directions.append((time, direction))
            self._learn_yaw()
        while len(directions) > 2 and time - directions[1][0] >= _TURN_WINDOW:
            directions.popleft()
        span, swing = time - directions[0][0], direction - directions[0][1]
        least_swing = max(_LEAST_SWING, _SWING_SIGMAS * math.sqrt(max(self._yaw, variance)))
        if self.rate:
            least_swing = max(_LEAST_SWING, least_swing / 2.0)
        if abs(swing) <= max(least_swing, (_TURN_ENDS if self.rate else _TURN_BEGINS) * span):
            self.rate = 0.0
            return
        since, then = next((past for past in reversed(directions) if time - past[0] >= _RATE_WINDOW), directions[0])
        self.rate = (swing / span + (direction - then) / (time - since)) / 2.0

    def _learn_yaw(self) -> None:
        """From how far a direction lies off the line between its neighbours, which a steady turn leaves at 0."""
        directions = self._directions
        if len(directions) >= 3:
            (first_time, first), (time, middle), (last_time, last) = directions[-3], directions[-2], directions[-1]
            off = middle - first - (last - first) * (time - first_time) / (last_time - first_time)
            self._yaw += _NOISE_MEMORY * (min(off**2 / 1.5, _SURPRISE * max(self._yaw, _FIRST_YAW)) - self._yaw)


class TrackMotion:
    """A Kalman filter that learns how noisy her reports are, and lets go of the past when she manoeuvres."""

    def __init__(self) -> None:
        self.course: float | None = None
        self.speed: float | None = None
        self._velocity: complex | None = None
        self._innovation = 0j
        self._variance = self._noise = _FIRST_NOISE
        self._swing = _Swing()
        self._by_heading = False

    @property
    def rate(self) -> float:
        return self._swing.rate

    @property
    def velocity_sigma(self) -> float:
        return math.sqrt(self._variance + _WANDER * _WANDER_COUNTED)

    def update(
        self, time: float, step: float, course: float | None, speed: float | None, heading: float | None
    ) -> None:
        self._follow_turn(time, course, speed, heading)
        if course is None or speed is None:
            self.course, self.speed, self._velocity = course, speed, None
            return
        velocity = self._velocity = self._steadied(cmath.rect(speed, course), step)
        self.speed = abs(velocity)
        self.course = wrap_compass(cmath.phase(velocity)) if velocity else course

    def _follow_turn(self, time: float, course: float | None, speed: float | None, heading: float | None) -> None:
        by_heading, direction = heading is not None, course if heading is None else heading
        if direction is None or speed is None or speed < STEADY_COURSE_SPEED or by_heading != self._by_heading:
            self._swing.forget()
        self._by_heading = by_heading
        if direction is not None and speed is not None and speed >= STEADY_COURSE_SPEED:
            self._swing.update(time, direction, 0.0 if by_heading else self._noise / speed**2)

    def _steadied(self, reported: complex, step: float) -> complex:
        if self._velocity is None:
            self._variance = self._noise
            return reported
        swing = self.rate * step
        expected = self._velocity * cmath.exp(1j * swing)
        variance = self._variance + _WANDER * step + abs(swing * expected) ** 2
        innovation, spread = reported - expected, variance + self._noise
        # Noise alternates from report to report, and a manoeuvre does not.
        scatter = min(abs(innovation - self._innovation) ** 2 / 4.0, _SURPRISE * (self._variance + self._noise))
        self._noise = max(_LEAST_NOISE, self._noise + _NOISE_MEMORY * (scatter - self._noise))
        self._innovation = innovation
        if abs(innovation) ** 2 / 2.0 > _SURPRISE * spread:
            self._variance = self._noise
            return reported
        gain = variance / spread
        self._variance = variance * (1.0 - gain)
        return expected + gain * innovation

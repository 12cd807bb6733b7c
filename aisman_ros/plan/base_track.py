"""What own ship goes back to: the route where it follows one, and otherwise the course that it had."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from aisman_ros.chart.route_progress import TrackAhead
from aisman_ros.navigation.water_motion import STEERAGE_WAY, WaterMotion
from aisman_ros.ship.geodesy import Position, offset
from aisman_ros.ship.units import DEGREE, Array
from aisman_ros.turn.tracks import Vectors

INTERCEPT = 30.0 * DEGREE
"""The largest angle at which own ship is led back to a route's track."""

_ALONG_ROUTE = 45.0 * DEGREE
_FAR = 200_000.0


class BaseCourse(NamedTuple):
    """As it was when the first manoeuvre was advised."""

    position: Position
    heading: float
    course: float
    """Over ground."""
    on_route: bool
    speed: float | None = None
    """Through the water. It is None unless own ship has been slowed."""

    @classmethod
    def present(cls, position: Position, way: WaterMotion, track: TrackAhead | None) -> "BaseCourse":
        course = cmath.phase(way.velocity + way.current)
        on_route = track is not None and math.cos(course - track.course) > math.cos(_ALONG_ROUTE)
        return cls(position, way.heading, course, on_route)


class BaseTrack:
    """The base course as a line over ground, in metres from own ship. Beyond the end of a route it runs straight on."""

    def __init__(self, base: BaseCourse, position: Position, way: WaterMotion, track: TrackAhead | None) -> None:
        self.route = track if base.on_route else None
        self.speed = max(base.speed or way.cruise_speed, STEERAGE_WAY)
        self._heading, self._current = base.heading, way.current
        if self.route:
            points = self.route.points
        else:
            ahead = cmath.rect(1.0, base.course)
            abeam = 1j * ahead * (complex(*offset(position, base.position)) / ahead).imag
            points = np.array([abeam, abeam + ahead])
        ahead_of_each = np.diff(points) / np.abs(np.diff(points))
        self._points = np.append(points, points[-1] + _FAR * ahead_of_each[-1])
        self._ahead = np.append(ahead_of_each, ahead_of_each[-1])
        self._along = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(self._points)))])

    def locate(self, points: Vectors) -> tuple[Array, Array]:
        """The distance along the track, and the distance to starboard of it."""
        relative = (points[..., None] - self._points[:-1]) / self._ahead
        foot = relative.real.clip(0.0, np.diff(self._along))
        leg = np.abs(relative - foot).argmin(axis=-1)
        nearest = np.take_along_axis(relative, leg[..., None], axis=-1)[..., 0]
        return np.maximum(self._along[leg] + nearest.real, 0.0), nearest.imag

    def direction(self, along: Array) -> Vectors:
        ahead: Vectors = self._ahead[np.searchsorted(self._along[1:-1], along, side="right")]
        return ahead

    def place(self, along: Array, cross_track: Array | float) -> Vectors:
        # The farther from the track, the wider a corner is rounded. A line inside it would otherwise run backwards.
        span = 1.5 * np.abs(cross_track) + 1.0
        before, on_track, after = (np.interp(along + step * span, self._along, self._points) for step in (-1, 0, 1))
        point: Vectors = on_track + 1j * np.exp(1j * np.angle(after - before)) * cross_track
        return point

    def heading(self, points: Vectors, angle: Array | float = 0.0) -> Array:
        """The heading that makes good the track abeam of `points`, or a course at `angle` to it."""
        if not self.route:
            return np.full(points.shape, self._heading)
        return self.heading_for(self.direction(self.locate(points)[0]) * np.exp(1j * angle))

    def heading_for(self, direction: Vectors) -> Array:
        crab = np.arcsin(np.clip((self._current / direction).imag / self.speed, -0.7, 0.7))
        heading: Array = np.angle(direction) - crab
        return heading

    def velocity(self, heading: Array) -> Vectors:
        """Over ground, at the base speed."""
        velocity: Vectors = self.speed * np.exp(1j * heading) + self._current
        return velocity

"""Own ship's state from whichever sensors are alive, with what is known of her steering."""

import math
from collections.abc import Iterator

from aisman_ros.identify.online.learner import SteeringLearner
from aisman_ros.identify.online.settings import LearningSettings
from aisman_ros.navigation.own_station import VDO_SOURCE, OwnStation, Vdo
from aisman_ros.navigation.sensor_selection import SensorSelector
from aisman_ros.navigation.sensor_settings import SensorSettings
from aisman_ros.ship.geodesy import Position, moved
from aisman_ros.ship.hull import is_same_length
from aisman_ros.ship.learned import LearnedShip
from aisman_ros.ship.measurements import ActiveWaypoint, Measurement, Quantity
from aisman_ros.ship.own_settings import ShipSettings
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import KNOT

_NEEDED = (Quantity.POSITION, Quantity.COURSE, Quantity.SPEED)
_WANTED = (Quantity.HEADING, Quantity.RATE, Quantity.RUDDER)
_WAYPOINT_LIFE = 30.0
_STOPPED = 1.0 * KNOT


class OwnShip:
    def __init__(
        self, ship: ShipSettings, sensors: SensorSettings, learning: LearningSettings, learned: LearnedShip | None
    ) -> None:
        self._ship = ship
        self._sensors = sensors
        self.learner = SteeringLearner(ship, learning, learned)
        self.forget_readings()

    def hear_vdo(self, vdo: Vdo) -> None:
        """Call it before the readings of that VDO, which are used only if it is own ship's."""
        self.station.hear(vdo)
        self._vdo_is_ours = vdo.mmsi == self.station.mmsi

    def select(self, measurement: Measurement, time: float) -> Measurement | None:
        """Takes a reading in, and returns it if the learner should have it."""
        if measurement.source == VDO_SOURCE and not self._vdo_is_ours:
            return None
        accepted = self.selector.accept(measurement, time)
        if accepted is None or accepted.quantity is Quantity.POSITION:
            return None
        return None if self.selector.dispute(accepted.quantity, time) else accepted

    def feed(self, measurement: Measurement) -> None:
        if selected := self.select(measurement, measurement.time):
            self.learner.feed(selected)

    def forget_readings(self) -> None:
        self.selector = SensorSelector(self._sensors)
        self.station = OwnStation(self._ship.mmsi, self.selector)
        self.waypoint: ActiveWaypoint | None = None
        self._vdo_is_ours = True

    def _believed(self, quantity: Quantity, now: float) -> float | None:
        return None if self.selector.dispute(quantity, now) else self.selector.number(quantity, now)

    def _fault(self, quantity: Quantity, now: float) -> str | None:
        return self.selector.dispute(quantity, now) or self.selector.loss(quantity, now)

    def _position(self, now: float, course: float | None, speed: float | None, bow: float | None) -> Position | None:
        """Of the hull's centre, run on to `now`."""
        channel = self.selector.chosen(Quantity.POSITION, now)
        if channel is None or not isinstance(channel.latest.value, Position):
            return None
        if course is None or speed is None or bow is None:
            return channel.latest.value
        run, aft = speed * (now - channel.time), self._sensors.antenna_forward
        north, east = run * math.cos(course) - aft * math.cos(bow), run * math.sin(course) - aft * math.sin(bow)
        return moved(channel.latest.value, north, east)

    def _caveats(self, now: float, heading: float | None, learned_length: float) -> Iterator[str]:
        yield from filter(None, (self._fault(quantity, now) for quantity in _WANTED))
        if (fix := self.selector.chosen(Quantity.POSITION, now)) and fix.latest.time != fix.time:
            yield f"The stamps of {fix.latest.source} are not on this computer's clock: its age is unknown."
        if heading is None:
            yield "No heading: course over ground stands in for it."
        if not is_same_length(learned_length, self._ship.length):
            yield f"The ship file is of a {learned_length:g} m ship, but ship.length_m is {self._ship.length:g}."

    def state(self, now: float) -> OwnState:
        self.station.review(now)
        speed, course = self.selector.number(Quantity.SPEED, now), self.selector.number(Quantity.COURSE, now)
        heading, rate, rudder = (self._believed(quantity, now) for quantity in _WANTED)
        if course is None and speed is not None and speed < _STOPPED:
            # Receivers leave the course empty when the ship lies still.
            course = heading or 0.0
        position = self._position(now, course, speed, course if heading is None else heading)
        problems = [
            self._fault(quantity, now) or f"Own {quantity.value} has not been received."
            for quantity, value in zip(_NEEDED, (position, course, speed), strict=True)
            if value is None or self.selector.dispute(quantity, now)
        ]
        water_speed = self.selector.number(Quantity.WATER_SPEED, now)
        known_speed = next(each for each in (water_speed, speed, self._ship.service_speed) if each is not None)
        steering = self.learner.estimate(max(known_speed, _STOPPED))
        return OwnState(
            now, position, course, speed, steering, heading, rate, rudder, water_speed,
            (*problems, *self.station.problems(now)), tuple(self._caveats(now, heading, steering.model.length)),
            mmsi=self.station.mmsi,
            waypoint=self.waypoint if self.waypoint and abs(now - self.waypoint.time) <= _WAYPOINT_LIFE else None,
        )  # fmt: skip

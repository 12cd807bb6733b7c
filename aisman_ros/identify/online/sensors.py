"""Own ship's steering sensors: their recent past, their present state and their faults."""

import math

import numpy as np

from aisman_ros.identify.online.history import History
from aisman_ros.identify.online.sensor_checks import Agreement, FrozenHeading, FrozenRudder, Verdict
from aisman_ros.identify.online.watch import ManoeuvreWatch
from aisman_ros.identify.yaw.stretches import Log
from aisman_ros.ship.measurements import Quantity
from aisman_ros.ship.series import Series
from aisman_ros.ship.steering import SteeringModel
from aisman_ros.ship.units import DEGREE, wrap_signed

_SILENT_AFTER = 15.0
_RATE_STANDS_IN_AFTER = 5.0
_ASTERN = 135.0 * DEGREE
"""Between heading and course over ground."""


class SteeringSensors:
    def __init__(self, model: SteeringModel, usual_speed: float, least_turn: float) -> None:
        self.model, self.speed, self._rudder = model, usual_speed, 0.0
        self.watch = ManoeuvreWatch(least_turn)
        self.time = -math.inf
        self._heard = dict.fromkeys(Quantity, -math.inf)
        self._headings, self._rudders, self._speeds, self._courses = History(), History(), History(), History()
        self._heading = self._rate = self._turned = self._course = 0.0
        self._rate_since = -math.inf
        self._goes_astern = False
        self._rate_check, self._course_check = Agreement(5.0 * DEGREE), Agreement(10.0 * DEGREE)
        self._heading_check, self._rudder_check = FrozenHeading(), FrozenRudder()

    def see(self, time: float, quantity: Quantity, value: float) -> None:
        self.time = max(self.time, time)
        if time < self._heard[quantity]:
            return
        if quantity is Quantity.HEADING:
            self._see_heading(time, value)
        elif quantity is Quantity.RATE:
            self._see_rate(time, value)
        elif quantity is Quantity.RUDDER:
            self._see_rudder(time, value)
        elif quantity is Quantity.COURSE:
            self._see_course(time, value)
        elif quantity is Quantity.WATER_SPEED:
            self._see_speed(time, value)
        elif not self.hears(Quantity.WATER_SPEED):
            self._see_speed(time, -value if self._goes_astern and self.hears(Quantity.COURSE) else value)
        self._heard[quantity] = time

    def hears(self, quantity: Quantity) -> bool:
        return self.time - self._heard[quantity] <= _SILENT_AFTER

    def log(self, since: float) -> Log:
        speed = self._speeds.since(since)
        if not len(speed.time):
            speed = Series(np.array([since]), np.array([self.speed]))
        heading, rudder, course = (history.since(since) for history in (self._headings, self._rudders, self._courses))
        return Log(heading, rudder, speed, course, over_ground=not self.hears(Quantity.WATER_SPEED))

    def forget_before(self, time: float) -> None:
        for history in (self._headings, self._rudders, self._speeds, self._courses):
            history.forget_before(time)

    @property
    def heading_is_mirrored(self) -> bool:
        return self._course_check.verdict is Verdict.MIRRORED

    def warnings(self) -> list[str]:
        rate = self._rate_check.verdict if self.hears(Quantity.RATE) else Verdict.AGREE
        is_frozen = self._heading_check.is_frozen and self.hears(Quantity.HEADING)
        faults = (
            (is_frozen, "The heading is frozen: it stays exactly the same while she must be turning."),
            (self._rudder_check.is_frozen, "The rudder angle is frozen: it stays exactly the same while she swings."),
            (
                self.heading_is_mirrored,
                "The gyro's sign is mirrored: the heading turns against the course over ground.",
            ),
            (
                rate is Verdict.MIRRORED and not self.heading_is_mirrored,
                "The sign of the gyro's rate of turn is mirrored: it runs against the heading, and is not used.",
            ),
            (rate is Verdict.DIFFER and not is_frozen, "The rate of turn disagrees with the heading, and is not used."),
        )
        return [message for holds, message in faults if holds]

    def _see_heading(self, time: float, heading: float) -> None:
        recent = self._headings.recent_median()
        turns = 0 if recent is None else round((recent - heading) / math.tau)
        if not self._keep_heading(time, heading + math.tau * turns):
            return
        helm = self._rudder + self.model.rudder_offset if self.hears(Quantity.RUDDER) else 0.0
        self._heading_check.see(time, heading, helm, max(self.speed, 0.0) / self.model.length, self._turned)
        if self.hears(Quantity.RATE):
            turned = self._turned + self._rate * (time - self._heard[Quantity.RATE])
            self._rate_check.see(time, self._heading, turned)

    def _keep_heading(self, time: float, heading: float) -> bool:
        self._heading = heading
        if is_kept := self._headings.add(time, heading):
            steady = self._headings.recent_median() or 0.0
            self.watch.see(time, steady)
            self._rudder_check.see(self._rudder if self.hears(Quantity.RUDDER) else math.nan, steady)
        return is_kept

    def _see_rate(self, time: float, rate: float) -> None:
        turn = 0.0
        if self.hears(Quantity.RATE):
            turn = (rate + self._rate) / 2.0 * (time - self._heard[Quantity.RATE])
        else:
            self._rate_since = time
        self._rate, self._turned = rate, self._turned + turn
        if self._rate_check.verdict is not Verdict.AGREE:
            return
        last_heading = self._heard[Quantity.HEADING]
        if time - self._rate_since > _RATE_STANDS_IN_AFTER and time - last_heading > _SILENT_AFTER:
            self._keep_heading(time, self._heading + turn)

    def _see_rudder(self, time: float, rudder: float) -> None:
        self._rudders.add(time, rudder)
        self._rudder = rudder

    def _see_speed(self, time: float, speed: float) -> None:
        if self._speeds.add(time, speed):
            self.speed = self._speeds.recent_median() or 0.0

    def _see_course(self, time: float, course: float) -> None:
        self._course += wrap_signed(course - self._course)
        if self.hears(Quantity.HEADING) and self._courses.add(time, course):
            self._course_check.see(time, self._heading, self._course)
            self._goes_astern = abs(wrap_signed(course - self._heading)) > _ASTERN and not self.heading_is_mirrored

#!/usr/bin/env python3
"""A small autopilot that follows aisman's advice and the route. It shows the messages in use; it is not for a ship.

    python3 examples/autopilot.py --ros-args -p use_sim_time:=true

It needs rclpy and aisman_interfaces. Angles are in radians: headings clockwise from north, rudder and rate of turn
positive to starboard. It steers and leaves the engine alone.
"""

import contextlib
import math
import sys

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from sensor_msgs.msg import Imu
from std_msgs.msg import Float64

try:
    from aisman_interfaces.msg import Advisory, OwnShip, Route
except ImportError:
    sys.exit("This example needs aisman_interfaces: build it with `./run messages`, or with colcon.")

HEADING_GAIN = 2.0
DAMPING_RATIO = 1.0
COURSE_KEEPING_RUDDER = math.radians(10.0)
STEEPEST_APPROACH = math.radians(30.0)
AIM_LENGTHS = 6.0
"""The autopilot aims at the track this many ship lengths ahead."""
DRIFT_GAIN = 0.02
"""The share of each advisory in the mean drift angle."""


def limited(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))


class Autopilot(Node):
    def __init__(self) -> None:
        super().__init__("example_autopilot")
        self._advisory: Advisory | None = None
        self._had_advice = False
        self._ordered_heading: float | None = None
        self._rudder_limit = COURSE_KEEPING_RUDDER
        self._rate_gain = self._drift = 0.0
        self._turning_at: tuple[str, int] | None = None
        self._rudder = self.create_publisher(Float64, "rudder_order", 1)
        self.create_subscription(Advisory, "aisman/typed/advisory", self._on_advisory, 1)
        self.create_subscription(Imu, "imu/data", self._steer, qos_profile_sensor_data)

    def _on_advisory(self, advisory: Advisory) -> None:
        self._advisory = advisory
        if advisory.valid:
            self._tune(advisory.own)

    def _tune(self, own: OwnShip) -> None:
        """With δ = Kp e − Kd r, Nomoto's T ṙ + r = K δ has the damping ratio ζ = (1 + K Kd) / (2 √(K Kp T))."""
        K, T = own.indices.k, own.indices.t
        if K > 0.0 and T > 0.0:
            self._rate_gain = max(0.0, (2.0 * DAMPING_RATIO * math.sqrt(K * HEADING_GAIN * T) - 1.0) / K)
        # A route's courses are over ground, so the heading must allow for the current.
        if math.isfinite(drift := own.motion.course - own.motion.heading):
            self._drift += DRIFT_GAIN * (math.remainder(drift, math.tau) - self._drift)

    def _age(self) -> float | None:
        """None when the advice is invalid or has expired. An advisor that has died sends no farewell."""
        if self._advisory is None or not self._advisory.valid:
            return None
        now = self.get_clock().now().nanoseconds
        stamp, end = (Time.from_msg(at).nanoseconds for at in (self._advisory.header.stamp, self._advisory.valid_until))
        # A stamp far ahead is from before the clock was set back.
        return max(0.0, (now - stamp) * 1e-9) if abs(now - stamp) <= end - stamp else None

    def _follow_advice(self) -> None:
        advisory, age = self._advisory, self._age()
        if age is None and self._had_advice:
            self.get_logger().warning("No valid advice: keeping the heading last ordered.", throttle_duration_sec=5.0)
        self._had_advice = age is not None
        if advisory is None or age is None:
            return
        if not advisory.helm_suffices:
            self.get_logger().warning("The helm alone is not enough: call the officer.", throttle_duration_sec=5.0)
        if advisory.has_plan:
            # Until its wheel-over, a plan counts on the present heading.
            if advisory.plan.time_to_wheel_over <= age:
                self._order(advisory.plan.new_heading, advisory.plan.rudder)
        elif advisory.has_route and advisory.status in (Advisory.STATUS_CLEAR, Advisory.STATUS_STAND_ON):
            self._follow_route(advisory.route, advisory.own.length, age)

    def _follow_route(self, route: Route, length: float, age: float) -> None:
        waypoint = (route.name, route.next.waypoint_index)
        # NaN, where the waypoint has no turn, is never due.
        if route.next.time_to_wheel_over <= age:
            self._turning_at = waypoint
        if self._turning_at == waypoint:
            self._order(route.next.new_course - self._drift, route.next.rudder)
        else:
            approach = limited(math.atan2(route.cross_track, AIM_LENGTHS * length), STEEPEST_APPROACH)
            self._order(route.track_course - approach - self._drift, COURSE_KEEPING_RUDDER)

    def _order(self, heading: float, rudder: float) -> None:
        """A plan that holds the heading has no rudder, and keeping a heading still needs some."""
        self._ordered_heading = heading
        self._rudder_limit = abs(rudder) if abs(rudder) > 0.0 else COURSE_KEEPING_RUDDER

    def _steer(self, gyro: Imu) -> None:
        # REP-103's yaw runs anticlockwise from east.
        q = gyro.orientation
        yaw = math.atan2(2.0 * (q.w * q.z + q.x * q.y), 1.0 - 2.0 * (q.y**2 + q.z**2))
        heading, rate = math.pi / 2.0 - yaw, -gyro.angular_velocity.z
        if self._ordered_heading is None:
            self._ordered_heading = heading
        self._follow_advice()
        error = math.remainder(self._ordered_heading - heading, math.tau)
        self._rudder.publish(Float64(data=limited(HEADING_GAIN * error - self._rate_gain * rate, self._rudder_limit)))


def main() -> None:
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Autopilot())
    rclpy.try_shutdown()


if __name__ == "__main__":
    main()

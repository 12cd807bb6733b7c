#!/usr/bin/env python3
"""A small autopilot that follows aisman's advice. It shows how to use the typed topics; it is not for a real ship.

    python3 examples/autopilot.py --ros-args -p use_sim_time:=true

It needs only rclpy and standard messages. Angles are in radians: headings clockwise from north, rudder and rate
of turn positive to starboard. It steers and leaves the engine alone.
"""

import contextlib
import math

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Float64

HEADING_GAIN = 2.0
DAMPING_RATIO = 1.0
COURSE_KEEPING_RUDDER = math.radians(10.0)


def named(message: JointState) -> dict[str, float]:
    """By name, never by position: later versions may add numbers."""
    return dict(zip(message.name, message.position, strict=True))


class Autopilot(Node):
    def __init__(self) -> None:
        super().__init__("example_autopilot")
        self._bounds: JointState | None = None
        self._had_advice = False
        self._ordered_heading: float | None = None
        self._rudder_limit = COURSE_KEEPING_RUDDER
        self._rate_gain = 0.0
        self._rudder = self.create_publisher(Float64, "rudder_order", 1)
        self.create_subscription(JointState, "aisman/advisory/bounds", self._on_bounds, 1)
        self.create_subscription(JointState, "aisman/own_ship/indices", self._on_indices, 1)
        self.create_subscription(Imu, "imu/data", self._steer, qos_profile_sensor_data)

    def _on_bounds(self, message: JointState) -> None:
        self._bounds = message

    def _on_indices(self, message: JointState) -> None:
        """With δ = Kp e − Kd r, Nomoto's T ṙ + r = K δ has the damping ratio ζ = (1 + K Kd) / (2 √(K Kp T))."""
        indices = named(message)
        K, T = indices["K"], indices["T"]
        self._rate_gain = max(0.0, (2.0 * DAMPING_RATIO * math.sqrt(K * HEADING_GAIN * T) - 1.0) / K)

    def _advice(self) -> dict[str, float] | None:
        """None when it is invalid or has expired. An advisor that has died sends no farewell."""
        if self._bounds is None:
            return None
        advice = named(self._bounds)
        age = (self.get_clock().now().nanoseconds - Time.from_msg(self._bounds.header.stamp).nanoseconds) * 1e-9
        # A stamp far ahead is from before the clock was set back.
        if not advice["valid"] or abs(age) > advice["valid_for"]:
            return None
        return advice | {"time_to_wheel_over": advice["time_to_wheel_over"] - max(age, 0.0)}

    def _follow_advice(self) -> None:
        advice = self._advice()
        if advice is None and self._had_advice:
            self.get_logger().warning("No valid advice: keeping the heading last ordered.", throttle_duration_sec=5.0)
        self._had_advice = advice is not None
        if advice and not advice["helm_suffices"]:
            self.get_logger().warning(
                "The helm alone will not keep clear: call the officer.", throttle_duration_sec=5.0
            )
        # While no manoeuvre is advised, its numbers are all 0.
        if advice and advice["rudder_max"] > 0.0 and advice["time_to_wheel_over"] <= 0.0:
            self._ordered_heading = advice["new_heading"]
            self._rudder_limit = abs(advice["rudder"])

    def _steer(self, gyro: Imu) -> None:
        # REP-103's yaw runs anticlockwise from east.
        q = gyro.orientation
        yaw = math.atan2(2.0 * (q.w * q.z + q.x * q.y), 1.0 - 2.0 * (q.y**2 + q.z**2))
        heading, rate = math.pi / 2.0 - yaw, -gyro.angular_velocity.z
        if self._ordered_heading is None:
            self._ordered_heading = heading
        self._follow_advice()
        error = math.remainder(self._ordered_heading - heading, math.tau)
        wanted = HEADING_GAIN * error - self._rate_gain * rate
        self._rudder.publish(Float64(data=max(-self._rudder_limit, min(self._rudder_limit, wanted))))


def main() -> None:
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Autopilot())
    rclpy.try_shutdown()


if __name__ == "__main__":
    main()

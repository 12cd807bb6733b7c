"""Own ship's measurements from ROS sensor messages, whether rclpy or rosbags made them."""

import math
from typing import Any

from aisman_ros.navigation.sensor_settings import SensorSettings
from aisman_ros.ship.frames import ImuFrame, VelocityFrame
from aisman_ros.ship.geodesy import Position
from aisman_ros.ship.measurements import Measurement, Quantity
from aisman_ros.ship.units import wrap_compass

NOT_PROVIDED = -1.0
"""As the first element of a covariance, says that the sensor does not measure that quantity."""

_NO_FIX = -1
_STATUS_NOT_SET = -2
_QUATERNION_NORM_TOLERANCE = 0.1
_FASTEST_SPEED = 100.0
_FASTEST_RATE = math.tau

Readings = dict[Quantity, float | Position]


def _yaw(orientation: Any) -> float | None:
    """None unless it is a rotation: drivers leave a quaternion that they do not measure at zero."""
    x, y, z, w = orientation.x, orientation.y, orientation.z, orientation.w
    if not abs(math.hypot(x, y, z, w) - 1.0) <= _QUATERNION_NORM_TOLERANCE:
        return None
    return math.atan2(2.0 * (w * z + x * y), w * w + x * x - y * y - z * z)


def _turning(yaw: float | None, yaw_rate: float | None, frame: ImuFrame) -> Readings:
    is_ned = frame is ImuFrame.NED
    readings: Readings = {}
    if yaw is not None:
        readings[Quantity.HEADING] = wrap_compass(yaw if is_ned else math.pi / 2.0 - yaw)
    if yaw_rate is not None and abs(yaw_rate) <= _FASTEST_RATE:
        readings[Quantity.RATE] = float(yaw_rate if is_ned else -yaw_rate)
    return readings


def _imu(message: Any, frame: ImuFrame) -> Readings:
    yaw = None if message.orientation_covariance[0] == NOT_PROVIDED else _yaw(message.orientation)
    has_rate = message.angular_velocity_covariance[0] != NOT_PROVIDED
    return _turning(yaw, message.angular_velocity.z if has_rate else None, frame)


def _rudder(message: Any, joint: str) -> Readings:
    angle = dict(zip(message.name, message.position, strict=False)).get(joint, math.nan)
    return {Quantity.RUDDER: float(angle)} if abs(angle) <= math.pi else {}


def _fix(message: Any) -> Readings:
    latitude, longitude, status = message.latitude, message.longitude, message.status.status
    # Since Jazzy a driver that never sets the status sends "unknown" with good positions.
    is_blank = status == _STATUS_NOT_SET and latitude == longitude == 0.0
    if status == _NO_FIX or is_blank or not (abs(latitude) <= 90.0 and abs(longitude) <= 180.0):
        return {}
    return {Quantity.POSITION: Position.from_degrees(latitude, longitude)}


def _velocity(linear: Any, frame: VelocityFrame, heading: float | None) -> Readings:
    speed = math.hypot(linear.x, linear.y)
    if not speed <= _FASTEST_SPEED:
        return {}
    readings: Readings = {Quantity.SPEED: speed}
    if frame is VelocityFrame.ENU and speed:
        readings[Quantity.COURSE] = wrap_compass(math.atan2(linear.x, linear.y))
    elif heading is not None:
        readings[Quantity.COURSE] = wrap_compass(heading - (math.atan2(linear.y, linear.x) if speed else 0.0))
    return readings


def _odometry(message: Any) -> Readings:
    """The twist is in the body frame. The position is in metres from an unknown origin, and so no fix."""
    yaw = None if message.pose.covariance[0] == NOT_PROVIDED else _yaw(message.pose.pose.orientation)
    if message.twist.covariance[0] == NOT_PROVIDED:
        return _turning(yaw, None, ImuFrame.ENU)
    twist = message.twist.twist
    heading = None if yaw is None else math.pi / 2.0 - yaw
    return _turning(yaw, twist.angular.z, ImuFrame.ENU) | _velocity(twist.linear, VelocityFrame.BODY, heading)


def measurements_from(message: Any, time: float, sensors: SensorSettings, heading: float | None) -> list[Measurement]:
    """What an Imu, JointState, NavSatFix, Odometry or TwistStamped holds. NaN and impossible values give nothing.

    A TwistStamped in the body frame gives a course only with `heading`, the latest one known.
    """
    if hasattr(message, "orientation_covariance"):
        source, readings = "imu", _imu(message, sensors.imu_frame)
    elif hasattr(message, "effort"):
        source, readings = "joint_states", _rudder(message, sensors.rudder_joint)
    elif hasattr(message, "latitude"):
        source, readings = "fix", _fix(message)
    elif hasattr(message, "child_frame_id"):
        source, readings = "odom", _odometry(message)
    else:
        source, readings = "vel", _velocity(message.twist.linear, sensors.velocity_frame, heading)
    return [Measurement(time, quantity, value, source) for quantity, value in readings.items()]


def stamp_of(message: Any) -> float | None:
    """The header's time in seconds. None where there is no header, or its stamp was left at zero."""
    if not hasattr(message, "header"):
        return None
    stamp = message.header.stamp
    time = float(stamp.sec + stamp.nanosec * 1e-9)
    return time if time > 0.0 else None

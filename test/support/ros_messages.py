"""Sensor messages as rosbags makes them, for tests that need no ROS."""

import math

import numpy as np
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

STORE = get_typestore(Stores.ROS2_HUMBLE)
STORE.register(get_types_from_msg("std_msgs/Header header\nstring sentence", "nmea_msgs/msg/Sentence"))


def make(name, *fields):
    return STORE.types[name.replace("/", "/msg/")](*fields)


def header(time, frame=""):
    return make("std_msgs/Header", make("builtin_interfaces/Time", int(time), int(time % 1 * 1e9)), frame)


def _vector(x=0.0, y=0.0, z=0.0):
    return make("geometry_msgs/Vector3", x, y, z)


def _rotation(yaw):
    return make("geometry_msgs/Quaternion", 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))


def _covariance(value):
    return np.array([-1.0 if value is None else 0.0] + [0.0] * 8)


def imu(time, yaw, yaw_rate):
    turning = _rotation(yaw or 0.0), _covariance(yaw), _vector(z=yaw_rate or 0.0), _covariance(yaw_rate)
    return make("sensor_msgs/Imu", header(time), *turning, _vector(), _covariance(None))


def joints(time, **angles):
    positions = np.array(list(angles.values()), dtype=float)
    return make("sensor_msgs/JointState", header(time), list(angles), positions, np.array([]), np.array([]))


def fix(time, latitude, longitude, status=0):
    state = make("sensor_msgs/NavSatStatus", status, 1)
    return make("sensor_msgs/NavSatFix", header(time), state, latitude, longitude, 0.0, np.zeros(9), 0)


def twist(time, x, y, frame=""):
    return make(
        "geometry_msgs/TwistStamped", header(time, frame), make("geometry_msgs/Twist", _vector(x, y), _vector())
    )


def odometry(time, yaw, yaw_rate, x, y, frame="map", child="base_link"):
    pose = make("geometry_msgs/Pose", make("geometry_msgs/Point", 0.0, 0.0, 0.0), _rotation(yaw))
    motion = make("geometry_msgs/Twist", _vector(x, y), _vector(z=yaw_rate))
    return make(
        "nav_msgs/Odometry",
        header(time, frame),
        child,
        make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
        make("geometry_msgs/TwistWithCovariance", motion, np.zeros(36)),
    )


def text(data):
    return make("std_msgs/String", data)


def sentence(time, line):
    return make("nmea_msgs/Sentence", header(time), line)

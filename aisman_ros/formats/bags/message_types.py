"""The message types that we read and write.

Those that we read are the same in every ROS release, so no type definition that a bag holds is ever compiled.
"""

import functools
import re
from collections.abc import Mapping
from enum import Enum

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

STRING = "std_msgs/msg/String"
SENTENCE = "nmea_msgs/msg/Sentence"
JOINT_STATE = "sensor_msgs/msg/JointState"
TWIST_WITH_COVARIANCE = "geometry_msgs/msg/TwistWithCovarianceStamped"
QUATERNION = "geometry_msgs/msg/QuaternionStamped"
FLOATS = ("std_msgs/msg/Float32", "std_msgs/msg/Float64")


class Input(Enum):
    """What a topic is to us."""

    NMEA = "NMEA"
    GYRO = "gyro"
    RUDDER = "rudder"
    FIX = "position"
    VELOCITY = "velocity"
    ODOMETRY = "odometry"
    HEADING = "heading"
    RUDDER_ANGLE = "rudder angle"


INPUT_OF_TYPE = {
    STRING: Input.NMEA,
    SENTENCE: Input.NMEA,
    "sensor_msgs/msg/Imu": Input.GYRO,
    JOINT_STATE: Input.RUDDER,
    "sensor_msgs/msg/NavSatFix": Input.FIX,
    "geometry_msgs/msg/TwistStamped": Input.VELOCITY,
    "nav_msgs/msg/Odometry": Input.ODOMETRY,
    TWIST_WITH_COVARIANCE: Input.VELOCITY,
    QUATERNION: Input.HEADING,
    **dict.fromkeys(FLOATS, Input.RUDDER_ANGLE),
}

TELLING_NAME = {
    TWIST_WITH_COVARIANCE: re.compile(r"(^|/)vel$|fix|gps|gnss", re.IGNORECASE),
    QUATERNION: re.compile(r"heading", re.IGNORECASE),
    **dict.fromkeys(FLOATS, re.compile(r"rudder(?!.*(rate|speed|vel|current|torque|force))", re.IGNORECASE)),
}
"""These types carry many things, so a topic of one is an input only if it has such a name or the user names it."""


@functools.cache
def typestore() -> Typestore:
    store = get_typestore(Stores.ROS2_JAZZY)
    store.register(get_types_from_msg("std_msgs/Header header\nstring sentence", SENTENCE))
    return store


def define_types(definitions: Mapping[str, str]) -> None:
    """Lets a bag carry more types. `definitions` has the text of each .msg file by its type's name."""
    types = {}
    for name, text in definitions.items():
        types.update(get_types_from_msg(text, name))
    typestore().register(types)

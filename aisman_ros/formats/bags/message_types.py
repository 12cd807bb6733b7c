"""The message types that we read and write.

They are the same in every ROS release, so a bag needs no type definitions, and none that it holds is ever compiled.
"""

import functools
from enum import Enum

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

STRING = "std_msgs/msg/String"
SENTENCE = "nmea_msgs/msg/Sentence"
JOINT_STATE = "sensor_msgs/msg/JointState"


class Input(Enum):
    """What a topic is to us."""

    NMEA = "NMEA"
    GYRO = "gyro"
    RUDDER = "rudder"
    FIX = "position"
    VELOCITY = "velocity"
    ODOMETRY = "odometry"


INPUT_OF_TYPE = {
    STRING: Input.NMEA,
    SENTENCE: Input.NMEA,
    "sensor_msgs/msg/Imu": Input.GYRO,
    JOINT_STATE: Input.RUDDER,
    "sensor_msgs/msg/NavSatFix": Input.FIX,
    "geometry_msgs/msg/TwistStamped": Input.VELOCITY,
    "nav_msgs/msg/Odometry": Input.ODOMETRY,
}


@functools.cache
def typestore() -> Typestore:
    store = get_typestore(Stores.ROS2_JAZZY)
    store.register(get_types_from_msg("std_msgs/Header header\nstring sentence", SENTENCE))
    return store

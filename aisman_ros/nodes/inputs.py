"""The input topics and their message types."""

import importlib.util
from collections.abc import Callable

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, JointState, NavSatFix
from std_msgs.msg import String

from aisman_ros.formats import topics
from aisman_ros.formats.bags.messages import stamp_of
from aisman_ros.formats.nmea.tag import with_time
from aisman_ros.nodes import qos
from aisman_ros.nodes.base import AismanNode

SENSOR_TOPICS = {
    topics.IMU: Imu,
    topics.JOINT_STATES: JointState,
    topics.FIX: NavSatFix,
    topics.VELOCITY: TwistStamped,
    topics.ODOMETRY: Odometry,
}


def subscribe_to_sentences(node: AismanNode, callback: Callable[[str], None]) -> None:
    node.create_subscription(String, topics.NMEA, lambda message: callback(message.data), qos.SENSOR_INPUT)
    if importlib.util.find_spec("nmea_msgs"):
        node.create_subscription(
            importlib.import_module("nmea_msgs.msg").Sentence,
            topics.NMEA_SENTENCE,
            lambda message: callback(with_time(message.sentence, stamp_of(message) or node.now())),
            qos.SENSOR_INPUT,
        )

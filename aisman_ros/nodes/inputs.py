"""The input topics, taken in batches."""

import importlib.util
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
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


class Arrival(NamedTuple):
    time: float
    topic: str
    message: Any


class _NeverExecuted(MutuallyExclusiveCallbackGroup):
    def can_execute(self, entity: Any) -> bool:
        return False


class Inbox:
    """Subscriptions that the node empties itself, just before it acts.

    An executor takes one message a turn. That costs several times the work itself, and on simulated time it lets
    the clock run away from a busy topic, which then looks stale.
    """

    def __init__(self, node: AismanNode, kinds: Mapping[str, Any], *, raw: bool = False) -> None:
        self._node = node
        self.overflows = 0
        """How often a queue was found full, and so had probably lost its oldest messages."""
        group = _NeverExecuted()
        self._subscriptions = {
            topic: node.create_subscription(
                kind, topic, lambda _: None, qos.SENSOR_INPUT, callback_group=group, raw=raw
            )
            for topic, kind in kinds.items()
        }

    def take(self, now: float) -> Iterator[Arrival]:
        """Topic by topic."""
        for topic, subscription in self._subscriptions.items():
            for _ in range(qos.SENSOR_INPUT.depth):
                with subscription.handle:
                    taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
                if taken is None:
                    break
                message, info = taken
                received = 0 if self._node.on_sim_time else info["received_timestamp"]
                yield Arrival(received * 1e-9 or now, topic, message)
            else:
                self.overflows += 1


class SentenceInbox(Inbox):
    """NMEA from both of its message types."""

    def __init__(self, node: AismanNode) -> None:
        kinds = {topics.NMEA: String}
        if importlib.util.find_spec("nmea_msgs"):
            kinds[topics.NMEA_SENTENCE] = importlib.import_module("nmea_msgs.msg").Sentence
        super().__init__(node, kinds)

    def take(self, now: float) -> Iterator[Arrival]:
        for time, topic, message in super().take(now):
            if topic == topics.NMEA:
                yield Arrival(time, topic, message.data)
            else:
                yield Arrival(time, topics.NMEA, with_time(message.sentence, stamp_of(message) or time))

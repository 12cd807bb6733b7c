"""Quality of service, by kind of topic."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Best effort matches reliable publishers too. The depth rides out a stall of several seconds.
SENSOR_INPUT = QoSProfile(depth=2000, reliability=ReliabilityPolicy.BEST_EFFORT)
STREAM = QoSProfile(depth=2000)
# Volatile on purpose: a late joiner must never be handed the last advice of a node that has died.
OUTPUT = QoSProfile(depth=10)
LINK = QoSProfile(depth=50)
LATEST = QoSProfile(depth=1)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

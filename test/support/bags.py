"""Bags of every storage kind, written by rosbags itself."""

import math

from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from support.ros_messages import STORE, imu, joints, twist

START = 1_700_000_000.0


def write_bag(path, entries, storage="mcap", compression=None):
    """`entries` are (topic, time of reception, message). `storage` is mcap, sqlite3 or ros1."""
    if storage == "ros1":
        writer, store = rosbag1.Writer(path), get_typestore(Stores.ROS1_NOETIC)
        store.register(get_types_from_msg("Header header\nstring sentence", "nmea_msgs/msg/Sentence"))
        writer.chunk_threshold = 2**14
        if compression:
            writer.set_compression(writer.CompressionFormat[compression])
    else:
        writer, store = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage.upper()]), STORE
        if compression:
            writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for topic, time, message in entries:
            name = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, name, typestore=store)
            data = STORE.serialize_cdr(message, name)
            writer.write(
                connections[topic], round(time * 1e9), STORE.cdr_to_ros1(data, name) if store is not STORE else data
            )
    return path


def trial_entries(trial):
    for time, heading, rate, rudder, speed in zip(
        START + trial.time, trial.heading, trial.rate, trial.rudder, trial.speed, strict=True
    ):
        yield "/gyro", time, imu(time, math.pi / 2 - heading, -rate)
        yield "/helm", time, joints(time, rudder=rudder)
        yield "/gnss/vel", time, twist(time, speed * math.sin(heading), speed * math.cos(heading))

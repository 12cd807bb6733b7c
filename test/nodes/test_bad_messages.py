"""No message on a public topic stops a node."""

import json
import math
import socket

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.serialization import serialize_message
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Float64, String
from support.bridge import advisory
from support.wires import Wires, altering

from aisman_ros.formats import topics
from aisman_ros.nodes.inputs import SENSOR_TOPICS

TEXTS = [
    *("", "{}", "[]", "null", "7", "{", "[" * 5000, '{"id": 1e999}', '{"id": [], "target_id": {}}', "ø" * 20_000),
    *("$", "!AIVDM,,,,,,*00", "\\c:99999999999999999999*00\\$HEHDT,10.0,T*1E", "$HEHDT,nan,T"),
]
REQUESTS = [topics.request_topic(topic) for topic in (topics.TRIAL, topics.ACKNOWLEDGE)]
TEXT_TOPICS = [topics.ADVISORY, topics.NMEA, topics.TRIAL, topics.ACKNOWLEDGE, *REQUESTS]


def broken_records():
    record = advisory()
    for key in ("time_s", "problems", "plan", "encounters", "own", "alarm"):
        for value in (None, "x", [[]], 1e300):
            yield json.dumps(record | {key: value})


def filled(message, number):
    """Every number of the message is `number`, and every stamp is before 1970."""
    for name, kind in message.get_fields_and_field_types().items():
        part = getattr(message, name)
        if kind in ("double", "float"):
            setattr(message, name, number)
        elif isinstance(part, Time):
            part.sec, part.nanosec = -(2**31), 2**32 - 1
        elif hasattr(part, "get_fields_and_field_types"):
            filled(part, number)
    return message


def cut_off(message):
    return serialize_message(message)[:32]


def bad_messages():
    for topic in TEXT_TOPICS:
        yield topic, String, [*(String(data=text) for text in TEXTS), cut_off(String(data="X" * 99))]
    yield topics.ADVISORY, String, [String(data=text) for text in broken_records()]
    for topic, (kind, *_) in SENSOR_TOPICS.items():
        yield topic, kind, [filled(kind(), number) for number in (math.nan, math.inf, -1e308)]
    yield topics.JOINT_STATES, JointState, [JointState(name=["rudder"]), cut_off(JointState(name=["X" * 99]))]
    yield topics.DIAGNOSTICS, DiagnosticArray, [filled(DiagnosticArray(), 0.0)]


def send(probe, topic, kind, messages):
    """Gives a function that sends the last one again."""
    publisher = probe.node.create_publisher(kind, topic, 100)
    probe.until(lambda: publisher.get_subscription_count() >= max(1, probe.node.count_subscribers(topic)), topic)
    probe.spin(0.1)
    for message in messages:
        publisher.publish(message)
        probe.spin(0.01)
    return lambda: publisher.publish(messages[-1])


def test_the_bridge_outlives_them(graph):
    probe, wires = graph.probe, Wires(graph)
    bounds = f"/{topics.BOUNDS}"
    probe.listen(JointState, bounds)
    with socket.socket(type=socket.SOCK_DGRAM) as plotter:
        plotter.bind(("127.0.0.1", 0))
        options = (
            "--set",
            f"ports.outputs=udp://127.0.0.1:{plotter.getsockname()[1]}",
            "--record",
            graph.folder / "bag",
        )
        nodes = graph.aisman("run", *wires.options, *options, "--set", "sensors.rudder_unit=rad", display=True)
        probe.until(lambda: len({name.split(":")[0] for name in probe.diagnostics}) == 7, "every node")
        # A busy node finds a new publisher late, and gets nothing that was sent before that.
        repeating = [probe.node.create_timer(0.5, send(probe, *each)) for each in bad_messages()]
        for node in ("nmea_output", "own_ship", "targets", "advisor"):
            report = probe.until(lambda name=node: probe.health(f"aisman_{name}: bad messages"), f"the word of {node}")
            assert len(report) > 1
        for timer in repeating:
            timer.cancel()
        probe.listen_to_advice()
        probe.next_advice(altering, "advice after it all")
    assert graph.interrupt(nodes) == 0
    assert "Traceback" not in nodes.log.read_text()
    assert "starting it again" not in nodes.log.read_text()


def test_simulated_time_outlives_a_negative_clock_and_the_simulator_bad_advice(graph):
    probe = graph.probe
    gyro = probe.listen(Imu, f"/{topics.IMU}")
    nodes = graph.aisman("demo", "--keep-running", "--rate", 2)
    probe.until(lambda: gyro, "the voyage")
    send(probe, topics.ADVISORY, String, [String(data=text) for text in TEXTS])
    send(probe, topics.RUDDER_ORDER, Float64, [Float64(data=math.nan)])
    # A node keeps only the latest time, so one that is busy or still starting misses a short burst.
    clock = probe.node.create_publisher(Clock, topics.CLOCK, 1)
    repeating = probe.node.create_timer(0.02, lambda: clock.publish(filled(Clock(), 0.0)))
    probe.until(lambda: topics.CLOCK in probe.health("aisman_advisor: bad messages"), "the report")
    repeating.cancel()
    probe.listen_to_advice()
    probe.next_advice(lambda record: record["own"], "advice after it all")
    assert graph.interrupt(nodes) == 0
    assert "Traceback" not in nodes.log.read_text()

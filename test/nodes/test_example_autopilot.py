import math
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from sensor_msgs.msg import Imu
from std_msgs.msg import Float64
from support.ros import needs_messages

from aisman_ros.nodes import typed
from aisman_ros.nodes.messages import orientation

EXAMPLE = Path(__file__).parents[2] / "examples" / "autopilot.py"
pytestmark = needs_messages


def test_it_follows_the_route_round_its_bend_and_steers_clear(graph):
    probe = graph.probe
    probe.listen_to_advice()
    graph.spawn(sys.executable, EXAMPLE, "--ros-args", "-p", "use_sim_time:=true")
    probe.until(lambda: probe.node.count_publishers("/rudder_order"), "the autopilot")
    demo = graph.aisman("demo", "--rate", 50, "--set", "demo.helmsman=false")
    assert graph.wait(demo, timeout=400) == 0
    assert "The ships passed clear" in demo.log.read_text()
    valid = [record for record in probe.advisories if record["valid"]]
    turned = [math.remainder(record["own"]["heading_deg"], 360) for record in valid]
    before_the_turn = next(record for record in valid if record["plan"])
    assert min(turned) < -25
    assert math.remainder(before_the_turn["own"]["heading_deg"], 360) == pytest.approx(0, abs=8)
    assert abs(before_the_turn["route"]["cross_track_m"]) < 150
    assert max(turned) > 20


def test_it_obeys_only_advice_that_is_valid_fresh_and_due(graph):
    probe = graph.probe
    graph.spawn(sys.executable, EXAMPLE)
    orders = probe.listen(Float64, "/rudder_order")
    gyro = probe.node.create_publisher(Imu, "/imu/data", 1)
    advice = probe.node.create_publisher(typed.messages.Advisory, "/aisman/typed/advisory", 1)
    probe.until(advice.get_subscription_count, "the autopilot")
    to_port = {"rudder_deg": -12, "new_heading_deg": 330, "time_to_wheel_over_s": 0}
    to_starboard = {"track_course_deg": 0, "cross_track_m": -900, "time_to_wheel_over_s": 100}

    def rudder_after(age=0.0, **changes):
        wanted = len(orders) + 5

        def steered():
            stamp = probe.node.get_clock().now().nanoseconds * 1e-9 - age
            record = {"time_s": stamp, "valid_until_s": stamp + 3, "valid": True, "status": "alter", "plan": to_port}
            record |= {"route": to_starboard, "own": {"length_m": 100}, **changes}
            advice.publish(typed.message_from(advice.msg_type, record))
            gyro.publish(Imu(orientation=orientation(0.0)))
            probe.spin(0.05)
            return len(orders) >= wanted

        probe.until(steered, "rudder orders")
        return math.degrees(orders[-1].data)

    for unusable in ({"valid": False}, {"age": 3.5}, {"age": -60.0}, {"plan": to_port | {"time_to_wheel_over_s": 60}}):
        assert rudder_after(**unusable) == pytest.approx(0.0), unusable
    assert rudder_after() == pytest.approx(-12)
    assert rudder_after(status="clear", plan=None) == pytest.approx(10)
    wheel_over = {"time_to_wheel_over_s": 0, "new_course_deg": 300, "rudder_deg": -7}
    assert rudder_after(status="clear", plan=None, route=to_starboard | wheel_over) == pytest.approx(-7)

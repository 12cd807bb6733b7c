import math
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Float64

from aisman_ros.nodes.messages import named_numbers, orientation

EXAMPLE = Path(__file__).parents[2] / "examples" / "autopilot.py"
BOUNDS = "/aisman/advisory/bounds"


def test_it_steers_the_simulated_ship_clear(graph):
    probe = graph.probe
    probe.listen_to_advice()
    graph.spawn(sys.executable, EXAMPLE, "--ros-args", "-p", "use_sim_time:=true")
    probe.until(lambda: probe.node.count_publishers("/rudder_order"), "the autopilot")
    ship = ("--set", "ship.K_per_s=0.077", "--set", "ship.T_s=39")
    demo = graph.aisman("demo", "--rate", 50, "--set", "demo.helmsman=false", "--set", "demo.zigzag=false", *ship)
    assert graph.wait(demo, timeout=300) == 0
    assert "The ships passed clear" in demo.log.read_text()
    turned = [math.remainder(record["own"]["heading_deg"], 360) for record in probe.advisories if record["valid"]]
    assert max(turned) > 25
    assert min(turned) > -10


def test_it_obeys_only_advice_that_is_valid_fresh_and_due(graph):
    probe = graph.probe
    graph.spawn(sys.executable, EXAMPLE)
    orders = probe.listen(Float64, "/rudder_order")
    gyro = probe.node.create_publisher(Imu, "/imu/data", 1)
    bounds = probe.node.create_publisher(JointState, BOUNDS, 1)
    probe.until(bounds.get_subscription_count, "the autopilot")
    to_port = {
        "valid": 1,
        "valid_for": 3,
        "helm_suffices": 1,
        "rudder": -0.2,
        "rudder_max": 0.3,
        "new_heading": 5.8,
        "time_to_wheel_over": 0,
    }

    def rudder_after(age=0.0, **changes):
        wanted = len(orders) + 5

        def steered():
            now = probe.node.get_clock().now().nanoseconds * 1e-9
            bounds.publish(named_numbers(now - age, to_port | changes))
            gyro.publish(Imu(orientation=orientation(0.0)))
            probe.spin(0.05)
            return len(orders) >= wanted

        probe.until(steered, "rudder orders")
        return orders[-1].data

    for unusable in ({"valid": 0}, {"age": 3.5}, {"age": -60.0}, {"time_to_wheel_over": 60}):
        assert rudder_after(**unusable) == pytest.approx(0.0), unusable
    assert rudder_after() == pytest.approx(-0.2)

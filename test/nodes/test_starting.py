"""Starts that go wrong: each ends with a message, or carries on."""

import signal
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from std_msgs.msg import String
from support.meeting import Meeting


def test_live_nodes_need_no_disk_and_admit_neither_a_twin_nor_a_replay(graph):
    probe, log = graph.probe, Meeting().log(graph.folder / "meeting.nmea", 10)
    graph.environment["ROS_HOME"] = str(log / "no folder can be made here")
    sentences = probe.listen(String, "/aisman/nmea")
    first = graph.aisman("run")
    probe.until(lambda: probe.health("aisman_own_ship: sensors"), "the first nodes")
    twin, player = graph.aisman("run", "--only", "own_ship"), graph.aisman("play", log, "--player-only")
    assert (graph.wait(twin), graph.wait(player)) == (2, 2)
    assert "/aisman_own_ship already runs" in twin.log.read_text()
    assert "nodes on another clock" in player.log.read_text()
    assert not sentences
    assert graph.interrupt(first) == 0
    assert "Traceback" not in first.log.read_text()


def test_ctrl_c_while_the_nodes_start_is_quiet(graph):
    nodes = graph.aisman("run")
    children = Path(f"/proc/{nodes.pid}/task/{nodes.pid}/children")
    graph.probe.until(lambda: len(children.read_text().split()) == 3, "the processes")
    graph.probe.spin(0.2)
    nodes.send_signal(signal.SIGINT)
    assert graph.wait(nodes) == 0
    assert "Traceback" not in nodes.log.read_text()


@pytest.mark.parametrize(
    ("environment", "words", "named"),
    [({}, ("--namespace", "my-ship"), "my-ship"), ({"ROS_DOMAIN_ID": "300"}, (), "ROS_DOMAIN_ID")],
)
def test_what_ros_refuses_is_not_tried_again(graph, environment, words, named):
    graph.environment |= environment
    nodes = graph.aisman("run", "--only", "own_ship", *words)
    assert graph.wait(nodes) == 2
    assert named in nodes.log.read_text().splitlines()[-1]
    assert "Traceback" not in nodes.log.read_text()


def test_the_discovery_range_keeps_humble_local_too(graph):
    graph.environment |= {"ROS_DISTRO": "humble"}
    graph.environment.pop("ROS_LOCALHOST_ONLY", None)
    script = "import os, aisman_ros.nodes.base as base; base._start_ros(); print(os.environ['ROS_LOCALHOST_ONLY'])"
    node = graph.spawn(sys.executable, "-c", script)
    assert graph.wait(node) == 0
    assert node.log.read_text().splitlines()[-1] == "1"

"""The nodes in real time, fed through pseudo-terminals."""

import itertools
import json
import math
import os
import signal
import socket

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

import pynmea2
from nav_msgs.msg import Path
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from std_msgs.msg import String
from support.meeting import TARGET
from support.ports import Cable
from support.ros import node_pid
from support.wires import Wires, altering
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

BOUNDS = "/aisman/advisory/bounds"


def invalid_for(cause):
    return lambda record: not record["valid"] and cause in " ".join(record["problems"])


def test_a_head_on_meeting_reaches_every_output(graph):
    probe, wires = graph.probe, Wires(graph)
    probe.listen_to_advice("/ship")
    helm = probe.listen(JointTrajectory, "/ship/aisman/advisory/rudder_plan")
    paths = probe.listen(Path, "/ship/aisman/advisory/path")
    markers = probe.listen(MarkerArray, "/ship/plot")
    targets, trials = probe.listen(String, "/ship/aisman/targets"), probe.listen(String, "/ship/aisman/trial")
    ask = probe.node.create_publisher(String, "/ship/aisman/trial/request", 10)
    with socket.socket(type=socket.SOCK_DGRAM) as plotter:
        plotter.bind(("127.0.0.1", 0))
        output = f"ports.outputs=udp://127.0.0.1:{plotter.getsockname()[1]}"
        nodes = graph.aisman("run", *wires.options, "--namespace=ship", "--remap=aisman/markers:=plot", "--set", output)
        record = probe.next_advice(altering, "advice to alter")
        probe.spin(1.5)
        plotter.settimeout(5)
        received = (line for _ in range(500) for line in plotter.recv(4096).decode().split())
        assert pynmea2.parse(next(line for line in received if "TTM" in line), check=True).distance > 3

    assert record["rule"] == 14
    bounds = probe.numbers(f"/ship{BOUNDS}")
    assert bounds["valid"] == 1
    assert math.radians(29.9) <= bounds["course_change"] <= math.radians(60)
    assert 0 < bounds["rudder_min"] <= bounds["rudder"] <= bounds["rudder_max"] <= math.radians(20.01)
    assert 0 < bounds["operation_distance_min"] <= bounds["operation_distance_max"]
    assert max(point.positions[0] for point in helm[-1].points) == pytest.approx(bounds["rudder"], abs=1e-3)
    first, last = paths[-1].poses[0].pose, paths[-1].poses[-1].pose
    assert 2 * math.atan2(first.orientation.z, first.orientation.w) % math.tau == pytest.approx(math.pi / 2, abs=0.05)
    assert last.position.x > first.position.x + 100, "a turn to starboard from north leads east, which is x"
    assert {"own_ship", "targets", "advice"} <= {marker.ns for marker in markers[-1].markers}
    listed = probe.until(lambda: targets and json.loads(targets[-1].data)["targets"], "the list of targets")
    assert [each["mmsi"] for each in listed] == [TARGET]

    ask.publish(String(data=json.dumps({"id": 1, "course_change_deg": 40, "delay_s": 60})))
    ask.publish(String(data=json.dumps({"id": 2, "course_change_deg": "hard over"})))
    probe.until(lambda: len(trials) == 2, "both trials")
    tried, refused = (json.loads(each.data) for each in trials)
    assert tried["advisory"]["plan"]["course_change_deg"] == 40
    assert (refused["id"], "course_change_deg" in refused["error"]) == (2, True)

    changes = [Parameter("risk.restricted_visibility", value=True), Parameter("risk.passing_distance_nm", value=-1.0)]
    request = SetParameters.Request(parameters=[each.to_parameter_msg() for each in changes])
    answer = probe.call(SetParameters, "/ship/aisman_advisor/set_parameters", request)
    assert [each.successful for each in answer.results] == [True, False]
    probe.next_advice(lambda record: record["encounters"][0]["rule"] == 19, "rule 19")

    reporting = {name.split(":")[0] for name in probe.diagnostics}
    assert reporting == {f"aisman_{name}" for name in ("nmea_input", "own_ship", "targets", "advisor", "nmea_output")}
    assert graph.interrupt(nodes) == 0
    assert "Traceback" not in nodes.log.read_text()
    probe.until(lambda: probe.numbers(f"/ship{BOUNDS}")["valid"] == 0, "the advisor's last word")


def test_faults_of_the_ports_void_the_advice_until_they_are_mended(graph):
    probe, wires = graph.probe, Wires(graph)
    probe.listen_to_advice()
    graph.aisman("run", *wires.options, "--set", "sensors.priority=[RMC, HDT]", "--set", "sensors.stale_after_s=2")
    probe.next_advice(altering, "advice to alter")

    wires.ais.write(b"\xff\xfe\x00 rubbish\r\n!AIVDM,1,1,,B,13uSbD002JPpe?VOC?5AiQHH0<0W,0*00\r\n")
    probe.until(lambda: any("checksum" in key for key in probe.health("aisman_targets: AIS")), "the count")
    assert probe.advisories[-1]["valid"]

    probe.until(lambda: "heading HEHDT" in probe.health("aisman_own_ship: sensors")["message"], "the sources in use")

    wires.ais.unplug()
    probe.next_advice(invalid_for(f"AIS port {wires.ais.path}"), "the unplugged port", timeout=10)
    probe.until(lambda: math.isnan(probe.numbers(BOUNDS)["rudder"]), "void bounds")
    wires.ais.plug()
    probe.next_advice(altering, "advice with the port back")

    wires.silent = {wires.instruments}
    probe.next_advice(invalid_for("position from GPRMC is stale"), "the stale position", timeout=10)
    wires.silent = set()
    probe.next_advice(altering, "advice with the position back")

    probe.spin(4)
    wires.silent = {wires.ais}
    probe.next_advice(invalid_for("AIS has been silent"), "the silent port", timeout=15)
    wires.silent = set()
    probe.next_advice(altering, "advice with the AIS back")
    since_risk = itertools.dropwhile(lambda record: not altering(record), probe.advisories)
    assert {record["status"] for record in since_risk} == {"alter", "invalid"}


def test_any_node_killed_comes_back_and_the_danger_never_reads_as_clear(graph):
    probe, wires = graph.probe, Wires(graph)
    probe.listen_to_advice()
    nodes = graph.aisman("run", *wires.options)
    probe.next_advice(altering, "advice to alter")
    start = len(probe.advisories)
    for name, cause in (("nmea_input", "AIS port"), ("own_ship", "own-ship node"), ("targets", "targets node")):
        # Stopped first, so that the silence is noticed however fast the node restarts.
        pid = node_pid(nodes, name)
        os.kill(pid, signal.SIGSTOP)
        probe.next_advice(invalid_for(cause), f"the loss of {name}", timeout=15)
        os.kill(pid, signal.SIGKILL)
        probe.next_advice(altering, f"advice with {name} back")

    os.kill(node_pid(nodes, "advisor"), signal.SIGKILL)
    probe.spin(0.5)
    last = probe.advisories[-1]
    assert last["valid_until_s"] - last["time_s"] == pytest.approx(3)
    probe.next_advice(altering, "advice with the advisor back")
    assert {record["status"] for record in probe.advisories[start:]} == {"alter", "invalid"}


def test_a_real_log_through_a_pseudo_terminal_gives_bounds(graph, shared_data):
    probe, cable = graph.probe, Cable(graph.folder / "ais")
    probe.listen_to_advice()
    lines = iter((shared_data / "ais" / "avnav_20130801.nmea").read_text().splitlines())

    def send_a_second():
        # At the log's own pace, or its speed would disagree with its positions.
        for line in lines:
            cable.send(line)
            if "RMC" in line:
                break

    probe.node.create_timer(1.0, send_a_second)
    graph.aisman("run", "--port", cable.path)
    record = probe.next_advice(lambda record: record["valid"] and record["target_count"] >= 10, "ten ships")
    probe.until(lambda: probe.numbers(BOUNDS)["valid"] == 1, "valid bounds")
    assert record["own"]["latitude_deg"] == pytest.approx(54.93, abs=0.02)
    assert record["own"]["basis"] == "prior"
    assert any("No heading" in caveat for caveat in record["caveats"])

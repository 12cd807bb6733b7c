import json
import socket
import sys
import urllib.request
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

CHANNEL = Path(__file__).parents[2] / "config" / "channel.geojson"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def news(url):
    with DIRECT.open(f"{url}api/news", timeout=30) as answer:
        parts = [line.split(" ", 2) for line in answer.read().decode().split("\n")[1:]]
    return {name: json.loads(text) for name, _, text in parts}


def test_it_shows_the_live_nodes_and_carries_a_trial_to_the_advisor(graph):
    probe = graph.probe
    graph.aisman("demo", "--keep-running", "--rate", 2, "--set", f"channel.file={CHANNEL}", display=True)
    url = probe.until(lambda: probe.health("aisman_display").get("url"), "the display's address")
    assert probe.node.count_subscribers("/aisman/targets") == 0

    def whole_picture():
        parts = news(url)
        return parts if parts.get("targets", {}).get("targets") and parts.get("advisory", {}).get("valid") else None

    parts = probe.until(whole_picture, "valid advice and targets")
    assert parts["setup"]["simulated"]
    probe.until(lambda: news(url).get("chart", {}).get("areas"), "the chart")
    probe.until(lambda: news(url).get("route", {}).get("track"), "the route")
    assert [len(edge) > 1 for edge in parts["setup"]["channel"]] == [True, True]
    probe.until(lambda: "advisor" in [item["name"] for item in news(url)["health"]], "the advisor's health")
    question = json.dumps({"course_change_deg": -40, "delay_s": 120}).encode()
    request = urllib.request.Request(f"{url}api/trial", question, {"Content-Type": "application/json"})
    with DIRECT.open(request, timeout=30) as answer:
        plan = json.load(answer)["plan"]
    assert (plan["course_change_deg"], plan["time_to_wheel_over_s"]) == (-40, pytest.approx(120, abs=1))


def test_a_taken_port_is_reported_and_used_once_it_is_free(graph):
    probe = graph.probe
    with socket.create_server(("127.0.0.1", 0)) as other_program:
        port = other_program.getsockname()[1]
        node = graph.spawn(
            sys.executable, "-m", "aisman_ros.nodes.display", "--ros-args", "-p", f"display.port:={port}"
        )
        health = probe.until(lambda: probe.health("aisman_display"), "the display's diagnostics")
        assert f"port {port}: another program has that port" in health["message"]
    url = probe.until(lambda: probe.health("aisman_display")["url"], "the display's address")
    assert url == f"http://127.0.0.1:{port}/"
    assert "setup" in news(url)
    assert graph.interrupt(node) == 0
    assert url in node.log.read_text()

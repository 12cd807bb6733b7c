"""The chart reaches a live advisor, and a display that joins late."""

import json

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from std_msgs.msg import String
from support.cells import write_geojson
from support.meeting import ORIGIN
from support.water import box
from support.wires import Wires

from aisman_ros.nodes import qos


def test_a_live_run_uses_the_good_chart_and_names_the_bad_one(graph):
    probe, wires, charts = graph.probe, Wires(graph), graph.folder / "charts"
    charts.mkdir()
    write_geojson(charts / "shore.geojson", ORIGIN, [("Polygon", box(3000, 9000, -9000, 9000), {})])
    (charts / "XX5BAD.000").write_text("nothing")
    probe.listen_to_advice()
    graph.aisman("run", *wires.options, "--set", f"chart.files={charts}")
    record = probe.next_advice(lambda each: any(n["kind"] == "hazard" for n in each["notices"]), "the shore ahead")
    assert any("XX5BAD.000" in notice["text"] for notice in record["notices"])
    heard = []
    probe.node.create_subscription(String, "/aisman/chart", heard.append, qos.LATCHED)
    chart = json.loads(probe.until(lambda: heard, "the latched chart")[0].data)
    assert (chart["sources"][0]["name"], chart["areas"][0]["kind"]) == ("shore.geojson", "land")

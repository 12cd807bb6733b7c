"""A route from a plotter and from a file, changed under way."""

import json

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from std_msgs.msg import String
from support.meeting import ORIGIN
from support.routes import write_gpx
from support.sentences import checked
from support.wires import Wires

from aisman_ros.formats import topics
from aisman_ros.nodes import qos


def test_the_route_is_followed_published_and_changed_under_way(graph):
    probe, wires, routes = graph.probe, Wires(graph), []
    rmb = checked("GPRMB,A,0.00,L,,BUOY,5610.000,N,00300.000,E,10.0,0.0,12.0,V")
    probe.node.create_timer(0.5, lambda: wires.instruments.send(rmb))
    probe.listen_to_advice()
    graph.aisman("run", *wires.options)
    assert probe.next_advice(lambda record: record["route"], "the plotter's leg")["route"]["waypoint"] == "BUOY"

    file = write_gpx(graph.folder / "out.gpx", 0, 9000, 9000 + 9000j, origin=ORIGIN)
    assert probe.set_parameter("/aisman_advisor", "route.file", str(file)).successful
    turn = probe.next_advice(lambda record: record["route"]["name"] == "out", "the file's route")["route"]
    assert turn["rudder_deg"] > 0
    probe.node.create_subscription(String, topics.ROUTE, lambda text: routes.append(json.loads(text.data)), qos.LATCHED)
    probe.until(lambda: routes, "the latched route")
    assert routes[-1]["waypoints"][1]["wheel_over_latitude_deg"] == pytest.approx(
        turn["wheel_over_latitude_deg"], abs=1e-3
    )

    refusal = probe.set_parameter("/aisman_advisor", "route.file", str(graph.folder / "missing.rtz"))
    assert (refusal.successful, "missing.rtz" in refusal.reason) == (False, True)
    write_gpx(file, 0, 9000, 9000 - 9000j, origin=ORIGIN)
    probe.next_advice(lambda record: record["route"]["rudder_deg"] < 0, "the file as saved again")

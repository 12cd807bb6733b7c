"""A setting takes effect, or is refused with the name of the node that holds it."""

import json
import urllib.error
import urllib.request

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from support.meeting import TARGET
from support.wires import Wires, altering

TOKEN = "correct-horse-battery"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def post(url, body, token=TOKEN):
    headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
    try:
        with DIRECT.open(urllib.request.Request(url, json.dumps(body).encode(), headers), timeout=30) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


def test_settings_and_acknowledgements_reach_the_advisor_or_are_refused(graph):
    probe, wires = graph.probe, Wires(graph)
    probe.listen_to_advice("/ship")
    graph.aisman("run", *wires.options, "--namespace=ship", "--set", f"display.token={TOKEN}", display=True)
    assert probe.next_advice(altering, "advice to alter")["settings"]["ship.status"] == "under_way"

    for node in ("own_ship", "targets", "display"):
        refusal = probe.set_parameter(f"/ship/aisman_{node}", "ship.status", "not_under_command")
        assert not refusal.successful
        assert "ros2 param set /ship/aisman_advisor ship.status" in refusal.reason
    for name, value in (("use_sim_time", True), ("ais.shed_above", 50), ("ship.length_m", 50), ("risk.presett", "")):
        assert not probe.set_parameter("/ship/aisman_advisor", name, value).successful, name
    assert probe.set_parameter("/ship/aisman_advisor", "use_sim_time", False).successful
    assert probe.set_parameter("/ship/aisman_advisor", "ship.status", "fishing").successful
    probe.next_advice(lambda record: record["settings"]["ship.status"] == "fishing", "the new status")
    probe.until(lambda: probe.parameter("/ship/aisman_own_ship", "ship.status") == "fishing", "own ship to follow")

    url = probe.until(lambda: probe.health("aisman_display").get("url"), "the display's address")
    fog = {"risk.restricted_visibility": True, "ship.status": "under_way"}
    assert post(f"{url}api/settings", fog, token="not-the-token")[0] == 401
    assert post(f"{url}api/settings", {"risk.passing_distance_nm": 0.01})[0] == 400
    assert post(f"{url}api/settings", {**fog, "risk.preset": {}})[0] == 422
    assert probe.parameter("/ship/aisman_advisor", "risk.restricted_visibility") is False
    status, text = post(f"{url}api/settings", fog)
    assert (status, json.loads(text)["settings"].items() >= fog.items()) == (200, True)
    assert probe.parameter("/ship/aisman_advisor", "risk.restricted_visibility") is True
    probe.next_advice(lambda record: record["encounters"][0]["rule"] == 19, "rule 19")

    assert post(f"{url}api/acknowledge_target", {"target_id": str(TARGET)})[0] == 200
    assert post(f"{url}api/acknowledge_target", {"target_id": "1"}) == (422, "no target has the id '1'")

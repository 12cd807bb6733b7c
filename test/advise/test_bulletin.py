from dataclasses import replace

from aisman_ros.advise.advisory import Advisory, Status
from aisman_ros.advise.bulletin import Bulletin

TEXT = "Alter 30° to starboard in 15 s. Rule 14: We meet MMSI 219000001 head-on. Closest passing: ALFA at 0.9 NM."
ALTER = Advisory(0.0, Status.ALTER, "Starboard 10, steer 030", TEXT, caveats=("No heading.",))


def after_alter(**changes):
    bulletin = Bulletin()
    assert bulletin.news(ALTER) == [f"ALTER. {TEXT}", "Note: No heading."]
    return bulletin.news(replace(ALTER, **changes))


def test_figures_that_run_are_no_news():
    assert after_alter(text=TEXT.replace("in 15 s", "now").replace("0.9 NM", "170 m")) == []


def test_another_ship_is_news():
    text = TEXT.replace("219000001", "219000002")
    assert after_alter(text=text) == ["Still ALTER. Rule 14: We meet MMSI 219000002 head-on."]


def test_a_new_order_is_told_without_what_stands():
    news = after_alter(order="Starboard 20, steer 045", text=TEXT.replace("30°", "45°"))
    assert news == ["Still ALTER. Alter 45° to starboard in 15 s."]


def test_a_new_status_is_told_in_full():
    assert after_alter(status=Status.NO_SAFE_MANOEUVRE) == [f"NO SAFE MANOEUVRE. {TEXT}"]

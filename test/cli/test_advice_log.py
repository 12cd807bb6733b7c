from dataclasses import replace

from aisman_ros.advise.advisory import Advisory, Decision, Status
from aisman_ros.cli.advice_log import AdviceLog

TEXT = "Alter 30° to starboard in 15 s. CPA 0.9 NM to ALFA."
DECISION = Decision("avoid.advised", "1", None)
ALTER = Advisory(
    0.0, Status.ALTER, "Starboard 10, steer 030", TEXT, caveats=("No heading.",), details=("More.",), decision=DECISION
)


def after_alter(**changes):
    log = AdviceLog()
    assert log.news(ALTER) == [f"ALTER. {TEXT} More.", "Note: No heading."]
    return log.news(replace(ALTER, **changes))


def test_figures_that_run_are_no_news():
    assert after_alter(text=TEXT.replace("in 15 s", "now")) == []


def test_another_target_or_a_new_order_is_told_without_the_details():
    assert after_alter(decision=DECISION._replace(target_id="2")) == [f"Still ALTER. {TEXT}"]
    assert after_alter(order="Starboard 20, steer 045") == [f"Still ALTER. {TEXT}"]


def test_a_new_status_is_told_in_full():
    assert after_alter(status=Status.NO_SAFE_MANOEUVRE) == [f"NO SAFE MANOEUVRE. {TEXT} More."]

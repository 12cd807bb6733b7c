import pytest
from support.targets import MMSI, SPEED, as_reports, helm_motion, report

from aisman_ros.identify.targets.learned import MOST_TURNS
from aisman_ros.traffic.survey import Survey

HEADING = helm_motion(0.07, 40.0)[0]


def passages(reports):
    survey = Survey()
    for each in reports:
        survey.feed(each)
    return survey.passages()


def test_entry_and_exit_hold_for_logs_in_any_order():
    (passage,) = passages(report(float(time)) for time in (5000, 5010, 0, 10))
    assert (passage.entry.time, passage.exit.time, passage.speed) == pytest.approx((0.0, 5010.0, SPEED))


def test_a_looped_log_counts_each_turn_once():
    assert len(passages(as_reports(HEADING) * 4)[0].turns) == 1


def test_a_turn_cut_off_by_the_end_of_the_log_counts():
    assert len(passages(as_reports(HEADING[:170]))[0].turns) == 1


def test_only_her_latest_turns_are_held():
    (passage,) = passages(each for lap in range(20) for each in as_reports(HEADING, start=1000.0 * lap))
    assert [turn.start // 1000 for turn in passage.turns] == list(range(20 - MOST_TURNS, 20))


def test_own_ship_is_left_out():
    found = passages([report(0.0), report(1.0, mmsi=MMSI + 1), report(2.0, own=True)])
    assert [passage.latest.mmsi for passage in found] == [MMSI + 1]

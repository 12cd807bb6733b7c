import pytest

from aisman_ros.nodes.live_time import JumpDetector, LearnerQueue, on_our_clock
from aisman_ros.ship.measurements import Measurement, Quantity


@pytest.mark.parametrize(("stamp", "expected"), [(999.5, 999.5), (None, 1000), (3.0, 1000), (2000.0, 1000)])
def test_only_a_stamp_from_our_clock_is_believed(stamp, expected):
    assert on_our_clock(stamp, 1000.0) == expected


@pytest.mark.parametrize(
    ("on_sim_time", "step", "jumped"),
    [(False, 60, True), (False, -60, True), (False, 0.1, False), (True, 60, False), (True, -60, True)],
)
def test_a_step_of_the_clock_is_noticed(on_sim_time, step, jumped):
    detector = JumpDetector(on_sim_time)
    assert not detector.jumped(1000.0)
    assert detector.jumped(1000.0 + step) is jumped


def test_a_topic_that_is_late_by_a_round_is_put_back_in_order():
    queue = LearnerQueue()
    queue.add(Measurement(10.2, Quantity.HEADING, 0.0, "imu"), 10.2)
    assert queue.release() == []
    queue.add(Measurement(10.1, Quantity.RUDDER, 0.0, "joint_states"), 10.3)
    assert [each.time for each in queue.release()] == [10.1, 10.2]


def test_a_rudder_on_our_clock_is_moved_to_that_of_the_gyro():
    queue = LearnerQueue()
    queue.add(Measurement(50.0, Quantity.HEADING, 0.0, "imu"), 1000.0)
    queue.add(Measurement(1000.5, Quantity.RUDDER, 0.0, "AGRSA"), 1000.5)
    assert [each.time for each in (*queue.release(), *queue.release())] == [50.0, 50.5]

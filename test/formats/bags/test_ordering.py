from collections import namedtuple

from aisman_ros.formats.bags.ordering import in_time_order

Message = namedtuple("Message", "topic time")


def in_turn(times):
    return [Message(topic, time) for topic in ("gyro", "fix") for time in times]


def interleaved(times):
    return [Message(topic, time) for time in times for topic in ("gyro", "fix")]


def test_the_backlog_of_a_stalled_recorder_is_merged():
    written = interleaved(range(200)) + in_turn(range(200, 230)) + interleaved(range(230, 400))
    assert list(in_time_order(written)) == interleaved(range(400))


def test_two_laps_of_a_loop_stay_apart():
    laps = 2 * interleaved(range(30))
    assert list(in_time_order(laps)) == laps


def test_a_long_bag_is_not_held_whole():
    written = iter(interleaved([0.0] * 20_000))
    next(in_time_order(written))
    assert len(list(written)) > 30_000

import pytest
from pyais import TagBlock
from support.sentences import position_line, tagged

from aisman_ros.formats.nmea.tag import time_of, with_time

REPORT = position_line()


def test_pyais_reads_our_block():
    _, text, sentence = with_time(REPORT + "\r\n", 1700000000.2504, "tcp://a:1,*\\").split("\\")
    block = TagBlock(text.encode())
    block.init()
    assert (block.is_valid, block.receiver_timestamp, sentence) == (True, "1700000000.250", REPORT)


@pytest.mark.parametrize("before", [tagged("c:5"), tagged("c:5") + tagged("c:6"), "\\c:5*00\\", "1452468552.938 "])
def test_the_old_time_is_replaced(before):
    assert with_time(before + REPORT, 9.0) == tagged("c:9.000", REPORT)


def test_the_group_and_the_station_are_kept():
    assert with_time(tagged("g:1-2-7,s:x,c:5", REPORT), 9.0, "in1") == tagged("g:1-2-7,s:in1/x,c:9.000", REPORT)


@pytest.mark.parametrize(
    ("text", "time"),
    [("1700000000", 1.7e9), ("1700000000500", 1.7e9 + 0.5), ("0.000", 0.0), ("0", None), ("nan", None), ("", None)],
)
def test_times(text, time):
    assert time_of(tagged(f"c:{text}", REPORT)) == time

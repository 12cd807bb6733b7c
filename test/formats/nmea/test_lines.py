from hypothesis import given
from hypothesis import strategies as st

from aisman_ros.formats.nmea.lines import LineSplitter
from aisman_ros.formats.nmea.sentence import LONGEST_LINE

STREAM = b"one\rtwo\nthree\r\n\r\n" + b"x" * 5000 + b"\nfour"


@given(st.integers(1, len(STREAM)))
def test_the_lines_do_not_depend_on_how_the_bytes_arrive(size):
    splitter = LineSplitter()
    lines = [line for start in range(0, len(STREAM), size) for line in splitter.feed(STREAM[start : start + size])]
    assert lines + splitter.finish() == ["one", "two", "three", "x" * (LONGEST_LINE + 1), "four"]

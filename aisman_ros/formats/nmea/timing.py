"""Gives every line of a log its time."""

import itertools
from collections import Counter
from collections.abc import Iterator

from aisman_ros.formats.nmea.ais import class_a_second
from aisman_ros.formats.nmea.decoder import AIS_TYPES, Line
from aisman_ros.formats.nmea.log_clock import LogClock
from aisman_ros.formats.nmea.rejection import Reason
from aisman_ros.formats.nmea.stamps import Rank, stamp_in

LOOK_AHEAD = 2000
"""Lines that are held while the log's clock is chosen. Those before its first stamp take that stamp's time."""

_FAST_SENSORS = ("HDT", "THS", "HDG", "ROT", "RSA")
_LONGEST_TICK = 10.0

Timed = tuple[float, Line]


def _clocked(lines: Iterator[Line], clock: LogClock) -> Iterator[Timed]:
    for line in lines:
        if stamp := stamp_in(line, clock.rank is not Rank.RECEIVED):
            clock.hear(stamp)
        elif clock.rank is Rank.BASE_STATION and len(fields := line.fields) > 5:
            is_whole_message = fields[0][2:] in AIS_TYPES and fields[1] == "1"
            if is_whole_message and (second := class_a_second(fields[5])) is not None:
                clock.hear_second(second)
        yield clock.now, line


def _fast_sensor(line: Line) -> str | None:
    return line.fields[0] if line.fields and line.fields[0][2:] in _FAST_SENSORS else None


def _spread_over(tick: list[Timed], duration: float) -> list[Timed]:
    sensors = [_fast_sensor(line) for _, line in tick]
    counts = Counter(filter(None, sensors))
    if not 0.0 < duration <= _LONGEST_TICK or counts.total() == len(counts):
        return tick
    seen = {sensor: itertools.count() for sensor in counts}
    spread = (
        (time + duration * next(seen[sensor]) / counts[sensor] if sensor else time, line)
        for (time, line), sensor in zip(tick, sensors, strict=True)
    )
    return sorted(spread, key=lambda timed: timed[0])


def _spread(lines: Iterator[Timed]) -> Iterator[Timed]:
    """A gyro may send ten readings between two ticks of a 1 Hz clock: they are spaced evenly between them."""
    tick: list[Timed] = []
    duration = 0.0
    for timed in lines:
        if tick and (timed[0] != tick[0][0] or len(tick) >= LOOK_AHEAD):
            duration = timed[0] - tick[0][0]
            yield from _spread_over(tick, duration) if len(tick) > 1 else tick
            tick = []
        tick.append(timed)
    yield from _spread_over(tick, duration)


def timed_lines(lines: Iterator[Line], rejected: Counter[str]) -> Iterator[Timed]:
    """Empty where no line has a time."""
    while first := list(itertools.islice(lines, LOOK_AHEAD)):
        if stamps := [stamp for stamp in map(stamp_in, first) if stamp]:
            timed = _clocked(itertools.chain(first, lines), LogClock(stamps))
            return _spread(timed) if any(map(_fast_sensor, first)) else timed
        if untimed := sum(bool(line.fields) for line in first):
            rejected[Reason.NO_TIME.value] += untimed
    return iter(())

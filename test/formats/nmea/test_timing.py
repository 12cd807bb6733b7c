from collections import Counter
from datetime import datetime, timezone

import pytest
from support.sentences import NOON, base_station, checked, position_line, rmc, tagged

from aisman_ros.formats.nmea.decoder import NmeaDecoder
from aisman_ros.formats.nmea.log_clock import GPS_ROLLOVER
from aisman_ros.formats.nmea.timing import LOOK_AHEAD, timed_lines

REPORT = position_line(second=60)
MIDNIGHT = NOON + 43200


def times(*lines, since=NOON):
    return [round(time - since, 3) for time, _ in timed_lines(map(NmeaDecoder().check, lines), Counter())]


def gga(time):
    return checked(f"GPGGA,{datetime.fromtimestamp(time, timezone.utc):%H%M%S},5600.0,N,01100.0,E,1,08")


@pytest.mark.parametrize(
    "form",
    [
        tagged("s:x,c:1717243200") + "{}",
        tagged("c:1717243200000") + "\n{}",
        "1717243200.000 {}",
        "1717243200,{}",
        "1717243200000;N;{}",
        "2024-06-01T12:00:00Z {}",
        "2024-06-01T14:00:00.000+02:00\t{}",
        "[2024/06/01 12:00:00,000] {}",
        "01.06.2024 12:00:00;{}",
        "20240601120000 {}",
        '2024-06-01T12:00:00.000Z,NMEA0183,,"{}"',
        "{},1717243200",
        "{},s22310,d-101,T44.2,r003669945,1717243200",
        "{},2024-06-01 12:00:00",
        checked("PGHP,1,2024,6,1,12,0,0,0,219,,2190067,1,62") + "\n{}",
        rmc(NOON) + "\n{}",
        "{}\n" + checked("GPZDA,120000.00,01,06,2024,-02,00"),
        checked("GPZDA,120000,01,06,24,,") + "\n{}",
        base_station(NOON) + "\n{}",
    ],
)
def test_sources_of_time(form):
    assert set(times(*form.replace("{}", REPORT).splitlines())) == {0.0}


def test_an_ambiguous_date_gives_its_time_of_day_only():
    assert times(f"01/06/2024 11:59:59 PM {REPORT}", f"02/06/2024 12:00:01 AM {REPORT}", since=86400) == [-1, 1]


def test_the_loggers_clock_beats_the_talkers():
    assert times(rmc(NOON - 7200), f"{NOON} {REPORT}", rmc(NOON - 7199), f"{NOON + 2} {REPORT}") == [0, 0, 0, 2]


def test_a_talker_who_lags_or_leads_does_not_move_the_clock():
    lines = [line for n in range(3) for line in (rmc(NOON + n), rmc(NOON + n - 2, "II"), rmc(NOON + n + 900, "EC"))]
    assert times(*lines, base_station(NOON + 99)) == [0, 0, 0, 1, 1, 1, 2, 2, 2, 2]


def test_receiving_stations_may_lag_but_a_looped_log_jumps():
    stamps = [("a", 0), ("a", 40), ("b", 5), ("b", 41), ("b", 39), ("a", 0)]
    assert times(*(tagged(f"s:{name},c:{NOON + n}", REPORT) for name, n in stamps)) == [0, 40, 40, 41, 41, 0]
    assert times(*(rmc(NOON + n) for n in (0, 20, 19, 0))) == [0, 20, 20, 0]


@pytest.mark.parametrize(
    "line",
    [
        rmc,
        gga,
        lambda time: rmc(time, date=""),
        lambda time: rmc(time, date="010624" if time < MIDNIGHT + 1 else None),
        lambda time: rmc(time, date="020624" if time > MIDNIGHT - 2 else None),
    ],
)
def test_midnight(line):
    got = times(*(line(MIDNIGHT + n) for n in range(-2, 3)))
    assert [time - got[0] for time in got] == [0, 1, 2, 3, 4]


def test_a_time_of_day_takes_its_date_from_another_talker():
    assert times(gga(MIDNIGHT - 1), gga(MIDNIGHT), base_station(MIDNIGHT), since=MIDNIGHT) == [-1, 0, 0]


def test_gps_week_rollover():
    assert times(rmc(NOON), rmc(NOON + 1 - GPS_ROLLOVER), rmc(NOON + 300 - GPS_ROLLOVER)) == [0, 1, 300]
    assert times(rmc(NOON - GPS_ROLLOVER), base_station(NOON), rmc(NOON + 1 - GPS_ROLLOVER)) == [0, 0, 1]


def test_time_runs_on_without_a_fix_so_that_the_position_grows_stale():
    void = [rmc(315964800 + n, status="V") for n in range(100)]
    *_, last_void, found = times(rmc(NOON), *void, rmc(NOON + 101))
    assert (last_void, found) == (99, 101)


def test_another_talker_takes_over_from_a_dead_one():
    got = times(rmc(NOON), *(rmc(NOON + n, "GN") for n in range(1, 60)), rmc(NOON + 5000, "GN"))
    assert got == sorted(got)
    assert got[-2:] == [59, 5000]


def test_a_base_station_carries_the_time_when_the_gps_dies():
    later = [line for n in (10, 20, 30) for line in (*[REPORT] * 10, base_station(NOON + n + 3600))]
    assert times(*[rmc(NOON)] * LOOK_AHEAD, *later)[-1] == 20


def test_a_base_station_with_a_wrong_clock_is_outvoted():
    stations = [(2190001, -9e6), (2190002, 0), (2190003, 1)]
    lines = [base_station(NOON + n + error, mmsi) for n in (0, 10, 20) for mmsi, error in stations]
    assert times(*lines) == [0, 0, 0, 0, 10, 10, 10, 20, 20]


def test_ships_seconds_carry_the_time_on_from_a_base_station():
    reports = [position_line(second=second % 60) for second in (2, 4, 29, 6, 8, *range(10, 100, 5))]
    got = times(base_station(NOON), *reports)
    assert (got[:6], got[-1]) == ([0, 0, 2, 4, 6, 6], 90)


def test_a_fast_gyro_is_spread_between_the_ticks_of_a_slow_clock():
    second = [checked("AGRSA,1,A,,"), *[checked("HEHDT,1,T")] * 4]
    assert times(rmc(NOON), *second, rmc(NOON + 1), *second) == [0, 0, 0, 0.25, 0.5, 0.75, 1, 1, 1, 1.25, 1.5, 1.75]


def test_lines_long_before_the_first_time_are_counted():
    rejected = Counter()
    timed = timed_lines(map(NmeaDecoder().check, [REPORT] * (LOOK_AHEAD + 1) + [rmc(NOON)]), rejected)
    assert ([time for time, _ in timed], rejected) == ([NOON, NOON], {"no_time": LOOK_AHEAD})


@pytest.mark.parametrize("wrong", [-1e8, -300.0, 4000.0])
def test_one_wrong_stamp_is_no_jump(wrong):
    lines = [f"{NOON + second:.0f} {REPORT}" for second in (0, 1, wrong, wrong, 3, 500, 501)]
    assert times(*lines) == [0, 1, 1, 1, 3, 500, 501]

import math
import pickle
import re

import pytest
from support.bridge import advisory, crossing_ship
from support.encounters import own_ship

from aisman_ros.advise.advisory import Status
from aisman_ros.reports.voyage_log import MOST_ROWS, MOST_SAMPLES, MOST_SHIPS, Thinned, VoyageLog
from aisman_ros.reports.voyage_report import VoyageReport

NOON = 1_700_049_600.0


def table_rows(html):
    return [re.findall(r"<td>(.*?)</td>", row.replace("\u00a0", " ")) for row in html.split("<tr>")]


def voyage(name):
    """No fix for 10 s; then a crossing ship, a turn of 40° through north with 12° of rudder, and a pass at 926 m."""
    yield {**advisory(Status.INVALID, [], problems=("No fix.",)), "own": None, "time_s": NOON}
    for step, (status, heading, rudder) in enumerate(
        [(Status.ALTER, 350, 0), (Status.TURNING, 5, 12), (Status.PASSING, 30, -20), (Status.CLEAR, 30, 0)], start=1
    ):
        own = own_ship(NOON + 10 * step, heading, rudder=math.radians(rudder))
        record = advisory(status, [crossing_ship(name=name, time=own.time)], own)
        record["encounters"][0] |= {
            "at_risk": step < 3,
            "range_m": (3704, 2000, 926, 1000)[step - 1],
            "tcpa_s": 30 - 10 * step,
        }
        yield record


def test_it_sets_advice_against_helm_and_lists_encounters_and_invalid_spells():
    report = VoyageReport("<b>Voyage</b>")
    for record in voyage(r"<i>$\x$"):
        report.add(record)
    html = report.html()
    rows = table_rows(html)
    assert ["12:00:00 (min 0)", "0:00:10", "No fix."] in rows
    order = "Starboard 10, steer 040"
    assert ["12:00:10 (min 0)", "0:00:20", order, "15", "7.0° to 15.0°", "12.0°", "40°", "40°"] in rows
    assert [row[-1] for row in rows if r"&lt;i&gt;$\x$" in row] == ["0.50 NM at 12:00:30", "0.50 NM"]
    assert "<i>" not in html and "<b>" not in html
    assert html.count("data:image/png") == 4


def test_a_looped_log_counts_each_round_and_no_time_for_the_jump():
    log = VoyageLog()
    for record in [*voyage("ALFA")] * 3:
        log.add(record)
    assert (log.last.leg, log.last.minute) == (2, pytest.approx(2.0))
    assert log.meetings.count == log.manoeuvres.count == log.invalid_spells.count == 3


def test_a_voyage_without_own_ship_or_without_records_says_so():
    report = VoyageReport("Empty")
    assert "nothing to report" in report.html()
    report.add(next(voyage("")))
    assert "no position of own ship" in report.html()


def test_memory_stops_growing():
    log, record = VoyageLog(), advisory()
    sizes = []
    for step in range(6 * MOST_SAMPLES):
        stranger = {**record["encounters"][0], "id": str(step)}
        status = Status.ALTER if step % 2 else Status.INVALID
        log.add({**record, "time_s": step, "status": status.value, "valid": step % 2, "encounters": [stranger]})
        if (step + 1) % (3 * MOST_SAMPLES) == 0:
            sizes.append(len(pickle.dumps(log)))
    assert sizes[1] < 1.25 * sizes[0]
    assert len(log.ships) <= 2 * MOST_SHIPS
    assert log.meetings.count > len(log.meetings.items) == MOST_ROWS


@pytest.mark.parametrize("count", [1, 10, 11, 12, 21, 1000])
def test_thinning_keeps_both_ends_and_an_even_spread(count):
    series = Thinned(10)
    for number in range(count):
        series.add(number)
    items = series.items
    assert (items[0], items[-1]) == (0, count - 1)
    assert min(count, 5) <= len(set(items)) == len(items) <= 11
    assert items[:-1] == list(range(0, count - 1, items[1] if count > 1 else 1))

import csv
import gzip
import io
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from support.targets import HULL, MMSI, ORIGIN, SPEED, helm_motion

from aisman_ros.formats import topics
from aisman_ros.formats.bags.writer import BagWriter
from aisman_ros.formats.nmea.tag import time_of, with_time, without_time
from aisman_ros.sim.ais import Transponder

START = 1_700_000_000


@pytest.fixture(scope="module")
def lines():
    """A ship with T = 60 s that turns once, and a steady one."""
    found = []
    for number, (name, share) in enumerate((("=1+$X$", 1.0), ("STEADY", 0.0))):
        heading, rate = (share * values for values in helm_motion(0.07, 60.0))
        transponder = Transponder(MMSI + number, name, HULL, ORIGIN)
        for second, place in enumerate(np.cumsum(SPEED * np.exp(1j * heading)).tolist()):
            angle = float(heading[second])
            ship = SimpleNamespace(
                north=place.real, east=place.imag, course=angle, heading=angle, speed=SPEED, rate=float(rate[second])
            )
            found += [with_time(line, START + second) for line in transponder.sentences(ship, START + second)]
    return sorted(found, key=time_of)


@pytest.fixture
def log(lines, tmp_path):
    path = tmp_path / "ais.nmea"
    path.write_text("\n".join(lines) + "\n")
    return path


def test_json_gives_each_ship_with_her_basis(aisman, log, lines):
    result = aisman("targets", log, "--json").json
    turner, steady = result["targets"]
    assert (turner["mmsi"], turner["basis"], turner["turns"]) == (MMSI, "fitted", 1)
    assert turner["T_interval"][0] < 60.0 < turner["T_interval"][1]
    assert turner["K_interval"][0] < turner["K_per_s"] < turner["K_interval"][1]
    assert (steady["basis"], steady["turns"]) == ("prior", 0)
    assert result["lines"] == {"read": len(lines), "rejected": {}}


def test_the_table_for_people(aisman, log):
    status, out, err = aisman("targets", log)
    assert (status, err) == (0, "")
    assert "STEADY" in out
    assert "Ships: 2. With turns: 1. Fitted by bayes: 1." in out


@pytest.mark.parametrize(("method", "basis"), [("nakano", "fitted"), ("rong", "fitted"), ("prior", "prior")])
def test_other_methods_stay_near_their_start(aisman, log, method, basis):
    (turner,) = aisman("targets", log, "--method", method, "--mmsi", MMSI, "--json").json["targets"]
    assert turner["basis"] == basis
    assert 30.0 < turner["T_s"] < 42.0


def test_gzip_and_a_bag_give_the_same(aisman, log, lines, tmp_path):
    (tmp_path / "ais.gz").write_bytes(gzip.compress(log.read_bytes()))
    bag = BagWriter(tmp_path / "bag")
    for line in lines:
        bag.write_text(topics.NMEA, time_of(line), line)
    bag.close()
    plain, *others = (aisman("targets", path, "--json").json for path in (log, tmp_path / "ais.gz", tmp_path / "bag"))
    assert others == [plain, plain]


def test_the_origin_destination_table(aisman, log, tmp_path):
    assert aisman("targets", log, "--od", tmp_path / "new" / "od.csv").status == 0
    turner, steady = csv.DictReader((tmp_path / "new" / "od.csv").read_text().splitlines())
    assert not turner["name"].startswith("=")
    assert (steady["entry_time_utc"], steady["ship_type"]) == ("2023-11-14T22:13:20Z", "cargo")
    assert float(steady["exit_latitude_deg"]) == pytest.approx(55.0175, abs=0.0005)
    assert float(turner["T_prime"]) == pytest.approx(float(turner["T_s"]) * SPEED / HULL.length, rel=0.02)
    assert float(turner["K_prime"]) == pytest.approx(float(turner["K_per_s"]) * HULL.length / SPEED, rel=0.02)


def test_plots_and_the_rudder_table(aisman, log, tmp_path):
    indices, rudder, table = tmp_path / "indices.png", tmp_path / "rudder.svg", tmp_path / "rudder.csv"
    assert aisman("targets", log, "--plot", indices, "--rudder-plot", rudder, "--rudder", table).status == 0
    assert indices.read_bytes().startswith(b"\x89PNG")
    assert "1 of 1 turns" in rudder.read_text()
    angles = [float(row["rudder_deg"]) for row in csv.DictReader(table.read_text().splitlines())]
    assert (min(angles), max(angles)) == pytest.approx((-10.0, 10.0), abs=5.0)


def test_an_absent_ship_is_mentioned_and_still_plotted(aisman, log, tmp_path):
    status, _, err = aisman(
        "targets", log, "--mmsi", 5, "--plot", tmp_path / "a.png", "--rudder-plot", tmp_path / "b.png"
    )
    assert (status, err) == (0, "aisman targets: no target has the MMSI 5\n")


def test_a_terminal_gets_a_progress_bar(aisman, log, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert aisman("targets", log).status == 0
    assert "Reading:" in terminal.getvalue()


def test_a_log_with_no_time_says_what_to_do(aisman, log, lines):
    log.write_text("\n".join(map(without_time, lines)))
    status, _, err = aisman("targets", log)
    assert status == 2
    assert "ais.nmea" in err
    assert "TAG block" in err


def test_the_log_is_never_overwritten(aisman, log):
    before = log.read_bytes()
    assert aisman("targets", log, "--od", log).status == 2
    assert log.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "fewest_ships", "fewest_turning"),
    [("avnav_20130801.nmea", 81, 15), ("dma_20260426.csv", 1000, 0), ("aisdb_20211101.nm4", 700, 0)],
)
def test_real_recordings(aisman, shared_data, name, fewest_ships, fewest_turning):
    targets = aisman("targets", shared_data / "ais" / name, "--json").json["targets"]
    assert len(targets) >= fewest_ships
    assert sum(target["turns"] > 0 for target in targets) >= fewest_turning
    assert all(0.0 < each["T_interval"][0] < each["T_s"] < each["T_interval"][1] for each in targets)

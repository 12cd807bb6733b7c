import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from aisman_ros.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# Before any test starts DDS, so that its discovery stays on loopback.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.pop("ROS_STATIC_PEERS", None)
if os.environ.get("ROS_DISTRO") == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"

VOYAGES = ("test_demo_and_bags.py", "test_example_autopilot.py")
SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Node tests take turns, as most run on real time. The long voyages on simulated time run beside them."""
    for item in items:
        if item.path.parent.name == "nodes":
            item.add_marker(pytest.mark.xdist_group("voyages" if item.path.name in VOYAGES else "dds"))


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the recordings in ../shared/data are absent")
    return SHARED_DATA


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def aisman(capsys):
    """Runs the command line in this process."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run

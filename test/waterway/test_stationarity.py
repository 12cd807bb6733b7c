from dataclasses import replace

import numpy as np
import pytest
from support.transits import steered_trial

from aisman_ros.waterway.records import records_of
from aisman_ros.waterway.stationarity import stationarity_warning

STEADY, OTHER = records_of([steered_trial(1800, seed) for seed in (0, 1)], 1.0)
LATE = np.arange(1800) >= 900


def test_steady_steering_passes():
    assert stationarity_warning([STEADY, OTHER]) is None


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"heading": STEADY.heading + np.linspace(0, 0.6, 1800)}, "mean course moves"),
        ({"rudder": STEADY.rudder + 0.12 * LATE}, "mean rudder moves"),
        ({"rudder": STEADY.rudder * (1 + 2 * LATE)}, "rudder's standard deviation goes from"),
        ({"rudder": STEADY.rudder * 3}, "in transit 1 and"),
    ],
)
def test_a_change_is_named(changed, words):
    assert words in stationarity_warning([replace(STEADY, **changed), OTHER])

import math

import numpy as np
import pytest

from aisman_ros.sim.situations import SituationKind, generate
from aisman_ros.sim.voyage import SailedScenario


@pytest.mark.parametrize(("her_start", "crossed_ahead"), [(1420.0, pytest.approx(400, abs=30)), (620.0, None)])
def test_a_passing_is_found_between_rows(her_start, crossed_ahead):
    time = np.arange(0.0, 400.0, 5.0)
    own = np.column_stack([time, 5 * time, 0 * time, 0 * time])
    target = np.column_stack([time, 1020 + 0 * time, her_start - 5 * time, 0 * time - math.pi / 2])
    situation = generate(SituationKind.CLOSE_QUARTERS, "cargo", 0)
    (passing,) = SailedScenario(situation, own, (target,), 0 * time, 5 + 0 * time, ("CR-GW",), (), True).passings()
    assert passing.closest == pytest.approx(400 / math.sqrt(2))
    assert passing.time == pytest.approx((1020 + her_start) / 10)
    assert passing.crossed_ahead == crossed_ahead

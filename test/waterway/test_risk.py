import math

import pytest
from scipy.stats import norm

from aisman_ros.waterway.area import Conditions, Reach
from aisman_ros.waterway.risk import CrossSection, Traffic, Weather, any_section, over_transits, per_transit

SHIP = Conditions(15, math.nan, 100, 2, 0, False)
CALM, GALE = Weather(0, False, 3), Weather(18, True, 1)


def test_eq_1_for_each_edge():
    risk = Traffic(SHIP, [Weather(10, True, 1)], {}).risk(CrossSection(Reach.STRAIGHT, 100, 50))
    assert risk.port == pytest.approx(norm.sf(100, 22.85 / 2, 10.9), rel=1e-9, abs=0)
    assert risk.starboard == pytest.approx(norm.sf(50, 22.85 / 2, 10.9))


def test_weathers_count_by_weight_and_hold_for_a_whole_transit():
    section = CrossSection(Reach.BEND, 50, 50)
    calm, gale, both = (Traffic(SHIP, weathers, {}).risk(section) for weathers in ([CALM], [GALE], [CALM, GALE]))
    assert both.port == pytest.approx(0.75 * calm.port + 0.25 * gale.port)
    twice = 0.75 * (1 - (1 - calm.either) ** 2) + 0.25 * (1 - (1 - gale.either) ** 2)
    assert any_section([both, both]) == pytest.approx(twice)


def test_many_transits_give_a_probability_and_not_a_count():
    assert over_transits(1e-4, 30_000) == pytest.approx(1 - math.exp(-3), rel=1e-4)
    assert (over_transits(1.0, 1), over_transits(0.0, 10)) == (1.0, 0.0)
    assert over_transits(per_transit(0.01, 10**9), 10**9) == pytest.approx(0.01)


@pytest.mark.parametrize("reach", Reach)
def test_the_width_needed_just_gives_the_risk(reach):
    traffic = Traffic(SHIP, [CALM, GALE], {})
    half = traffic.width_needed(reach, 1e-6, offset=20) / 2
    assert traffic.risk(CrossSection(reach, half + 20, half - 20)).either == pytest.approx(1e-6, rel=1e-3)
    assert traffic.width_needed(reach, 1e-30) is None

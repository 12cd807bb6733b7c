import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aisman_ros.waterway.area import TABLE_2, Conditions, Reach, manoeuvring_area
from aisman_ros.waterway.manoeuvrability import CLASSES, course_change_quality, suggest_class


def test_the_raw_values_are_table_2s():
    areas = [manoeuvring_area(Conditions(15, 150, 100, 2, 10, True), reach) for reach in Reach]
    raw = [value for area in areas for value in (area.regression_mean_width, area.regression_spread)]
    assert raw == pytest.approx([20.05, 2.8, 58.25, 19.15])


def test_table_2_stands_where_no_easier_case_gets_more():
    area = manoeuvring_area(Conditions(16, 150, 50, 1, 10, False), Reach.BEND)
    assert (area.mean_width, area.spread, area.warnings) == (pytest.approx(75.48), pytest.approx(20.26), ())


def test_a_negative_spread_falls_back_to_eq_3_and_a_poor_ship_gets_a_good_ones_width():
    area = manoeuvring_area(Conditions(40, 200, 250, 3, 10, False), Reach.STRAIGHT)
    assert (area.regression_spread, area.spread, area.mean_width) == pytest.approx((-2.2, 13.4, 46.2 + 3 * 1.4))
    assert "falls for a worse class" in area.warnings[0] and "-2.2 m is raised to 13.4 m" in area.warnings[1]


@pytest.mark.parametrize("reach", Reach)
def test_the_width_is_the_largest_of_any_easier_case_in_the_sample(reach):
    easier = [
        Conditions(beam, 150, length, factor, 10, current)
        for beam in np.linspace(7.2, 28, 27)
        for length in (*np.linspace(26, 195, 27), 3.125 * beam)
        for factor in (0, 1)
        for current in (False, True)
        if length >= max(26, 3.125 * beam)
    ]
    area = manoeuvring_area(Conditions(28, 150, 195, 1, 10, True), reach)
    assert area.mean_width == pytest.approx(max(map(TABLE_2[reach].mean_width.at, easier)))


def test_a_ship_outside_the_sample_is_named():
    area = manoeuvring_area(Conditions(59, 400, 400, 2, 10, False), Reach.STRAIGHT)
    assert "beam 59 m" in area.warnings[0] and "length 400 m" in area.warnings[0]
    assert area.mean_width > area.regression_mean_width


@given(st.floats(1, 500), st.floats(0.05, 0.6), st.floats(1, 5000), st.integers(0, 3), st.floats(0, 50), st.booleans())
def test_no_impossible_value_comes_out(length, beam_share, width, factor, wind, current):
    conditions = Conditions(length * beam_share, width, length, factor, wind, current)
    straight, bend = (manoeuvring_area(conditions, reach) for reach in Reach)
    assert conditions.beam <= straight.mean_width <= bend.mean_width
    for area in (straight, bend):
        assert area.risk_spread >= area.spread > 0
        raw = area.regression_mean_width, area.regression_spread
        assert area.warnings or (area.mean_width, area.spread) == pytest.approx(raw, abs=0.06)
        if not any("outside" in warning for warning in area.warnings):
            assert area.mean_width >= raw[0] - 1e-9 and area.spread >= raw[1] - 1e-9


@pytest.mark.parametrize(
    ("k_prime", "t_prime", "length", "factor"),
    [(1.2, 0.8, 40, 0), (1.2, 0.8, 180, 1), (1.5, 3.0, 200, 2), (3.0, 6.0, 300, 3), (0.3, 1.0, 40, 3)],
)
def test_the_class_is_the_worse_of_turning_and_steadying(k_prime, t_prime, length, factor):
    assert suggest_class(k_prime, t_prime, length) is CLASSES[factor]


def test_norrbins_index_has_its_two_limits():
    assert course_change_quality(2.0, 1e-4) == pytest.approx(2.0, rel=1e-3)
    assert course_change_quality(2.0, 100.0) == pytest.approx(2.0 / 200.0, rel=1e-2)

"""Width and risk are continuous, and never fall as the case gets worse."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aisman_ros.waterway.area import TABLE_2, Conditions, Equation, Reach, manoeuvring_area
from aisman_ros.waterway.risk import CrossSection, Traffic, Weather

SHIPS = st.builds(
    Conditions,
    st.floats(2, 65),
    st.floats(20, 900),
    st.floats(10, 420),
    st.integers(0, 3),
    st.floats(0, 30),
    st.booleans(),
)
EQUATIONS = st.builds(Equation, st.floats(-20, 20), st.tuples(*[st.floats(-2, 2)] * 6), st.just(0.5), st.floats(1, 5))
REGRESSIONS = st.none() | st.builds(replace, st.just(TABLE_2[Reach.BEND]), mean_width=EQUATIONS, spread=EQUATIONS)
GROWTH = st.just(0.0) | st.floats(0, 1)


def traffic(ship, reach, regression):
    return Traffic(ship, [Weather(ship.wind, ship.following_current, 1)], {reach: regression} if regression else {})


def figures(ship, reach, regression, port_share):
    section = CrossSection(reach, port_share * ship.available_width, (1 - port_share) * ship.available_width)
    (risk,) = traffic(ship, reach, regression).risk(section).by_weather
    return np.array([risk.area.mean_width, risk.area.spread, risk.area.risk_spread, risk.port, risk.starboard])


@settings(max_examples=300)
@given(SHIPS, st.sampled_from(Reach), REGRESSIONS, st.floats(0, 1), st.tuples(*[GROWTH] * 5))
def test_nothing_falls_in_a_worse_case(ship, reach, regression, port_share, growth):
    worse = Conditions(
        ship.beam * (1 + growth[0]),
        ship.available_width,
        ship.length * (1 + growth[1]),
        min(3, ship.manoeuvrability + round(3 * growth[2])),
        ship.wind + 10 * growth[3],
        ship.following_current or growth[4] > 0,
    )
    before, after = (figures(each, reach, regression, port_share) for each in (ship, worse))
    assert (after >= before * (1 - 1e-9)).all()


@pytest.mark.parametrize("reach", Reach)
@pytest.mark.parametrize("regression", [None, TABLE_2[Reach.STRAIGHT]], ids=["paper", "own"])
@pytest.mark.parametrize(
    ("name", "low", "high"), [("beam", 3, 65), ("length", 15, 400), ("wind", 0, 30), ("available_width", 20, 700)]
)
def test_there_is_no_step_even_where_the_sample_ends(reach, regression, name, low, high):
    ship = Conditions(28, 200, 195, 2, 15, False)
    # A slope shrinks as the search closes in on the steepest place, and a step does not.
    for _ in range(3):
        values = np.linspace(low, high, 100)
        areas = [manoeuvring_area(ship._replace(**{name: value}), reach, regression) for value in values]
        steps = np.abs(np.diff([(area.mean_width, area.risk_spread) for area in areas], axis=0)).max(axis=1)
        low, high = values[steps.argmax() :][:2]
    assert steps.max() < 0.01


def test_the_width_needed_in_a_bend_grows_steadily_with_the_wind():
    ships = (Conditions(28, 200, 195, 2, wind, False) for wind in range(12, 24))
    steps = np.diff([traffic(ship, Reach.BEND, None).width_needed(Reach.BEND, 1e-5) for ship in ships])
    assert 0 < steps.min() <= steps.max() < 4

import numpy as np
import pytest

from aisman_ros.ship.belief import Belief, Normal, Terms
from aisman_ros.ship.learned import UNKNOWN_OFFSET, LearnedShip


def ship_from(mean, sigma):
    terms = Terms(np.pad(mean, (0, 3)), np.diag(np.square([*sigma, 1e-3, 1e-3, 1e-3])))
    return LearnedShip.from_belief(Belief(terms), 100.0, 5.0, UNKNOWN_OFFSET, 1)


def test_terms_that_the_data_do_not_call_for_vanish():
    model = ship_from([0.5, 0.4, 0.1, 0.2, 0.3], [0.01, 0.01, 0.2, 0.2, 0.01]).model
    assert (model.quadratic_damping, model.lead, model.speed_loss) == (0, 0, 0)
    assert model.slipstream == pytest.approx(0.6)


def test_an_unstable_hull_keeps_the_damping_that_ends_her_turn():
    ship = ship_from([0.5, -0.2, 1.0, 0.0, 0.0], [0.01, 0.01, 2.0, 0.2, 0.2])
    assert ship.model.quadratic_damping + ship.model.sway_damping == pytest.approx(1.0)
    assert 0 < ship.indices.K_interval[0] < ship.indices.K < ship.indices.K_interval[1]


def test_sluggish_and_lively_are_the_ends_of_the_range():
    estimate = ship_from([0.5, 0.5, 0.0, 0.0, 0.0], [0.1, 1e-3, 1e-3, 1e-3, 1e-3]).estimate(5.0)
    ends = [model.indices(5.0, estimate.reference_rudder)[0] for model in (estimate.sluggish, estimate.lively)]
    assert ends == pytest.approx(estimate.indices.K_interval, rel=0.04)
    assert ends == pytest.approx([0.05 * (1 - 1.645 * 0.2), 0.05 * (1 + 1.645 * 0.2)], rel=0.07)


def test_two_equal_findings_meet_half_way():
    assert Normal(1.0, 2.0).joined(Normal(3.0, 2.0)) == pytest.approx((2.0, 2**0.5))


def test_a_hull_that_shows_a_lead_keeps_the_usual_wash_as_far_as_the_data_allow():
    slipstreams = [
        ship_from([0.5, 0.4, 0.0, lead, 0.0], [0.01, 0.01, 0.2, 0.05, sigma]).model.slipstream
        for lead, sigma in ((0.7, 0.3), (0.7, 0.01), (0.0, 0.3))
    ]
    assert slipstreams == pytest.approx([0.4, 0.04, 0.0])

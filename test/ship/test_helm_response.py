import numpy as np
from support import yukun

from aisman_ros.ship.helm_response import helm_response

TRIAL = yukun.zigzag()


def test_the_side_shows_in_any_unit():
    assert helm_response(TRIAL.time, TRIAL.heading, 57 * TRIAL.rudder).explained > 0.99
    assert not helm_response(TRIAL.time, TRIAL.heading, 57 * TRIAL.rudder).mirrored
    assert helm_response(TRIAL.time * 1000, TRIAL.heading, -TRIAL.rudder).mirrored


def test_a_wandering_heading_is_seldom_taken_for_an_answer():
    wanders = np.random.default_rng(0).normal(size=(40, len(TRIAL.time))).cumsum(axis=1).cumsum(axis=1)
    assert sum(helm_response(TRIAL.time, heading, TRIAL.rudder).explained > 0.7 for heading in wanders) <= 1


def test_a_still_rudder_explains_nothing():
    assert helm_response(TRIAL.time, TRIAL.heading, np.zeros_like(TRIAL.time)).explained == 0

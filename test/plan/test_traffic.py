import numpy as np
import pytest

from aisman_ros.navigation.water_motion import WaterMotion
from aisman_ros.plan.passing import Passings
from aisman_ros.plan.traffic import TargetTracks, domain_range
from aisman_ros.plan.trajectory import NEVER, held, interpolated
from aisman_ros.turn.tracks import Tracks

WANTED, SPEED, LOOK_AHEAD = 1000.0, 6.0, 1200.0


def arcs(changes):
    """Two minutes on a circle from a northerly course, then straight on."""
    time = np.tile(np.linspace(0.0, 120.0, 7), (len(changes), 1))
    rate = np.array(changes)[:, None] / 120.0
    return Tracks(
        time, SPEED * np.expm1(1j * rate * time) / (1j * rate), SPEED * np.exp(1j * rate[:, 0] * 120), rate * time
    )


def scattered(seed, count, elongation):
    random = np.random.default_rng(seed)
    position, velocity = (scale * (random.normal(size=(count, 2)) @ [1, 1j]) for scale in (4000.0, 5.0))
    begins, ends = random.choice([0.0, 200.0], count), random.choice([350.0, NEVER], count)
    fixed = np.zeros(count, bool), np.zeros(count), np.full(count, elongation), *[np.full(count, WANTED)] * 5
    return TargetTracks(np.arange(count), position, velocity, begins, ends, *fixed)


@pytest.mark.parametrize(("seed", "elongation"), [(0, 1.0), (1, 1.0), (2, 2.0)])
def test_distances_are_exact_for_one_trajectory_and_for_all_pairs_that_come_near(seed, elongation):
    targets, way = scattered(seed, 100, elongation), WaterMotion(0.0, SPEED, SPEED, current=0.5j)
    trajectories = held(arcs((-2.5, 0.5, 1.5)), way, np.array([0.0, 300.0]), 0.0)
    time = np.linspace(0.0, 1.25 * LOOK_AHEAD, 3001)
    own = trajectories.at(np.tile(time, (6, 1)))[0]
    next_node = (trajectories.time[:, None, :] < np.maximum(time, 1e-9)[:, None]).sum(axis=2)
    bow = np.exp(1j * np.take_along_axis(trajectories.heading, next_node, axis=1))
    offsets = (targets.position + targets.velocity * time[:, None] - own[:, :, None]) / bow[:, :, None]
    counted = (time[:, None] >= targets.begins) & (time[:, None] <= targets.ends)
    truth = np.where(counted, domain_range(offsets, targets.elongation), np.inf).min(axis=1)
    together = Passings(trajectories, targets, LOOK_AHEAD).in_domain
    assert np.minimum(together, WANTED) == pytest.approx(np.minimum(truth, WANTED), abs=8.0)
    assert Passings(trajectories.rows([4]), targets, LOOK_AHEAD).in_domain[0] == pytest.approx(truth[4], abs=8.0)


def test_no_target_that_own_ship_could_reach_is_left_out():
    targets, time = scattered(3, 400, 1.0), np.linspace(0.0, 300.0, 601)[:, None]
    could = (np.abs(targets.position + targets.velocity * time) - 2.0 * time).min(axis=0) < WANTED
    assert targets.reachable(2.0, 300.0).owner.tolist() == np.flatnonzero(could).tolist()


def test_rows_do_not_mix_when_a_slow_and_heavy_ship_takes_days_to_settle():
    known, values = np.array([[0.0, 1e6], [0.0, 10.0]]), np.array([[0.0, 1.0], [5.0, 6.0]])
    found = interpolated(np.array([[5e5, 2e6], [0.0, 5.0]]), known, values)
    assert found == pytest.approx(np.array([[0.5, 1.0], [5.0, 5.5]]))

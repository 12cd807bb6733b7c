import numpy as np
import pytest

from aisman_ros.advise.passing import Traffic, passing
from aisman_ros.turn.tracks import Tracks

WANTED = 1000.0
APPROACH = 6.0


def arcs(changes):
    """Two minutes on a circle from a northerly course, then straight on."""
    time = np.tile(np.linspace(0.0, 120.0, 7), (len(changes), 1))
    rate = np.array(changes)[:, None] / 120.0
    position = APPROACH * np.expm1(1j * rate * time) / (1j * rate)
    return Tracks(time, position, APPROACH * np.exp(1j * np.array(changes)))


def sampled(track, traffic, delay):
    time = np.linspace(0.0, traffic.horizon.max(), 6001)
    own = APPROACH * np.minimum(time, delay) + track.position_at(np.maximum(time - delay, 0.0))
    ranges = np.abs(traffic.position + traffic.velocity * time[:, None] - own[:, None])
    return np.where(time[:, None] <= traffic.horizon, ranges, np.inf).min(axis=0)


@pytest.mark.parametrize("seed", range(3))
def test_distances_are_exact_for_one_track_and_for_all_that_come_near_any(seed):
    random, count = np.random.default_rng(seed), 200
    position, velocity = (scale * (random.normal(size=(count, 2)) @ [1, 1j]) for scale in (4000.0, 5.0))
    horizon = random.choice([350.0, 1500.0], count)
    traffic = Traffic(np.arange(count), position, velocity, horizon, *[np.full(count, WANTED)] * 4)
    changes, delays = (-2.5, 0.5, 1.5), np.array([0.0, 60.0, 300.0])
    truth = np.array([[sampled(arcs([change]), traffic, delay) for delay in delays] for change in changes])
    together = passing(arcs(changes), traffic, APPROACH, delays)
    assert np.minimum(together, 2 * WANTED) == pytest.approx(np.minimum(truth, 2 * WANTED), abs=3.0)
    assert passing(arcs(changes[:1]), traffic, APPROACH, delays[1:2])[0, 0] == pytest.approx(truth[0, 1], abs=3.0)

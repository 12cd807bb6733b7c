import random

import pytest
from support.advising import colliding, decide
from support.encounters import ORIGIN, own_ship, target_at
from support.water import land

from aisman_ros.chart.water import Water
from aisman_ros.plan import choice


def traffic(seed, count):
    chance = random.Random(seed)
    others = (
        target_at(chance.uniform(1, 8), chance.uniform(0, 360), chance.uniform(0, 360), chance.uniform(5, 15), mmsi=n)
        for n in range(2, count + 1)
    )
    return [colliding(chance.uniform(180, 300), 12, chance.uniform(3, 12)), *others]


@pytest.mark.parametrize(("seed", "count"), [(0, 3), (1, 10), (2, 20), (3, 20), (4, 40), (5, 100), (6, 100)])
@pytest.mark.parametrize("shapes", [(), (land(-30_000, 30_000, 1200, 30_000),)], ids=["open", "coast"])
def test_judging_every_candidate_in_full_finds_no_better_winner(seed, count, shapes, monkeypatch):
    def total():
        advisory = decide(own_ship(), traffic(seed, count), water=Water.of(ORIGIN, shapes))
        return sum(advisory.decision.costs.values())

    in_rounds = total()
    monkeypatch.setattr(choice, "_AT_ONCE", 1000)
    # Near land the end of a leg is found a little differently among many rows.
    assert in_rounds <= total() * (1.1 if shapes else 1.0 + 1e-6)

import itertools

import pytest
from support.advising import Voyage, colliding, decide, in_channel
from support.encounters import own_ship, target_at
from support.turning import COASTER, estimate

from aisman_ros.advise.advisory import Status
from aisman_ros.ship.units import DEGREE, KNOT


def meeting(half_width, **fields):
    own_fields = {"steering": estimate(COASTER, 10 * KNOT)}
    return Voyage([colliding(180, 10, 10)], advisor=in_channel(half_width, half_width), own_fields=own_fields, **fields)


@pytest.mark.parametrize("half_width", [150.0, 400.0])
def test_in_a_meeting_she_keeps_to_the_starboard_side_and_inside(half_width):
    voyage = meeting(half_width).run(900, step=6.0)
    first = voyage.advisories[0]
    assert voyage.statuses == ["no_safe_manoeuvre", "clear"]
    assert first.text.startswith("The channel has no room for the passing distance. This stays inside")
    assert first.plan.channel_exit_probability < 0.05
    assert 0.45 * half_width < voyage.ship.east < half_width - 25.0
    assert abs(voyage.ship.heading) < DEGREE
    assert voyage.closest["219000001"] == pytest.approx(first.plan.cpa_after["219000001"], abs=35.0)
    orders = [order for order, _ in itertools.groupby(each.order for each in voyage.advisories)]
    assert len(orders) <= 7
    assert orders[-2] == "Steady on 000"


def test_she_leaves_only_if_the_hulls_would_not_pass_well_clear():
    advisory = decide(own_ship(), [colliding(180, 10, 14)], in_channel(50.0, 50.0))
    assert advisory.status is Status.NO_SAFE_MANOEUVRE
    assert advisory.plan.channel_exit_probability == 1.0
    assert advisory.order.endswith("(leaves the channel)")
    assert "LEAVES THE CHANNEL" in advisory.text


def test_on_her_own_side_already_she_holds_on():
    advisory = decide(own_ship(), [target_at(3.0, -2.0, 180, 10)], in_channel(260.0, 45.0))
    assert (advisory.status, advisory.order) == (Status.NO_SAFE_MANOEUVRE, "Steady on 000")
    assert advisory.plan.cpa_after["219000001"] == pytest.approx(194.0, abs=5.0)


def test_a_sidestep_left_too_late_gives_way_to_leaving():
    voyage = meeting(200.0, helmsman=None).run(570, step=6.0)
    assert "channel" not in voyage.advisories[0].order
    assert any(each.order.endswith("(leaves the channel)") for each in voyage.advisories)

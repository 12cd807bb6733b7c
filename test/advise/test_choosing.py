import pytest
from support.advising import Voyage, colliding, decide, in_channel
from support.encounters import own_ship
from support.turning import COASTER, estimate

from aisman_ros.ship.units import KNOT, NAUTICAL_MILE


def test_in_open_water_there_is_a_swept_width_and_no_probability():
    plan = decide(own_ship(), [colliding(180, 10, 14)]).plan
    assert plan.swept_width > 15.0
    assert plan.channel_exit_probability is None


def test_the_side_with_room_is_preferred():
    overtaken = [colliding(0, 4, 18)]
    assert decide(own_ship(), overtaken).plan.course_change > 0.0
    advisory = decide(own_ship(), overtaken, in_channel(2500.0, 300.0))
    assert advisory.plan.course_change < 0.0
    assert advisory.plan.channel_exit_probability < 0.05
    assert not any("channel" in caveat for caveat in advisory.caveats)


def test_in_a_narrow_channel_she_slows_for_a_crossing_ship():
    plan = decide(own_ship(), [colliding(270, 10, 16)], in_channel(200.0, 200.0)).plan
    assert (plan.course_change, plan.new_speed) == (0.0, pytest.approx(5 * KNOT))


def test_a_sidestep_stays_inside_and_keeps_the_distance():
    steering = estimate(COASTER, 10 * KNOT)
    voyage = Voyage([colliding(180, 10, 16)], advisor=in_channel(1500.0, 1500.0), own_fields={"steering": steering})
    voyage.run(1050, step=7.0)
    assert voyage.statuses == ["alter", "turning", "passing", "resume", "passing", "clear"]
    assert voyage.ship.east < 1400.0
    assert voyage.closest["219000001"] > 0.5 * NAUTICAL_MILE
    assert voyage.closest["219000001"] == pytest.approx(voyage.advisories[0].plan.cpa_after["219000001"], rel=0.15)

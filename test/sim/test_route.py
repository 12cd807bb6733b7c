import itertools
import math

import pytest

from aisman_ros.formats.situation import Leg
from aisman_ros.sim.route import RouteShip


def state(ship, time):
    ship.move_to(time)
    return ship.north, ship.east, math.degrees(ship.course)


def test_she_follows_her_waypoints_and_holds_on_beyond_the_last():
    ship = RouteShip([Leg(0, 0, 0, 5), Leg(1000, 0, math.pi / 2, 10)])
    assert state(ship, -10) == pytest.approx((-50, 0, 0))
    assert state(ship, 199) == pytest.approx((995, 0, 0))
    assert state(ship, 10_200) == pytest.approx((1000, 100_000, 90))


@pytest.mark.parametrize(("radius", "sailed"), [(400, 400), (50_000, 1000)])
def test_a_turn_radius_rounds_the_corner_as_far_as_the_legs_allow(radius, sailed):
    ship = RouteShip([Leg(0, 0, 0, 5), Leg(1000, 0, -math.pi / 2, 5, radius)])
    track = [state(ship, time) for time in range(600)]
    assert [math.dist(a[:2], b[:2]) for a, b in itertools.pairwise(track)] == pytest.approx([5] * 599, abs=1e-3)
    assert (track[-1][0], track[-1][2]) == pytest.approx((1000, -90))
    ship.move_to(200)
    assert ship.rate == pytest.approx(-5 / sailed)


def test_she_stems_a_current_and_stays_where_she_stops():
    ship = RouteShip([Leg(0, 0, 0, 5), Leg(500, 0, 0, 0), Leg(900, 0, 0, 5)], current=(0, 5))
    assert math.degrees(ship.heading) == pytest.approx(-45)
    assert state(ship, 5000) == pytest.approx((500, 0, 0))

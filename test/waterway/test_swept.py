import numpy as np
import pytest

from aisman_ros.ship.hull import Hull
from aisman_ros.waterway.swept import swept_width

HULL = Hull(length=200.0, beam=30.0)


def test_a_straight_course_or_a_stopped_ship_sweeps_the_beam():
    assert swept_width([0, -500], [0, 0], [np.pi, -np.pi], HULL) == pytest.approx(30)
    assert swept_width([0, 0], [0, 0], [0, 0], HULL) == 30


@pytest.mark.parametrize("drift_deg", [0, 5, 15])
def test_a_steady_turn_sweeps_the_ring_between_the_hulls_nearest_and_farthest_points(drift_deg):
    radius, drift, course = 600.0, np.radians(drift_deg), np.linspace(5.0, 8.0, 60)
    outline = np.linspace(-100, 100, 201)[:, None] + [15j, -15j]
    ring = np.ptp(np.abs(outline * np.exp(1j * drift) - 1j * radius))
    width = swept_width(radius * np.sin(course), -radius * np.cos(course), (course + drift) % (2 * np.pi), HULL)
    assert width == pytest.approx(ring, rel=0.03)

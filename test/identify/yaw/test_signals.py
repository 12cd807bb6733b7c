import numpy as np
import pytest
from scipy.fft import dst

from aisman_ros.identify.yaw.signals import lagged, sine_transform, smoothed


def test_a_lag_follows_a_ramp_over_thousands_of_time_constants():
    clock = np.arange(0.0, 3000.0, 0.1)
    assert lagged(clock, clock, 0) == pytest.approx(clock - 1 + np.exp(-clock), abs=0.002)


def test_smoothing_keeps_a_line_and_removes_a_wave():
    line = np.linspace(3.0, 9.0, 401)
    assert smoothed(line + np.sin(np.arange(401) * np.pi / 5), 7) == pytest.approx(line, abs=0.02)


def test_the_sine_transform_is_scipys():
    columns = np.random.default_rng(0).normal(size=(63, 2))
    assert sine_transform(columns, 20) == pytest.approx(dst(columns, type=1, axis=0)[:20] / 64)

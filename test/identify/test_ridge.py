import numpy as np
import pytest

from aisman_ros.identify.ridge import ridge_regression

TIME = np.linspace(0.0, 60.0, 61)


def step_response(parameters):
    return np.exp(parameters[0]) * (1.0 - np.exp(-TIME / np.exp(parameters[1])))


def test_converges_from_a_start_ten_times_off():
    truth = np.log([0.1, 16.3])
    found, jacobian = ridge_regression(lambda trial: step_response(trial) - step_response(truth), np.log([1.0, 1.6]))
    assert found == pytest.approx(truth, abs=1e-5)
    assert jacobian[:, 0] == pytest.approx(step_response(truth), abs=1e-5)


def test_a_parameter_without_effect_stays_at_its_start():
    found, _ = ridge_regression(lambda trial: TIME * (trial[0] - 2.0), np.array([0.0, 7.0]))
    assert found == pytest.approx([2.0, 7.0])

from dataclasses import replace

import numpy as np
import pytest
from support.transits import KNOWN_SHIP, known_trial

from aisman_ros.ship.trial import Trial
from aisman_ros.waterway.armax import Orders, warm_up
from aisman_ros.waterway.armax_fit import fit_armax, select_armax
from aisman_ros.waterway.nomoto import fit_nomoto, rms_ahead
from aisman_ros.waterway.records import records_of


def test_known_orders_and_coefficients_are_recovered():
    orders, model, _ = select_armax(records_of([known_trial(4000, seed) for seed in (1, 2)], 1.0))[0]
    assert orders == Orders(2, 2, 1, 1) and model.stable
    for name, tolerance in (("a", 0.03), ("b", 3e-4), ("c", 0.04)):
        assert getattr(model, name) == pytest.approx(getattr(KNOWN_SHIP, name), abs=tolerance)
    assert (model.noise, model.gain) == pytest.approx((KNOWN_SHIP.noise, KNOWN_SHIP.gain), rel=0.03)


def test_waves_in_the_compass_do_not_make_a_new_record_ring():
    def wavy(seed):
        trial = known_trial(1200, seed)
        waves = sum(0.002 * np.sin(frequency * trial.time + seed) for frequency in (0.6, 0.7, 0.9))
        return records_of([replace(trial, heading=trial.heading + waves)], 1.0)

    fitted = wavy(1)
    model = fit_armax(fitted, Orders(6, 6, 6, 0)).model
    assert rms_ahead(model, wavy(2), 10) < 1.3 * rms_ahead(model, fitted, 10)


def test_eq_16_as_printed_is_found_unstable():
    assert not replace(KNOWN_SHIP, a=np.array([1, -1.878, -0.1112, 2.456, -1.423, -0.5896, 0.5371])).stable


def test_the_error_ahead_is_that_of_running_the_model_forward_blind():
    (record,), model, start, steps = records_of([known_trial(200, 3)], 1.0), KNOWN_SHIP, 100, 25
    changes, shock = list(np.diff(record.heading[: start + 1])), model.errors(record)[start - 1]
    for now in range(start + 1, start + steps + 1):
        past = -model.a[1] * changes[-1] - model.a[2] * changes[-2] + model.c[1] * shock
        changes.append(past + model.b @ record.rudder[now : now - 3 : -1] + model.constant)
        shock = 0.0
    error = record.heading[start + steps] - record.heading[0] - sum(changes)
    assert model.errors_ahead(record, steps)[start - warm_up(record)] == pytest.approx(error)


def test_the_yardstick_finds_a_first_order_ship():
    time = np.arange(0, 900, 0.02)
    rudder = np.interp(time, np.arange(900), known_trial(900, 4).rudder)
    rate = np.convolve(0.08 * (rudder + 0.01), np.exp(-time[:12_000] / 25) * 0.02 / 25)[: len(time)]
    nomoto = fit_nomoto(records_of([Trial("first order", time, np.cumsum(rate) * 0.02, rudder)], 1.0), 20)
    assert nomoto[:2] == pytest.approx((0.08, 25), rel=0.01)

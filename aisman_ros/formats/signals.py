"""The named numbers of the typed topics, in SI."""

import math

from aisman_ros.advise.advisory import Advisory, Status
from aisman_ros.formats.records import VALID_FOR
from aisman_ros.ship.indices import Basis
from aisman_ros.ship.steering import SteeringEstimate

_PLAN_SIGNALS = (
    "course_change",
    "rudder_min",
    "rudder_max",
    "rudder",
    "operation_distance_min",
    "operation_distance_max",
    "time_to_wheel_over",
    "time_to_latest_wheel_over",
    "new_heading",
)


def indices_signals(steering: SteeringEstimate) -> dict[str, float]:
    indices = steering.indices
    signals = {"K": indices.K, "T": indices.T, "rudder_offset": steering.model.rudder_offset}
    intervals = (indices.K_interval, indices.T_interval, steering.rudder_offset_interval)
    for name, (low, high) in zip(tuple(signals), intervals, strict=True):
        signals |= {f"{name}_low": low, f"{name}_high": high}
    conditions = {"speed": indices.speed, "reference_rudder": steering.reference_rudder}
    return signals | conditions | {"fitted": float(indices.basis is Basis.FITTED)}


def bounds_signals(advisory: Advisory) -> dict[str, float]:
    """With no manoeuvre advised the plan's numbers are 0. Invalid advice has NaN, which cannot pass for "hold on"."""
    plan, blank = advisory.plan, 0.0 if advisory.valid else math.nan
    numbers = {name: getattr(plan, name) if plan and advisory.valid else blank for name in _PLAN_SIGNALS}
    slows_down = plan is not None and plan.new_speed is not None
    helm_suffices = advisory.valid and advisory.status is not Status.NO_SAFE_MANOEUVRE and not slows_down
    return {"valid": float(advisory.valid), **numbers, "valid_for": VALID_FOR, "helm_suffices": float(helm_suffices)}

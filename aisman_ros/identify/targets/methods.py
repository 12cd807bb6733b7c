"""The ways to find a target's K and T, by the name that users choose."""

import importlib
from collections.abc import Callable, Sequence

from aisman_ros.identify.targets import inference
from aisman_ros.identify.targets.estimate import Estimate
from aisman_ros.identify.targets.pooling import target_prior
from aisman_ros.identify.targets.turns import TargetTurn
from aisman_ros.ship.hull import Hull

Method = Callable[[Sequence[TargetTurn], Hull, float], Estimate]
"""From a ship's turns and particulars to its indices at a speed."""


def _published(name: str) -> Method:
    """Imported when it is used: its parts of scipy take longer to load than most logs take to read."""
    return lambda turns, hull, speed: importlib.import_module(f"{__package__}.{name}").estimate(turns, hull, speed)


METHODS: dict[str, Method] = {
    "bayes": inference.estimate,
    "nakano": _published("nakano"),
    "rong": _published("rong"),
    "prior": lambda _, hull, speed: Estimate(target_prior(hull, speed)),
}
DEFAULT_METHOD = "bayes"

"""The ways to find a target's K and T, by the name that users choose."""

from collections.abc import Callable, Sequence

from aisman_ros.identify.targets import inference, nakano, rong
from aisman_ros.identify.targets.estimate import Estimate
from aisman_ros.identify.targets.turns import Turn
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.priors import prior_indices

Method = Callable[[Sequence[Turn], Hull, float], Estimate]
"""From her turns and particulars to her indices at a speed."""

METHODS: dict[str, Method] = {
    "bayes": inference.estimate,
    "nakano": nakano.estimate,
    "rong": rong.estimate,
    "prior": lambda _, hull, speed: Estimate(prior_indices(hull, speed)),
}
DEFAULT_METHOD = "bayes"

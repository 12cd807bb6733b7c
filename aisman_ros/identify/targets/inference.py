"""Our own method for a ship's turns all at once. The tracker takes the same steps as each turn ends."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from aisman_ros.identify.targets.estimate import Estimate, Reconstruction
from aisman_ros.identify.targets.helm_orders import Helm
from aisman_ros.identify.targets.observations import run_time
from aisman_ros.identify.targets.pooling import pooled_indices
from aisman_ros.identify.targets.turn_fit import fit_turn
from aisman_ros.identify.targets.turns import TargetTurn
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.indices import Indices

_RUDDER_SECONDS = 11
"""A steering gear takes about this long over an order, and AIS shows nothing finer."""


def _reconstruct(turn: TargetTurn, helm: Helm, indices: Indices) -> Reconstruction:
    """δ = (r + T ṙ) / K along the fitted curve. It is a row of held orders where the turn's T is the ship's."""
    time = np.arange(turn.time[-1])
    run = np.interp(time, turn.time, run_time(turn))
    heading = helm.heading(run)
    rate = np.gradient(heading, run)
    at_speed = indices.at_speed(turn.mean_speed)
    rudder = (rate + (helm.steady_rates(run) - rate) * at_speed.T / np.exp(helm.parameters[0])) / at_speed.K
    rudder = uniform_filter1d(rudder, _RUDDER_SECONDS, mode="nearest")
    return Reconstruction(turn, time, rudder, heading + np.mean(turn.direction - np.interp(turn.time, time, heading)))


def estimate(turns: Sequence[TargetTurn], hull: Hull, speed: float) -> Estimate:
    fits = [(turn, fit) for turn in turns if (fit := fit_turn(turn, hull))]
    indices = pooled_indices(tuple(fit.evidence for _, fit in fits), hull, speed)
    return Estimate(indices, tuple(_reconstruct(turn, fit.helm, indices) for turn, fit in fits))

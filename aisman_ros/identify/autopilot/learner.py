"""Keeps track of who makes own ship's alterations, and of the autopilot's response."""

import math
from dataclasses import replace

from aisman_ros.identify.autopilot.alterations import SeenAlteration
from aisman_ros.identify.autopilot.response_fit import fit_response, judged
from aisman_ros.ship.autopilot import Autopilot, KnownAutopilot
from aisman_ros.ship.steering import SteeringModel
from aisman_ros.ship.stepping import Gear

_KEPT = 3
_MOST_MISFIT = 5.0
_CONFIRMING = 2
"""Alterations in a row that one response must explain before the autopilot is taken to be in use."""
_LEAST_DOUBT = 0.1
_DOUBT_OF_ONE = 0.12
"""Further doubt after a single alteration. It falls as they grow in number."""
_DOUBT_PER_LAG_ERROR = 1.5
_WITHIN_LIMIT = 1.1


class AutopilotLearner:
    """Keeps the latest few alterations, so that one response can be fitted to small and large ones together."""

    def __init__(self, gear: Gear) -> None:
        self._gear = gear
        self._alterations: list[SeenAlteration] = []

    def after(
        self,
        alteration: SeenAlteration,
        model: SteeringModel,
        known: KnownAutopilot | None,
        *,
        is_dialled: bool = False,
    ) -> KnownAutopilot | None:
        """What is known once that alteration has been seen too. `is_dialled` says that the autopilot surely made it."""
        by_hand = known and replace(known, in_use=False)
        # An autopilot that runs into its rudder limit looks like a helmsman, but its earlier response still fits.
        looks_dialled = alteration.follows_heading or is_dialled
        if not (looks_dialled or (alteration.holds_peak and self._alterations)):
            self._alterations = []
            return by_hand
        alterations = [*_most_telling(self._alterations), alteration]
        is_as_known = bool(known and judged(model, self._gear, known.autopilot, [alteration])[0] <= _MOST_MISFIT)
        if known and is_as_known and len(alterations) < min(known.alterations, _KEPT):
            # What the ship file holds rests on more than is at hand since the start.
            self._alterations = alterations
            return replace(
                known, in_use=known.in_use or len(alterations) >= _CONFIRMING, alterations=known.alterations + 1
            )
        fit = fit_response(model, self._gear, alterations)
        if fit.misfit > _MOST_MISFIT and len(alterations) > 1 and looks_dialled:
            # The autopilot has been set anew.
            alterations, is_as_known = [alteration], False
            fit = fit_response(model, self._gear, alterations)
        if fit.misfit > _MOST_MISFIT:
            self._alterations = []
            return by_hand
        self._alterations = alterations
        earlier = known if is_as_known or len(alterations) > 1 else None
        rudder, rate = max(each.peak_rudder for each in alterations), max(each.peak_rate for each in alterations)
        return KnownAutopilot(
            _with_limits_of(earlier.autopilot, fit.autopilot, rudder, rate)
            if earlier and is_as_known
            else fit.autopilot,
            math.hypot(_LEAST_DOUBT, _DOUBT_OF_ONE / len(alterations), _DOUBT_PER_LAG_ERROR * fit.lag_error),
            earlier.alterations + 1 if earlier else 1,
            len(alterations) >= _CONFIRMING or bool(known and known.in_use),
            rudder,
            rate,
        )


def _most_telling(alterations: list[SeenAlteration]) -> list[SeenAlteration]:
    """Leaves room for one more. The largest and the smallest show the limits and the response."""
    by_size = sorted(alterations, key=lambda each: abs(each.change))
    return alterations if len(alterations) < _KEPT else [by_size[0], by_size[-1]]


def _with_limits_of(earlier: Autopilot, autopilot: Autopilot, rudder: float, rate: float) -> Autopilot:
    """A limit that the alterations at hand did not pass still stands."""
    if autopilot.rudder_limit is None and rudder < _WITHIN_LIMIT * (earlier.rudder_limit or 0.0):
        autopilot = replace(autopilot, rudder_limit=earlier.rudder_limit)
    if not (autopilot.rate or autopilot.radius) and rate < earlier.greatest_rate(autopilot.speed) / _WITHIN_LIMIT:
        autopilot = replace(autopilot, rate=earlier.rate, radius=earlier.radius)
    return autopilot

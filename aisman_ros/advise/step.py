"""A manoeuvre on one cycle, and how it stands against the margins that it was accepted with."""

from typing import Any, NamedTuple

from aisman_ros.advise.forecast import Forecast
from aisman_ros.advise.manoeuvre import Goal, Manoeuvre, Phase
from aisman_ros.plan.bounds_fit import floor
from aisman_ros.plan.choice import NamedValue
from aisman_ros.plan.constraints.distance import PassingDistance
from aisman_ros.ship.quick import replace


class Step(NamedTuple):
    """A manoeuvre, and what follows from it now."""

    manoeuvre: Manoeuvre
    forecast: Forecast

    @property
    def losses(self) -> dict[str, float]:
        """How far each margin has fallen below what the manoeuvre was accepted with."""
        accepted = dict(self.manoeuvre.accepted)
        losses = {name: floor(accepted.get(name, 0.0)) - margin for name, margin in self.forecast.margins.items()}
        # The way back is not given up for a mere preference.
        counted = (
            each
            for each in self.forecast.judge.constraints
            if self.manoeuvre.goal is Goal.AVOID or each.is_vital or each.comfort
        )
        return {each.name: losses[each.name] for each in counted if losses[each.name] > 0.0}

    @property
    def unkept(self) -> list[str]:
        """The constraints that it breaks. Noise in a track neither adds one nor takes one away."""
        accepted, margins = dict(self.manoeuvre.accepted), self.forecast.margins
        at_once = self.manoeuvre.phase is Phase.ADVISED
        return [name for name in margins if accepted.get(name, 0.0) < 0.0 or (at_once and margins[name] < 0.0)]

    @property
    def is_safe(self) -> bool:
        judge, unkept = self.forecast.judge, self.unkept
        return not (judge.inside or any(each.is_vital and each.name in unkept for each in judge.constraints))

    @property
    def shortfall(self) -> float:
        """The breaches by weight, in passing distances."""
        constraints = self.forecast.judge.constraints
        return (
            sum(max(0.0, -self.forecast.margins[each.name]) * each.weight for each in constraints)
            / PassingDistance.weight
        )

    def resumes_within(self, look_aheads: float) -> bool:
        resume = self.forecast.resume
        return resume is not None and resume < look_aheads * self.forecast.situation.look_ahead

    def changed(self, **changes: Any) -> "Step":
        return Step(replace(self.manoeuvre, **changes), self.forecast)

    def altered(self, **changes: Any) -> "Step":
        alteration = replace(self.manoeuvre.alteration, **changes)
        return Step(replace(self.manoeuvre, alteration=alteration), replace(self.forecast, alteration=alteration))

    def accepted(self) -> "Step":
        """Takes the margins of now as those to hold the manoeuvre to."""
        margins = tuple(NamedValue(*each) for each in self.forecast.margins.items())
        return self.changed(accepted=margins, sound_at=self.forecast.situation.now)

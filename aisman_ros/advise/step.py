"""A manoeuvre on one cycle, and how it stands against the margins that it was accepted with."""

from dataclasses import dataclass
from typing import Any

from aisman_ros.advise.forecast import Forecast
from aisman_ros.advise.manoeuvre import Goal, Manoeuvre, Phase
from aisman_ros.plan.bounds_fit import floor
from aisman_ros.plan.choice import NamedValue
from aisman_ros.plan.constraints.constraint import Constraint
from aisman_ros.plan.constraints.distance import PassingDistance
from aisman_ros.ship.quick import cached_property, replace


@dataclass(eq=False)
class Step:
    """A manoeuvre, and what follows from it now."""

    manoeuvre: Manoeuvre
    forecast: Forecast

    @cached_property
    def losses(self) -> dict[Constraint, float]:
        """How far each margin has fallen below what the manoeuvre was accepted with."""
        accepted, avoids = dict(self.manoeuvre.accepted), self.manoeuvre.goal is Goal.AVOID
        # The way back is not given up for a mere preference.
        counted = [each for each in self.forecast.broken if avoids or each.is_vital or each.comfort]
        losses = {each: floor(accepted.get(each.name, 0.0)) - self.forecast.margins[each.name] for each in counted}
        return {each: loss for each, loss in losses.items() if loss > 0.0}

    @cached_property
    def unkept(self) -> list[Constraint]:
        """The constraints that it breaks. Noise in a track neither adds one nor takes one away."""
        accepted, forecast = dict(self.manoeuvre.accepted), self.forecast
        at_once = forecast.broken if self.manoeuvre.phase is Phase.ADVISED else ()
        return [each for each in forecast.judge.constraints if accepted.get(each.name, 0.0) < 0.0 or each in at_once]

    @property
    def to_warn_of(self) -> list[Constraint]:
        return [each for each in self.unkept if self.forecast.margins[each.name] < 1.0]

    @cached_property
    def is_safe(self) -> bool:
        return not (self.forecast.situation.inside or any(each.is_vital for each in self.unkept))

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

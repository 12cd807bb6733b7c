"""The risk of passing a channel's edge, by section, over weather and many transits (Eq. 1 and 2)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from aisman_ros.waterway.area import Conditions, ManoeuvringArea, Reach, Regression, least_spread, manoeuvring_area
from aisman_ros.waterway.path_check import edge_score, normal_tail

WIDEST = 20_000.0
_SEARCH_STEP = 0.99
_BISECTIONS = 30


class Weather(NamedTuple):
    """A manoeuvring scenario. Only the ratios of the weights count."""

    wind: float
    following_current: bool
    weight: float


class CrossSection(NamedTuple):
    """Metres from the intended track to either edge."""

    reach: Reach
    port: float
    starboard: float


class WeatherRisk(NamedTuple):
    share: float
    area: ManoeuvringArea
    port: float
    starboard: float


@dataclass(frozen=True)
class SectionRisk:
    """Probabilities for one transit."""

    by_weather: tuple[WeatherRisk, ...]

    @property
    def port(self) -> float:
        return sum(risk.share * risk.port for risk in self.by_weather)

    @property
    def starboard(self) -> float:
        return sum(risk.share * risk.starboard for risk in self.by_weather)

    @property
    def either(self) -> float:
        return any_section([self])


def any_section(sections: Sequence[SectionRisk]) -> float:
    """For one transit. The weather is the same all the way; within it the sections count as independent."""
    total = 0.0
    for risks in zip(*(section.by_weather for section in sections), strict=True):
        total += risks[0].share * _at_least_one(risk.port + risk.starboard for risk in risks)
    return min(1.0, total)


def _log_of_none(probability: float) -> float:
    return math.log1p(-probability) if probability < 1.0 else -math.inf


def _at_least_one(probabilities: Iterable[float]) -> float:
    return abs(math.expm1(sum(map(_log_of_none, probabilities))))


def over_transits(probability: float, transits: float) -> float:
    """1 − (1 − p)^N, which is 1 − exp(−N p) for a small p. Eq. 2 itself, N p, is a count and can pass 1."""
    return abs(math.expm1(transits * _log_of_none(probability)))


def per_transit(risk: float, transits: float) -> float:
    """The inverse of `over_transits`."""
    return over_transits(risk, 1.0 / transits)


@dataclass(frozen=True)
class Traffic:
    """One ship in all weathers. `ship`'s own width, wind and current are not used."""

    ship: Conditions
    weathers: Sequence[Weather]
    regressions: Mapping[Reach, Regression]
    """The user's own. Table 2 serves for a reach that has none."""

    def risk(self, section: CrossSection) -> SectionRisk:
        """Eq. 1: each side of the lane is normal, about half the mean width from the intended track."""
        total = sum(weather.weight for weather in self.weathers)
        risks = []
        for wind, following, weight in self.weathers:
            conditions = self.ship._replace(
                available_width=section.port + section.starboard, wind=wind, following_current=following
            )
            regression = self.regressions.get(section.reach)
            area = manoeuvring_area(conditions, section.reach, regression)
            spreads = area.risk_spread, least_spread(conditions.available_width, regression)
            sides = (normal_tail(float(edge_score(edge - area.mean_width / 2.0, *spreads))) for edge in section[1:])
            risks.append(WeatherRisk(weight / total, area, *sides))
        return SectionRisk(tuple(risks))

    def width_needed(self, reach: Reach, probability: float, offset: float = 0.0) -> float | None:
        """The width from which on one transit, `offset` from the middle, passes an edge no more often than that.

        The spread grows with the width, so the search comes down from above.
        None where no width is enough.
        """

        def enough(width: float) -> bool:
            return self.risk(CrossSection(reach, width / 2.0 + offset, width / 2.0 - offset)).either <= probability

        wide = WIDEST
        if not enough(wide):
            return None
        while (narrow := wide * _SEARCH_STEP) > self.ship.beam and enough(narrow):
            wide = narrow
        for _ in range(_BISECTIONS):
            middle = (narrow + wide) / 2.0
            narrow, wide = (narrow, middle) if enough(middle) else (middle, wide)
        return wide

"""The width of water that a ship uses, and how much it varies from one transit to the next."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from aisman_ros.ship.units import DEGREE, Interval


class Reach(Enum):
    STRAIGHT = "straight"
    BEND = "bend"


class Conditions(NamedTuple):
    """The variables of Eq. 6 and 7, in their order. Metres and m/s."""

    beam: float
    available_width: float
    length: float
    manoeuvrability: int
    """Ms, from 0 for the handiest ship to 3."""
    wind: float
    following_current: bool


class Run(NamedTuple):
    """What a series of transits in one condition gave."""

    reach: Reach
    conditions: Conditions
    mean_width: float
    spread: float


class Equation(NamedTuple):
    """y = intercept + Σ slope × condition, in metres."""

    intercept: float
    slopes: tuple[float, ...]
    r_squared: float
    standard_error: float

    def at(self, conditions: Conditions) -> float:
        return self.intercept + sum(slope * value for slope, value in zip(self.slopes, conditions, strict=True))


@dataclass(frozen=True)
class Regression:
    mean_width: Equation
    spread: Equation
    sample: tuple[Interval, ...]
    """The range of each condition among the runs that it was fitted to."""
    slenderness: Interval
    """Their range of L / B. Length and beam go together, so each can be in range while the pair is not."""


WIDEST_SAMPLED = 500.0
# Table 1 gives the ships. The paper prints no range of widths or winds, so those two are assumed.
_PAPER_SAMPLE = ((7.2, 50.0), (30.0, WIDEST_SAMPLED), (26.0, 300.0), (0.0, 3.0), (0.0, 20.0), (0.0, 1.0))
_PAPER_SLENDERNESS = (50.0 / 16.0, 110.0 / 9.0)

TABLE_2 = {
    Reach.STRAIGHT: Regression(
        Equation(0.7, (0.43, 0.02, 0.11, -1.4, 0.1, 0.7), 0.91, 4.6),
        Equation(4.0, (-0.12, 0.01, -0.02, 0.2, 0.1, -0.3), 0.64, 4.0),
        _PAPER_SAMPLE,
        _PAPER_SLENDERNESS,
    ),
    Reach.BEND: Regression(
        Equation(1.5, (3.73, 0.02, -0.96, 49.3, 1.0, -14.8), 0.54, 22.0),
        Equation(3.2, (0.61, 0.04, -0.17, 8.8, 0.1, -0.8), 0.48, 8.3),
        _PAPER_SAMPLE,
        _PAPER_SLENDERNESS,
    ),
}

FALLBACK_DRIFT = {Reach.STRAIGHT: 5.0 * DEGREE, Reach.BEND: 15.0 * DEGREE}
"""Leeway in a strong cross wind, and the drift angle of a hard turn."""

_LABELS = ("beam", "available width", "length", "manoeuvrability class", "wind", "current factor")
_UNITS = (" m", " m", " m", "", " m/s", "")


@dataclass(frozen=True)
class ManoeuvringArea:
    """Metres. The lane is never narrower than the beam, and both spreads are positive."""

    mean_width: float
    spread: float
    """Standard deviation of either side of the lane."""
    risk_spread: float
    """The spread to reckon a risk with: a tail is far too sensitive to a spread that may be too small."""
    regression_mean_width: float
    regression_spread: float
    warnings: tuple[str, ...]
    """Why a fallback stands in for the regression, if one does."""


def spread_from_width(available_width: float) -> float:
    """Eq. 3: s = 0.05 D + 3.4 m."""
    return 0.05 * available_width + 3.4


def drifting_width(length: float, beam: float, drift: float) -> float:
    """B cos β + L sin β: a hull that moves at the angle β to her heading."""
    return max(beam, beam * math.cos(drift) + length * math.sin(drift))


def _outside_sample(conditions: Conditions, regression: Regression) -> list[str]:
    ranges = [*zip(_LABELS, _UNITS, conditions, regression.sample, strict=True)]
    ranges.append(("length over beam", "", conditions.length / conditions.beam, regression.slenderness))
    return [
        f"{label} {value:.4g}{unit} (sample {low:.4g} to {high:.4g})"
        for label, unit, value, (low, high) in ranges
        if not low <= value <= high
    ]


def manoeuvring_area(conditions: Conditions, reach: Reach, regression: Regression | None = None) -> ManoeuvringArea:
    """By Table 2, or by the user's own `regression`. A fallback never gives less than the regression does."""
    fitted = regression or TABLE_2[reach]
    raw_width, raw_spread = fitted.mean_width.at(conditions), fitted.spread.at(conditions)
    drift = FALLBACK_DRIFT[reach]
    safe_width = max(raw_width, drifting_width(conditions.length, conditions.beam, drift))
    safe_spread = max(raw_spread, spread_from_width(conditions.available_width))
    width_fallback = f"the hull's width at {drift / DEGREE:.0f}° of drift"
    # A bend cannot take less water than a straight, though Table 2 often says so.
    narrowest = conditions.beam
    if reach is Reach.BEND and regression is None:
        narrowest = manoeuvring_area(conditions, Reach.STRAIGHT).mean_width
        safe_width = max(safe_width, narrowest)

    width, spread, warnings = raw_width, raw_spread, []
    if outside := _outside_sample(conditions, fitted):
        width, spread = safe_width, safe_spread
        warnings.append(
            f"Outside the regression's sample: {', '.join(outside)}. Using at least {width_fallback}, and Eq. 3."
        )
    if width < narrowest:
        width = safe_width
        floor = "the beam" if raw_width < conditions.beam else "on a straight"
        warnings.append(f"The regression's width of {raw_width:.1f} m is less than {floor}. Using {width_fallback}.")
    if spread <= 0.0:
        spread = safe_spread
        warnings.append(f"The regression's standard deviation of {raw_spread:.1f} m is impossible. Using Eq. 3.")
    risk_spread = safe_spread if regression is None else max(spread, regression.spread.standard_error)
    return ManoeuvringArea(width, spread, risk_spread, raw_width, raw_spread, tuple(warnings))

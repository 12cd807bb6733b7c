"""Finds the alterations from one steady course to another in a log, and tells how the rudder was worked in each."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from aisman_ros.identify.yaw.signals import smoothed
from aisman_ros.identify.yaw.stretches import FEWEST_SAMPLES, Log, despiked
from aisman_ros.ship.series import Series
from aisman_ros.ship.units import DEGREE, Array

_CHANGES = (10.0 * DEGREE, 170.0 * DEGREE)
_STEP = 0.5
_MOST_POINTS = 200_000
_WAVE_SMOOTHING = 4.0
"""Seconds to either side, but no more than half a ship length."""
_SWINGING = 0.02
"""r'. Anything slower is no part of an alteration."""
_UNDER_WAY = 0.1
"""Of the greatest rate of turn."""
_STEADY = 0.06
"""Of the alteration: how far the heading may scatter before and after it."""
_LONGEST_SILENCE = 0.15
"""Of the swing's duration."""
_LEAST_HELM = 2.0 * DEGREE
_ONSET = 0.025
_PLATEAU = 0.42
"""Of the time for which the rudder is over half of its greatest angle, the share at that angle. A sine has 0.27."""
_EASING_LEVELS = np.linspace(0.85, 0.15, 6)
_FULL_RATE = 0.72


@dataclass(frozen=True)
class SeenAlteration:
    """Times count from the moment at which the rudder began to move, and angles from the old course."""

    began: float
    change: float
    speed: float
    time: Array
    heading: Array
    scatter: float
    """Of the smoothed heading on the steady courses."""
    peak_rate: float
    peak_rudder: float
    rudder_rate: float
    holds_peak: bool
    """The rudder stayed at its greatest angle for a while, as against a limit."""
    is_eased_gradually: bool
    """A helmsman takes the rudder off in steps, at the gear's full rate. An autopilot lets it follow the heading."""


def alterations_in(log: Log, length: float, slowest: float, gear_rate: float) -> list[SeenAlteration]:
    """Only those that are over, with the new course held for long enough to be known."""
    if min(len(log.heading.time), len(log.rudder.time)) < FEWEST_SAMPLES:
        return []
    log = log._replace(heading=despiked(log.heading), rudder=despiked(log.rudder))
    start, end = max(log.heading.time[0], log.rudder.time[0]), min(log.heading.time[-1], log.rudder.time[-1])
    run_time = length / max(float(np.median(log.speed.values)), slowest)
    count = min(_MOST_POINTS, round((end - start) / min(_STEP, run_time / 20.0)))
    if count < FEWEST_SAMPLES:
        return []
    time, step = np.linspace(start, end, count, retstep=True)
    heading = smoothed(np.interp(time, *log.heading), min(_WAVE_SMOOTHING, run_time / 2.0) / step)
    found = (
        _alteration(log, time, heading, swing, slowest, gear_rate)
        for swing in _swings(np.gradient(heading, step), heading, _SWINGING / run_time)
    )
    return [alteration for alteration in found if alteration]


def _swings(rate: Array, heading: Array, least_rate: float) -> Iterator[slice]:
    """Each time that the ship turns far enough to one side, without the slow beginning and end."""
    side = np.sign(rate) * (np.abs(rate) > least_rate)
    edges = np.flatnonzero(np.diff(side, prepend=2.0, append=2.0))
    for first, last in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        if side[first] and abs(heading[last - 1] - heading[first]) > _CHANGES[0] / 2.0:
            part = np.abs(rate[first:last])
            brisk = np.flatnonzero(part > _UNDER_WAY * part.max())
            yield slice(first + brisk[0], first + brisk[-1] + 1)


def _alteration(
    log: Log, time: Array, heading: Array, swing: slice, slowest: float, gear_rate: float
) -> SeenAlteration | None:
    span = swing.stop - swing.start
    before = slice(max(0, swing.start - span * 6 // 10), swing.start - span // 4)
    after = slice(swing.stop + span * 3 // 10, swing.stop + span * 7 // 10)
    if before.stop < 2 or after.stop > len(time) or span < FEWEST_SAMPLES:
        return None
    old = float(heading[before].mean())
    change, scatter = float(heading[after].mean()) - old, max(float(heading[part].std()) for part in (before, after))
    first, last, duration = time[before.start], time[after.stop - 1], time[swing.stop] - time[swing.start]
    speed = float(np.interp(time[before], *log.speed).mean())
    if not _CHANGES[0] <= abs(change) <= _CHANGES[1] or scatter > _STEADY * abs(change) or speed < slowest:
        return None
    sensors = [_between(series, first, last) for series in (log.heading, log.rudder)]
    if any(np.diff([first, *series.time, last]).max() > _LONGEST_SILENCE * duration for series in sensors):
        return None
    side, (moments, angles) = math.copysign(1.0, change), sensors[1]
    neutral = float(np.interp(time[before], moments, angles).mean())
    helm, fastest = side * (angles - neutral), time[swing][np.argmax(np.abs(np.gradient(heading[swing])))]
    rising = (moments > time[before.stop]) & (moments <= fastest)
    if not rising.any() or (top := float(helm[rising].max())) < _LEAST_HELM:
        return None
    at_top = int(np.flatnonzero(rising & (helm > 0.9 * top))[0])
    # The rudder's first move is followed back from the least angle that stands out from course keeping.
    least = min(max(_ONSET * top, 3.0 * float(np.interp(time[before], moments, angles).std())), top / 4.0)
    backwards = Series(-moments[at_top::-1], helm[at_top::-1])
    early, later, half = -_first_passed(backwards, np.array([least, 2.0 * least, top / 2.0]))
    began = float(2.0 * early - later)
    easing = _first_passed(Series(moments[at_top:], helm[at_top:]), top * _EASING_LEVELS)
    level_step = top * (_EASING_LEVELS[0] - _EASING_LEVELS[1])
    rudder_rate = float(np.max(np.abs(np.diff(angles[::2]) / np.diff(moments[::2]))))
    # A move between two samples may have been at any rate.
    full_rate = min(max(gear_rate, rudder_rate), level_step / sensors[1].interval * 2.0)
    over_half = helm[(moments >= half) & (moments <= easing[len(easing) // 2])]
    at_peak = over_half[over_half > top - max(0.04 * top, 0.4 * DEGREE)]
    kept = slice(int(np.searchsorted(time, began)), after.start)
    return SeenAlteration(
        began,
        change,
        speed,
        time[kept] - began,
        heading[kept] - old,
        scatter,
        float(np.max(np.abs(np.gradient(heading[swing], time[swing])))),
        abs(neutral + side * float(np.median(at_peak) if len(at_peak) else top)),
        rudder_rate,
        len(at_peak) > max(2.0, _PLATEAU * len(over_half)),
        bool(np.median(np.diff(easing)) > level_step / (_FULL_RATE * full_rate)),
    )


def _between(series: Series, first: float, last: float) -> Series:
    part = slice(*np.searchsorted(series.time, (first, last)))
    return Series(series.time[part], series.values[part])


def _first_passed(series: Series, levels: Array) -> Array:
    """When the series first falls through each level."""
    time, values = series
    below = np.minimum(np.searchsorted(-np.minimum.accumulate(values), -levels), len(values) - 1)
    above = np.maximum(below - 1, 0)
    share = np.clip((values[above] - levels) / np.maximum(values[above] - values[below], 1e-9), 0.0, 1.0)
    passed: Array = time[above] + share * (time[below] - time[above])
    return passed

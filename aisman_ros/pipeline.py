"""The stages joined in one process, for replays and scenarios."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from aisman_ros.advise.advisor import Advisor
from aisman_ros.advise.advisory import Advisory, Status
from aisman_ros.chart.watch import ChartWatch
from aisman_ros.configuration import Configuration
from aisman_ros.formats.channel_file import load_channel
from aisman_ros.formats.charts.opening import configured_chart
from aisman_ros.formats.nmea.decoder import Event
from aisman_ros.identify.own_ship import OwnShip
from aisman_ros.navigation.own_station import Vdo
from aisman_ros.route_guide import RouteGuide
from aisman_ros.ship.learned import LearnedShip
from aisman_ros.ship.measurements import ActiveWaypoint, Measurement
from aisman_ros.ship.notices import Notice
from aisman_ros.ship.own_state import OwnState
from aisman_ros.traffic.coverage import Coverage
from aisman_ros.traffic.reception import (
    FIRST_PICTURE_TIME,
    FULL_PICTURE_TIME,
    LONGEST_STEP_BACK,
    TransceiverAlarm,
    range_problems,
)
from aisman_ros.traffic.reports import AisReport, PositionReport, RadarReport, TargetKind
from aisman_ros.traffic.target import Target, TargetSource
from aisman_ros.traffic.target_notices import target_notices
from aisman_ros.traffic.tracker import Tracker

DECISION_PERIOD = 1.0

_FITS_PER_DECISION = 4
_TOO_EARLY = "AIS has only just been heard, and the ships around have yet to report."
_SOME_SHIPS_UNHEARD = "AIS has been heard for under 3 minutes: some ships may not have reported yet."


def configured_advisor(configuration: Configuration, *, brief: bool = False) -> Advisor:
    channel = configuration.channel
    return Advisor(load_channel(Path(channel.file).expanduser(), channel) if channel.file else None, brief=brief)


def decide(
    advisor: Advisor,
    configuration: Configuration,
    now: float,
    own: OwnState | None,
    targets: Sequence[Target],
    problems: Sequence[str],
    ais_heard_for: float = math.inf,
    notices: Sequence[Notice] = (),
    chart: ChartWatch | None = None,
    route: RouteGuide | None = None,
    sources: tuple[TargetSource, ...] = (TargetSource.AIS,),
) -> Advisory:
    """One decision, made the same way live and offline."""
    if own is not None and own.position is not None:
        problems = (*problems, *range_problems(own.position, targets))
    if own is not None and not problems and ais_heard_for < FULL_PICTURE_TIME:
        own = replace(own, caveats=(*own.caveats, _SOME_SHIPS_UNHEARD))
    ship, risk, limits, plan = configuration.ship, configuration.risk, configuration.limits, configuration.plan
    water = chart.water(own.position, _vessels(targets)) if chart and own and own.position else None
    track, route_notices = route.follow(now, own, configuration, advisor.left_route) if route else (None, ())
    advisory = advisor.decide(
        now, own, targets, problems, ship=ship, risk=risk, limits=limits, plan=plan,
        notices=(*target_notices(now, own, targets, risk.thresholds), *notices, *route_notices),
        water=water, track=track, sources=sources,
    )  # fmt: skip
    # A danger is advised on at once, but an empty picture means nothing until every ship has had time to report.
    if advisory.status is Status.CLEAR and ais_heard_for < FIRST_PICTURE_TIME:
        advisory = advisory.voided((_TOO_EARLY,))
    return route.watch.advise(advisory, risk.thresholds.look_ahead) if route else advisory


def _vessels(targets: Sequence[Target]) -> Iterator[Target]:
    vessel = TargetKind.VESSEL
    return (target for target in targets if target.kind is vessel and not target.lost)


class Observation(NamedTuple):
    """All that the sensors and the tracks give one decision. Nothing in it changes when more is fed."""

    now: float
    own: OwnState
    targets: list[Target]
    problems: tuple[str, ...]
    ais_heard_for: float
    notices: tuple[Notice, ...]
    sources: tuple[TargetSource, ...]


class Pipeline:
    def __init__(
        self, configuration: Configuration, learned_ship: LearnedShip | None = None, *, brief: bool = False
    ) -> None:
        """With `brief`, an advisory that is to be read must go through `advisor.in_full` before the next decision."""
        self.configuration = configuration
        self._own_ship = OwnShip(configuration.ship, configuration.sensors, configuration.learning, learned_ship)
        self.learner = self._own_ship.learner
        self.tracker = Tracker(configuration.tracks, configuration.ship.mmsi)
        self.reception = Coverage(configuration.ais)
        self.advisor = configured_advisor(configuration, brief=brief)
        self.chart = configured_chart(configuration.chart, configuration.ship)
        self.route = RouteGuide(configuration)
        self._latest_advice: float | None = None

    def restart_if_time_went_back(self, time: float) -> bool:
        if self._latest_advice is None or time >= self._latest_advice - LONGEST_STEP_BACK:
            return False
        self._latest_advice = None
        self._own_ship.forget_readings()
        self.tracker.clear()
        self.reception.restart(time)
        return True

    def feed(self, event: Event) -> None:
        self.restart_if_time_went_back(event.time)
        if isinstance(event, Measurement):
            self._own_ship.feed(event)
        elif isinstance(event, ActiveWaypoint):
            self._own_ship.waypoint = event
        elif isinstance(event, TransceiverAlarm):
            self.reception.note(event)
        elif isinstance(event, RadarReport):
            self.reception.hear_radar(event.time)
            self.tracker.feed(event)
        else:
            self._feed_ais(event)

    def _feed_ais(self, report: AisReport) -> None:
        if not report.own:
            self.reception.hear_ship(report.time)
        else:
            if isinstance(report, PositionReport):
                self._own_ship.hear_vdo(Vdo(report.time, report.mmsi, report.position, report.course, report.speed))
            report = report._replace(own=report.mmsi == self._own_ship.station.mmsi)
        self.reception.hear(report.time, own=report.own)
        self.tracker.feed(report)

    def advise(self, now: float, own: OwnState | None = None) -> Advisory:
        """`own` stands in for the sensors."""
        return self.advise_on(self.observe(now, own))

    def observe(self, now: float, own: OwnState | None = None) -> Observation:
        self.restart_if_time_went_back(now)
        self._latest_advice = now
        own = own or self._own_ship.state(now)
        self.tracker.see_own(own, self.configuration.risk.thresholds.passing_distance)
        self.tracker.fit_pending(_FITS_PER_DECISION)
        problems, heard_for = self.reception.problems(now), self.reception.heard_for(now)
        targets, notices = self.tracker.targets(now), (*self.reception.notices(), *self.tracker.notices(now))
        return Observation(now, own, targets, problems, heard_for, notices, self.reception.sources(now))

    def advise_on(self, observation: Observation) -> Advisory:
        now, own, targets, problems, heard_for, notices, sources = observation
        return decide(
            self.advisor, self.configuration, now, own, targets, problems, heard_for, notices, self.chart, self.route,
            sources,
        )  # fmt: skip

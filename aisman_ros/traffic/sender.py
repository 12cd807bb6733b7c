"""All that is heard under one MMSI, which is usually one ship and now and then two."""

import math
from dataclasses import replace

from aisman_ros.ship.geodesy import Position, moved
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.indices import Indices
from aisman_ros.ship.measurements import STEADY_COURSE_SPEED
from aisman_ros.traffic.reports import Antenna, PositionReport, StaticReport, Station
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.track import Refusal, Track

CLOCK_JUMP = 60.0
"""A clock that goes back by more seconds than this has been set, or a log has looped."""

_MOST_SHIPS = 4
_FIXES_TO_BELIEVE = 3
_STRAYS_TO_START_OVER = 4
_ACCURATE_SIGMA = 5.0
_PLAIN_SIGMA = 15.0
_LONG_RANGE_SIGMA = 300.0
_LONG_RANGE_AGE = 360.0
"""Message 27 may have been this many seconds on its way."""
_UNKNOWN_VELOCITY_SIGMA = 5.0
_LONG_RANGE_VELOCITY_SIGMA = 0.5
_SLOWEST_INDEX_SPEED = STEADY_COURSE_SPEED / 2.0


class Sender:
    def __init__(self, mmsi: int, heard: float, indices: Indices) -> None:
        self.mmsi = mmsi
        self.heard = heard
        self.name = ""
        self.hull = Hull()
        self.indices = indices
        self.tracks: dict[str, Track] = {}
        self.targets: dict[str, Target] = {}
        self._antenna: Antenna | None = None
        self._stray: Track | None = None
        """Reports that fit no track: an error, a second ship, or the truth after an error."""
        self._strays_in_a_row = 0

    def describe(self, report: StaticReport) -> bool:
        """True if the report told anything new."""
        name, hull, antenna = self.name, self.hull, self._antenna
        self.name = report.name or self.name
        self._antenna = report.antenna or self._antenna
        self.hull = Hull(
            report.ship_type or hull.ship_type,
            report.length or hull.length,
            report.beam or hull.beam,
            report.draught or hull.draught,
        )
        return (name, hull, antenna) != (self.name, self.hull, self._antenna)

    def place(self, report: PositionReport, position: Position, missed_reports: int) -> str | Refusal:
        """Adds the report to the track that it continues, and gives that target's id."""
        if report.time < self.heard - CLOCK_JUMP:
            self.tracks.clear()
            self.targets.clear()
            self._stray = None
        if report.station is Station.LONG_RANGE and any(
            track.report.station is not Station.LONG_RANGE
            and not _is_lost(track, report.time - _LONG_RANGE_AGE, missed_reports)
            for track in self.tracks.values()
        ):
            return Refusal.COARSE
        if not self.tracks:
            return self._begin(str(self.mmsi), Track(report, position))
        matches = [(track.match(report, position), target_id) for target_id, track in self.tracks.items()]
        match, target_id = min(matches, key=lambda pair: (pair[0].refusal is Refusal.JUMP, pair[0].miss))
        if match.refusal is Refusal.JUMP:
            return self._place_stray(report, position, target_id, missed_reports)
        if match.refusal:
            return match.refusal
        self._strays_in_a_row = 0
        self.tracks[target_id].extend(report, position, match)
        return target_id

    def _place_stray(
        self, report: PositionReport, position: Position, nearest_id: str, missed_reports: int
    ) -> str | Refusal:
        stray, nearest = self._stray, self.tracks[nearest_id]
        match = stray.match(report, position) if stray and not _is_lost(stray, report.time, missed_reports) else None
        if stray is None or match is None or match.refusal is Refusal.JUMP:
            stray = self._stray = Track(report, position)
        elif match.refusal:
            return match.refusal
        else:
            stray.extend(report, position, match)
        self._strays_in_a_row += 1
        believed = stray.fixes >= _FIXES_TO_BELIEVE
        if believed and self._strays_in_a_row < _FIXES_TO_BELIEVE and len(self.tracks) < _MOST_SHIPS:
            # Both have been heard by turns.
            ids = (str(self.mmsi), *(f"{self.mmsi}-{number}" for number in range(2, _MOST_SHIPS + 1)))
            self._stray = None
            return self._begin(next(free for free in ids if free not in self.tracks), stray)
        if believed or self._strays_in_a_row >= _STRAYS_TO_START_OVER or _is_lost(nearest, report.time, missed_reports):
            # The old track is kept out of sight, so that its next report shows it to be a second ship.
            self._stray = nearest
            return self._begin(nearest_id, stray)
        return Refusal.JUMP

    def _begin(self, target_id: str, track: Track) -> str:
        self._strays_in_a_row = 0
        self.tracks[target_id] = track
        return target_id

    def refresh_all(self) -> list[Target]:
        return [self.refresh(target_id, lost=target.lost) for target_id, target in list(self.targets.items())]

    def refresh(self, target_id: str, *, lost: bool = False) -> Target:
        track = self.tracks[target_id]
        report, motion = track.report, track.motion
        position, position_sigma = self._centre(track)
        velocity_sigma = _LONG_RANGE_VELOCITY_SIGMA if report.station is Station.LONG_RANGE else motion.velocity_sigma
        if motion.speed is None or motion.course is None:
            velocity_sigma = _UNKNOWN_VELOCITY_SIGMA if motion.speed is None else max(velocity_sigma, motion.speed)
        speed = self.indices.speed if motion.speed is None else max(motion.speed, _SLOWEST_INDEX_SPEED)
        target = self.targets[target_id] = Target(
            target_id,
            self.mmsi,
            self.name,
            report.station,
            self.hull,
            report.status,
            track.clock.fix_time,
            position,
            motion.course,
            motion.speed,
            report.heading,
            motion.rate,
            position_sigma,
            velocity_sigma,
            self.indices.at_speed(speed),
            lost,
        )
        return target

    def _centre(self, track: Track) -> tuple[Position, float]:
        """The middle of the hull and its standard deviation."""
        report, antenna = track.report, self._antenna
        if report.station is Station.LONG_RANGE:
            return track.position, _LONG_RANGE_SIGMA
        sigma = _ACCURATE_SIGMA if report.accurate else _PLAIN_SIGMA
        if antenna is None or len(self.tracks) > 1:
            # Anywhere along her length.
            return track.position, math.hypot(sigma, (self.hull.length or 0.0) / math.sqrt(12.0))
        ahead, abeam = (antenna.to_bow - antenna.to_stern) / 2.0, (antenna.to_starboard - antenna.to_port) / 2.0
        heading = report.heading
        if heading is None and (track.motion.speed or 0.0) >= STEADY_COURSE_SPEED:
            heading = track.motion.course
        if heading is None:
            return track.position, math.hypot(sigma, ahead, abeam)
        cos, sin = math.cos(heading), math.sin(heading)
        return moved(track.position, ahead * cos - abeam * sin, ahead * sin + abeam * cos), sigma

    def age(self, now: float, missed_reports: int, keep_lost: float) -> None:
        """Marks silent targets as lost, and drops those that have been lost for long."""
        for target_id, track in list(self.tracks.items()):
            silence = now - track.report.time
            overdue = silence - track.silence_allowed(missed_reports)
            if overdue > keep_lost or silence < -CLOCK_JUMP:
                del self.tracks[target_id], self.targets[target_id]
            elif self.targets[target_id].lost != (overdue > 0.0):
                self.targets[target_id] = replace(self.targets[target_id], lost=overdue > 0.0)


def _is_lost(track: Track, now: float, missed_reports: int) -> bool:
    return now - track.report.time > track.silence_allowed(missed_reports)

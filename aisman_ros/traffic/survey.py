"""Every ship of a recording: where she came and went, and her turns."""

from collections import Counter
from dataclasses import dataclass, field

from aisman_ros.identify.targets.learned import MOST_TURNS, is_same_turn
from aisman_ros.identify.targets.turns import Turn
from aisman_ros.ship.measurements import STEADY_COURSE_SPEED
from aisman_ros.traffic.reports import AisReport, PositionReport, TargetKind
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.track_settings import TrackSettings
from aisman_ros.traffic.tracker import Tracker

_MOST_SHIPS = 200_000


@dataclass
class Passage:
    entry: Target
    exit: Target
    latest: Target
    """With the fullest particulars. She is not `exit` if logs are read out of order."""
    turns: list[Turn] = field(default_factory=list)
    reports_under_way: int = 0
    speed_sum: float = 0.0

    @property
    def speed(self) -> float | None:
        """The mean of her reports while under way, or else her last."""
        return self.speed_sum / self.reports_under_way if self.reports_under_way else self.exit.speed

    def add(self, target: Target) -> None:
        if target.time < self.entry.time:
            self.entry = target
        if target.time >= self.exit.time:
            self.exit = target
        if target.speed and target.speed >= STEADY_COURSE_SPEED:
            self.reports_under_way += 1
            self.speed_sum += target.speed


class Survey:
    """Its memory grows with the number of ships, and not with the length of the recording."""

    def __init__(self, own_mmsi: int = 0) -> None:
        self._tracker = Tracker(TrackSettings(most_targets=_MOST_SHIPS), own_mmsi)
        self._passages: dict[str, Passage] = {}
        self._own_mmsis: set[int] = set()

    @property
    def dropped(self) -> Counter[str]:
        return self._tracker.dropped

    def feed(self, report: AisReport) -> None:
        if report.own:
            self._own_mmsis.add(report.mmsi)
        target = self._tracker.feed(report)
        if target and target.kind is TargetKind.VESSEL:
            passage = self._passages.get(target.id)
            if passage is None:
                passage = self._passages[target.id] = Passage(target, target, target)
            passage.latest = target
            if isinstance(report, PositionReport):
                passage.add(target)
            self._collect_turns()

    def _collect_turns(self) -> None:
        finished = self._tracker.finished_turns
        while finished:
            mmsi, turn = finished.popleft()
            turns = self._passages[str(mmsi)].turns if str(mmsi) in self._passages else []
            if not any(is_same_turn(turn.start, known.start) for known in turns):
                turns.append(turn)
                del turns[:-MOST_TURNS]

    def passages(self) -> list[Passage]:
        """By MMSI. Call it when the recording has ended."""
        for passage in self._passages.values():
            self._tracker.finish_turns(passage.latest.mmsi)
            self._collect_turns()
        # Her echo may have been heard before the first VDO told us who we are.
        others = (passage for passage in self._passages.values() if passage.latest.mmsi not in self._own_mmsis)
        return sorted(others, key=lambda passage: (passage.latest.mmsi, passage.latest.id))

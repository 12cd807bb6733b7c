"""Turns AIS reports into targets, and learns their K and T."""

import heapq
from collections import Counter, deque
from collections.abc import Mapping

from aisman_ros.identify.targets.learned import LearnedTarget, with_turn
from aisman_ros.identify.targets.pooling import pooled_indices
from aisman_ros.identify.targets.turn_fit import fit_turn
from aisman_ros.identify.targets.turns import Turn
from aisman_ros.ship.geodesy import Position, distance
from aisman_ros.ship.hull import Hull
from aisman_ros.ship.indices import Indices
from aisman_ros.ship.priors import assumed_length
from aisman_ros.ship.units import KNOT
from aisman_ros.traffic.reports import AisReport, PositionReport, StaticReport
from aisman_ros.traffic.sender import Sender
from aisman_ros.traffic.target import Target
from aisman_ros.traffic.track import Refusal
from aisman_ros.traffic.track_settings import TrackSettings

_USUAL_SPEED = 10.0 * KNOT
_KEEP_PARTICULARS = 3600.0
"""Seconds for which a silent ship's name and size are remembered."""
_SHARE_EVICTED = 0.02
_MOST_PENDING_TURNS = 200


class Tracker:
    def __init__(
        self, settings: TrackSettings, own_mmsi: int = 0, learned: Mapping[int, LearnedTarget] | None = None
    ) -> None:
        self.own_position: Position | None = None
        self.dropped: Counter[str] = Counter()
        self._settings = settings
        self._own_mmsi = own_mmsi
        self._vdo_mmsi = 0
        self._senders: dict[int, Sender] = {}
        self._learned = dict(list((learned or {}).items())[-settings.most_learned :])
        self.finished_turns: deque[tuple[int, Turn]] = deque(maxlen=_MOST_PENDING_TURNS)
        """With the MMSI of the ship that made each. They wait here for `fit_pending`."""

    def feed(self, report: AisReport) -> Target | None:
        """The target, if the report changed her. It never fits."""
        outcome = self._take(report)
        if isinstance(outcome, Refusal):
            self.dropped[outcome.value] += 1
            return None
        return outcome

    def _take(self, report: AisReport) -> Target | Refusal | None:
        if report.own:
            self._vdo_mmsi = report.mmsi
            self._senders.pop(report.mmsi, None)
            return None
        if report.mmsi and report.mmsi in (self._own_mmsi, self._vdo_mmsi):
            return Refusal.OWN_SHIP
        if isinstance(report, StaticReport):
            return self._describe(report)
        return self._place(report)

    def _sender(self, report: AisReport) -> Sender:
        sender = self._senders.get(report.mmsi)
        if sender is None:
            if len(self._senders) >= self._settings.most_targets:
                self._make_room(report.time)
            sender = self._senders[report.mmsi] = Sender(report.mmsi, report.time, self._indices(report.mmsi, Hull()))
        return sender

    def _indices(self, mmsi: int, hull: Hull) -> Indices:
        return pooled_indices(self._learned.get(mmsi, ()), hull, _USUAL_SPEED)

    def _reassess(self, sender: Sender) -> list[Target]:
        sender.indices = self._indices(sender.mmsi, sender.hull)
        return sender.refresh_all()

    def _describe(self, report: StaticReport) -> Target | None:
        sender = self._sender(report)
        return next(iter(self._reassess(sender)), None) if sender.describe(report) else None

    def _place(self, report: PositionReport) -> Target | Refusal:
        if report.position is None:
            return Refusal.NO_POSITION
        sender = self._sender(report)
        placed = sender.place(report, report.position, self._settings.missed_reports)
        if isinstance(placed, Refusal):
            return placed
        sender.heard = report.time
        self._queue(sender, sender.tracks[placed].look_for_turn(assumed_length(sender.hull)))
        return sender.refresh(placed)

    def _queue(self, sender: Sender, turn: Turn | None) -> None:
        # What two ships on one MMSI do cannot be kept apart in what is learned.
        if turn and len(sender.tracks) == 1:
            self.finished_turns.append((sender.mmsi, turn))

    def finish_turns(self, mmsi: int) -> None:
        """Takes a turn that she is still in as finished, because no more of it will be heard."""
        if sender := self._senders.get(mmsi):
            for track in sender.tracks.values():
                self._queue(sender, track.turns.finish())

    def _make_room(self, now: float) -> None:
        """Forgets ships with no track, then the farthest or the longest silent: several, as ranking them is slow."""
        own = self.own_position

        def dispensability(sender: Sender) -> tuple[bool, float]:
            if own is None or not sender.tracks:
                return not sender.tracks, abs(now - sender.heard)
            return False, min(distance(own, track.position) for track in sender.tracks.values())

        count = 1 + int(_SHARE_EVICTED * len(self._senders))
        for sender in heapq.nlargest(count, self._senders.values(), key=dispensability):
            self.dropped[Refusal.FULL.value] += len(sender.tracks)
            del self._senders[sender.mmsi]

    def fit_pending(self, most: int) -> list[Target]:
        """Fits up to `most` finished turns, and gives the targets whose indices that changed."""
        changed = []
        for _ in range(min(most, len(self.finished_turns))):
            mmsi, turn = self.finished_turns.popleft()
            sender = self._senders.get(mmsi)
            if sender and (fit := fit_turn(turn, sender.hull)):
                self._learned[mmsi] = with_turn(self._learned.pop(mmsi, ()), fit.evidence)
                if len(self._learned) > self._settings.most_learned:
                    del self._learned[next(iter(self._learned))]
                changed += self._reassess(sender)
        return changed

    def targets(self, now: float) -> list[Target]:
        """Every target, the lost ones marked. Those lost for long are dropped."""
        targets: list[Target] = []
        for sender in list(self._senders.values()):
            sender.age(now, self._settings.missed_reports, self._settings.keep_lost)
            targets += sender.targets.values()
            if not sender.tracks and abs(now - sender.heard) > _KEEP_PARTICULARS:
                del self._senders[sender.mmsi]
        return targets

    def clear(self) -> None:
        """Forgets the tracks, and keeps what has been learned."""
        self._senders.clear()
        self.finished_turns.clear()

    def learned(self) -> dict[int, LearnedTarget]:
        return dict(self._learned)

"""Under more AIS traffic than a ship can receive by radio, decides what to leave undone."""

from aisman_ros.ship.geodesy import distance
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import NAUTICAL_MILE
from aisman_ros.traffic.lookout import is_threat
from aisman_ros.traffic.reports import AisReport, PositionReport
from aisman_ros.traffic.risk_settings import RiskSettings
from aisman_ros.traffic.target import Target

_WINDOW = 1.0
_NEAR = 3.0 * NAUTICAL_MILE
_HARMLESS_INTERVAL = 5.0


class Shedder:
    """Reports of ships that are new, near or a threat are never shed."""

    def __init__(self, reports_per_second: int, risk: RiskSettings) -> None:
        self._most = reports_per_second * _WINDOW
        self._risk = risk
        self._window_start = 0.0
        self._count = 0
        self._harmless_at: dict[int, float] = {}
        self.overloaded = False
        self.reports_shed = 0

    def advance(self, now: float) -> None:
        if abs(now - self._window_start) >= _WINDOW:
            self.overloaded = self._count > self._most * abs(now - self._window_start) / _WINDOW
            self._window_start, self._count = now, 0
            recent = self._harmless_at.items()
            self._harmless_at = {mmsi: time for mmsi, time in recent if 0.0 <= now - time < _HARMLESS_INTERVAL}

    def admit(self, report: AisReport) -> bool:
        self._count += 1
        shed = self.overloaded and isinstance(report, PositionReport) and report.mmsi in self._harmless_at
        self.reports_shed += shed
        return not shed

    def note(self, now: float, own: OwnState | None, target: Target) -> None:
        if not self.overloaded or own is None or own.position is None or own.problems:
            return
        if distance(own.position, target.position) > _NEAR and not is_threat(now, own, target, self._risk):
            self._harmless_at[target.mmsi] = now

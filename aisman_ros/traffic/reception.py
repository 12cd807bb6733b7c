"""Whether AIS is heard well enough that an empty picture means an empty sea."""

from dataclasses import dataclass

from aisman_ros.ship.settings import SECONDS, setting

LONGEST_STEP_BACK = 5.0
"""Seconds that time may run backwards, as between two sensors, before it counts as a new start."""
# A Class A ship under way reports every 10 s or sooner, and a ship at anchor every 3 min.
FIRST_PICTURE_TIME = 11.0
FULL_PICTURE_TIME = 180.0

_HEARTBEAT_GAP = 2.5
_HEARTBEATS_TO_TRUST = 5


@dataclass(frozen=True)
class ReceptionSettings:
    timeout: float = setting(35.0, "Silence of the AIS that voids the advice.", SECONDS, (1, 3600))
    heartbeat_timeout: float = setting(
        6.0, "The same for a transceiver that has been sending VDO every second.", SECONDS, (3, 3600)
    )
    shed_above: int = setting(200, "Reports a second above which work is shed.", within=(10, 100_000))


class Reception:
    def __init__(self, settings: ReceptionSettings) -> None:
        self._settings = settings
        self._last_heard: float | None = None
        self._listening_since = 0.0
        self._last_heartbeat: float | None = None
        self._heartbeats = 0
        self._restarted_at: float | None = None

    def hear(self, time: float, *, own: bool = False) -> None:
        """Notes any sound AIS sentence; `own` is VDO."""
        if self._last_heard is None or time - self._last_heard > self._settings.timeout:
            self._listening_since = time
        self._last_heard = time
        if own and time != self._last_heartbeat:
            regular = self._last_heartbeat is not None and time - self._last_heartbeat <= _HEARTBEAT_GAP
            self._heartbeats = self._heartbeats + 1 if regular else 0
            self._last_heartbeat = time

    def restart(self, now: float) -> None:
        """The clock has jumped and the tracks are gone."""
        self._last_heard = self._last_heartbeat = None
        self._heartbeats = 0
        self._restarted_at = now

    def problems(self, now: float) -> tuple[str, ...]:
        if self._restarted_at is not None and now - self._restarted_at < FIRST_PICTURE_TIME:
            return ("The clock jumped, and the AIS picture is being rebuilt.",)
        if self._last_heard is None:
            return ("No AIS has been received.",)
        limit = self._settings.timeout
        beating = self._last_heartbeat is not None and self._last_heard - self._last_heartbeat <= _HEARTBEAT_GAP
        if beating and self._heartbeats >= _HEARTBEATS_TO_TRUST:
            limit = min(limit, self._settings.heartbeat_timeout)
        return (f"The AIS has been silent for more than {limit:g} s.",) if now - self._last_heard > limit else ()

    def heard_for(self, now: float) -> float:
        """Seconds without a long silence."""
        return 0.0 if self._last_heard is None else now - self._listening_since

"""Sets aside a source of position that jumps to where own ship cannot have gone, until it comes back."""

from dataclasses import dataclass

from aisman_ros.navigation.dead_reckoning import GREATEST_ACCELERATION, VELOCITY_NOISE, DeadReckoning
from aisman_ros.navigation.sensor_legs import SensorLegs, step_between
from aisman_ros.navigation.sensor_selection import CrossCheck, SensorChannel, SensorSelector
from aisman_ros.ship.geodesy import Position, distance
from aisman_ros.ship.measurements import Quantity

_NOISE = 50.0
_LATENESS = 3.0
"""Seconds by which the time of a fix may be wrong, as when a network delivers several at once."""
_GATHERED_SPEED = 5.0
_FASTEST = 50.0
_SMOOTHING = 3.0
_SETTLING = 3.0
_FIRST_FIXES = 10.0
"""A receiver's first fixes may be the wrong ones. They give way to a track that has lasted this long."""
_NOWHERE = Position(0.0, 0.0)


@dataclass
class _FixTrack:
    time: float
    position: Position
    since: float
    """The time of the first fix, or of the last jump."""
    velocity: complex | None = None
    is_first: bool = True
    reported_speed: float = 0.0
    held_at: Position | None = None
    """Where the speed fell to zero at once. Some receivers do that when they lose the fix, and call it valid."""

    def miss(self, fix: SensorChannel, velocity: complex) -> float:
        return abs(step_between(self.position, fix.position) - velocity * (fix.time - self.time))

    def reaches(self, fix: SensorChannel, reported: complex | None) -> bool:
        """By either velocity, since the reported one may be the reading that is wrong."""
        elapsed = abs(fix.time - self.time)
        if self.velocity is None:
            return self.miss(fix, 0j) <= _NOISE + _FASTEST * elapsed
        for velocity in (self.velocity, reported or 0j):
            manoeuvre = min(GREATEST_ACCELERATION * elapsed / 2.0, 2.0 * abs(velocity) + _GATHERED_SPEED) * elapsed
            if self.miss(fix, velocity) <= _NOISE + _LATENESS * abs(velocity) + manoeuvre:
                return True
        return False

    def extend(self, fix: SensorChannel, speed: float | None) -> None:
        elapsed = fix.time - self.time
        if speed == 0.0 and self.reported_speed > VELOCITY_NOISE + GREATEST_ACCELERATION * elapsed:
            self.held_at = fix.position
        self.reported_speed = speed or 0.0
        if elapsed > 0.0:
            velocity = step_between(self.position, fix.position) / elapsed
            weight = elapsed / min(elapsed + _SMOOTHING, max(elapsed, fix.time - self.since))
            self.velocity = velocity if self.velocity is None else self.velocity + weight * (velocity - self.velocity)
        self.time, self.position = fix.time, fix.position


class FixCheck:
    def __init__(self, selector: SensorSelector, legs: SensorLegs, reckoning: DeadReckoning) -> None:
        self._selector, self._legs, self._reckoning = selector, legs, reckoning
        self._tracks: dict[str, _FixTrack] = {}
        self._left: dict[str, tuple[_FixTrack, float, float]] = {}
        """By source: the track that it jumped from, how far, and when."""

    def review(self, now: float, reported: complex | None) -> None:
        fixes = self._selector.fresh(Quantity.POSITION, now)
        for fix in fixes:
            source = fix.latest.source
            if fix.position == _NOWHERE:
                self._legs.break_track(fix)
                fix.object(CrossCheck.JUMP, f"Own position from {source} is 0° N 0° E, which means that it has no fix.")
                continue
            self._follow(source, fix, reported)
            if source in self._left and self._has_returned(fix, self._tracks[source], *self._left[source]):
                del self._left[source]
            is_held = self._tracks[source].held_at == fix.position
            fault = "jumped" if source in self._left else "stopped dead" if is_held else None
            fix.object(CrossCheck.JUMP, f"Own position from {source} has {fault}." if fault else None)
        if len(self._tracks) > len(fixes):
            known = self._selector.sources(Quantity.POSITION)
            self._tracks = {source: track for source, track in self._tracks.items() if source in known}
            self._left = {source: left for source, left in self._left.items() if source in known}

    def _follow(self, source: str, fix: SensorChannel, reported: complex | None) -> None:
        track = self._tracks.get(source)
        if track is None:
            self._tracks[source] = _FixTrack(fix.time, fix.position, fix.time)
            if self._left:
                # It may be another sentence of the receiver that has jumped.
                self._left[source] = next(iter(self._left.values()))
        elif fix.time == track.time:
            return
        elif track.reaches(fix, reported) and not (source in self._left and fix.time - track.time > _FIRST_FIXES):
            track.extend(fix, self._selector.number(Quantity.SPEED, fix.time))
        else:
            self._left.setdefault(source, (track, distance(track.position, fix.position), fix.time))
            self._tracks[source] = _FixTrack(fix.time, fix.position, fix.time, track.velocity, is_first=False)
            self._legs.break_track(fix)

    def _has_returned(
        self, fix: SensorChannel, track: _FixTrack, left: _FixTrack, jump: float, jumped_at: float
    ) -> bool:
        reckoning, steady_for = self._reckoning, fix.time - track.since
        if left.is_first and left.time - left.since < _FIRST_FIXES <= steady_for:
            return True
        if reckoning.position is None:
            return steady_for >= _FIRST_FIXES
        miss = distance(reckoning.position, fix.position)
        lateness = _LATENESS + abs(reckoning.time - fix.time)
        if miss <= min(_NOISE + lateness * abs(reckoning.velocity), jump / 2.0) + 3.0 * reckoning.sigma:
            return True
        # Own ship may have turned unseen, so a jump that undoes most of the first one counts too.
        has_jumped_again = track.since > jumped_at
        return has_jumped_again and steady_for >= _SETTLING and miss < jump / 2.0 and left.reaches(fix, None)

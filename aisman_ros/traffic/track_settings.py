"""Settings of the target tracker."""

from dataclasses import dataclass

from aisman_ros.ship.settings import setting


@dataclass(frozen=True)
class TrackSettings:
    most_targets: int = setting(2000, "The most ships tracked at once.", within=(10, 100_000))

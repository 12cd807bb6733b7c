"""Another ship as last known."""

from dataclasses import dataclass

from aisman_ros.ship.geodesy import Position
from aisman_ros.ship.hull import Hull, NavStatus
from aisman_ros.ship.indices import Indices
from aisman_ros.traffic.reports import Station


@dataclass(frozen=True)
class Target:
    id: str
    """The MMSI, with a suffix for a second ship that sends the same one."""
    mmsi: int
    name: str
    station: Station
    hull: Hull
    status: NavStatus
    time: float
    """When she was at `position`."""
    position: Position
    """Of the hull's centre."""
    course: float | None
    speed: float | None
    heading: float | None
    rate: float
    """Her present rate of turn, 0 when she is steady."""
    position_sigma: float
    velocity_sigma: float
    """Like `position_sigma`, the standard deviation along each axis."""
    indices: Indices
    """At her present speed."""
    lost: bool = False

    @property
    def label(self) -> str:
        return self.name or f"MMSI {self.mmsi:09d}"

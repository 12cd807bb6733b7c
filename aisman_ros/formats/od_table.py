"""A surveyed ship as a JSON record and as a row of the origin-destination table, and its rudder as a table."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aisman_ros.formats.records import Record, indices_record, rounded
from aisman_ros.formats.table import write_table
from aisman_ros.identify.targets.estimate import Estimate
from aisman_ros.identify.targets.measures import rudder_area, turning_strength
from aisman_ros.ship.units import DEGREE, KNOT
from aisman_ros.traffic.history import ShipHistory, TrackPoint

_ENDS = ("time_utc", "latitude_deg", "longitude_deg")
OD_COLUMNS = (
    *("mmsi", "id", "name", "ship_type", "length_m", "beam_m", "draught_m"),
    *(f"{end}_{column}" for end in ("entry", "exit") for column in _ENDS),
    *("speed_kn", "K_per_s", "T_s", "K_prime", "T_prime"),
    *("K_low_per_s", "K_high_per_s", "T_low_s", "T_high_s"),
    *("indices_speed_kn", "basis", "turns", "turning_strength", "rudder_area_m2"),
)
_RUDDER_COLUMNS = ("mmsi", "turn", "turn_start_utc", "time_s", "rudder_deg", "heading_deg", "reported_heading_deg")
_LAST_TIME = 250e9


class SurveyedShip(NamedTuple):
    history: ShipHistory
    estimate: Estimate

    @property
    def time_scale(self) -> float | None:
        """L / U, which makes K' = K L / U and T' = T U / L."""
        length = self.history.hull.length
        return length and length / self.estimate.indices.speed


def utc_text(time: float) -> str:
    return (datetime(1970, 1, 1) + timedelta(seconds=round(min(max(time, 0.0), _LAST_TIME)))).isoformat() + "Z"


def _end(name: str, point: TrackPoint) -> Record:
    values = utc_text(point.time), *(round(angle, 6) for angle in point.position.degrees)
    return {f"{name}_{column}": value for column, value in zip(_ENDS, values, strict=True)}


def surveyed_record(ship: SurveyedShip) -> Record:
    history, (indices, reconstructions) = ship
    hull, time_scale = history.hull, ship.time_scale
    strengths = [turning_strength(each.turn, hull.length) for each in reconstructions if hull.length]
    return {
        "mmsi": history.mmsi,
        "id": history.id,
        "name": history.name,
        "ship_type": hull.ship_type.value,
        "length_m": hull.length,
        "beam_m": hull.beam,
        "draught_m": hull.draught,
        **_end("entry", history.entry),
        **_end("exit", history.exit),
        "speed_kn": rounded(history.speed, 2, KNOT),
        **indices_record(indices),
        "K_prime": rounded(time_scale and indices.K * time_scale, 3),
        "T_prime": rounded(time_scale and indices.T / time_scale, 3),
        "turning_strength": rounded(max(strengths, default=None), 3),
        "rudder_area_m2": rounded(rudder_area(hull)),
    }


def write_od_table(path: Path, records: Iterable[Record]) -> None:
    def row(record: Record) -> list[str | float | None]:
        (k_low, k_high), (t_low, t_high) = record["K_interval"], record["T_interval"]
        cells = {**record, "K_low_per_s": k_low, "K_high_per_s": k_high, "T_low_s": t_low, "T_high_s": t_high}
        return [cells[column] for column in OD_COLUMNS]

    write_table(path, OD_COLUMNS, map(row, records))


def write_rudder_table(path: Path, ships: Iterable[SurveyedShip]) -> None:
    def rows() -> Iterator[list[str | float | None]]:
        for history, estimate in ships:
            for number, (turn, times, rudders, headings) in enumerate(estimate.reconstructions, 1):
                which: list[str | float | None] = [history.mmsi, number, utc_text(turn.start)]
                reported = np.interp(times, turn.time, turn.direction)
                for time, rudder, *directions in zip(times, rudders, headings, reported, strict=True):
                    compass = (round(math.degrees(direction) % 360.0, 1) for direction in directions)
                    yield [*which, round(time), rounded(rudder, 1, DEGREE), *compass]

    write_table(path, _RUDDER_COLUMNS, rows())

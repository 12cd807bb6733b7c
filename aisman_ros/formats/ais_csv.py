"""Tables of AIS reports from the Danish Maritime Authority, MarineCadastre and the Norwegian Coastal Administration."""

import contextlib
import functools
import heapq
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from aisman_ros.formats.cells import parse_clock
from aisman_ros.formats.nmea import ais_codes as codes
from aisman_ros.formats.nmea.rejection import Reason
from aisman_ros.formats.nmea.sentence import SENTENCE
from aisman_ros.formats.table import Row, Table, column_key
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.hull import NavStatus, ShipType
from aisman_ros.ship.units import DEGREE
from aisman_ros.traffic.reports import AisReport, PositionReport, StaticReport, Station

# The Danish name first, then MarineCadastre's and the Norwegian one.
_COLUMNS = {
    "time": ("Timestamp", "BaseDateTime", "date_time_utc"),
    "mmsi": ("MMSI",),
    "latitude": ("Latitude", "LAT"),
    "longitude": ("Longitude", "LON"),
    "station": ("Type of mobile", "TransceiverClass", "Transceiver"),
    "status": ("Navigational status", "Status", "nav_status"),
    "rate": ("ROT",),
    "speed": ("SOG",),
    "course": ("COG",),
    "heading": ("Heading", "true_heading"),
    "name": ("Name", "VesselName"),
    "type": ("Ship type", "VesselType"),
    "length": ("Length",),
    "beam": ("Width",),
    "draught": ("Draught", "Draft"),
    **{side: (side,) for side in "ABCD"},
}
_REQUIRED = ("time", "mmsi", "latitude", "longitude")
_STATIONS = dict.fromkeys(("", "a", "classa"), Station.CLASS_A) | dict.fromkeys(("b", "classb"), Station.CLASS_B)
_STATUS_CODES = {
    "underwayusingengine": 0,
    "atanchor": 1,
    "notundercommand": 2,
    "restrictedmaneuverability": 3,
    "constrainedbyherdraught": 4,
    "moored": 5,
    "aground": 6,
    "engagedinfishing": 7,
    "underwaysailing": 8,
}
_SHIP_TYPES = {
    **{ship_type.value: ship_type for ship_type in ShipType},
    **dict.fromkeys(("towing", "towinglongwide"), ShipType.TUG),
    "hsc": ShipType.HIGH_SPEED,
}
_UNKNOWN = ("", "unknown", "undefined")
_LARGEST_MMSI = 2**30 - 1
_LARGEST_SIZE = 1022.0
_STATIC_EVERY = 360.0
"""Seconds between repeats of a ship's unchanged particulars, as on the air."""
_SORT_WITHIN = 20_000
"""Reports, which is some minutes of either source."""

_key = functools.lru_cache(maxsize=256)(column_key)


@functools.lru_cache(maxsize=256)
def _time(text: str, is_danish: bool) -> float:
    """The Danish dates are day first. MarineCadastre's are ISO, and in any order once a spreadsheet has saved them."""
    if is_danish or "/" not in text:
        return parse_clock(text)
    readings = set()
    for day_first in (True, False):
        with contextlib.suppress(ValueError):
            readings.add(parse_clock(text, day_first))
    if len(readings) > 1:
        raise ValueError(f"{text!r:.40} may be day first or month first: write dates as 2024-06-01")
    return readings.pop() if readings else parse_clock(text)


def looks_like_ais_table(first_lines: Sequence[str]) -> bool:
    return any("mmsi" in line.lower() for line in first_lines) and not any(map(SENTENCE.search, first_lines))


def _in_order(reports: Iterator[AisReport]) -> Iterator[AisReport]:
    """Sorts in bounded memory: MarineCadastre's rows are only roughly in order, and a few are hours early."""
    held: list[tuple[float, int, AisReport]] = []
    for number, report in enumerate(reports):
        heapq.heappush(held, (report.time, number, report))
        if len(held) > _SORT_WITHIN:
            yield heapq.heappop(held)[2]
    yield from (report for _, _, report in sorted(held))


class _Cells:
    """A row's cells by our names for them. One that the table lacks is empty."""

    def __init__(self, table: Table, columns: dict[str, int], row: Row) -> None:
        self._table, self._columns, self._row = table, columns, row

    def text(self, name: str) -> str:
        return self._row.cells[self._columns[name]] if name in self._columns else ""

    def number(self, name: str) -> float | None:
        return self._table.number(self._row, self._columns[name]) if self.text(name) else None

    def size(self, name: str) -> float | None:
        size = self.number(name)
        return size if size and 0.0 < size <= _LARGEST_SIZE else None

    def code(self, name: str) -> int | None:
        """Where the column holds AIS's own number and not words."""
        number = self.number(name) if self.text(name)[:1].isdigit() else None
        return None if number is None else int(number)


def _position_report(cells: _Cells, time: float, mmsi: int, station: Station) -> PositionReport:
    latitude, longitude, course, speed, heading, rate = map(
        cells.number, ("latitude", "longitude", "course", "speed", "heading", "rate")
    )
    if rate is not None:
        rate *= DEGREE / 60.0
    status = _STATUS_CODES.get(_key(cells.text("status")), cells.code("status"))
    return PositionReport(
        time,
        mmsi,
        station,
        None if latitude is None or longitude is None else codes.position(latitude, longitude),
        None if course is None else codes.direction(course),
        None if speed is None else codes.speed(speed),
        None if heading is None else codes.direction(heading),
        rate if rate is not None and abs(codes.rate_code(rate)) <= codes.FASTEST_RATE_CODE else None,
        NavStatus.UNKNOWN if status is None else codes.STATUSES.get(status, NavStatus.UNKNOWN),
    )


def _ship_type(cells: _Cells) -> ShipType | None:
    if (code := cells.code("type")) is not None:
        return codes.ship_type(code)
    words = _key(cells.text("type"))
    return None if words in _UNKNOWN else _SHIP_TYPES.get(words, ShipType.OTHER)


def _static_report(cells: _Cells, time: float, mmsi: int) -> StaticReport:
    name = "".join(filter(str.isprintable, " ".join(cells.text("name").split())))
    return StaticReport(
        time,
        mmsi,
        None if name.lower() in _UNKNOWN else name,
        _ship_type(cells),
        cells.size("length"),
        cells.size("beam"),
        cells.size("draught"),
        codes.antenna(*(cells.size(side) or 0.0 for side in "ABCD")),
    )


class AisTable:
    """A row that cannot be read is counted in `rejected` and skipped, unless no row can."""

    def __init__(self, path: Path, rejected: Counter[str], on_progress: Callable[[int], None] | None) -> None:
        self.read = 0
        self._path, self._rejected, self._on_progress = path, rejected, on_progress
        self._particulars: dict[int, StaticReport] = {}

    def reports(self) -> Iterator[AisReport]:
        known = [name for names in _COLUMNS.values() for name in names]
        with Table(self._path, known, self._on_progress) as table:
            yield from _in_order(self._rows(table, self._columns(table)))

    def _columns(self, table: Table) -> dict[str, int]:
        found = {name: column for name, names in _COLUMNS.items() if (column := table.column(*names)) is not None}
        for name in _REQUIRED:
            if name not in found:
                raise InputError(f"no column is named {' or '.join(_COLUMNS[name])}", self._path, table.header_line)
        return found

    def _rows(self, table: Table, columns: dict[str, int]) -> Iterator[AisReport]:
        is_danish = table.column("BaseDateTime") is None
        first_error, errors = None, 0
        for row in table.rows():
            self.read += 1
            try:
                reports = self._reports_in(_Cells(table, columns, row), is_danish)
            except ValueError as error:
                cause = error.cause if isinstance(error, InputError) else str(error)
                first_error, errors = first_error or InputError(cause, self._path, row.line), errors + 1
                self._rejected[Reason.BAD_FIELD.value] += 1
            else:
                yield from reports
        if first_error and errors == self.read:
            raise first_error

    def _reports_in(self, cells: _Cells, is_danish: bool) -> list[AisReport]:
        station = _STATIONS.get(_key(cells.text("station")))
        if station is None:
            return []
        time, number = _time(cells.text("time"), is_danish), cells.number("mmsi")
        if number is None or number % 1 or not 0 <= number <= _LARGEST_MMSI:
            raise ValueError(f"{cells.text('mmsi')!r:.40} is not an MMSI")
        mmsi = int(number)
        position, static = _position_report(cells, time, mmsi, station), _static_report(cells, time, mmsi)
        if not codes.is_ship(mmsi, position.speed):
            return []
        last = self._particulars.get(mmsi)
        is_repeat = last is not None and last[1:] == static[1:] and abs(time - last.time) < _STATIC_EVERY
        if is_repeat or not any(static[2:]):
            return [position]
        self._particulars[mmsi] = static
        return [static, position]

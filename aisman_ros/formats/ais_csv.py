"""Reads the rows of a table of AIS reports. `ais_layout` finds its columns."""

import functools
import heapq
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from aisman_ros.formats.ais_layout import AisLayout, ais_layout, is_ais_header, parse_time
from aisman_ros.formats.angles import parse_latitude, parse_longitude
from aisman_ros.formats.cells import parse_number
from aisman_ros.formats.nmea import ais_codes as codes
from aisman_ros.formats.nmea.rejection import Reason
from aisman_ros.formats.nmea.sentence import SENTENCE
from aisman_ros.formats.table import Parser, Table
from aisman_ros.formats.table_text import Row
from aisman_ros.formats.unit_names import column_key
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.hull import NavStatus, ShipType
from aisman_ros.ship.units import DEGREE
from aisman_ros.traffic.reports import AisReport, PositionReport, StaticReport, Station

_STATIONS = dict.fromkeys(("", "a", "classa"), Station.CLASS_A) | dict.fromkeys(("b", "classb"), Station.CLASS_B)
_STATION_OF_MESSAGE = {
    **dict.fromkeys((1, 2, 3, 5), Station.CLASS_A),
    **dict.fromkeys((18, 19, 24), Station.CLASS_B),
    27: Station.LONG_RANGE,
}
_STATIC_MESSAGES = (5, 24)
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


def _first_in_each_minute(reports: Iterator[AisReport]) -> Iterator[AisReport]:
    """The first is the nearest to its time. With the others, one ship would seem to be in several places at once."""
    latest: dict[int, float] = {}
    for report in reports:
        if isinstance(report, PositionReport):
            if latest.get(report.mmsi) == report.time:
                continue
            latest[report.mmsi] = report.time
        yield report


class _Cells:
    """A row's cells by our names for them. One that the table lacks is empty.

    An optional number that cannot be read is missing, and the first such fault of each column goes to `faults`.
    """

    def __init__(self, table: Table, layout: AisLayout, row: Row, faults: dict[str, str]) -> None:
        self._table, self._columns, self._scales, self._row = table, layout.columns, layout.scales, row
        self._faults = faults

    def text(self, name: str) -> str:
        return self._row.cells[self._columns[name]] if name in self._columns else ""

    def needed(self, name: str, parse: Parser = parse_number) -> float | None:
        value = self._table.number(self._row, self._columns[name], parse) if self.text(name) else None
        return value * self._scales[name] if value and name in self._scales else value

    def number(self, name: str) -> float | None:
        try:
            return self.needed(name)
        except InputError as error:
            self._faults.setdefault(name, f"line {self._row.line}, {error.cause}")
            return None

    def size(self, name: str) -> float | None:
        size = self.number(name)
        return size if size and 0.0 < size <= _LARGEST_SIZE else None

    def code(self, name: str) -> int | None:
        """Where the column holds AIS's own number and not words."""
        number = self.number(name) if self.text(name)[:1].isdigit() else None
        return None if number is None else int(number)


def _position_report(cells: _Cells, time: float, mmsi: int, station: Station) -> PositionReport:
    latitude, longitude = cells.needed("latitude", parse_latitude), cells.needed("longitude", parse_longitude)
    course, speed, heading, rate = map(cells.number, ("course", "speed", "heading", "rate"))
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
        self._faults: dict[str, str] = {}
        self.warnings: list[str] = []
        """For the user, once the reports have been read."""

    def reports(self) -> Iterator[AisReport]:
        with Table(self._path, is_ais_header, self._on_progress) as table:
            layout = ais_layout(table)
            self.warnings += [*table.warnings, *layout.warnings]
            reports = _in_order(self._rows(table, layout))
            yield from _first_in_each_minute(reports) if layout.cut_to_minutes else reports
        self.warnings += [f"Left out unreadable cells, the first in {fault}." for fault in self._faults.values()]

    def _rows(self, table: Table, layout: AisLayout) -> Iterator[AisReport]:
        first_error, errors = None, 0
        for row in table.rows():
            self.read += 1
            try:
                reports = self._reports_in(_Cells(table, layout, row, self._faults), layout)
            except ValueError as error:
                cause = error.cause if isinstance(error, InputError) else str(error)
                first_error, errors = first_error or InputError(cause, self._path, row.line), errors + 1
                self._rejected[Reason.BAD_FIELD.value] += 1
            else:
                yield from reports
        if first_error and errors == self.read:
            raise first_error

    def _reports_in(self, cells: _Cells, layout: AisLayout) -> list[AisReport]:
        message = cells.code("message")
        station = _STATIONS.get(_key(cells.text("station"))) if message is None else _STATION_OF_MESSAGE.get(message)
        if station is None:
            return []
        time, number = parse_time(cells.text("time"), layout.time_format), cells.needed("mmsi")
        if number is None or number % 1 or not 0 <= number <= _LARGEST_MMSI:
            raise ValueError(f"{cells.text('mmsi')!r:.40} is not an MMSI")
        mmsi = int(number)
        position, static = _position_report(cells, time, mmsi, station), _static_report(cells, time, mmsi)
        if not codes.is_ship(mmsi, position.speed):
            return []
        positions: list[AisReport] = [] if message in _STATIC_MESSAGES else [position]
        last = self._particulars.get(mmsi)
        is_repeat = last is not None and last[1:] == static[1:] and abs(time - last.time) < _STATIC_EVERY
        if is_repeat or not any(static[2:]):
            return positions
        self._particulars[mmsi] = static
        return [static, *positions]

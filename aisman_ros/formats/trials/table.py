"""Reads a sea trial from a table, and refuses to guess where a wrong guess would give a wrong K."""

import math
from array import array
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from aisman_ros.formats.cells import DAY, parse_clock
from aisman_ros.formats.table import Row, Table, column_key
from aisman_ros.formats.trials import units as trial_units
from aisman_ros.formats.trials.columns import (
    UNITS,
    Column,
    TrialOptions,
    is_trial_header,
    match_of,
    unit_ending,
    unit_named,
)
from aisman_ros.formats.trials.series import CLOCK_JUMP, FEWEST_SAMPLES, MOST_SAMPLES, trials_from
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.helm_response import helm_response
from aisman_ros.ship.series import Series
from aisman_ros.ship.trial import Trial
from aisman_ros.ship.units import Array

_CUSTOMARY_UNITS = {Column.NORTH: "m", Column.EAST: "m", Column.LATITUDE: "deg", Column.LONGITUDE: "deg"}
_CUSTOMARY_SPEEDS = {"sog": "kn", "stw": "kn", "u": "m/s"}
_LIKELY_UNITS = {Column.TIME: "ms", Column.HEADING: "rad", Column.RUDDER: "rad", Column.SPEED: "kn"}
# In SI. Loggers write larger numbers, such as 511 or -999, for "not available".
_LARGEST = {
    Column.HEADING: 1000.0,
    Column.RATE: math.tau,
    Column.RUDDER: math.pi / 2.0,
    Column.SPEED: 51.0,
    Column.NORTH: 1e8,
    Column.EAST: 1e8,
    Column.LATITUDE: math.pi / 2.0,
    Column.LONGITUDE: math.tau,
}
_LARGEST_NUMBER = 1e19
_MOST_IMPOSSIBLE = 0.2
_CLEAR_RESPONSE = 0.5


@dataclass
class _Source:
    """One column as it is read."""

    place: int
    header: str
    unit: str | None
    known_as: str = ""
    cell_ending: str = ""
    """The unit, where it is typed after each number."""
    values: "array[float]" = field(default_factory=lambda: array("d"))

    def add(self, table: Table, row: Row) -> None:
        row.cells[self.place] = row.cells[self.place].removesuffix(self.cell_ending)
        value = table.number(row, self.place)
        self.values.append(value if value is not None and abs(value) < _LARGEST_NUMBER else math.nan)


def _find(table: Table, column: Column, options: TrialOptions) -> _Source | None:
    if column in options.columns:
        if not (name := options.columns[column]):
            return None
        # An exact name first: `U` and `u` are different speeds.
        place = table.header.index(name) if name in table.header else table.column(name)
        if place is None:
            raise InputError(f"no column {name!r}; {_columns_of(table)}", table.path, table.header_line)
        match = match_of(column, table.header[place])
        return _Source(place, table.header[place], match.unit if match else unit_ending(column, table.header[place]))
    matches = [(match, place) for place, name in enumerate(table.header) if (match := match_of(column, name))]
    if not matches:
        return None
    match, place = min(matches, key=lambda each: (each[0].rank, each[0].unit is None))
    twins = [table.header[other] for each, other in matches if each == match]
    if len(twins) > 1 and column in (Column.HEADING, Column.RUDDER):
        cause = f"the {column.value} could be any of {twins!r:.200}: choose with --column {column.value}=NAME"
        raise InputError(cause, table.path, table.header_line)
    return _Source(place, table.header[place], match.unit, match.name)


def _columns_of(table: Table) -> str:
    return f"the columns are {', '.join(map(repr, table.header)):.600}"


def _sources(table: Table, options: TrialOptions) -> dict[Column, _Source]:
    sources = {column: source for column in Column if (source := _find(table, column, options))}
    needed = (Column.TIME, Column.RATE if Column.RATE in sources else Column.HEADING, Column.RUDDER)
    if missing := [column.value for column in needed if column not in sources]:
        advice = " ".join(f"--column {name}=NAME" for name in missing)
        cause = f"found no column for {' or '.join(missing)}; {_columns_of(table)}. Name it with {advice}"
        raise InputError(cause, table.path, table.header_line)
    return sources


class _Clock:
    """Reads clock times both day first and month first, and keeps the reading in which time runs on."""

    def __init__(self) -> None:
        self._readings = {day_first: array("d") for day_first in (True, False)}

    def add(self, text: str) -> None:
        for day_first in tuple(self._readings):
            try:
                self._readings[day_first].append(parse_clock(text, day_first))
            except ValueError:
                if len(self._readings) == 1:
                    raise
                del self._readings[day_first]

    def seconds(self) -> Array:
        return min((np.array(times) for times in self._readings.values()), key=np.ptp)


def _is_no_sample(row: Row, sources: dict[Column, _Source]) -> bool:
    """A comment, a row without a time, or a line of text such as a footer."""
    if row.cells[0].startswith(("#", "%", "//")) or not any(map(str.isdigit, row.cells[sources[Column.TIME].place])):
        return True
    return sum(map(bool, row.cells)) == 1


def _note_units_in_cells(row: Row, sources: dict[Column, _Source]) -> None:
    """In a row of units under the header, or after the numbers of the first row."""
    for column, source in sources.items():
        ending = row.cells[source.place].lstrip("+-−0123456789.,")
        if unit := unit_named(column, ending):
            source.unit, source.cell_ending = unit, ending


def _read_rows(table: Table, sources: dict[Column, _Source]) -> Array:
    """Fills the sources, and gives the times, in seconds if they are a clock's."""
    time, clock = sources[Column.TIME], None
    numeric = list(sources.values())
    begun = False
    for row in table.rows():
        if not begun:
            _note_units_in_cells(row, sources)
        if _is_no_sample(row, sources):
            continue
        if any(row.cells[len(table.header) :]):
            cause = "more cells than the header has. With decimal commas, separate the cells with semicolons"
            raise InputError(cause, table.path, row.line)
        if not begun and ":" in row.cells[time.place]:
            clock, numeric = _Clock(), numeric[1:]
        begun = True
        for source in numeric:
            source.add(table, row)
        try:
            if clock:
                clock.add(row.cells[time.place])
        except ValueError as error:
            raise InputError(f"column {time.header!r:.60}: {error}", table.path, row.line) from None
        if len(numeric[0].values) > MOST_SAMPLES:
            raise InputError(f"more than the limit of {MOST_SAMPLES} rows", table.path, row.line)
    if clock is None:
        return np.array(time.values)
    time.unit = "s"
    return _past_midnight(clock.seconds())


def _past_midnight(time: Array) -> Array:
    """Times of day start again at midnight, and a spreadsheet's minutes and seconds at the hour."""
    if time.max() > DAY:
        return time
    period = 3600.0 if time.max() < 3600.0 else DAY
    wraps = np.round(-np.diff(time, prepend=time[0]) / period) * (
        np.abs(np.diff(time, prepend=time[0])) > 0.95 * period
    )
    unwrapped: Array = time + period * np.cumsum(wraps)
    return unwrapped


class _Columns:
    """The table's numbers on their way to SI."""

    def __init__(self, table: Table, options: TrialOptions) -> None:
        self._path, self._line, self._options = table.path, table.header_line, options
        self._sources = _sources(table, options)
        time = _read_rows(table, self._sources)
        timed = np.isfinite(time)
        self.time = time[timed]
        self.notes: list[str] = []
        numbers: dict[Column, Array] = {
            column: np.array(source.values)[timed]
            for column, source in self._sources.items()
            if column is not Column.TIME
        }
        self._raw = {column: raw for column, raw in numbers.items() if np.isfinite(raw).sum() >= FEWEST_SAMPLES}
        for column in (Column.RUDDER, Column.RATE if Column.RATE in self._raw else Column.HEADING):
            if column not in self._raw:
                raise self._error(f"fewer than {FEWEST_SAMPLES} rows have both a time and a {column.value}")
        self._units = {column: options.units.get(column, source.unit) for column, source in self._sources.items()}
        self.values: dict[Column, Array] = {}
        self._convert()

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._path, self._line)

    def _convert(self) -> None:
        if self._units[Column.TIME] is None and (of_day := trial_units.from_hhmmss(self.time)) is not None:
            self.time, self._units[Column.TIME] = _past_midnight(of_day), "s"
        time_unit = self._units[Column.TIME] or trial_units.time_unit(self.time)
        unclear = [] if time_unit else [Column.TIME]
        self.time = self.time * UNITS[Column.TIME][time_unit or _LIKELY_UNITS[Column.TIME]]
        # Rate and speed come last: the others may show their units.
        for column in sorted(self._raw, key=lambda column: column in (Column.RATE, Column.SPEED)):
            if unit := self._units[column] or self._evident_unit(column):
                self.values[column] = self._in_si(column, unit)
            elif column is not Column.RATE or Column.HEADING not in self._raw:
                unclear.append(column)
            else:
                self.notes.append("The rate of turn has no clear unit and is not used; --unit rate=UNIT gives it.")
        if unclear:
            raise self._error(self._doubts(unclear))

    def _evident_unit(self, column: Column) -> str | None:
        raw, source = self._raw[column], self._sources[column]
        if column in (Column.HEADING, Column.RUDDER):
            return trial_units.angle_unit(column, raw)
        if column is Column.RATE:
            heading = self.values.get(Column.HEADING)
            return None if heading is None else trial_units.rate_unit(self.time, raw, heading)
        if column is not Column.SPEED:
            return _CUSTOMARY_UNITS[column]
        unit = trial_units.speed_unit(self.time, raw, self.values)
        if unit is None and (unit := _CUSTOMARY_SPEEDS.get(source.known_as)):
            self.notes.append(f"The speed {source.header!r} is taken to be in {unit}; --unit speed=UNIT changes that.")
        return unit

    def _in_si(self, column: Column, unit: str) -> Array:
        values = self._raw[column] * UNITS[column][unit]
        impossible = np.abs(values) > _LARGEST[column]
        if impossible.sum() > _MOST_IMPOSSIBLE * np.isfinite(values).sum():
            largest, header = np.nanmax(np.abs(self._raw[column])), self._sources[column].header
            cause = f"column {header!r:.60} reaches {largest:g}, which is no {column.value} in {unit}"
            raise self._error(f"{cause}: give --unit {column.value}=UNIT, or --column {column.value}=NAME")
        if impossible.any():
            self.notes.append(f"Left out {impossible.sum()} impossible {column.value} values.")
        return np.where(impossible, math.nan, values)

    def _doubts(self, unclear: list[Column]) -> str:
        """Every option that the file seems to need, so that one more try is enough."""
        names = " and ".join(f"{self._sources[column].header!r:.60}" for column in unclear)
        choices = "; ".join(f"{column.value}: {', '.join(UNITS[column])}" for column in unclear)
        options = [f"--unit {column.value}={_LIKELY_UNITS.get(column, 'deg/s')}" for column in unclear]
        cause = f"the unit of {names} is neither stated nor clear from the numbers ({choices})"
        if self._seems_mirrored():
            cause += ", and the ship turns against her rudder"
            options.append("--rudder-positive port")
        return f"{cause}. If it is right for this file, add: {' '.join(options)}"

    def _seems_mirrored(self) -> bool:
        if Column.HEADING not in self._raw or self._options.rudder_to_port or self._options.heading_to_port:
            return False
        logged = {column: self.values.get(column, self._raw[column]) for column in (Column.HEADING, Column.RUDDER)}
        trials = _runs("", self.time, logged, causal=False)
        responses = [helm_response(trial.time, trial.heading, trial.rudder) for trial in trials]
        return bool(responses) and all(each.mirrored and each.explained > _CLEAR_RESPONSE for each in responses)


def _runs(name: str, time: Array, values: dict[Column, Array], causal: bool) -> list[Trial]:
    steps = np.diff(time)
    order = np.arange(len(time))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    trials: list[Trial] = []
    for rows in np.split(order, np.flatnonzero(np.diff(time[order]) < -CLOCK_JUMP) + 1):
        if len(rows) >= FEWEST_SAMPLES:
            known = {column: rows[np.isfinite(each[rows])] for column, each in values.items()}
            trials += trials_from(
                name, {column: Series(time[at], values[column][at]) for column, at in known.items()}, causal
            )
    return trials


def read_trial_table(path: Path, options: TrialOptions, causal: bool) -> list[Trial]:
    """One trial, or several where the time jumps or has gaps."""
    chosen = {column_key(name) for name in options.columns.values()}
    with Table(path, lambda name: column_key(name) in chosen or is_trial_header(name)) as table:
        columns = _Columns(table, options)
    trials = _runs(path.name, columns.time, columns.values, causal)
    return [replace(trial, notes=(*columns.notes, *trial.notes)) for trial in trials]

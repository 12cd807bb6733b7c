"""Reads a user's table of simulator runs or transits, to refit the manoeuvring area to."""

from pathlib import Path

from aisman_ros.formats.table import Row, Table, column_key
from aisman_ros.ship.errors import InputError
from aisman_ros.ship.units import KNOT
from aisman_ros.waterway.area import Conditions, Reach, Run
from aisman_ros.waterway.manoeuvrability import CLASSES

MOST_RUNS = 100_000

# Our name, then the paper's symbol and other spellings. A wind must name its unit.
_NAMES = {
    "beam_m": ("B", "B_m", "beam"),
    "available_width_m": ("D", "D_m", "available_width"),
    "length_m": ("L", "L_m", "length"),
    "manoeuvrability": ("Ms", "maneuverability", "class"),
    "wind_m_s": ("sW", "sW_m_s", "wind_kn"),
    "following_current": ("Pr",),
    "mean_width_m": ("dm", "dm_m", "mean_width"),
    "sd_m": ("sd",),
}
_SIZE = (0.01, 20_000.0)
_RANGES = {"manoeuvrability": (0.0, 3.0), "wind_m_s": (0.0, 100.0), "following_current": (0.0, 1.0)}
_WORDS = {
    "manoeuvrability": {column_key(each.value): float(factor) for factor, each in enumerate(CLASSES)},
    "following_current": {"no": 0.0, "false": 0.0, "yes": 1.0, "true": 1.0},
}


def _value(table: Table, row: Row, name: str, column: int) -> float:
    value = _WORDS.get(name, {}).get(column_key(row.cells[column]))
    if value is None:
        value = table.number(row, column)
    low, high = _RANGES.get(name, _SIZE)
    if value is None or not low <= value <= high or (name in _WORDS and value % 1):
        kind = "whole number" if name in _WORDS else "number"
        cause = f"{name} is {row.cells[column]!r:.40}: give a {kind} from {low:g} to {high:g}"
        raise InputError(cause, table.path, row.line)
    return value


def _reach(table: Table, row: Row, column: int | None, default: Reach) -> Reach:
    try:
        return default if column is None else Reach(row.cells[column].lower())
    except ValueError:
        raise InputError("reach must be straight or bend", table.path, row.line) from None


def read_runs(path: Path, reach: Reach) -> dict[Reach, list[Run]]:
    """`reach` is that of a table with no such column."""
    runs: dict[Reach, list[Run]] = {}
    with Table(path, [name for ours, others in _NAMES.items() for name in (ours, *others)]) as table:
        columns = {name: place for name in _NAMES if (place := table.column(name, *_NAMES[name])) is not None}
        if missing := [name for name in _NAMES if name not in columns]:
            raise InputError(f"no column is named {', '.join(missing)}", path, table.header_line)
        wind_unit = KNOT if columns["wind_m_s"] == table.column("wind_kn") else 1.0
        reach_column = table.column("reach")
        for count, row in enumerate(table.rows()):
            if count == MOST_RUNS:
                raise InputError(f"more than the limit of {MOST_RUNS} runs", path, row.line)
            beam, available, length, factor, wind, current, mean_width, spread = (
                _value(table, row, name, column) for name, column in columns.items()
            )
            conditions = Conditions(beam, available, length, int(factor), wind * wind_unit, bool(current))
            run = Run(_reach(table, row, reach_column, reach), conditions, mean_width, spread)
            runs.setdefault(run.reach, []).append(run)
    if not runs:
        raise InputError("the table has no runs", path)
    return runs

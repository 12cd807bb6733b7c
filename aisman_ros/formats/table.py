"""Streams CSV as people save it, and writes CSV that a spreadsheet cannot mistake for formulas."""

import codecs
import csv
import gzip
import io
import itertools
import re
import unicodedata
import zlib
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from aisman_ros.formats.cells import DecimalMark, decimal_mark_of, is_number, parse_number
from aisman_ros.formats.documents import MOST_EXPANSION, most_unpacked, write_atomically
from aisman_ros.ship.errors import InputError

LONGEST_LINE = 65_536
HEADER_WITHIN = 200
"""The header is among this many first rows."""

_PROGRESS_EVERY = 4096
_MOST_LINES_IN_A_ROW = 8
_SPACES = " "
_SEPARATORS = "\t;,|"
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FORMULA_STARTS = ("=", "+", "-", "@")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("aisman_cp1252", _as_cp1252)


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Stripped, and at least as many as the header has."""


def column_key(name: str) -> str:
    """A column's name without case, spaces or punctuation: `Rudder (deg)` and `rudder_deg` are both `rudderdeg`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def _decoded(stream: Any) -> io.TextIOWrapper:
    start = stream.peek(4)[:4]
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return io.TextIOWrapper(stream, "utf-16", "replace")
    if len(start) == 4 and start.count(0) == 2:
        return io.TextIOWrapper(stream, "utf-16-be" if start[0] == 0 else "utf-16-le", "replace")
    # Byte by byte, what is no UTF-8 is read as western European Windows text, which covers Latin-1.
    return io.TextIOWrapper(stream, "utf-8-sig", "aisman_cp1252")


def _lines(path: Path, on_progress: Callable[[int], None] | None) -> Generator[tuple[int, str], None, None]:
    """The lines that are not blank, with their numbers."""
    number = size = 0
    try:
        with path.open("rb") as file:
            start = file.peek(4)
            if start.startswith(_SPREADSHEETS):
                raise InputError("this is a spreadsheet or a zip archive: save the table as CSV", path)
            packed = start.startswith(b"\x1f\x8b")
            limit = most_unpacked(path)
            with _decoded(gzip.GzipFile(fileobj=file) if packed else file) as text:
                while line := text.readline(LONGEST_LINE + 1):
                    number += 1
                    size += len(line)
                    if len(line) > LONGEST_LINE:
                        raise InputError(f"longer than the limit of {LONGEST_LINE} characters a line", path, number)
                    if packed and size > limit:
                        raise InputError(f"unpacks to more than {MOST_EXPANSION} times its size", path, number)
                    if on_progress and number % _PROGRESS_EVERY == 0 and file.seekable():
                        on_progress(file.tell())
                    # A power cut leaves NULs, and joined files leave byte-order marks in the middle.
                    if not (line := line.replace("\0", "").lstrip("\ufeff")).isspace() and line:
                        yield number, line.rstrip("\n")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data are damaged or cut off ({error})", path, number + 1) from error
    except OSError as error:
        raise InputError(error.strerror or str(error), path) from error


def _quoted_cells(text: str, separator: str) -> list[str] | None:
    """None where the quotes do not pair up."""
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text) if separator != _SPACES else text.strip()
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None


def _split(lines: Iterator[tuple[int, str]], separator: str) -> Iterator[Row]:
    """A quoted cell may run over a few lines; a quote that never closes is text, and swallows no rows."""
    ahead: deque[tuple[int, str]] = deque()
    while line := (ahead.popleft() if ahead else next(lines, None)):
        number, text = line
        cells = _quoted_cells(text, separator) if '"' in text else None
        if cells is None and text.count('"') % 2:
            ahead.extend(itertools.islice(lines, _MOST_LINES_IN_A_ROW - 1 - len(ahead)))
            for count in range(1, len(ahead) + 1):
                if cells := _quoted_cells(" ".join([text, *(ahead[i][1] for i in range(count))]), separator):
                    ahead = deque(itertools.islice(ahead, count, None))
                    break
        if cells is None:
            cells = text.split(None if separator == _SPACES else separator)
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield Row(number, cells)


def _best_header(rows: Sequence[Row], known: Callable[[str], bool]) -> tuple[tuple[int, int], int]:
    """The score and line of the row most like a header: the most known names, then the most words."""
    widths = Counter(len(row.cells) for row in rows[len(rows) // 2 :])
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    best = (0, 0), 0
    for line, cells in rows if width > 1 else ():
        words = [cell for cell in cells if cell and not is_number(cell)]
        score = sum(map(known, words)), min(len(words), width)
        if len(words) > 1 and 2 * len(words) >= sum(map(bool, cells)) and score > best[0]:
            best = score, line
    return best


class Table:
    """A CSV file of two or more columns, open for one pass. Use it in a `with`.

    `known` tells the header from title rows: the column names that the caller looks for, or a test of a name.
    `on_progress` hears how many bytes of the file have been read.
    """

    def __init__(
        self,
        path: Path,
        known: Iterable[str] | Callable[[str], bool] = (),
        on_progress: Callable[[int], None] | None = None,
    ) -> None:
        self.path = path
        self._lines = _lines(path, on_progress)
        keys = set() if callable(known) else {*map(column_key, known)}
        is_known = known if callable(known) else lambda name: column_key(name) in keys
        sample = list(itertools.islice(self._lines, HEADER_WITHIN))
        for separators in (_SEPARATORS, _SPACES):
            rows = {separator: list(_split(iter(sample), separator)) for separator in separators}
            headers = {separator: _best_header(rows[separator], is_known) for separator in separators}
            separator = max(headers, key=lambda separator: headers[separator][0])
            if header_line := headers[separator][1]:
                break
        else:
            self.close()
            cause = "found no header row that names two or more columns" if sample else "the file is empty"
            raise InputError(cause, path, sample[0][0] if sample else None)
        self._rows = _split(
            itertools.chain((line for line in sample if line[0] >= header_line), self._lines), separator
        )
        self.header_line, self.header = next(self._rows)
        cells = (cell for row in rows[separator] if row.line > header_line for cell in row.cells)
        self._decimal_mark: DecimalMark = decimal_mark_of(cells)

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._lines.close()

    def column(self, *names: str) -> int | None:
        """The place of the first of these names that the header has, compared by `column_key`."""
        keys = [column_key(name) for name in self.header]
        return next((keys.index(key) for key in map(column_key, names) if key in keys), None)

    def rows(self) -> Iterator[Row]:
        """Without blank rows and repeats of the header. Short rows are filled up with empty cells."""
        width = len(self.header)
        for row in self._rows:
            if row.cells != self.header:
                row.cells.extend([""] * (width - len(row.cells)))
                yield row

    def number(self, row: Row, column: int) -> float | None:
        """A finite number, or None for an empty cell or one such as `NaN` or `n/a`. Else raises InputError."""
        try:
            return parse_number(row.cells[column], self._decimal_mark)
        except ValueError as error:
            raise InputError(f"column {self.header[column]!r:.60}: {error}", self.path, row.line) from None


def _harmless(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = "".join(character if character.isprintable() else " " for character in cell)
    return f"'{text}" if unicodedata.normalize("NFKC", text).lstrip().startswith(_FORMULA_STARTS) else text


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> None:
    """Pass numbers as numbers: text that starts like a formula, `-5` too, gets an apostrophe before it."""
    text = io.StringIO()
    for row in itertools.chain([header], rows):
        # Where the locale splits at semicolons, an unquoted one would start a new cell, and that may be a formula.
        splits = any(isinstance(cell, str) and ";" in cell for cell in row)
        writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if splits else csv.QUOTE_MINIMAL)
        writer.writerow(map(_harmless, row))
    write_atomically(path, text.getvalue())

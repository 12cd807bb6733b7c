"""The lines of a log file, packed or not, whatever its size."""

import codecs
import contextlib
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path

from aisman_ros.formats.nmea.lines import LineSplitter
from aisman_ros.formats.nmea.rejection import Reason
from aisman_ros.formats.packing import DamagedPackingError, unpacked_chunks


def _as_single_bytes(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """NMEA is ASCII, so UTF-16 only adds NULs, as a power cut does. Joined files have a byte-order mark each."""
    for number, chunk in enumerate(chunks):
        if number == 0 and chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            chunk = chunk[2:]
        yield chunk.replace(b"\0", b"").replace(codecs.BOM_UTF8, b"")


def log_lines(
    path: Path, rejected: Counter[str], on_progress: Callable[[int], None] | None
) -> Generator[list[str], None, None]:
    """A batch of lines at a time, without blank ones. `on_progress` hears how many of the file's bytes are read."""
    splitter = LineSplitter()
    has_begun = False
    try:
        with contextlib.closing(unpacked_chunks(path, on_progress)) as chunks:
            for chunk in _as_single_bytes(chunks):
                has_begun = True
                yield splitter.feed(chunk)
    except DamagedPackingError:
        if not has_begun:
            raise
        # A logger that loses its power leaves a packed file without an end.
        rejected[Reason.CUT_SHORT.value] += 1
    yield splitter.finish()

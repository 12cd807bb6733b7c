"""The lines of a log file, packed or not, whatever its size."""

import codecs
import gzip
import zlib
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from io import BufferedIOBase
from pathlib import Path

from aisman_ros.formats.documents import MOST_EXPANSION, most_unpacked
from aisman_ros.formats.nmea.lines import LineSplitter
from aisman_ros.formats.nmea.rejection import Reason
from aisman_ros.ship.errors import InputError

_CHUNK = 2**16
_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = (b"PK\x03\x04", b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd")


def _unpacked(file: BufferedIOBase, path: Path, rejected: Counter[str]) -> Iterator[bytes]:
    """As much as a damaged file holds: a logger that loses its power leaves one without an end."""
    size = 0
    limit = most_unpacked(path) if path.is_file() else None
    try:
        with gzip.GzipFile(fileobj=file) as stream:
            while chunk := stream.read1(_CHUNK):
                size += len(chunk)
                if limit and size > limit:
                    raise InputError(f"unpacks to more than {MOST_EXPANSION} times its size, which no log does", path)
                yield chunk
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        if not size:
            raise InputError(f"the gzip data are damaged ({error})", path) from error
        rejected[Reason.CUT_SHORT.value] += 1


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
    try:
        with path.open("rb") as file:
            start = file.peek(8)
            if start.startswith(_OTHER_ARCHIVES):
                raise InputError("this is an archive or a spreadsheet: unpack it, or save it as text", path)
            packed = start.startswith(_GZIP)
            chunks = _unpacked(file, path, rejected) if packed else iter(lambda: file.read1(_CHUNK), b"")
            for chunk in _as_single_bytes(chunks):
                yield splitter.feed(chunk)
                if on_progress and file.seekable():
                    on_progress(file.tell())
    except OSError as error:
        raise InputError(error.strerror or str(error), path) from error
    yield splitter.finish()

"""How fast `aisman targets` reads logs, beside bare pyais decoding of the same files.

Two baselines, neither of which checks a checksum nor finds a time:
`pyais.FileReaderStream` with `decode()` on the file, and `pyais.decode` on its AIS messages, already
picked out and joined in memory. The figure is the least processor time of several alternating runs.
"""

import contextlib
import gzip
import re
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pyais
from pyais.exceptions import AISBaseException

from aisman_ros.formats.logs import LogReader

LOGS = Path(__file__).resolve().parents[2] / "shared" / "data" / "ais"
RUNS = 7
_PREFIX = re.compile(rb"^[\d.]+ ", re.MULTILINE)


def ours(path: Path) -> None:
    deque(LogReader(path, ais_only=True).events(), maxlen=0)


def pyais_stream(path: Path) -> None:
    with pyais.FileReaderStream(str(path)) as stream:
        for message in stream:
            try:
                message.decode()
            except AISBaseException:
                continue


def pyais_decode(messages: list[list[bytes]]) -> None:
    for parts in messages:
        try:
            pyais.decode(*parts)
        except AISBaseException:
            continue


def ais_messages(path: Path) -> list[list[bytes]]:
    with pyais.FileReaderStream(str(path)) as stream:
        return [message.raw.split(b"\n") for message in stream]


def least_times(*jobs: Callable[[], None]) -> list[float]:
    def seconds(job: Callable[[], None]) -> float:
        began = time.process_time()
        job()
        return time.process_time() - began

    runs = [[seconds(job) for job in jobs] for _ in range(RUNS)]
    return [min(times) for times in zip(*runs, strict=True)]


def compare(log: Path, plain: Path) -> str:
    content = log.read_bytes()
    with contextlib.suppress(gzip.BadGzipFile):
        content = gzip.decompress(content)
    # pyais reads neither gzip nor a time before the sentence.
    plain.write_bytes(_PREFIX.sub(b"", content))
    messages = ais_messages(plain)
    lines = len(content.splitlines())
    own, stream, decode = least_times(partial(ours, log), partial(pyais_stream, plain), partial(pyais_decode, messages))
    share = sum(map(len, messages)) / lines
    return f"| {log.name} | {lines} | {share:.0%} | {lines / own:,.0f} | {stream / own:.2f} | {decode / own:.2f} |"


def main() -> int:
    if not LOGS.is_dir():
        print("The recordings in ../shared/data are absent.", file=sys.stderr)
        return 1
    print("| Log | Lines | Of them AIS | Lines a second | Against pyais's file reader | Against `pyais.decode` |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for log in sorted(path for path in LOGS.iterdir() if path.suffix != ".csv"):
            print(compare(log, Path(folder) / "plain.nmea"), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())

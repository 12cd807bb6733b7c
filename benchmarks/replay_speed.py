"""The CPU time of `aisman replay` on a real log, beside the time in which pyais's file reader decodes it."""

import contextlib
import io
import time
from pathlib import Path

from pyais.exceptions import AISBaseException
from pyais.stream import FileReaderStream

from aisman_ros.cli.main import main as aisman

LOG = Path(__file__).resolve().parents[2] / "shared" / "data" / "ais" / "avnav_20130801.nmea"
GOAL = 40.0
DECODINGS = 10


def decoding() -> float:
    """It takes under a second, in which the machine's speed varies, so this is the mean of several runs."""
    began = time.process_time()
    for _ in range(DECODINGS):
        for message in FileReaderStream(str(LOG)):
            with contextlib.suppress(AISBaseException):
                message.decode()
    return (time.process_time() - began) / DECODINGS


def replay(preset: str) -> float:
    began = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        aisman(["replay", str(LOG), "--set", f"risk.preset={preset}"])
    return time.process_time() - began


def main() -> None:
    if not LOG.exists():
        print(f"Skipped: there is no {LOG.name}.")
        return
    for preset in ("coastal", "auto"):
        before, ours, after = decoding(), replay(preset), decoding()
        theirs = (before + after) / 2.0
        print(
            f"{preset}: {ours:.1f} s, and pyais {theirs:.2f} s: {ours / theirs:.0f} times (goal {GOAL:.0f}).",
            flush=True,
        )


if __name__ == "__main__":
    main()

"""A pseudo-terminal that others open as a serial port."""

import contextlib
import os
import tty
from collections.abc import Iterable
from pathlib import Path


class PseudoPort:
    """`link` is its stable name, as /dev/serial/by-id gives one to a USB adapter."""

    def __init__(self, link: Path) -> None:
        self._link = link
        self.far_end, self._near_end = os.openpty()
        tty.setraw(self._near_end)
        os.set_blocking(self.far_end, False)
        link.symlink_to(os.ttyname(self._near_end))

    def write(self, lines: Iterable[str]) -> None:
        """As on a wire, what nobody reads in time is lost."""
        with contextlib.suppress(BlockingIOError):
            os.write(self.far_end, "".join(f"{line}\r\n" for line in lines).encode("ascii"))

    def close(self) -> None:
        self._link.unlink(missing_ok=True)
        os.close(self.far_end)
        os.close(self._near_end)

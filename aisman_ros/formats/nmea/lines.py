"""Cuts a stream of bytes into lines, in bounded memory."""

from aisman_ros.formats.nmea.sentence import LONGEST_LINE


class LineSplitter:
    """CR, LF or both end a line. A line over the limit comes out once, cut to one character over it."""

    def __init__(self) -> None:
        self._unfinished = ""
        self._skipping = False

    def feed(self, data: bytes) -> list[str]:
        # Latin-1 maps each byte to one character, so rubbish cannot fail to decode and checksums still hold.
        *lines, self._unfinished = (self._unfinished + data.decode("latin-1")).replace("\r", "\n").split("\n")
        if self._skipping and lines:
            del lines[0]
            self._skipping = False
        if self._skipping:
            self._unfinished = ""
        elif len(self._unfinished) > LONGEST_LINE:
            lines.append(self._unfinished)
            self._unfinished, self._skipping = "", True
        return [line[: LONGEST_LINE + 1] for line in lines if line and not line.isspace()]

    def finish(self) -> list[str]:
        """The last line, where the stream ended without a line end."""
        return self.feed(b"\n")

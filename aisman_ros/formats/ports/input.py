"""Reads lines from one port, whatever happens to it."""

import re
import time
from collections.abc import Callable

from aisman_ros.formats.nmea.decoder import AIS_TYPES
from aisman_ros.formats.nmea.lines import LineSplitter
from aisman_ros.formats.nmea.sentence import SENTENCE, is_sound
from aisman_ros.formats.ports.address import AIS_BAUD, INSTRUMENT_BAUD, Medium, input_address
from aisman_ros.formats.ports.settings import PortSettings
from aisman_ros.formats.ports.sources import Source, open_source
from aisman_ros.formats.ports.status import PortState
from aisman_ros.formats.ports.worker import PortWorker

# So many bytes without a sentence, for so many seconds, are more than the rubbish at plugging in.
_GARBLED_BYTES = 100
_GARBLED_AFTER = 1.0
_UNPRINTABLE = re.compile(r"[^ -~]")


def _sentence_type(line: str) -> str | None:
    """Such as RMC, if the line holds a sentence that has come through whole."""
    match = SENTENCE.search(line)
    if match and (is_sound(match) or (match[2] is None and not _UNPRINTABLE.search(match[0]))):
        return match[1][2:5]
    return None


class NmeaInput(PortWorker[Source]):
    """Calls `on_line` from its own thread with every line, corrupt ones too, as printable ASCII."""

    def __init__(self, address: str, settings: PortSettings, on_line: Callable[[str], None]) -> None:
        super().__init__(address, input_address(address))
        self._silent_after = settings.silent_after
        self._on_line = on_line

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stop()

    def _open(self) -> Source:
        return open_source(self._address)

    def _serve(self, link: Source) -> None:
        # Opening a silent port again does not make it well.
        if self.status.state is not PortState.SILENT:
            self._update(state=PortState.OPEN, message="Open, and waiting for the first sentence.")
        splitter = LineSplitter()
        heard_at = rubbish_since = time.monotonic()
        rubbish = 0
        while not self._stopping.is_set():
            data = link.read()
            now = time.monotonic()
            if data:
                heard_at, rubbish_since = now, rubbish_since if rubbish else now
                rubbish = 0 if self._deliver(splitter.feed(data)) else rubbish + len(data)
            if not data and now - heard_at > self._silent_after:
                self._update(state=PortState.SILENT, message=self._silence())
                if self._address.medium is not Medium.FILE:
                    return
            elif rubbish >= _GARBLED_BYTES and now - rubbish_since >= _GARBLED_AFTER:
                self._update(state=PortState.GARBLED, message=self._garble())

    def _deliver(self, lines: list[str]) -> bool:
        """Whether there was a sentence among them."""
        types = set(map(_sentence_type, lines)) - {None}
        for line in lines:
            self._on_line(_UNPRINTABLE.sub("?", line))
        count = self.status.lines + len(lines)
        if types:
            carried_ais = self.status.carried_ais or not types.isdisjoint(AIS_TYPES)
            self._update(state=PortState.WORKING, message="Receiving.", carried_ais=carried_ais, lines=count)
        elif lines:
            self._update(lines=count)
        return bool(types)

    def _silence(self) -> str:
        return f"Open but silent for more than {self._silent_after:g} s: is the sender on, and connected?"

    def _garble(self) -> str:
        if self._address.medium is not Medium.SERIAL:
            return "Data arrive, but they are not NMEA 0183."
        baud = self._address.baud
        other = INSTRUMENT_BAUD if baud == AIS_BAUD else AIS_BAUD
        return (
            f"Data arrive, but no sentences: the baud rate {baud} is probably wrong, or the two wires are swapped. "
            f"Try serial:{self._address.place}@{other}."
        )

"""A head-on meeting in real time, sent to the nodes through pseudo-terminals."""

import time

from support.meeting import Meeting
from support.ports import Cable

TICK = 0.5


class Wires:
    """The meeting's AIS on one cable and its instruments on another."""

    def __init__(self, graph):
        self.meeting = Meeting()
        self.ais, self.instruments = Cable(graph.folder / "ais"), Cable(graph.folder / "instruments")
        self.silent = set()
        self.options = ("--port", self.ais.path, "--port", f"serial:{self.instruments.path}@4800")
        self._time = time.time()
        graph.probe.node.create_timer(TICK, self._send)

    def _send(self):
        now = time.time()
        self.meeting.advance(now - self._time)
        self._time = now
        own = self.meeting.instruments.sentences(self.meeting.own, now)
        for cable, lines in ((self.ais, self.meeting.ais(now)), (self.instruments, own)):
            if cable.far_end is not None and cable not in self.silent:
                cable.send(*lines)


def altering(record):
    return record["status"] == "alter"

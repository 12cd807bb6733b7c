"""Serial cables and free port numbers on this computer."""

import os
import socket
import time

from aisman_ros.sim.pseudo_port import PseudoPort


def wait_for(condition, seconds=5.0):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.01)


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cable:
    """A port that can be unplugged, and that loses nothing written to it."""

    def __init__(self, path):
        self.path = path
        self.far_end = None
        self.plug()

    def plug(self):
        self._port = PseudoPort(self.path)
        self.far_end = self._port.far_end
        os.set_blocking(self.far_end, True)

    def unplug(self):
        if self.far_end is not None:
            self._port.close()
            self.far_end = None

    def write(self, data):
        while data:
            data = data[os.write(self.far_end, data) :]

    def send(self, *lines):
        self.write("".join(f"{line}\r\n" for line in lines).encode())

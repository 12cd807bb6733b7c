"""Serial cables and free port numbers on this computer."""

import os
import socket
import time
import tty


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
    """A pseudo-terminal under a name that comes and goes, as a USB adapter's does."""

    def __init__(self, path):
        self.path = path
        self.far_end = None
        self.plug()

    def plug(self):
        self.far_end, self._near_end = os.openpty()
        tty.setraw(self._near_end)
        self.path.symlink_to(os.ttyname(self._near_end))

    def unplug(self):
        if self.far_end is not None:
            self.path.unlink(missing_ok=True)
            os.close(self.far_end)
            os.close(self._near_end)
            self.far_end = None

    def write(self, data):
        while data:
            data = data[os.write(self.far_end, data) :]

    def send(self, *lines):
        self.write("".join(f"{line}\r\n" for line in lines).encode())

import contextlib
import os
import select
import socket
import time

import pytest
from support.ports import free_port, wait_for

from aisman_ros.formats.ports.output import NmeaOutput
from aisman_ros.formats.ports.status import PortState


@pytest.fixture
def output():
    with contextlib.ExitStack() as stack:

        def start(address):
            port = stack.enter_context(contextlib.closing(NmeaOutput(str(address))))
            wait_for(lambda: port.status.ok)
            return port

        yield start


def read_until(descriptor, ending):
    data = b""
    while not data.endswith(ending):
        assert select.select([descriptor], [], [], 5.0)[0], data
        data += os.read(descriptor, 4096)
    return data


def test_a_slow_port_drops_the_last_lines_and_never_falls_behind(output, cable):
    port = output(f"{cable.path}@4800")
    batch = [f"${number:02d}".ljust(78, ".") for number in range(50)]
    began = time.monotonic()
    port.send(batch)
    wait_for(lambda: port.status.lines >= 3)
    port.send(["$NEW"])
    *old, _ = read_until(cable.far_end, b"$NEW\r\n").decode().splitlines()
    assert old == batch[: len(old)]
    assert len(old) * 80 <= (time.monotonic() - began) * 480
    wait_for(lambda: port.status.dropped == 50 - len(old))


def test_the_last_sentences_go_out_before_it_closes(output, cable):
    port = output(f"{cable.path}@4800")
    port.send(["$NO ADVICE", "$GOODBYE"])
    port.close()
    assert read_until(cable.far_end, b"$GOODBYE\r\n").startswith(b"$NO ADVICE")


def test_a_serial_output_comes_back_after_an_unplug(output, cable):
    port = output(cable.path)
    cable.unplug()
    wait_for(lambda: port.send(["$LOST"]) or port.status.state is PortState.UNAVAILABLE)
    cable.plug()
    wait_for(lambda: port.status.ok)
    port.send(["$BACK"])
    assert read_until(cable.far_end, b"$BACK\r\n")


def test_udp_sends_a_datagram_for_each_sentence(output):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(5.0)
        output(f"udp://127.0.0.1:{receiver.getsockname()[1]}").send(["$A", "$B"])
        assert [receiver.recv(99), receiver.recv(99)] == [b"$A\r\n", b"$B\r\n"]


def test_a_tcp_client_connects_again(output):
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = output(f"tcp://127.0.0.1:{server.getsockname()[1]}")
        for _ in range(2):
            wait_for(lambda: port.send(["$A"]) or select.select([server], [], [], 0.0)[0])
            with server.accept()[0] as connection:
                port.send(["$B"])
                assert read_until(connection.fileno(), b"$B\r\n")


def test_the_server_serves_whoever_reads_and_drops_whoever_does_not(output):
    place = ("127.0.0.1", free_port())
    port = output(f"tcp-server://:{place[1]}")
    with socket.create_connection(place) as deaf, socket.create_connection(place) as plotter:
        socket.create_connection(place).close()
        plotter.sendall(b"$GPRMC,chatter\r\n")
        for number in range(200):
            port.send(["$".ljust(78, ".")] * 50 + [f"${number}"])
            read_until(plotter.fileno(), f"${number}\r\n".encode())
        deaf.settimeout(5.0)
        assert len(deaf.makefile("rb").read()) < 200 * 4000
    assert port.status.ok


def test_a_serial_port_that_nobody_reads_is_reported(output, cable):
    port = output(f"serial:{cable.path}@115200")
    wait_for(lambda: port.send(["$" + "X" * 79] * 50) or "blocked" in port.status.message, seconds=30)

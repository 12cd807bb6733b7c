import grp
import os
import random
import socket
import subprocess
import sys
import termios
import time

import pytest
from support.ports import Cable, free_port, wait_for
from support.sentences import NOON, checked, position_line, tagged

from aisman_ros.formats.nmea.sentence import LONGEST_LINE
from aisman_ros.formats.ports.input import NmeaInput
from aisman_ros.formats.ports.settings import PortSettings
from aisman_ros.formats.ports.status import PortState

HEADING = checked("HEHDT,12.5,T")
REPORT = position_line()


@pytest.fixture
def listen():
    ports = []

    def start(address, until=PortState.OPEN, **settings):
        lines = []
        ports.append(port := NmeaInput(str(address), PortSettings(**settings), lines.append))
        port.start()
        wait_for(lambda: port.status.state is until)
        return port, lines

    yield start
    for port in ports:
        port.stop()
        assert not port.status.ok


def test_two_ports_at_their_own_baud_rates(listen, cable, tmp_path):
    second = Cable(tmp_path / "ttyUSB1")
    (ais, reports), (gyro, headings) = listen(cable.path), listen(f"serial:{second.path}@4800")
    cable.send(REPORT)
    second.send(HEADING)
    wait_for(lambda: ais.status.lines and gyro.status.lines)
    assert (reports, headings) == ([REPORT], [HEADING])
    assert (ais.status.carried_ais, gyro.status.carried_ais) == (True, False)
    assert [termios.tcgetattr(each.far_end)[4] for each in (cable, second)] == [termios.B38400, termios.B4800]
    second.unplug()


def test_unplugged_and_back(listen, cable):
    port, lines = listen(cable.path)
    cable.write(f"{REPORT}\r\n$HEHDT,1".encode())
    wait_for(lambda: lines)
    cable.unplug()
    wait_for(lambda: not port.status.ok, seconds=2.0)
    assert "unplugged" in port.status.message
    assert port.status.carried_ais
    cable.plug()
    wait_for(lambda: port.status.ok)
    cable.send(HEADING)
    wait_for(lambda: port.status.state is PortState.WORKING)
    assert lines == [REPORT, HEADING]


def test_a_device_whose_name_goes_is_unplugged(listen, cable):
    port, _ = listen(cable.path)
    cable.path.unlink()
    wait_for(lambda: port.status.state is PortState.UNAVAILABLE, seconds=2.0)


def test_open_but_silent_stays_a_fault_until_a_sentence_comes(listen, cable):
    port, lines = listen(cable.path, PortState.SILENT, silent_after=0.2)
    for _ in range(60):
        assert not port.status.ok
        time.sleep(0.01)
    assert "silent" in port.status.message
    wait_for(lambda: cable.send(HEADING) or port.status.ok)
    assert HEADING in lines


def heard_at_eight_times_the_baud_rate(text):
    """What a UART makes of a sender that is too slow for it: a pseudo-terminal has no baud rate to get wrong."""
    bits = [bit for byte in text.encode() for bit in (0, *((byte >> n) & 1 for n in range(8)), 1) for _ in range(8)]
    heard, at = bytearray(), 0
    while at + 10 <= len(bits):
        if bits[at] == 0:
            heard.append(sum(bit << n for n, bit in enumerate(bits[at + 1 : at + 9])))
            at += 9
        at += 1
    return bytes(heard)


def test_a_wrong_baud_rate_is_named(listen, cable):
    port, _ = listen(cable.path)
    cable.write(heard_at_eight_times_the_baud_rate(f"{HEADING}\r\n" * 3))
    wait_for(lambda: port.status.state is PortState.GARBLED)
    assert "baud rate 38400" in port.status.message
    assert "@4800" in port.status.message
    cable.send("", HEADING)
    wait_for(lambda: port.status.ok)


AS_AN_ORDINARY_USER = """
import os, sys, time
from aisman_ros.formats.ports.input import NmeaInput
from aisman_ros.formats.ports.settings import PortSettings
if os.getuid() == 0:
    os.setgroups([]), os.setgid(65534), os.setuid(65534)
port = NmeaInput(sys.argv[1], PortSettings(), print)
port.start()
while port.status.message == "Opening.":
    time.sleep(0.01)
print(port.status.message)
"""


def test_no_permission_names_the_group(cable):
    device = cable.path.resolve()
    if os.getuid() == 0:
        os.chown(device, 0, grp.getgrnam("dialout").gr_gid)
    device.chmod(0)
    command = [sys.executable, "-c", AS_AN_ORDINARY_USER, device]
    said = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout
    assert f"usermod -aG {grp.getgrgid(device.stat().st_gid).gr_name}" in said


def test_a_second_reader_is_refused(listen, cable):
    listen(cable.path)
    port, _ = listen(cable.path, PortState.UNAVAILABLE)
    assert "Another program" in port.status.message


def test_rubbish_and_half_a_line_at_opening(listen, cable):
    port, lines = listen(cable.path)
    cable.write(random.Random(1).randbytes(600) + f"{REPORT[20:]}\r{REPORT}\n{HEADING}\r".encode())
    wait_for(lambda: HEADING in lines and port.status.state is PortState.WORKING)
    assert lines[-2:] == [REPORT, HEADING]
    assert all(line.isascii() and line.isprintable() for line in lines)


def test_a_line_that_never_ends(listen, cable):
    port, lines = listen(cable.path)
    cable.write(b"$GPTXT," + b"A" * 300_000)
    wait_for(lambda: port.status.state is PortState.GARBLED)
    cable.send("", HEADING)
    wait_for(lambda: port.status.ok)
    assert [len(line) for line in lines] == [LONGEST_LINE + 1, len(HEADING)]


def test_no_sentence_is_lost_at_750_a_second(listen, cable):
    _, lines = listen(cable.path)
    sent = [checked(f"GPTXT,{number:040d}") for number in range(1500)]
    for start in range(0, len(sent), 75):
        cable.send(*sent[start : start + 75])
        time.sleep(0.1)
    wait_for(lambda: len(lines) >= len(sent))
    assert lines == sent


def test_tcp_waits_for_the_server_and_connects_again(listen):
    number = free_port()
    port, lines = listen(f"tcp://127.0.0.1:{number}", PortState.UNAVAILABLE)
    assert "refused" in port.status.message
    with socket.create_server(("127.0.0.1", number)) as server:
        server.settimeout(5.0)
        for line in (REPORT, HEADING):
            with server.accept()[0] as connection:
                connection.sendall(line[:9].encode())
                connection.sendall(f"{line[9:]}\r\n".encode())
    wait_for(lambda: len(lines) == 2 and not port.status.ok)
    assert lines == [REPORT, HEADING]


def test_a_silent_tcp_connection_is_made_afresh(listen):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(5.0)
        _, lines = listen(f"tcp://127.0.0.1:{server.getsockname()[1]}", silent_after=0.5)
        with server.accept()[0], server.accept()[0] as second:
            second.sendall(f"{HEADING}\n".encode())
            wait_for(lambda: lines == [HEADING])


def test_udp_with_and_without_line_ends(listen):
    number = free_port(socket.SOCK_DGRAM)
    _, lines = listen(f"udp://:{number}")
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for datagram in (REPORT[:9], f"{REPORT[9:]}\r\n{HEADING}\r\n", "$HEHDT,1,T", REPORT):
            sender.sendto(datagram.encode(), ("127.0.0.1", number))
    wait_for(lambda: len(lines) == 4)
    assert lines == [REPORT, HEADING, "$HEHDT,1,T", REPORT]


def test_a_file_is_paced_by_its_own_times(listen, tmp_path):
    log = tmp_path / "voyage.nmea"
    log.write_text("".join(tagged(f"c:{NOON + after}", HEADING) + "\n" for after in (0, 5, 10, 9000, -9000)))
    began = time.monotonic()
    port, lines = listen(f"file:{log}@20", PortState.ENDED)
    assert time.monotonic() - began >= 0.5
    assert lines == [HEADING] * 5
    assert port.status.message == "The log has ended."


def test_a_file_that_cannot_be_played_says_why(listen, tmp_path):
    log = tmp_path / "voyage.nmea"
    log.write_text(f"{REPORT}\n")
    assert "no line has a time" in listen(f"file:{log}", PortState.ENDED)[0].status.message
    assert "put file: before" in listen(log, PortState.UNAVAILABLE)[0].status.message
    assert "No such file" in listen(f"file:{log}.gz", PortState.UNAVAILABLE)[0].status.message

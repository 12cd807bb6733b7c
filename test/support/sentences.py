"""NMEA sentences for tests, made without our own encoder."""

from datetime import datetime, timezone
from functools import reduce
from operator import xor

from pyais import encode_dict

MMSI = 219000001
NOON = datetime(2024, 6, 1, 12, tzinfo=timezone.utc).timestamp()


def checked(body, start="$"):
    return f"{start}{body}*{reduce(xor, body.encode('latin-1'), 0):02X}"


def tagged(parameters, line=""):
    return checked(parameters, "\\") + "\\" + line


def ais(message_type=1, kind="VDM", sequence=None, **fields):
    message = {"type": message_type, "mmsi": MMSI, "lat": 56.0, "lon": 11.0, "speed": 10.0, **fields}
    return encode_dict(message, sentence_type=kind, seq_id=sequence)


def position_line(**fields):
    return ais(**fields)[0]


def rmc(time, talker="GP", status="A", date=None):
    moment = datetime.fromtimestamp(time, timezone.utc)
    date = f"{moment:%d%m%y}" if date is None else date
    return checked(f"{talker}RMC,{moment:%H%M%S},{status},5600.000,N,01100.000,E,10.0,90.0,{date},,")


def base_station(time, mmsi=2190047):
    moment = datetime.fromtimestamp(time, timezone.utc)
    parts = {name: getattr(moment, name) for name in ("year", "month", "day", "hour", "minute", "second")}
    return ais(4, mmsi=mmsi, **parts)[0]

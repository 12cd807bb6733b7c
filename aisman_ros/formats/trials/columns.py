"""The columns of a trial table: the names and units that they go by, and the options that override them."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from aisman_ros.formats.cells import DAY
from aisman_ros.formats.table import column_key
from aisman_ros.navigation.sensor_settings import SensorSettings
from aisman_ros.ship.units import DEGREE, KNOT


class Column(Enum):
    TIME = "time"
    HEADING = "heading"
    RATE = "rate"
    RUDDER = "rudder"
    SPEED = "speed"
    NORTH = "north"
    EAST = "east"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"


@dataclass(frozen=True)
class TrialOptions:
    columns: Mapping[Column, str] = field(default_factory=dict)
    """Header names. An empty one leaves the quantity unread."""
    units: Mapping[Column, str] = field(default_factory=dict)
    """Keys of `UNITS`."""
    rudder_to_port: bool = False
    heading_to_port: bool = False
    speed: float | None = None
    """In place of the recorded one."""
    topics: tuple[str, ...] = ()
    sensors: SensorSettings = field(default_factory=SensorSettings)


_ANGLES = {"deg": DEGREE, "rad": 1.0}
_LENGTHS = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
UNITS: dict[Column, dict[str, float]] = {
    Column.TIME: {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": DAY},
    Column.HEADING: _ANGLES,
    Column.RATE: {"deg/s": DEGREE, "deg/min": DEGREE / 60.0, "rad/s": 1.0},
    Column.RUDDER: _ANGLES,
    Column.SPEED: {"m/s": 1.0, "kn": KNOT, "km/h": 1.0 / 3.6},
    Column.NORTH: _LENGTHS,
    Column.EAST: _LENGTHS,
    Column.LATITUDE: _ANGLES,
    Column.LONGITUDE: _ANGLES,
}
_SPELLINGS = {
    "s": "sec secs second seconds",
    "ms": "msec millis milliseconds",
    "us": "μs usec microseconds",
    "ns": "nsec nanoseconds",
    "min": "minute minutes",
    "h": "hour hours",
    "d": "day days",
    "deg": "degree degrees degs grad degt",
    "rad": "radian radians",
    "deg/s": "degsec degps dps degreess degreessec degreessecond grads",
    "deg/min": "degm degpm dpm degreesmin degreesminute gradmin",
    "rad/s": "radsec radps radianss radianssecond",
    "m/s": "mps msec ms1",
    "kn": "kt kts knot knots",
    "km/h": "kph",
    "m": "metre metres meter meters",
    "ft": "feet",
}
# Best first. German and Nordic words too, as loggers on those ships write them.
_NAMES = {
    Column.TIME: "time t timestamp datetime elapsed elapsedtime seconds sec stamp epoch unixtime clock utc "
    "zeit tid date",
    Column.HEADING: "heading hdt hdg psi ψ headingangle gyro compass yaw yawangle course courseangle kurs",
    Column.RATE: "rateofturn rot turnrate turningrate yawrate headingrate r rate psidot drehrate",
    Column.RUDDER: "rudder rudderangle rudderposition rudderfeedback rsa delta δ deltar rud rudd helm helmangle "
    "ruder ruderlage ruderwinkel ror",
    Column.SPEED: "stw speedthroughwater waterspeed logspeed speed u surge surgespeed velocity sog speedoverground "
    "groundspeed v geschwindigkeit fahrt fart",
    Column.NORTH: "north northing x0 x xpos posx",
    Column.EAST: "east easting y0 y ypos posy",
    Column.LATITUDE: "latitude lat",
    Column.LONGITUDE: "longitude lon long lng",
}
# The last two are how the sign comes out of Chinese and Korean Windows text.
_DEGREE_SIGN = re.compile("°|º|¡ã|¡æ")
_FILLER = re.compile(r"(?<![a-z])(true|actual|measured|ship|ship's|vessel|own|gps|gnss|in|per|local|hh:mm:ss)(?![a-z])")
_QUALIFIER = re.compile(r"(?<![a-z])(gyro|utc)(?![a-z])")


class Match(NamedTuple):
    rank: int
    name: str
    unit: str | None


def _key(text: str) -> str:
    return column_key(_DEGREE_SIGN.sub("deg", text))


@functools.cache
def _unit_keys(column: Column) -> dict[str, str]:
    return {key: unit for unit in UNITS[column] for key in (_key(unit), *_SPELLINGS.get(unit, "").split())}


def unit_named(column: Column, text: str) -> str | None:
    """The key in `UNITS` of a unit as someone spelled it."""
    return _unit_keys(column).get(_key(_FILLER.sub("", text.lower())))


def unit_ending(column: Column, header: str) -> str | None:
    """The unit that any header ends with, as `PS rudder fb (deg)` does."""
    words = re.findall(r"[^\W_]+|°", header)
    endings = ("".join(words[start:]) for start in range(max(1, len(words) - 3), len(words)))
    return next(filter(None, (unit_named(column, ending) for ending in endings)), None)


def match_of(column: Column, header: str) -> Match | None:
    """How well a header names that quantity, and in what unit."""
    plain = _FILLER.sub("", header.lower())
    for key in (_key(plain), _key(_QUALIFIER.sub("", plain))):
        for rank, name in enumerate(_NAMES[column].split()):
            rest = key[len(name) :]
            if key.startswith(name) and (not rest or rest in _unit_keys(column)):
                return Match(rank, name, _unit_keys(column).get(rest))
    return None


def is_trial_header(header: str) -> bool:
    return any(match_of(column, header) for column in Column)

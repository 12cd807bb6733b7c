"""Reads own ship's sentences. An empty or void field gives no value, and never a zero."""

import contextlib
from collections.abc import Callable

from aisman_ros.formats.nmea.rejection import Reason, Rejected
from aisman_ros.ship.geodesy import Position
from aisman_ros.ship.measurements import Measurement, Quantity
from aisman_ros.ship.units import DEGREE, KNOT, wrap_compass

_Values = dict[Quantity, float | Position | None]

_NO_FIX_MODES = frozenset("NEMV")
"""Mode indicators: not valid, estimated by dead reckoning, typed in by hand, void."""
_FIX_QUALITIES = frozenset("1234589")
"""GGA's, without 0 (no fix), 6 (dead reckoning) and 7 (typed in)."""
_FASTEST_KN = 200.0
_FASTEST_TURN_DEG_MIN = 9999.9
_LARGEST_RUDDER_DEG = 90.0
_KM_H_PER_KNOT = 1.852


def _number(text: str, low: float, high: float, unit: float = 1.0) -> float | None:
    if not text.strip():
        return None
    try:
        number = float(text)
    except ValueError:
        raise Rejected(Reason.BAD_FIELD) from None
    if not low <= number <= high:
        raise Rejected(Reason.BAD_FIELD)
    return number * unit


def _direction(text: str) -> float | None:
    angle = _number(text, 0.0, 360.0, DEGREE)
    return None if angle is None else wrap_compass(angle)


def _signed(size: float, side: str, positive: str, negative: str) -> float:
    if size and side not in (positive, negative):
        raise Rejected(Reason.BAD_FIELD)
    return -size if side == negative else size


def _easterly(text: str, side: str) -> float | None:
    """Deviation or variation."""
    angle = _number(text, 0.0, 180.0, DEGREE)
    return None if angle is None else _signed(angle, side, "E", "W")


def _coordinate(text: str, most_degrees: float) -> float | None:
    """From degrees and minutes, as 5455.5854."""
    number = _number(text, 0.0, most_degrees * 100.0)
    if number is None:
        return None
    degrees, minutes = divmod(number, 100.0)
    if minutes > 60.0:
        raise Rejected(Reason.BAD_FIELD)
    return (degrees + minutes / 60.0) * DEGREE


def _position(latitude_text: str, north_south: str, longitude_text: str, east_west: str) -> Position | None:
    latitude, longitude = _coordinate(latitude_text, 90.0), _coordinate(longitude_text, 180.0)
    if latitude is None or longitude is None:
        return None
    return Position(_signed(latitude, north_south, "N", "S"), _signed(longitude, east_west, "E", "W"))


def _speed(knots: str, km_h: str = "", lowest_kn: float = 0.0) -> float | None:
    speed = _number(knots, lowest_kn, _FASTEST_KN, KNOT)
    if speed is None:
        return _number(km_h, lowest_kn * _KM_H_PER_KNOT, _FASTEST_KN * _KM_H_PER_KNOT, KNOT / _KM_H_PER_KNOT)
    return speed


def _optional(fields: list[str], index: int) -> str:
    """A field that older versions of the standard lack."""
    return fields[index] if index < len(fields) else ""


def has_fix(fields: list[str]) -> bool:
    """For RMC and GGA."""
    if fields[0].endswith("GGA"):
        return _optional(fields, 6) in _FIX_QUALITIES
    return _optional(fields, 2) == "A" and _optional(fields, 12) not in _NO_FIX_MODES


class InstrumentReader:
    """Remembers the magnetic variation of the last RMC, for a compass that sends none."""

    def __init__(self) -> None:
        self._variation: float | None = None
        # By sentence type: the fewest fields, with the address, and the reader.
        self._readers: dict[str, tuple[int, Callable[[list[str]], _Values]]] = {
            "HDT": (3, self._hdt),
            "THS": (3, self._ths),
            "HDG": (4, self._hdg),
            "ROT": (3, self._rot),
            "RSA": (3, self._rsa),
            "RMC": (10, self._rmc),
            "GGA": (7, self._gga),
            "VTG": (5, self._vtg),
            "VHW": (7, self._vhw),
        }

    def measurements(self, fields: list[str], time: float) -> list[Measurement]:
        address = fields[0]
        # A P begins a maker's own address, such as Garmin's PGRMC, which is no RMC.
        if (known := self._readers.get(address[2:])) is None or address[0] == "P":
            return []
        fewest, reader = known
        if len(fields) < fewest:
            raise Rejected(Reason.BAD_FIELD)
        values = reader(fields).items()
        return [Measurement(time, quantity, value, address) for quantity, value in values if value is not None]

    def _hdt(self, fields: list[str]) -> _Values:
        if fields[2] not in ("T", ""):
            raise Rejected(Reason.BAD_FIELD)
        return {Quantity.HEADING: _direction(fields[1])}

    def _ths(self, fields: list[str]) -> _Values:
        return {Quantity.HEADING: _direction(fields[1])} if fields[2] and fields[2] not in _NO_FIX_MODES else {}

    def _hdg(self, fields: list[str]) -> _Values:
        """True heading = compass heading + deviation + variation, east positive."""
        compass = _direction(fields[1])
        if compass is None:
            return {}
        deviation = _easterly(fields[2], fields[3]) or 0.0
        variation = _easterly(_optional(fields, 4), _optional(fields, 5))
        if variation is None:
            variation = self._variation
        if variation is None:
            raise Rejected(Reason.NO_VARIATION)
        return {Quantity.HEADING: wrap_compass(compass + deviation + variation)}

    def _rot(self, fields: list[str]) -> _Values:
        if fields[2] != "A":
            return {}
        return {Quantity.RATE: _number(fields[1], -_FASTEST_TURN_DEG_MIN, _FASTEST_TURN_DEG_MIN, DEGREE / 60.0)}

    def _rsa(self, fields: list[str]) -> _Values:
        """The mean of the starboard (or only) and the port rudder."""
        valid = (text for text, status in zip(fields[1:5:2], fields[2:5:2], strict=False) if status == "A")
        numbers = (_number(text, -_LARGEST_RUDDER_DEG, _LARGEST_RUDDER_DEG, DEGREE) for text in valid)
        angles = [angle for angle in numbers if angle is not None]
        return {Quantity.RUDDER: sum(angles) / len(angles)} if angles else {}

    def _rmc(self, fields: list[str]) -> _Values:
        if not has_fix(fields):
            return {}
        values: _Values = {
            Quantity.POSITION: _position(*fields[3:7]),
            Quantity.SPEED: _speed(fields[7]),
            Quantity.COURSE: _direction(fields[8]),
        }
        # Receivers with no magnetic model send a zero with no side, and a faulty variation must not cost the fix.
        with contextlib.suppress(Rejected):
            if _optional(fields, 11) and (variation := _easterly(fields[10], fields[11])) is not None:
                self._variation = variation
        return values

    def _gga(self, fields: list[str]) -> _Values:
        return {Quantity.POSITION: _position(*fields[2:6])} if has_fix(fields) else {}

    def _vtg(self, fields: list[str]) -> _Values:
        # Before version 2 it had four numbers and no unit letters.
        if len(fields) == 5 and fields[2] != "T":
            return {Quantity.SPEED: _speed(fields[3], fields[4]), Quantity.COURSE: _direction(fields[1])}
        if len(fields) < 7:
            raise Rejected(Reason.BAD_FIELD)
        if _optional(fields, 9) in _NO_FIX_MODES:
            return {}
        return {Quantity.SPEED: _speed(fields[5], _optional(fields, 7)), Quantity.COURSE: _direction(fields[1])}

    def _vhw(self, fields: list[str]) -> _Values:
        return {
            Quantity.WATER_SPEED: _speed(fields[5], _optional(fields, 7), -_FASTEST_KN),
            Quantity.HEADING: _direction(fields[1]),
        }

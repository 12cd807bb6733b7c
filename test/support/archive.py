"""A made-up table in the Danish Maritime Authority's format.

The shares follow real Danish data. Of the rows, 8 % come from base stations and aids, and 40 % are copies of the row
before. Of the ships' reports, half come from ships at rest. A ship under way alters course about twice an hour.
"""

from datetime import datetime, timedelta

import numpy as np
from scipy.signal import lfilter

HEADER = (
    "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,"
    "Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D"
)
START = datetime(2026, 4, 26)

# The share of the stations, what they are, seconds between reports, and whether they move.
_STATIONS = (
    (0.30, "Class A", 10, True),
    (0.06, "Class B", 30, True),
    (0.29, "Class A", 10, False),
    (0.20, "Class A", 180, False),
    (0.095, "Class B", 180, False),
    (0.055, "Base Station", 10, False),
)
_BETWEEN_TURNS = 1800.0
_METRES_A_DEGREE = 111_300.0


def _heading(random, seconds, length):
    """A first-order ship under held helm orders, in degrees."""
    orders = np.zeros(seconds)
    for start in random.integers(0, seconds, random.poisson(seconds / _BETWEEN_TURNS)):
        held = int(random.integers(30, 90))
        orders[start : start + held] = random.choice((-1, 1)) * random.uniform(12.0, 60.0) / held
    kept = np.exp(-1.0 / (length / 5.0 + 3.0))
    yaw = lfilter([0.1], [1.0, -0.97], random.normal(0.0, 1.0, seconds))
    return random.uniform(0.0, 360.0) + np.cumsum(lfilter([1.0 - kept], [1.0, -kept], orders)) + yaw


def _rows(random, number, seconds):
    _, kind, interval, moves = _STATIONS[random.choice(len(_STATIONS), p=[each[0] for each in _STATIONS])]
    length = int(random.integers(8, 20) if kind == "Class B" else random.integers(30, 250))
    knots = random.uniform(5.0, 18.0) * moves
    heading = _heading(random, seconds, length) if moves else np.full(seconds, random.uniform(0.0, 360.0))
    run = np.cumsum(knots * 0.5144 * np.exp(1j * np.radians(heading)))
    times = np.arange(random.integers(interval), seconds, interval)
    times = times[random.random(len(times)) > 0.05]
    noise = random.normal(0.0, 1.0, (5, len(times)))
    north = random.uniform(54.5, 58.0) + (run[times].real + 1.5 * noise[0]) / _METRES_A_DEGREE
    steps = np.diff(run[times].imag + 1.5 * noise[1], prepend=0.0)
    east = random.uniform(7.0, 13.0) + np.cumsum(steps / np.cos(np.radians(north))) / _METRES_A_DEGREE
    speeds, courses = np.abs(knots + 0.05 * noise[2]), np.round(heading[times] + 0.7 * noise[3], 1) % 360.0
    heard = times + (noise[4] > 0.5)
    has_compass = kind == "Class A" and random.random() < 0.85
    status = "Unknown value" if kind != "Class A" else "Moored" if interval > 10 else "Under way using engine"
    mmsi = 2_190_000 + number if kind == "Base Station" else 219_000_000 + number
    sizes = f"{length // 6},{length},GPS,{length / 25:.1f},SKAGEN,,AIS,{length - length // 4},{length // 4},2,3"
    particulars = f"Unknown,OX{number},SHIP {number},{random.choice(('Cargo', 'Tanker', 'Passenger'))},,{sizes}"
    copies = random.geometric(0.6, len(times))
    columns = heard, north, east, speeds, courses, heading[times], copies
    for time, latitude, longitude, speed, course, bow, count in zip(*(each.tolist() for each in columns), strict=True):
        compass = round(bow) % 360 if has_compass else ""
        motion = f"{latitude:.6f},{longitude:.6f},{status},,{speed:.1f},{course:.1f},{compass}"
        yield from [(time, f"{kind},{mmsi},{motion},{particulars}")] * count


def danish_lines(stations, seconds, seed=1, day=0):
    """The header and the rows. A station gives about 390 rows an hour."""
    random = np.random.default_rng(seed)
    rows = sorted((row for number in range(stations) for row in _rows(random, number, seconds)), key=lambda row: row[0])
    stamps = [f"{START + timedelta(day, second):%d/%m/%Y %H:%M:%S}" for second in range(seconds + 1)]
    return [HEADER, *(f"{stamps[time]},{rest}" for time, rest in rows)]

"""Standard trials, sailed by a simulated ship and recorded without sensor noise."""

import math
from collections.abc import Iterator

import numpy as np

from aisman_ros.ship.trial import Trial
from aisman_ros.sim.hull import SimulatedShip

_LONGEST_RUN = 400.0
"""Ship lengths, after which a ship that does not answer its helm is given up."""


def zigzag_orders(ship: SimulatedShip, rudder: float, switch: float, cycles: int) -> Iterator[float]:
    """The next rudder order, each time that the caller has advanced the ship. A negative `rudder` starts to port."""
    base, side = ship.mean_heading, math.copysign(1.0, rudder)
    for _ in range(2 * cycles):
        while side * (ship.mean_heading - base) < switch:
            yield side * abs(rudder)
        side = -side
    while side * (ship.mean_heading - base) < 0.0:
        yield side * abs(rudder)


def zigzag(ship: SimulatedShip, rudder: float, switch: float, cycles: int, interval: float = 0.5) -> Trial:
    """Reverses the rudder each time the heading is `switch` off the first, and ends back on that heading."""
    return _record("zig-zag", ship, zigzag_orders(ship, rudder, switch, cycles), interval)


def turning_circle(ship: SimulatedShip, rudder: float, turn: float = 3.0 * math.pi, interval: float = 0.5) -> Trial:
    """Holds the rudder until the heading has changed by `turn`."""
    base = ship.mean_heading

    def orders() -> Iterator[float]:
        while abs(ship.mean_heading - base) < turn:
            yield rudder

    return _record("turning circle", ship, orders(), interval)


def _record(name: str, ship: SimulatedShip, orders: Iterator[float], interval: float) -> Trial:
    """One ship length of approach, then the orders."""
    rows = []

    def sail() -> None:
        rows.append((ship.time, ship.heading, ship.rudder, ship.rate, ship.water_speed, ship.north, ship.east))
        ship.advance(interval)

    start, time_scale = ship.time, ship.dynamics.length / ship.cruise_speed
    while ship.time < start + time_scale:
        sail()
    for order in orders:
        if ship.time > start + _LONGEST_RUN * time_scale:
            break
        ship.rudder_order = order
        sail()
    return Trial(name, *np.array(rows).T)

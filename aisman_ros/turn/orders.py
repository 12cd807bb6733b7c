"""The words of the order that begins a turn, for whichever way own ship is steered."""

from aisman_ros.ship.units import DEGREE
from aisman_ros.turn.swing import Turn


def helm_order(turn: Turn, rudder: float) -> str:
    """A clause, such as "starboard 10° rudder" or "set the autopilot to 075° (radius 0.50 NM)".

    `rudder` is the magnitude with which the turn was predicted.
    """
    if turn.autopilot is None:
        side = "starboard" if turn.new_heading > turn.samples[0].motion.heading else "port"
        return f"{side} {abs(rudder) / DEGREE:.0f}° rudder"
    limits = turn.autopilot.limits_in_words
    return f"set the autopilot to {round(turn.new_heading / DEGREE) % 360:03d}°{f' ({limits})' if limits else ''}"

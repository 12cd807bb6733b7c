"""What a ship's turns have shown, in terms that hold at any speed and need no knowledge of its size."""

from typing import NamedTuple

MOST_TURNS = 12
_SAME_TURN = 30.0


class Reading(NamedTuple):
    """What a turn says of T, if one explanation of it is true."""

    run: float
    """T U in metres."""
    sigma: float
    """Of its logarithm."""
    odds: float
    """ln of how much better this explains the turn, with that T, than an autopilot's set rate of turn does."""


class TurnEvidence(NamedTuple):
    time: float
    by_helm: Reading
    """If it was made by helm orders."""
    by_limit: Reading
    """If an autopilot held the rudder at its limit."""
    curvature: float
    """The largest r / U, in 1/m."""
    tightening: float
    """The largest ṙ / U², in 1/m²."""
    hardness: float = 0.0
    """The mean of |r| / U, weighted by r², in 1/m: where a damping that grows with r acts. 0 if it is not known."""
    wavenumber: float = 0.0
    """ω / U of a series of swings, in 1/m. 0 for a single turn."""


LearnedTarget = tuple[TurnEvidence, ...]
"""The latest turns, the oldest first."""


def is_same_turn(first_start: float, second_start: float) -> bool:
    """A log that loops, or is read twice, must not make a ship seem better known."""
    return abs(first_start - second_start) < _SAME_TURN


def with_turn(learned: LearnedTarget, turn: TurnEvidence) -> LearnedTarget:
    others = (known for known in learned if not is_same_turn(known.time, turn.time))
    return (*others, turn)[-MOST_TURNS:]

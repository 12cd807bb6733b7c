"""What a ship's turns have shown, in terms that hold at any speed and need no knowledge of her size."""

from typing import NamedTuple

MOST_TURNS = 12
_SAME_TURN = 30.0


class TurnEvidence(NamedTuple):
    time: float
    run: float
    """T U in metres, if the turn was made by helm orders."""
    run_sigma: float
    """Of its logarithm."""
    helm_odds: float
    """ln of how much better helm orders with that T explain the turn than an autopilot does."""
    curvature: float
    """The largest r / U, in 1/m."""
    tightening: float
    """The largest ṙ / U², in 1/m²."""


LearnedTarget = tuple[TurnEvidence, ...]
"""Her latest turns, the oldest first."""


def is_same_turn(first_start: float, second_start: float) -> bool:
    """A log that loops, or is read twice, must not make a ship seem better known."""
    return abs(first_start - second_start) < _SAME_TURN


def with_turn(learned: LearnedTarget, turn: TurnEvidence) -> LearnedTarget:
    others = (known for known in learned if not is_same_turn(known.time, turn.time))
    return (*others, turn)[-MOST_TURNS:]

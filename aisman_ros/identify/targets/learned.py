"""What a ship's turns have shown."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LearnedTarget:
    turns: int = 0

"""How a port is doing."""

from dataclasses import dataclass
from enum import Enum


class PortState(Enum):
    OPENING = "opening"
    OPEN = "open"
    """And no sentence has passed yet."""
    WORKING = "working"
    SILENT = "silent"
    GARBLED = "garbled"
    """Bytes arrive, but no sentences."""
    UNAVAILABLE = "unavailable"
    """It cannot be opened, or was lost. It is tried again and again."""
    ENDED = "ended"


@dataclass(frozen=True)
class PortStatus:
    address: str
    state: PortState = PortState.OPENING
    message: str = "Opening."
    carried_ais: bool = False
    """At any time since the start."""
    lines: int = 0
    dropped: int = 0
    """Lines that an output had no time to send."""

    @property
    def ok(self) -> bool:
        return self.state in (PortState.OPEN, PortState.WORKING)

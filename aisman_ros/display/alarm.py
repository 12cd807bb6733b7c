"""The one alarm that all screens share."""

from enum import Enum

from aisman_ros.formats.records import Record


class Cause(Enum):
    NONE = "none"
    DANGER = "danger"
    INVALID = "invalid"
    SILENCE = "silence"


class Alarm:
    """Each alarm has an id of its own, so that a late acknowledgement cannot silence the next one.

    The advisor's numbers would not do: they start again when it does.
    """

    def __init__(self) -> None:
        self._id = 0
        self._raised_for = (Cause.NONE, 0)
        self._acknowledged = False
        self._was_ever_valid = False

    def hear(self, advisory: Record) -> None:
        if advisory["valid"]:
            self._was_ever_valid = True
            self._raise(Cause.DANGER if advisory["alarm"] else Cause.NONE, advisory["alarm"])
        else:
            self._raise_loss(Cause.INVALID)

    def hear_silence(self) -> None:
        self._raise_loss(Cause.SILENCE)

    def acknowledge(self, alarm_id: int) -> bool:
        """False if that alarm is no longer the present one."""
        self._acknowledged |= alarm_id == self._id
        return alarm_id == self._id

    def record(self) -> Record:
        return {"id": self._id, "cause": self._raised_for[0].value, "acknowledged": self._acknowledged}

    def _raise_loss(self, cause: Cause) -> None:
        # Advice that has not begun yet, as at every start, is shown but makes no noise.
        if self._was_ever_valid:
            self._raise(cause)

    def _raise(self, cause: Cause, number: int = 0) -> None:
        if (cause, number) != self._raised_for:
            self._id += 1
            self._raised_for = (cause, number)
            self._acknowledged = False

"""Numbers the alarms, so that one acknowledgement covers a danger until it gets worse."""

from aisman_ros.advise.advisory import Advisory, Stage, Status
from aisman_ros.traffic.encounter import Duty

_SEVERITY = {Status.STAND_ON: 1, Status.ALTER: 2, Status.NO_SAFE_MANOEUVRE: 4}
_MUST_ACT = 3


class Alarm:
    def __init__(self) -> None:
        self._number = 0
        self._worst = 0
        self._known: set[tuple[str, bool]] = set()
        self._was_valid: bool | None = None

    def number(self, advisory: Advisory) -> int:
        if not advisory.valid:
            # Advice that has not yet begun is no alarm; advice that stops is.
            if self._was_valid is None:
                return 0
            self._number += self._was_valid
            self._was_valid, self._worst = False, 0
            return self._number
        self._was_valid = True
        severity = _SEVERITY.get(advisory.status, 0)
        if advisory.status is Status.ALTER and advisory.stand_on and advisory.stand_on.stage is Stage.MUST_ACT:
            severity = _MUST_ACT
        engaged = [each for each in advisory.encounters if each.duty is not Duty.NONE]
        dangers = {(each.target.id, each.target.lost) for each in engaged if each.at_risk or each.target.lost}
        if severity > self._worst or not dangers <= self._known:
            self._number += 1
        ids = {each.target.id for each in engaged}
        self._known = {danger for danger in self._known | dangers if danger[0] in ids}
        sounding = bool(severity or dangers)
        self._worst = max(self._worst, severity) if sounding and advisory.status is not Status.PASSING else 0
        return self._number if sounding else 0

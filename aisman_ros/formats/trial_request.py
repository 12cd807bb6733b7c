"""A trial manoeuvre asked and answered in JSON."""

import math
from typing import Any

from aisman_ros.advise.advisor import Advisor
from aisman_ros.formats.documents import parse_json
from aisman_ros.formats.records import Record, advisory_record
from aisman_ros.ship.errors import InputError

RANGES = {"course_change_deg": (-180, 180), "delay_s": (0, 3600), "rudder_deg": (1, 70)}
_LONGEST_REQUEST = 4096


def _number(request: dict[str, Any], key: str) -> float:
    value, (low, high) = request.get(key), RANGES[key]
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise InputError(f"{key} must be a number from {low:g} to {high:g}")
    return float(value)


def answer_trial_request(text: str, advisor: Advisor) -> Record:
    answer: Record = {"id": None}
    try:
        request = parse_json(text, "the request") if len(text) <= _LONGEST_REQUEST else None
        if not isinstance(request, dict):
            raise InputError(f"the request must be a JSON object of at most {_LONGEST_REQUEST} characters")
        if isinstance(request.get("id"), str | int):
            answer["id"] = request["id"]
        course_change = math.radians(_number(request, "course_change_deg"))
        delay = _number({"delay_s": 0, **request}, "delay_s")
        rudder = None if request.get("rudder_deg") is None else math.radians(_number(request, "rudder_deg"))
        return answer | {"advisory": advisory_record(advisor.trial(course_change, delay, rudder))}
    except InputError as error:
        return answer | {"error": str(error)}

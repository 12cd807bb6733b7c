"""Carries a screen's trial manoeuvre to the advisor, and the answer back."""

import asyncio
import json
import secrets
from collections.abc import Callable
from typing import Any

from aiohttp import web

from aisman_ros.formats.records import Record, dumps
from aisman_ros.formats.trial_request import RANGES

ANSWER_WITHIN = 2.5
MOST_PENDING = 4


def _checked(body: Record) -> Record:
    question: Record = {}
    for key, (low, high) in RANGES.items():
        value: Any = body.get(key)
        if value is None and key == "rudder_deg":
            continue
        if type(value) not in (int, float) or not low <= value <= high:
            raise web.HTTPBadRequest(text=f"{key} takes a number from {low} to {high}.")
        question[key] = float(value)
    return question


class TrialRelay:
    def __init__(self, send: Callable[[str], None]) -> None:
        """`send` publishes a request. It is called in the server's thread."""
        self._send = send
        self._pending: dict[str, Callable[[Record], object]] = {}

    async def ask(self, body: Record) -> Record:
        """The advisory record of the trial. Raises the refusal."""
        question = {"id": secrets.token_hex(8), **_checked(body)}
        if len(self._pending) >= MOST_PENDING:
            raise web.HTTPTooManyRequests(text="Too many trials at once.")
        loop = asyncio.get_running_loop()
        answers: asyncio.Queue[Record] = asyncio.Queue()
        self._pending[question["id"]] = lambda answer: loop.call_soon_threadsafe(answers.put_nowait, answer)
        try:
            self._send(dumps(question))
            answer = await asyncio.wait_for(answers.get(), ANSWER_WITHIN)
        except asyncio.TimeoutError:
            raise web.HTTPGatewayTimeout(text="The advisor does not answer.") from None
        finally:
            del self._pending[question["id"]]
        if not isinstance(advisory := answer.get("advisory"), dict):
            raise web.HTTPUnprocessableEntity(text=str(answer.get("error", "The advisor's answer is unreadable.")))
        return advisory

    def hear(self, text: str) -> None:
        """From any thread. The topic also carries answers to other askers."""
        try:
            answer = json.loads(text)
            deliver = self._pending[answer["id"]]
        except (ValueError, LookupError, TypeError, RecursionError):
            return
        deliver(answer)

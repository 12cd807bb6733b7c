"""Advice as a running log, which does not say again what it has just said."""

import re

from aisman_ros.advise.advisory import Advisory

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z0-9])")
_FIGURE = re.compile(r"\b\d{1,3}(\.\d+)?\b( (s|min|m|NM)\b)?")
"""With its unit. An MMSI is too long to be one."""
_ACTION = ("Alter", "Hold", "Keep coming")


def _gist(sentence: str) -> str:
    return _FIGURE.sub("", sentence)


class Bulletin:
    def __init__(self) -> None:
        self._last: Advisory | None = None

    def news(self, advisory: Advisory) -> list[str]:
        """Paragraphs. A new status is told in full, a new order without what stands, and otherwise only what is new."""
        last, self._last = self._last, advisory
        sentences = _SENTENCE_END.split(advisory.text)
        told = _SENTENCE_END.split(last.text) if last and last.status is advisory.status else []
        if last and last.order == advisory.order:
            gists = set(map(_gist, told))
            sentences = [
                each for each in sentences if _gist(each) not in gists and not (told and each.startswith(_ACTION))
            ]
        else:
            sentences = [each for each in sentences if each not in told]
        caveats = (
            each for each in advisory.caveats if each not in advisory.text and not (last and each in last.caveats)
        )
        status = advisory.status.value.upper().replace("_", " ")
        lead = f"Still {status}." if told else f"{status}."
        return [*([" ".join((lead, *sentences))] if sentences else []), *(f"Note: {each}" for each in caveats)]

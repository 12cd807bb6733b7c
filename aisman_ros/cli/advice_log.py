"""Advice as a running log, which does not say again what it has just said."""

from aisman_ros.advise.advisory import Advisory


class AdviceLog:
    def __init__(self) -> None:
        self._last: Advisory | None = None

    def news(self, advisory: Advisory) -> list[str]:
        """Paragraphs. A new status is told with its details, and a new order or a new cause without them."""
        last, self._last = self._last, advisory
        status = advisory.status.value.upper().replace("_", " ")
        if last is None or last.status is not advisory.status:
            told = [" ".join((f"{status}.", advisory.text, *advisory.details))]
        else:
            told = [f"Still {status}. {advisory.text}"] * (last.gist != advisory.gist)
        return [*told, *(f"Note: {each}" for each in advisory.caveats if not (last and each in last.caveats))]

"""The thread that keeps one port open."""

import contextlib
import dataclasses
import threading
from abc import ABC, abstractmethod
from typing import Any, Generic, Protocol, TypeVar

from aisman_ros.formats.ports.address import Address
from aisman_ros.formats.ports.opening import NETWORK_TIMEOUT, POLL, explained
from aisman_ros.formats.ports.status import PortState, PortStatus

_RETRY_AFTER = 0.5


class Closable(Protocol):
    def close(self) -> None: ...


Link = TypeVar("Link", bound=Closable)


class PortWorker(ABC, Generic[Link]):
    def __init__(self, text: str, address: Address) -> None:
        self.status = PortStatus(text)
        """Replaced whole, and only by the port's own thread, so any thread may read it."""
        self._address = address
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=text, daemon=True)

    @abstractmethod
    def _open(self) -> Link: ...

    @abstractmethod
    def _serve(self, link: Link) -> None:
        """Returns to have the port opened afresh. Raises OSError if it is lost, and EOFError if that is for good."""

    def _stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(NETWORK_TIMEOUT + POLL)

    def _update(self, **changes: Any) -> None:
        self.status = dataclasses.replace(self.status, **changes)

    def _run(self) -> None:
        # Whatever ends this thread, the port must not go on looking well.
        message = "Stopped."
        try:
            while not self._stopping.is_set():
                self._attempt()
        except EOFError as end:
            message = str(end)
        finally:
            self._update(state=PortState.ENDED, message=message)

    def _attempt(self) -> None:
        link = None
        try:
            link = self._open()
            self._serve(link)
            return
        # The resolver raises UnicodeError for a host name such as a..b.
        except (OSError, UnicodeError) as error:
            message = explained(error, self._address, was_open=link is not None)
            self._update(state=PortState.UNAVAILABLE, message=message)
        finally:
            if link is not None:
                with contextlib.suppress(OSError):
                    link.close()
        self._stopping.wait(_RETRY_AFTER)

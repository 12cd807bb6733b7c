"""Decides which requests the display answers."""

import hmac
import ipaddress
import secrets
import socket
from urllib.parse import urlsplit

from aiohttp import web

from aisman_ros.display.settings import DisplaySettings

SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def address_in(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


class Guard:
    def __init__(self, settings: DisplaySettings) -> None:
        address = address_in(settings.host)
        is_local = address.is_loopback if address else settings.host.lower() == "localhost"
        self.token = settings.token or ("" if is_local else secrets.token_urlsafe(12))
        """Empty where none is needed."""
        own_names = () if is_local else (socket.gethostname(), f"{socket.gethostname()}.local")
        self._names = {name.lower() for name in ("localhost", settings.host, *own_names, *settings.names)}

    def check(self, request: web.Request) -> None:
        """Raises the refusal."""
        host = request.headers.get("Host", "")
        if not self._is_own_host(host):
            raise web.HTTPForbidden(
                text="This host name is not the display's. If it should be, add it to display.names."
            )
        if not _is_own_origin(request, host):
            raise web.HTTPForbidden(text="Requests from other origins are refused.")
        if self.token and request.method not in ("GET", "HEAD"):
            given = request.headers.get("Authorization", "").encode(errors="replace")
            if not hmac.compare_digest(given, f"Bearer {self.token}".encode()):
                raise web.HTTPUnauthorized(text="This needs the token.", headers={"WWW-Authenticate": "Bearer"})

    def _is_own_host(self, host: str) -> bool:
        # A foreign site can point its own name at us (DNS rebinding), but cannot be served from a bare address.
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        return name in self._names or address_in(name) is not None


def _is_own_origin(request: web.Request, host: str) -> bool:
    if (origin := request.headers.get("Origin")) is not None:
        return origin.lower() in (f"http://{host.lower()}", f"https://{host.lower()}")
    follows_link = request.path == "/" and request.headers.get("Sec-Fetch-Dest") == "document"
    return follows_link or request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")

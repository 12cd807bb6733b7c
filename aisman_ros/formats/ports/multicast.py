"""Multicast on a bridge's LAN, which often has no default route from which the system could pick an interface."""

import contextlib
import errno
import ipaddress
import socket
import struct

from aisman_ros.formats.ports.address import Address

_IP_MULTICAST_ALL = 49
"""Linux's option. While it is on, a socket also hears the group on interfaces that other programs have joined."""
_ANY = "0.0.0.0"


def _request(group: str, interface: str) -> bytes:
    """A struct ip_mreqn."""
    try:
        local, index = ipaddress.IPv4Address(interface).packed, 0
    except ValueError:
        try:
            local, index = socket.inet_aton(_ANY), socket.if_nametoindex(interface)
        except OSError:
            raise OSError(f"this computer has no interface {interface}; it has {', '.join(_interfaces())}") from None
    return struct.pack("4s4si", socket.inet_aton(group), local, index)


def _interfaces() -> list[str]:
    return [name for _, name in socket.if_nameindex()]


def join_group(listener: socket.socket, address: Address) -> None:
    """On the named interface, or else on all: the default route, if there is one, seldom leads to the instruments."""

    def join(interface: str) -> None:
        listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, _request(address.place, interface))

    if address.interface:
        listener.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, 0)
        join(address.interface)
        return
    joined = 0
    # The routed one first, because the system allows a socket only 20 memberships.
    for interface in (_ANY, *_interfaces()):
        with contextlib.suppress(OSError):
            join(interface)
            joined += 1
    if not joined:
        raise OSError("no network interface takes multicast")


def aim_at_group(sender: socket.socket, address: Address) -> None:
    """By the named interface, or else by the route, or else by the only network that there is."""
    interface = address.interface or _without_route(address)
    if interface:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, _request(_ANY, interface))


def _without_route(address: Address) -> str:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        # Connecting a datagram socket sends nothing.
        if probe.connect_ex((address.place, address.port)) != errno.ENETUNREACH:
            return ""
    networks = [name for name in _interfaces() if name != "lo"]
    if len(networks) != 1:
        example = f"udp://{address.place}:{address.port}@eth0"
        raise OSError(f"no route leads to the group; name the interface, as in {example}")
    return networks[0]

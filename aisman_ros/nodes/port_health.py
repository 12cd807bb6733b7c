"""The state of NMEA ports as diagnostics."""

from collections.abc import Sequence

from aisman_ros.formats.ports.status import PortStatus
from aisman_ros.nodes.base import ERROR, OK, WARN, Health


def port_health(statuses: Sequence[PortStatus], parameter: str) -> list[Health]:
    reports = [Health(OK if each.ok else ERROR, each.message, {"lines": each.lines}, each.address) for each in statuses]
    return reports or [Health(WARN, f"No port is set in {parameter}.")]

"""Reads the NMEA ports and publishes each sentence with its time of arrival."""

import functools
import sys

from std_msgs.msg import String

from aisman_ros.formats import topics
from aisman_ros.formats.nmea.tag import with_time
from aisman_ros.formats.ports.input import NmeaInput
from aisman_ros.nodes import qos
from aisman_ros.nodes.base import AismanNode, Health, run_node
from aisman_ros.nodes.links import Ports, link_sender
from aisman_ros.nodes.port_health import port_health


class NmeaInputNode(AismanNode):
    groups = ("ports",)

    def __init__(self) -> None:
        super().__init__("nmea_input")
        settings = self.configuration.ports
        self._publisher = self.create_publisher(String, topics.NMEA, qos.STREAM)
        self._ports = [
            NmeaInput(address, settings, functools.partial(self._publish, f"in{number}"))
            for number, address in enumerate(settings.inputs, start=1)
        ]
        send = link_sender(self, topics.PORTS)
        self.every_wall(0.5, lambda: send(Ports(tuple(port.status for port in self._ports))))
        for port in self._ports:
            port.start()

    def _publish(self, source: str, line: str) -> None:
        """Runs in the port's own thread."""
        self._publisher.publish(String(data=with_time(line, self.now(), source)))

    def health(self) -> list[Health]:
        return port_health([port.status for port in self._ports], "ports.inputs")

    def close(self) -> None:
        for port in self._ports:
            port.stop()


def main() -> int:
    return run_node(NmeaInputNode)


if __name__ == "__main__":
    sys.exit(main())

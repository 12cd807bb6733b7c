"""Sends targets, alarm and bounds as NMEA 0183 to an ECDIS or a plotter. It sends no steering command."""

import json
import sys

from std_msgs.msg import String

from aisman_ros.formats import topics
from aisman_ros.formats.nmea.output import AdvisorySentences
from aisman_ros.formats.ports.output import NmeaOutput
from aisman_ros.nodes import qos
from aisman_ros.nodes.base import AismanNode, Health, Heartbeat, run_node
from aisman_ros.nodes.port_health import port_health


class NmeaOutputNode(AismanNode):
    groups = ("ports",)

    def __init__(self) -> None:
        super().__init__("nmea_output")
        self._ports = [NmeaOutput(address) for address in self.configuration.ports.outputs]
        self._sentences = AdvisorySentences()
        self._advisor_heard = Heartbeat(self)
        self.subscribe(String, topics.ADVISORY, self._on_advisory, qos.LATEST)
        self.every_wall(1.0, self._watch_advisor)

    def _send(self, lines: list[str]) -> None:
        for port in self._ports:
            port.send(lines)

    def _on_advisory(self, message: String) -> None:
        record = json.loads(message.data)
        # A dry run, so that what is no advisory counts as silence and spoils no alarm or target number.
        AdvisorySentences().of(record)
        self._advisor_heard.beat()
        self._send(self._sentences.of(record))

    def _watch_advisor(self) -> None:
        if not self._advisor_heard.alive:
            self._send(self._sentences.without_advice(self.now()))

    def health(self) -> list[Health]:
        return port_health([port.status for port in self._ports], "ports.outputs")

    def close(self) -> None:
        self._send(self._sentences.without_advice(self.now()))
        for port in self._ports:
            port.close()


def main() -> int:
    return run_node(NmeaOutputNode)


if __name__ == "__main__":
    sys.exit(main())

"""The advisor's copy of the targets, which outlives a restart of the node that tracks them."""

from aisman_ros.nodes.links import Traffic
from aisman_ros.traffic.target import Target

# The longest reporting interval of a ship, with a margin.
_CARRY_OVER_TIME = 200.0


class TrafficPicture:
    def __init__(self) -> None:
        self._targets: dict[str, Target] = {}
        self._carried_over: set[str] = set()
        self.latest: Traffic | None = None
        self.complete = False

    @property
    def targets(self) -> list[Target]:
        return list(self._targets.values())

    def update(self, traffic: Traffic) -> None:
        if self.latest and self.latest.tracking_since != traffic.tracking_since:
            # A new tracker does not yet know the ships that the old one did, and they are still there.
            self._carried_over = set(self._targets)
        if traffic.complete:
            self._targets = {
                target_id: target
                for target_id in sorted(self._carried_over)
                if (target := self._targets.get(target_id)) and 0.0 <= traffic.time - target.time < _CARRY_OVER_TIME
            }
            self._carried_over = set(self._targets)
            self.complete = True
        for target in traffic.targets:
            self._targets[target.id] = target
            self._carried_over.discard(target.id)
        self.latest = traffic

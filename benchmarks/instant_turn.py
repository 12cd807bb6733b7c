"""How often a planner that assumes an instant turn breaks the passing distance where ours keeps it.

The baseline is our own planner, with the same margins and the same chance to think again every 5 s. It differs
only in believing that own ship takes up a new heading within seconds. Her helmsman uses 20° of rudder.
"""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from closed_loop import sail, share_kept

from aisman_ros.advise.advisor import Advisor
from aisman_ros.advise.advisory import Advisory
from aisman_ros.formats.situation import TrafficSituation
from aisman_ros.pipeline import Pipeline
from aisman_ros.scenario import HELMSMAN_DELAY, Scenario, configuration_for
from aisman_ros.ship.indices import Indices
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.steering import SteeringEstimate
from aisman_ros.ship.units import DEGREE
from aisman_ros.sim.helmsman import SimulatedHelmsman
from aisman_ros.sim.situations import OWN_SHIPS, SituationKind, generate
from aisman_ros.sim.voyage import SailedScenario
from aisman_ros.traffic.target import Target

INSTANT_K, INSTANT_T, INSTANT_RUDDER_RATE = 1.0, 0.5, 90.0 * DEGREE
RUDDER_DEG = 20.0
SEEDS = {SituationKind.COLLISION_COURSES: range(1000, 1010), SituationKind.CLOSE_QUARTERS: range(1000, 1030)}


class InstantAdvisor(Advisor):
    def decide(
        self, now: float, own: OwnState | None, targets: Sequence[Target], problems: Sequence[str], **settings: Any
    ) -> Advisory:
        assert own is not None
        indices = Indices(INSTANT_K, INSTANT_T, (INSTANT_K,) * 2, (INSTANT_T,) * 2, own.steering.indices.speed)
        steering = SteeringEstimate.first_order(indices, own.steering.model.length, "She turns at once.")
        settings["ship"] = replace(settings["ship"], rudder_rate=INSTANT_RUDDER_RATE)
        return super().decide(now, replace(own, steering=steering, rudder=0.0), targets, problems, **settings)


class StandardHelm(SimulatedHelmsman):
    """The rudder angle for a ship that turns at once would be of no use to the real one."""

    def hear(self, record: Mapping[str, Any]) -> None:
        if plan := record["plan"]:
            rudder = math.copysign(max(RUDDER_DEG, abs(plan["rudder_deg"])), plan["rudder_deg"])
            record = {**record, "plan": {**plan, "rudder_deg": rudder}}
        super().hear(record)


def sail_instant(situation: TrafficSituation, seed: int) -> SailedScenario:
    pipeline = Pipeline(configuration_for(situation))
    pipeline.advisor = InstantAdvisor()
    return Scenario(situation, pipeline, StandardHelm(HELMSMAN_DELAY), seed).sail()


def least_share(voyage: SailedScenario) -> float:
    return min(map(share_kept, voyage.passings()))


def main() -> None:
    print("Runs that break the distance, and the median closest passing over the distance to keep.")
    print(f"{'Kind':<19}{'Own ship':<13}Runs  Only instant  Only ours  Both  Instant  Ours")
    for kind, seeds in SEEDS.items():
        for own_ship in OWN_SHIPS:
            situations = [(generate(kind, own_ship, seed), seed) for seed in seeds]
            ours = [least_share(sail(*each)) for each in situations]
            instant = [least_share(sail_instant(*each)) for each in situations]
            broken = [(theirs < 1.0, mine < 1.0) for theirs, mine in zip(instant, ours, strict=True)]
            print(
                f"{kind.value:<19}{own_ship:<13}{len(seeds):>4}{broken.count((True, False)):>14}"
                f"{broken.count((False, True)):>11}{broken.count((True, True)):>6}"
                f"{statistics.median(instant):>9.2f}{statistics.median(ours):>6.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()

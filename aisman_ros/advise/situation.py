"""All that one decision rests on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aisman_ros.advise.passing import Mask, Traffic, traffic_from
from aisman_ros.navigation.water_motion import WaterMotion
from aisman_ros.plan.settings import PlanSettings
from aisman_ros.ship.own_settings import ShipSettings
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import Array
from aisman_ros.traffic.encounter import Duty, Encounter, Movement
from aisman_ros.traffic.risk_settings import RiskSettings
from aisman_ros.turn.handling import Handling
from aisman_ros.turn.limits import LimitSettings
from aisman_ros.turn.swing import Gear
from aisman_ros.waterway.channel import Channel

_FORESIGHT = 2.0
_RETURN_FORESIGHT = 3.0
"""Look-aheads."""
_SLACK_SHARE = 1.0 / 18.0
"""Of the look-ahead: a minute in coastal waters."""


@dataclass(frozen=True)
class Situation:
    now: float
    own: OwnState
    way: WaterMotion
    encounters: tuple[Encounter, ...]
    ship: ShipSettings
    risk: RiskSettings
    limits: LimitSettings
    plan: PlanSettings
    channel: Channel | None = None
    avoided: frozenset[str] = frozenset()
    """The targets for which the manoeuvre in hand was advised."""
    going_back: bool = False
    """The way back is begun only if it clears them far ahead, but is not given up for a distant doubt."""

    @cached_property
    def at_risk(self) -> tuple[Encounter, ...]:
        return tuple(encounter for encounter in self.encounters if encounter.at_risk)

    @cached_property
    def threats(self) -> tuple[Encounter, ...]:
        """Those at risk, and those that will be if all hold on: one manoeuvre should do for them too."""
        return tuple(
            each
            for each in self.encounters
            if each.at_risk or (each.dcpa < each.required_distance and 0.0 < each.tcpa < _FORESIGHT * self.look_ahead)
        )

    @cached_property
    def handling(self) -> Handling:
        return Handling(self.own.steering, Gear(self.ship.rudder_rate, self.ship.rudder_limit), self.way, self.limits)

    @cached_property
    def traffic(self) -> Traffic:
        engaged = self.at_risk if self.going_back else (each for each in self.encounters if each.duty is not Duty.NONE)
        for_good = self.avoided | {each.target.id for each in engaged}
        return traffic_from(self.encounters, self.now, self.way.current, self.look_ahead, for_good)

    @property
    def look_ahead(self) -> float:
        return self.risk.thresholds.look_ahead

    @property
    def slack(self) -> float:
        """How much later than advised an unhurried manoeuvre may begin."""
        return max(self.plan.reaction_time, _SLACK_SHARE * self.look_ahead)

    @property
    def run_time(self) -> float:
        """Of one ship length."""
        return self.own.steering.model.length / self.way.speed

    @property
    def already_inside(self) -> tuple[Encounter, ...]:
        """A risk, and within the passing distance: no manoeuvre can keep it."""
        return tuple(each for each in self.at_risk if abs(complex(each.north, each.east)) < each.least_distance)

    def rows(self, traffic: Traffic, chosen: list[bool]) -> Mask:
        """The rows of `traffic` that belong to the chosen encounters."""
        rows: Mask = np.array(chosen, bool)[traffic.owner]
        return rows

    def avoided_rows(self, traffic: Traffic) -> Mask:
        return self.rows(traffic, [encounter.target.id in self.avoided for encounter in self.encounters])

    def awaited_rows(self, traffic: Traffic) -> Mask:
        """Of the ships that must be past before we go back. One that is moored cannot be misled by it."""
        afloat = self.rows(traffic, [encounter.movement is not Movement.MOORED for encounter in self.encounters])
        return afloat & self.avoided_rows(traffic)

    def return_horizon(self, traffic: Traffic) -> Array:
        """A ship that the old course meets again after this is a new encounter, and no reason to sail away."""
        horizon: Array = np.minimum(traffic.horizon, _RETURN_FORESIGHT * self.look_ahead)
        return horizon

    def by_target(self, distances: Array) -> dict[str, float]:
        """The least of each target's rows in `self.traffic`."""
        least = np.full(len(self.encounters), np.inf)
        np.minimum.at(least, self.traffic.owner, distances)
        return dict(zip((encounter.target.id for encounter in self.encounters), least.tolist(), strict=True))

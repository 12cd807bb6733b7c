"""The constraints. The same ones judge the candidates, the standing plan, a trial and the present course."""

from aisman_ros.plan.constraints.channel import ChannelEdge
from aisman_ros.plan.constraints.constraint import Constraint
from aisman_ros.plan.constraints.distance import DangerDistance, HullClearance, NoCloser, PassingDistance
from aisman_ros.plan.constraints.lanes import CrossingAngle, LaneEdge, SeparationZone, StarboardSide, WrongWay
from aisman_ros.plan.constraints.rules import AlterationSide, CrossingAhead
from aisman_ros.plan.constraints.water import UnchartedWater, UnsafeWater
from aisman_ros.plan.situation import Situation

KINDS: tuple[type[Constraint], ...] = (
    UnsafeWater,
    ChannelEdge,
    HullClearance,
    DangerDistance,
    PassingDistance,
    NoCloser,
    AlterationSide,
    UnchartedWater,
    WrongWay,
    SeparationZone,
    StarboardSide,
    LaneEdge,
    CrossingAhead,
    CrossingAngle,
)
"""Where a trajectory breaks several, the officer is told of the first."""


def constraints_for(situation: Situation) -> list[Constraint]:
    kinds = (kind for kind in KINDS if kind.judges_way_back or not situation.intent.returning)
    return [constraint for kind in kinds if (constraint := kind(situation)).applies]

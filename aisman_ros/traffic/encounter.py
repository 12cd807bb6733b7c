"""How one target stands to own ship."""

from enum import Enum
from typing import NamedTuple

from aisman_ros.traffic.target import Target


class Role(Enum):
    """Own ship's role by geometry. The values are DNV's labels."""

    NONE = "none"
    HEAD_ON = "HO"
    CROSSING_GIVE_WAY = "CR-GW"
    CROSSING_STAND_ON = "CR-SO"
    OVERTAKING = "OT-GW"
    OVERTAKEN = "OT-SO"


class Duty(Enum):
    """What own ship must do, once rules 18 and 19 have had their say."""

    NONE = "none"
    GIVE_WAY = "give_way"
    STAND_ON = "stand_on"


class Movement(Enum):
    """What is known of the way that a target makes."""

    MAKING_WAY = "making_way"
    STOPPED = "stopped"
    """Under way, so she may move at any time."""
    MOORED = "moored"
    """Or at anchor, or aground."""
    UNKNOWN = "unknown"


class Encounter(NamedTuple):
    """Both ships brought to one time, in metres north and east of own ship."""

    target: Target
    north: float
    east: float
    velocity_north: float
    """Hers, over ground."""
    velocity_east: float
    dcpa: float
    tcpa: float
    """Negative once the range opens."""
    bow_crossing_range: float | None
    """Where she crosses own heading line: positive ahead, negative astern, None if she never does."""
    required_distance: float
    """The passing distance to plan for, centre to centre, with size and uncertainty allowed for."""
    danger: float
    """From 0 to 1, for ranking."""
    at_risk: bool
    """Risk of collision exists now, with hysteresis."""
    role: Role
    """Fixed when risk first arises, and held until past and clear."""
    duty: Duty
    rule: int | None
    reason: str
    """One plain sentence of why the rule applies. Empty with no rule."""
    relative_bearing: float
    """Hers from own bow, positive to starboard."""
    sector: Role
    """The role that the present geometry gives, whether or not there is risk."""
    least_distance: float
    """`required_distance` with no allowance for uncertainty: what the ships must keep in truth."""
    movement: Movement

"""The advice in an officer's words."""

import math

from aisman_ros.advise.advisory import Plan, Stage, StandOn
from aisman_ros.advise.choosing import LIKELY_TO_LEAVE
from aisman_ros.advise.passage import Passage, Phase
from aisman_ros.advise.rules import objection
from aisman_ros.advise.situation import Situation
from aisman_ros.ship.indices import Basis
from aisman_ros.ship.own_state import OwnState
from aisman_ros.ship.units import KNOT, NAUTICAL_MILE
from aisman_ros.traffic.encounter import Duty, Encounter
from aisman_ros.turn.limits import Limit
from aisman_ros.waterway.path_check import PathCheck

_MOST_NAMED = 3
_NEAR_EDGE = 0.002
"""A chance of leaving."""

_RELAXED = {
    Limit.MIN_DISTANCE: "the turn begins nearer the turning point than the limit for early action",
    Limit.MIN_RATE: "the turn is slower than others readily notice",
    Limit.MIN_HOLD: "the rudder is held for less than the response time",
    Limit.MAX_RUDDER: "the rudder is beyond the usual most",
}
_NO_ROOM = "The channel has no room for the passing distance."
_SQUEEZED = f"{_NO_ROOM} This stays inside and passes as wide as it can: agree the passing by VHF."
_FORCED_OUT = f"{_NO_ROOM} Inside it the hulls would not pass well clear, so this LEAVES THE CHANNEL: check the depth."
_LONGEST_IN_SECONDS = 120.0
_AGAINST = {
    14: "to port for a ship met head-on",
    15: "to port for a ship crossing from starboard",
    17: "to port for a ship on our port side",
    19: "of a kind to be avoided in restricted visibility",
}


def miles(distance: float) -> str:
    """Rounded down, so that a passing distance is never overstated."""
    if distance < 0.1 * NAUTICAL_MILE:
        return f"{math.floor(distance / 10.0) * 10} m"
    digits = 2 if distance < NAUTICAL_MILE else 1
    return f"{math.floor(distance / NAUTICAL_MILE * 10**digits + 1e-9) / 10**digits:.{digits}f} NM"


def minutes(time: float) -> str:
    """Rounded down, so that the time left is never overstated."""
    return f"{time:.0f} s" if time < _LONGEST_IN_SECONDS else f"{math.floor(time / 60.0)} min"


def _duration(time: float) -> str:
    return f"{time:.0f} s" if time < _LONGEST_IN_SECONDS else f"{round(time / 30.0) / 2.0:g} min"


def _when(time: float) -> str:
    return "now" if time < 1.0 else f"in {minutes(time)}"


def _degrees(angle: float) -> int:
    return round(abs(math.degrees(angle)))


def _compass(heading: float) -> str:
    return f"{round(math.degrees(heading)) % 360:03d}"


def _side(angle: float) -> str:
    return "starboard" if angle > 0.0 else "port"


def _helm(rudder: float) -> str:
    return f"{_side(rudder)} {_degrees(rudder)}"


def _sentences(*parts: str) -> str:
    return " ".join(part[0].upper() + part[1:] for part in parts if part)


def helm_order(plan: Plan) -> str:
    if not plan.course_change:
        return f"Steady on {_compass(plan.new_heading)}"
    hard = plan.limited_by["rudder_max"] == Limit.HARD_OVER.value
    helm = f"Hard to {_side(plan.rudder)}" if hard else _helm(plan.rudder).capitalize()
    return f"{helm}, steer {_compass(plan.new_heading)}"


def order(passage: Passage, plan: Plan) -> str:
    helm = helm_order(plan)
    if passage.phase is Phase.HOLDING:
        helm = f"Steady on {_compass(plan.new_heading)}"
    elif passage.phase is Phase.TURNING and passage.time_to_meet_her:
        helm = f"Meet her, steer {_compass(plan.new_heading)}"
    if plan.new_speed is not None:
        slower = plan.new_speed < (passage.home.speed or math.inf)
        helm += f", {'slow to' if slower else 'resume'} {plan.new_speed / KNOT:.0f} kn"
    return f"{helm} (leaves the channel)" if _leaves_channel(passage) else helm


def _leaves_channel(passage: Passage) -> bool:
    return bool(passage.channel_check and passage.channel_check.distance_to_exit is not None and not passage.resuming)


def how_to_turn(plan: Plan) -> str:
    low, high = math.ceil(math.degrees(plan.rudder_min) - 0.01), math.floor(math.degrees(plan.rudder_max) + 0.01)
    band = f" ({low}° to {high}° will do)" if low < high and low <= _degrees(plan.rudder) <= high else ""
    check = f"meet her with {_helm(plan.counter_rudder)}" if _degrees(plan.counter_rudder) else "midships"
    return (
        f"{_helm(plan.rudder)}{band} for about {_duration(plan.hold)}, then {check}. "
        f"Wheel over {miles(plan.operation_distance)} before the turning point."
    )


def alteration(plan: Plan) -> str:
    return f"{_degrees(plan.course_change)}° to {_side(plan.course_change)} to {_compass(plan.new_heading)}°"


def _action(passage: Passage, plan: Plan) -> str:
    heading = f"{_compass(plan.new_heading)}°"
    speed = "" if plan.new_speed is None else f" at {plan.new_speed / KNOT:.0f} kn"
    if passage.phase is Phase.HOLDING:
        return f"Hold {heading}{speed}."
    if passage.phase is Phase.TURNING:
        return f"Keep coming to {_side(plan.course_change)} and steady on {heading}{speed}."
    when = _when(plan.time_to_wheel_over)
    if passage.clears and not (passage.resuming or passage.squeezed) and plan.time_to_latest_wheel_over >= 1.0:
        when += f", at the latest {_when(plan.time_to_latest_wheel_over)}"
    if not plan.course_change:
        return f"Hold {heading} and make {(plan.new_speed or 0.0) / KNOT:.0f} kn {when}."
    return f"Alter {alteration(plan)}{speed} {when}: {how_to_turn(plan)}"


def closest_passing(situation: Situation, plan: Plan) -> str:
    """Of the ships still to pass, the one that comes closest for the distance that she is owed."""
    nearest = min(
        (
            each
            for each in situation.encounters
            if plan.cpa_after[each.target.id] < math.hypot(each.north, each.east) - 1
        ),
        key=lambda each: plan.cpa_after[each.target.id] / each.required_distance,
        default=None,
    )
    if nearest is None:
        return ""
    distance = plan.cpa_after[nearest.target.id]
    # The setting is from hull to hull, so a bare figure above it would seem to keep it.
    short = miles(distance) != miles(nearest.least_distance) and distance < nearest.least_distance
    wanted = f", where {miles(nearest.least_distance)} is wanted" if short else ""
    return f"Closest passing: {nearest.target.label} at {miles(distance)}{wanted}."


def confidence(own: OwnState) -> str:
    indices = own.steering.indices
    if indices.basis is Basis.PRIOR:
        return "The turn is predicted from the configured ship, not from her measured turns."
    ends = ((indices.K, indices.K_interval), (indices.T, indices.T_interval))
    spread = max((high - low) / (2.0 * value) for value, (low, high) in ends)
    if not spread:
        return own.steering.explanation
    return f"Own ship's K and T are learned, to about {max(1.0, 100.0 * spread):.0f} %."


def rule_and_reason(situation: Situation, passage: Passage) -> tuple[int | None, str]:
    cause = passage.cause
    if passage.resuming:
        still_to_pass = any(each.target.id == cause.target.id and each.tcpa > 0.0 for each in situation.encounters)
        state = "will pass clear" if still_to_pass else "is past and clear"
        return 8, f"{cause.target.label} {state}, and the turn back keeps clear of every ship."
    acts = passage.left_home or passage.manoeuvre.course_change or passage.manoeuvre.new_speed
    if not acts and passage.clears:
        return cause.rule, f"{cause.target.label} now passes clear on this course, with little to spare."
    if cause.duty is Duty.STAND_ON:
        outcome = "so we act" if acts else "and no turn of ours passes wider"
        return 17, f"{cause.target.label} should give way and has not, {outcome}."
    return cause.rule, cause.reason


def _ruled(rule: int | None, reason: str) -> str:
    return f"Rule {rule}: {reason}" if rule else reason


def _warning(situation: Situation, passage: Passage) -> str:
    if passage.leaves_channel:
        return _FORCED_OUT
    if passage.clears:
        return "This leaves the channel: check the depth." if _leaves_channel(passage) else ""
    if passage.squeezed:
        return f"{_NO_ROOM} It bends or narrows ahead: follow it." if _leaves_channel(passage) else _SQUEEZED
    inside = situation.already_inside
    if not (inside or passage.falls_well_short):
        return "This only nearly keeps the passing distance; no reasonable manoeuvre does better."
    lead = f"{inside[0].target.label} is already inside" if inside else "No manoeuvre open to us keeps"
    return f"{lead} the passing distance; this is the best that can be done. Warn her by whistle and VHF."


def _others_at_risk(situation: Situation, named: Encounter) -> str:
    labels = sorted(each.target.label for each in situation.at_risk if each.target.id != named.target.id)
    more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return f"Also a risk: {', '.join(labels[:_MOST_NAMED])}{more}." if labels else ""


def passage_text(situation: Situation, passage: Passage, plan: Plan, stand_on: StandOn | None) -> str:
    resume, goes_back = "", passage.clears or passage.squeezed
    if plan.time_to_resume is not None and goes_back and (plan.course_change or passage.left_home):
        resume = f"Resume {_compass(passage.home.heading)}° in about {minutes(max(plan.time_to_resume, 5.0))}."
    return _sentences(
        _warning(situation, passage),
        _action(passage, plan),
        _ruled(*rule_and_reason(situation, passage)),
        _stage(situation, stand_on) if stand_on and passage.phase is Phase.WAITING else "",
        _others_at_risk(situation, passage.cause),
        closest_passing(situation, plan),
        resume,
        confidence(situation.own) if passage.phase is Phase.WAITING else "",
    )


def _stage(situation: Situation, stand_on: StandOn) -> str:
    label = next(each.target.label for each in situation.at_risk if each.target.id == stand_on.target_id)
    if stand_on.stage is Stage.MUST_ACT:
        return f"The action of {label} alone can no longer keep the distance: we must act."
    return f"The action of {label} alone can keep the distance for {minutes(stand_on.time_to_must_act)} more."


def _approach(encounter: Encounter) -> str:
    return f"CPA {miles(encounter.dcpa)} {_when(encounter.tcpa)}." if encounter.tcpa > 0.0 else ""


def stand_on_text(situation: Situation, encounter: Encounter, stand_on: StandOn) -> str:
    return _sentences(
        "Hold course and speed.",
        _ruled(17, encounter.reason),
        _approach(encounter),
        f"If she does nothing, we may act {_when(stand_on.time_to_may_act)} "
        f"and must act {_when(stand_on.time_to_must_act)}.",
        _others_at_risk(situation, encounter),
    )


def helpless_text(encounter: Encounter, steers: bool) -> str:
    cause = "is not predicted to answer her helm" if steers else "has no steerage way"
    return _sentences(
        f"Own ship {cause}, so no turn keeps the passing distance. Use the engine, and warn her by whistle and VHF.",
        _ruled(encounter.rule, encounter.reason),
        _approach(encounter),
    )


def clear_text(count: int) -> str:
    seen = {0: "No AIS target is in range.", 1: "No risk of collision with the one AIS target."}
    return f"{seen.get(count, f'No risk of collision with any of {count} AIS targets.')} AIS does not see every vessel."


def lost_caveat(encounter: Encounter) -> str:
    return f"{encounter.target.label} was a danger and is no longer heard: her position is by dead reckoning."


def limit_caveats(plan: Plan) -> list[str]:
    return [f"A limit is relaxed: {_RELAXED[limit]}." for limit in map(Limit, plan.relaxed) if limit in _RELAXED]


def rule_caveats(situation: Situation, plan: Plan) -> list[str]:
    if plan.course_change and (found := objection(situation, math.copysign(1.0, plan.course_change))):
        return [f"This turn is {_AGAINST[found.rule]} (rule {found.rule}, {found.encounter.target.label})."]
    return []


def channel_caveats(check: PathCheck | None, judged: bool = True) -> list[str]:
    """A plan that uses all the room there is hovers at the limit, and is not `judged` by it."""
    if check is None:
        return []
    if not judged and check.distance_to_exit is None:
        return ["This takes her close to the edge of the channel."] * (check.probability > _NEAR_EDGE) + [
            *check.caveats
        ]
    how = "may well leave it" if check.distance_to_exit is None else "will leave it"
    misfit = [f"This manoeuvre does not fit the channel: she {how}."] if check.probability >= LIKELY_TO_LEAVE else []
    return [*misfit, *check.caveats]


def trial_text(situation: Situation, plan: Plan, clears: bool) -> str:
    action = f"holding {_compass(plan.new_heading)}°."
    if plan.course_change:
        action = f"{alteration(plan)} {_when(plan.time_to_wheel_over)}: {how_to_turn(plan)}"
    verdict = "It keeps the passing distance." if clears else "It does NOT keep the passing distance."
    return _sentences(
        f"Trial only, {action}",
        verdict if situation.encounters else "There is no AIS target to check it against.",
        closest_passing(situation, plan),
        confidence(situation.own),
    )

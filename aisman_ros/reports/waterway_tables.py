"""The waterway's results as tables, which the terminal and the report both show."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

Result = dict[str, Any]
"""What `--json` prints."""

_MOST_NEXT_ANGLES = 3


class Block(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def chance(probability: float | None) -> str:
    """A normal tail means nothing below about one in a million million."""
    if probability is None:
        return "-"
    return "< 1e-12" if 0.0 < probability < 1e-12 else f"{probability:.3g}"


def metres(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f}" if abs(value) >= 1.0 else f"{value:.2f}"


def span(interval: Sequence[float] | None, text: Callable[[float], str]) -> str:
    return "-" if interval is None else f"{text(interval[0])} to {text(interval[1])}"


def _polynomial(coefficients: Sequence[float]) -> str:
    return ", ".join(f"{value:.4g}" for value in coefficients)


def ship_block(result: Result) -> Block:
    armax, validation = result["armax"], result["validation"]
    orders, nomoto = armax["orders"], validation["nomoto"]
    ahead = f"{validation['horizon_s']:g} s ahead"
    rows = [
        ("Orders of A, B, C; delay", "{a}, {b}, {c}; {delay}".format(**orders) + f" (of {len(armax['tried'])} tried)"),
        *((f"{name}(q)", _polynomial(armax[name])) for name in "ABC"),
        ("One-step error", f"{armax['noise_deg']:.3g}°"),
        ("Stability", f"{'stable' if armax['stable'] else 'UNSTABLE'}, largest root {armax['largest_root']:.3f}"),
        ("Held out", ", ".join(validation["held_out"])),
        (f"ARMAX, {ahead}", f"{validation['rms_deg']:.2f}° RMS"),
        (f"Nomoto, {ahead}", f"{nomoto['rms_deg']:.2f}° RMS (K {nomoto['K_per_s']:.3g} 1/s, T {nomoto['T_s']:.1f} s)"),
    ]
    return Block(f"Ship: ARMAX from rudder to the course change in {armax['step_s']:g} s", (), rows)


def helmsman_block(result: Result) -> Block:
    helmsman = result["helmsman"]
    states, rows = helmsman["states"], []
    for state, following in zip(states, helmsman["transitions"], strict=True):
        likeliest = sorted(zip(following, (each["rudder_deg"] for each in states), strict=True), reverse=True)
        rows.append(
            (
                f"{state['rudder_deg']:+.0f}",
                f"{state['time_share']:.1%}",
                f"{state['hold_median_s']:.1f}",
                f"{state['hold_log_sd']:.2f}",
                ", ".join(f"{angle:+.0f}° {share:.0%}" for share, angle in likeliest[:_MOST_NEXT_ANGLES] if share),
            )
        )
    title = f"Helmsman: {helmsman['moves']} moves at {helmsman['rudder_rate_deg_s']:.2f}°/s"
    return Block(title, ("Rudder (°)", "Time", "Median hold (s)", "sd of ln", "Likeliest next"), rows)


def rudder_block(result: Result) -> Block:
    rudder = result["rudder"]
    rows = [
        (name.capitalize(), *(f"{rudder[name][key]:.2f}" for key in ("mean_deg", "sd_deg")))
        for name in ("recorded", "generated")
    ]
    return Block(
        f"Rudder: the distributions differ by at most {rudder['distance']:.1%}", ("", "Mean (°)", "sd (°)"), rows
    )


def _extreme_value(check: Result | None) -> str:
    if check is None:
        return "too few transits"
    verdict = {
        True: "agrees with the count",
        False: "DISAGREES with the count",
        None: "not checked: too few or too many leave",
    }
    return f"{chance(check['exit_probability'])} by Gumbel, {verdict[check['agrees']]}"


def transits_block(result: Result) -> Block:
    simulation = result["simulation"]
    life, spreads = simulation["period"], (simulation["offset_sd_m"], simulation["course_sd_deg"])
    rows = [
        ("Offset and course, sd", f"{metres(spreads[0])} m, {spreads[1]:.2f}° (tuned to the record)"),
        ("Transits that leave", f"{simulation['exits']} of {simulation['samples']}"),
        ("Chance in one transit", chance(simulation["exit_probability"])),
        ("90 %, for the samples", span(simulation["exit_interval"], chance)),
        ("90 %, for the record too", span(simulation["exit_interval_with_record"], chance)),
        ("Extreme-value check", _extreme_value(simulation["extreme_value"])),
        ("Chance at one cross-section", chance(simulation["section_probability"])),
    ]
    if life["transits"] > 1:
        likely = f"{chance(life['probability'])} ({span(life['interval'], chance)})"
        rows += [(f"Chance in {life['transits']} transits", likely), ("Expected exits", chance(life["expected_exits"]))]
    if life["risk"] is not None:
        rows.append((f"Width for a risk of {life['risk']:g}", f"{metres(life['width_needed_m'])} m"))
    return Block(f"Transits of {simulation['duration_s']:g} s in {simulation['width_m']:g} m of width", (), rows)

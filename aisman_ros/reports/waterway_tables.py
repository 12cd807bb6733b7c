"""The waterway's results as tables, which the terminal and the report both show."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

Result = dict[str, Any]
"""What `--json` prints."""

_MOST_NEXT_ANGLES = 3
AREA_HEADER = ("Mean width (m)", "sd (m)", "Raw width (m)", "Raw sd (m)")
AREA_LEGEND = """\
Mean width: the lane that the hull sweeps in an average transit.
sd: the standard deviation of each side of that lane, from one transit to the next.
Raw: the regression's own values. They are shown for comparison, and no risk is computed from them."""


class Block(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    legend: str = ""
    """Explains the headings and symbols, a line for each."""


def chance(probability: float | None) -> str:
    """A normal tail means nothing below about one in a million million."""
    if probability is None:
        return "-"
    return "< 1e-12" if probability < 1e-12 else f"{probability:.3g}"


def in_words(probability: float) -> str:
    if probability > 0.99:
        return "over 99 %"
    if probability < 1e-6:
        return "less than one in a million"
    return (
        f"about {100.0 * probability:.2g} %"
        if probability >= 0.001
        else f"about 1 in {float(f'{1 / probability:.2g}'):,.0f}"
    )


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def metres(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f}" if abs(value) >= 1.0 else f"{value:.2f}"


def area_cells(area: Result) -> list[str]:
    return [metres(area[key]) for key in ("mean_width_m", "sd_m", "regression_mean_width_m", "regression_sd_m")]


def span(interval: Sequence[float] | None, text: Callable[[float], str]) -> str:
    return "-" if interval is None else f"{text(interval[0])} to {text(interval[1])}"


def _polynomial(coefficients: Sequence[float]) -> str:
    return ", ".join(f"{value:.4g}" for value in coefficients)


def ship_block(result: Result) -> Block:
    armax, validation = result["armax"], result["validation"]
    orders, nomoto = armax["orders"], validation["nomoto"]
    ahead = f"{validation['horizon_s']:g} s ahead"
    rows = [
        (f"Course error {ahead}", f"{validation['rms_deg']:.2f}° RMS"),
        (
            "The same with Nomoto's model",
            f"{nomoto['rms_deg']:.2f}° RMS (K {nomoto['K_per_s']:.3g} 1/s, T {nomoto['T_s']:.1f} s)",
        ),
        ("Tested on", ", ".join(validation["held_out"])),
        ("Course error one step ahead", f"{armax['noise_deg']:.3g}° RMS, in steps of {armax['step_s']:g} s"),
        ("Stability", f"{'stable' if armax['stable'] else 'UNSTABLE'}, largest root {armax['largest_root']:.3f}"),
        ("Orders of A, B, C; delay", "{a}, {b}, {c}; {delay}".format(**orders) + f" (of {len(armax['tried'])} tried)"),
        *((f"Weights {name}", _polynomial(armax[name])) for name in "ABC"),
    ]
    legend = """\
The model (ARMAX) gives each step's change of course as a weighted sum of earlier changes (A), rudder angles (B) and \
random disturbances (C). An order is the number of earlier steps that count, and the delay is in steps.
RMS: root mean square, the typical size of an error. The test uses data that the model was not fitted to.
Nomoto's model is the usual simple one, for comparison: K is the rate of turn for each degree of rudder, and T the lag.
Largest root: below 1, a turn dies away when the rudder is put amidships."""
    return Block("How well the ship's model predicts the course", (), rows, legend)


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
    title = f"The helmsman's model, from {helmsman['moves']} rudder moves at {helmsman['rudder_rate_deg_s']:.2f}°/s"
    legend = """\
The model (semi-Markov) holds a rudder angle for a random time, and then draws the next angle. Starboard is positive.
Spread of hold: the standard deviation of the logarithm of the holding time. At 0.7, most holds are between half and \
twice the median."""
    header = ("Rudder (°)", "Share of time", "Median hold (s)", "Spread of hold", "Likeliest next angles")
    return Block(title, header, rows, legend)


def rudder_block(result: Result) -> Block:
    rudder = result["rudder"]
    rows = [
        (name.capitalize(), *(f"{rudder[name][key]:.2f}" for key in ("mean_deg", "sd_deg")))
        for name in ("recorded", "generated")
    ]
    legend = (
        f"For any angle, the shares of time that the rudder spends below it differ by at most {rudder['distance']:.1%}."
    )
    return Block(
        "The modelled helmsman's rudder beside the recorded one",
        ("", "Mean (°)", "Standard deviation (°)"),
        rows,
        legend,
    )

"""The status of the advice, as the background of a plot over time."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from operator import itemgetter

from matplotlib.artist import Artist
from matplotlib.axes import Axes

_STATUS_SHADES = {
    "stand_on": ("#d6e6f5", "Stand on"),
    "alter": ("#ffe08a", "Alter"),
    "turning": ("#ffbf69", "Turning"),
    "passing": ("#e2f0d9", "Passing"),
    "resume": ("#b5dcc0", "Resume"),
    "no_safe_manoeuvre": ("#f5b7b1", "No safe manoeuvre"),
    "invalid": ("#cccccc", "Invalid"),
}


def shade_advice(axes: Axes, statuses: Sequence[tuple[float, str]], end: float) -> dict[str, Artist]:
    """Each status holds from its time until the next. Gives what was drawn, by name, for a legend."""
    changes = [next(same) for _, same in groupby(statuses, key=itemgetter(1))]
    shown: dict[str, Artist] = {}
    for (start, status), (until, _) in pairwise([*changes, (end, "")]):
        if status in _STATUS_SHADES:
            colour, name = _STATUS_SHADES[status]
            shown[name] = axes.axvspan(start, until, color=colour, linewidth=0, zorder=0)
    return shown

from itertools import combinations
from types import SimpleNamespace

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from support.targets import HULL, SPEED

from aisman_ros.identify.targets.estimate import Estimate, with_prior_width
from aisman_ros.reports.target_plots import indices_figure


def ship(name, turns):
    estimate = Estimate(with_prior_width(0.05, 40.0, HULL, SPEED, turns))
    return SimpleNamespace(history=SimpleNamespace(label=name), estimate=estimate, time_scale=20.0)


def test_ships_at_one_point_are_named_apart_and_the_fitted_ones_first():
    fitted = [f"FITTED {number}" for number in range(20)]
    ships = [*(ship(f"PRIOR {number}", 0) for number in range(25)), *(ship(name, 1) for name in fitted)]
    figure = indices_figure(ships, "bayes")
    FigureCanvasAgg(figure).draw()
    boxes = {text.get_text(): Text.get_window_extent(text) for text in figure.axes[0].texts}
    assert {*fitted, "PRIOR 0", "40 of 45 named"} <= set(boxes)
    assert not any(first.overlaps(second) for first, second in combinations(boxes.values(), 2))
    assert all(box.x1 <= figure.bbox.x1 for box in boxes.values())

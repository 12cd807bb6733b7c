"""aisman waterway area"""

import argparse

from aisman_ros.cli.waterway.shared import area_record, regressions_from, ship_from, show
from aisman_ros.reports.waterway_tables import AREA_HEADER, AREA_LEGEND, Block, Result, area_cells
from aisman_ros.waterway.area import Reach, manoeuvring_area, spread_from_width

_HEADER = ("Reach", *AREA_HEADER, "Regression")


def run(arguments: argparse.Namespace) -> None:
    ship = ship_from(arguments)
    conditions = ship.conditions._replace(available_width=arguments.width)
    regressions = regressions_from(arguments.runs, Reach.STRAIGHT)
    result: Result = {
        "ship": ship.record,
        "available_width_m": arguments.width,
        "wind_m_s": conditions.wind,
        "following_current": conditions.following_current,
        "sd_from_width_m": spread_from_width(arguments.width),
    }
    rows, warnings = [], []
    for reach in Reach:
        area = manoeuvring_area(conditions, reach, regressions.get(reach))
        result[reach.value] = {**area_record(area), "refitted": reach in regressions}
        rows.append(
            (reach.value, *area_cells(result[reach.value]), "your runs" if reach in regressions else "Quy et al.")
        )
        too_wide = ["The ship needs more than the available width."] if area.mean_width > arguments.width else []
        warnings += [f"{reach.value.capitalize()}: {text}" for text in (*area.warnings, *too_wide)]
    current = "following" if conditions.following_current else "no following"
    title = f"In {arguments.width:g} m of width, with {conditions.wind:.1f} m/s of cross wind and {current} current"
    show(arguments, {**result, "warnings": warnings}, [ship.description, Block(title, _HEADER, rows, AREA_LEGEND)])

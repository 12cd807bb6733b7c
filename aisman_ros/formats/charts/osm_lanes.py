"""OpenStreetMap draws a traffic lane as one line along it. This finds the lane's area from what lies to each side."""

import cmath
import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from aisman_ros.chart.features import Points
from aisman_ros.chart.plane import to_degrees, to_plane
from aisman_ros.chart.sheet import Geometry
from aisman_ros.ship.geodesy import Position
from aisman_ros.ship.units import NAUTICAL_MILE, wrap_compass

_WIDEST_HALF = 4.0 * NAUTICAL_MILE
_USUAL_HALF = 0.5 * NAUTICAL_MILE
"""Where nothing lies to either side."""
_MOST_LOPSIDED = 4.0
"""A side that is so many times as wide as the other has no boundary drawn, and the ray has met something else."""
_LONGEST_PART = 0.2
"""In degrees. Over a longer part, the line would stray from the straight one in the plane."""
_STATIONS = np.linspace(0.1, 0.9, 5)


def lane_areas(lanes: Sequence[Geometry], walls: Sequence[Geometry]) -> Iterator[tuple[float, Geometry]]:
    """The flow and the area of each straight part. `walls` are the boundaries, separation lines and zones."""
    neighbours = shapely.STRtree([*walls, *lanes])
    for own, lane in enumerate(lanes, len(walls)):
        points = shapely.get_coordinates(shapely.segmentize(shapely.remove_repeated_points(lane), _LONGEST_PART))
        last_end = None
        for start, end in itertools.pairwise(points):
            origin = Position.from_degrees((start[1] + end[1]) / 2.0, (start[0] + end[0]) / 2.0)
            ends = to_plane(origin, np.array([start, end]))
            starboard = 1j * cmath.exp(1j * cmath.phase(ends[1] - ends[0]))
            stations = ends[0] + (ends[1] - ends[0]) * _STATIONS
            to_port, to_starboard = (
                _width(neighbours, len(walls), own, origin, stations, side) for side in (-starboard, starboard)
            )
            narrower = min(to_port, to_starboard, _USUAL_HALF if to_port == to_starboard == np.inf else np.inf)
            sides = [side if side <= _MOST_LOPSIDED * narrower else narrower for side in (to_port, to_starboard)]
            corners = to_degrees(origin, (ends[:, None] + starboard * np.array([-sides[0], sides[1]])).ravel())
            corners[:, 0] += 360.0 * np.round((start[0] - corners[0, 0]) / 360.0)
            flow = wrap_compass(cmath.phase(ends[1] - ends[0]))
            if last_end is not None:
                # The wedge on the outside of a bend.
                yield flow, shapely.multipoints([*last_end, *corners[:2]]).convex_hull
            yield flow, shapely.multipoints(corners).convex_hull
            last_end = corners[2:]


def _width(neighbours: Geometry, first_lane: int, own: int, origin: Position, stations: Points, side: complex) -> float:
    """To the nearest wall, or half-way to the next lane. It is inf where most of the rays meet nothing."""
    widths = []
    for station in stations:
        ray = shapely.LineString(to_degrees(origin, station + side * np.array([0.0, _WIDEST_HALF])))
        width = np.inf
        for number in set(neighbours.query(ray, "intersects")) - {own}:
            met = shapely.get_coordinates(ray.intersection(neighbours.geometries[number]))
            gap = np.abs(to_plane(origin, met) - station).min(initial=np.inf)
            width = min(width, gap if number < first_lane else gap / 2.0)
        widths.append(width)
    return float(sorted(widths)[len(widths) // 2])

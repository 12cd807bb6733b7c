"""Invented water, in metres north + i east."""

import numpy as np

from aisman_ros.chart.features import Feature, FeatureKind, Shape
from aisman_ros.chart.settings import ChartSettings
from aisman_ros.formats.charts.opening import configured_chart
from aisman_ros.ship.own_settings import ShipSettings


def box(south, north, west, east):
    return np.array([south + 1j * west, north + 1j * west, north + 1j * east, south + 1j * east, south + 1j * west])


def area(kind, ring, text="", direction=None, margin=0.0):
    return Shape(Feature(kind, text or kind.value, direction), (np.asarray(ring, complex),), margin=margin)


def land(south, north, west, east, margin=0.0):
    return area(FeatureKind.LAND, box(south, north, west, east), margin=margin)


def lane(south, north, west, east, direction):
    return area(FeatureKind.LANE, box(south, north, west, east), direction=direction)


def buoy(point):
    return Shape(Feature(FeatureKind.BUOY, "a buoy"), (np.array([point], complex),), is_area=False)


def chart_of(*files, draught=7.0, coastline=False, **options):
    settings = ChartSettings(tuple(map(str, files)), coastline)
    return configured_chart(settings, ShipSettings(draught=draught), **options)

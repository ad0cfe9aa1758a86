"""The watched area, and the waters round it from which a ship could reach it in time to matter."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.risk.settings import RiskSettings
from advisor.sea.geometry import as_points
from advisor.sea.region import Region
from advisor.sea.units import KNOT, NM
from ingest.target import Box

CLOSING_SPEED = 45 * KNOT  # of two fast ships, end on
SCHEME = (Kind.LANE, Kind.SEPARATION_ZONE, Kind.SEPARATION_LINE, Kind.INSHORE_ZONE, Kind.PRECAUTIONARY_AREA)


class WatchedArea:
    """The scheme and a margin round it. With no scheme, `shape` is None, and `box` is watched, or else everywhere."""

    def __init__(self, waters: Waters, settings: RiskSettings, box: Box | None = None) -> None:
        self._plane, self._box = waters.plane, box
        scheme = shapely.union_all([waters.area(kind) for kind in SCHEME])
        beyond_m = CLOSING_SPEED * settings.look_ahead_s
        self.shape = _widened(scheme, settings.margin_m)
        surroundings = _widened(scheme, settings.margin_m + beyond_m)
        self._watched = None if self.shape is None else Region(self.shape)
        self._surroundings = None if surroundings is None else Region(surroundings)
        # Round the area and its surroundings: a ship outside it is of no concern.
        self.box = self._box_round(surroundings) if surroundings else box and _widened_box(box, beyond_m)

    def holds(self, point: complex) -> bool:
        if self._watched is None:
            return self._box is None or self._box.holds(*self._plane.lat_lon(point))
        return point in self._watched

    def is_near(self, lat: float, lon: float) -> bool:
        if self.box is None or not self.box.holds(lat, lon):
            return self.box is None
        return self._surroundings is None or self._plane.point(lat, lon) in self._surroundings

    def _box_round(self, shape: BaseGeometry) -> Box:
        lats, lons = self._plane.lats_lons(as_points(shapely.get_coordinates(shape.convex_hull.segmentize(5000))))
        east_of_origin = (lons - self._plane.lon + 180) % 360 - 180
        west, east = lons[np.argmin(east_of_origin)], lons[np.argmax(east_of_origin)]
        return Box(float(west), float(lats.min()), float(east), float(lats.max()))


def _widened(scheme: BaseGeometry, margin_m: float) -> BaseGeometry | None:
    return None if scheme.is_empty else scheme.buffer(margin_m)


def _widened_box(box: Box, margin_m: float) -> Box:
    north = margin_m / NM / 60
    east = north / math.cos(math.radians(min(max(abs(box.south), abs(box.north)) + north, 89.0)))
    west_edge, east_edge = (box.west - east + 180) % 360 - 180, (box.east + east + 180) % 360 - 180
    if (box.east - box.west) % 360 + 2 * east >= 360 or box.east - box.west >= 360:
        west_edge, east_edge = -180.0, 180.0
    return Box(west_edge, max(box.south - north, -90.0), east_edge, min(box.north + north, 90.0))

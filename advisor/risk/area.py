"""The watched area, and the waters round it from which a ship could reach it in time to matter."""

from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.risk.settings import RiskSettings
from advisor.sea.geometry import as_points
from advisor.sea.units import KNOT
from ingest.target import Box

CLOSING_SPEED = 45 * KNOT  # of two fast ships, end on
BESIDE_M = 500.0
LEAVING_M = 500.0  # an encounter is dropped only this far outside, so that it does not flicker at the edge


class WatchedArea:
    """The scheme's parts and a margin. A chart with no scheme is watched everywhere, and `shape` is None."""

    def __init__(self, waters: Waters, settings: RiskSettings) -> None:
        self._plane = waters.plane
        scheme = shapely.union_all([waters.area(kind) for kind in Kind if kind is not Kind.OBSTACLE])
        self.shape = _widened(scheme, settings.margin_m)
        fairway = [waters.area(kind) for kind in Kind if kind not in (Kind.OBSTACLE, Kind.INSHORE_ZONE)]
        self._fairway = _widened(shapely.union_all(fairway), BESIDE_M)
        self._fringe = _widened(scheme, settings.margin_m + LEAVING_M)
        self._surroundings = _widened(scheme, settings.margin_m + LEAVING_M + CLOSING_SPEED * settings.look_ahead_s)

    def holds(self, point: complex) -> bool:
        return _is_in(self.shape, point)

    def is_fairway(self, point: complex) -> bool:
        """In or beside the scheme proper, where there is no harbour."""
        return _is_in(self._fairway, point)

    def all_but_holds(self, point: complex) -> bool:
        return _is_in(self._fringe, point)

    def is_near(self, point: complex) -> bool:
        return _is_in(self._surroundings, point)

    @cached_property
    def box(self) -> Box | None:
        """Round the area and its surroundings: a ship outside it is of no concern."""
        if self._surroundings is None:
            return None
        rim = shapely.get_coordinates(self._surroundings.convex_hull.segmentize(5000))
        lats, lons = self._plane.lats_lons(as_points(rim))
        east_of_origin = (lons - self._plane.lon + 180) % 360 - 180
        west, east = lons[np.argmin(east_of_origin)], lons[np.argmax(east_of_origin)]
        return Box(float(west), float(lats.min()), float(east), float(lats.max()))


def _widened(scheme: BaseGeometry, margin_m: float) -> BaseGeometry | None:
    if scheme.is_empty:
        return None
    shape = scheme.buffer(margin_m)
    shapely.prepare(shape)
    return shape


def _is_in(shape: BaseGeometry | None, point: complex) -> bool:
    return shape is None or bool(shapely.intersects_xy(shape, point.real, point.imag))

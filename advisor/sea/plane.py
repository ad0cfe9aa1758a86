"""Converts between latitude and longitude and the local plane, in metres."""

import math
from dataclasses import dataclass

import numpy as np
import pyproj
from numpy.typing import ArrayLike

from advisor.sea.geometry import Floats, Points, course_of, heading_of, turned, unit

_EARTH = pyproj.Geod(ellps="WGS84")
_MEAN_RADIUS_M = 6_371_000.0


@dataclass(frozen=True)
class Plane:
    """An azimuthal equidistant projection of WGS 84 about one place, from which distances and bearings are true."""

    lat: float
    lon: float

    def point(self, lat: float, lon: float) -> complex:
        """The point on the plane at a latitude and longitude."""
        bearing, _, distance = _EARTH.inv(self.lon, self.lat, lon, lat)
        return heading_of(bearing) * float(distance)

    def points(self, lats: ArrayLike, lons: ArrayLike) -> Points:
        """The points on the plane at arrays of latitudes and longitudes."""
        lats, lons = np.asarray(lats, float), np.asarray(lons, float)
        if lats.size == 1:  # pyproj takes an array of one for a number
            return np.full(lats.shape, self.point(lats.item(), lons.item()))
        bearings, _, distances = _EARTH.inv(np.full(lats.shape, self.lon), np.full(lats.shape, self.lat), lons, lats)
        return np.asarray(1j * distances * np.exp(-1j * np.radians(bearings)), np.complex128)

    def lat_lon(self, point: complex) -> tuple[float, float]:
        """The latitude and longitude of a point."""
        lon, lat, _ = _EARTH.fwd(self.lon, self.lat, course_of(point), abs(point))
        return float(lat), float(lon)

    def lats_lons(self, points: Points) -> tuple[Floats, Floats]:
        """The latitudes and longitudes of an array of points."""
        if points.size == 1:
            lat, lon = self.lat_lon(points.item())
            return np.full(points.shape, lat), np.full(points.shape, lon)
        bearings = np.degrees(np.arctan2(points.real, points.imag))
        origin = np.full(points.shape, self.lon), np.full(points.shape, self.lat)
        lons, lats, _ = _EARTH.fwd(*origin, bearings, np.abs(points))
        return lats, lons

    def heading(self, lat: float, lon: float, course_deg: float) -> complex:
        """A true course at some place, as a heading on the plane."""
        outward_deg, back_deg, distance = _EARTH.inv(self.lon, self.lat, lon, lat)
        off = heading_of(course_deg - back_deg - 180)
        return turned(unit(complex(off.real * _stretch(distance), off.imag)), outward_deg)

    def true_course(self, point: complex, heading: complex) -> float:
        """A direction on the plane at some point, in degrees true."""
        outward_deg, distance = course_of(point), abs(point)
        _, _, back_deg = _EARTH.fwd(self.lon, self.lat, outward_deg, distance)
        off = turned(heading, -outward_deg)
        return float(back_deg + 180 + course_of(complex(off.real / _stretch(distance), off.imag))) % 360


def _stretch(distance: float) -> float:
    """The scale of the plane across the line from its middle, so far out. Along that line it is 1."""
    angle = distance / _MEAN_RADIUS_M
    return angle / math.sin(angle) if angle else 1.0

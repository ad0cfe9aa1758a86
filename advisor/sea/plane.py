"""Converts between latitude and longitude and the local plane, in metres."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyproj
from numpy.typing import ArrayLike

from advisor.sea.geometry import Floats, Points, course_of, heading_of

_EARTH = pyproj.Geod(ellps="WGS84")
_PROBE_M = 100.0  # a step this long shows how true north lies on the plane


@dataclass(frozen=True)
class Plane:
    """An azimuthal equidistant projection of WGS 84 about one place, from which distances and bearings are true."""

    lat: float
    lon: float

    def point(self, lat: float, lon: float) -> complex:
        """The point on the plane at a latitude and longitude."""
        return _point(self.lat, self.lon, lat, lon)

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
        lon_ahead, lat_ahead, _ = _EARTH.fwd(lon, lat, course_deg, _PROBE_M)
        step = self.point(lat_ahead, lon_ahead) - self.point(lat, lon)
        return step / abs(step)

    def true_course(self, point: complex, heading: complex) -> float:
        """A direction on the plane at some point, in degrees true."""
        lat, lon = self.lat_lon(point)
        lat_ahead, lon_ahead = self.lat_lon(point + _PROBE_M * heading / abs(heading))
        return float(_EARTH.inv(lon, lat, lon_ahead, lat_ahead)[0] % 360)


@lru_cache(maxsize=4)  # a ship's position is asked for three times running, as her report is taken in
def _point(middle_lat: float, middle_lon: float, lat: float, lon: float) -> complex:
    bearing, _, distance = _EARTH.inv(middle_lon, middle_lat, lon, lat)
    return heading_of(bearing) * float(distance)

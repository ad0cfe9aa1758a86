"""A chart: the parts of a scheme and the obstacles round it, in longitude and latitude."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.sea.plane import Plane

TO_BE_AVOIDED = "Area to be avoided"  # begins the name of an obstacle that is neither land nor shoal


class Kind(StrEnum):
    LANE = "lane"
    SEPARATION_ZONE = "separation_zone"
    SEPARATION_LINE = "separation_line"
    INSHORE_ZONE = "inshore_zone"
    PRECAUTIONARY_AREA = "precautionary_area"
    OBSTACLE = "obstacle"


@dataclass(frozen=True)
class Part:
    kind: Kind
    geometry: BaseGeometry  # valid, in (longitude, latitude)
    name: str | None = None
    direction_deg: float | None = None  # a lane's flow, in degrees true


@dataclass(frozen=True)
class Chart:
    name: str = ""
    parts: tuple[Part, ...] = ()
    attribution: str | None = None
    doubts: tuple[str, ...] = ()  # what could not be built, or looks wrong

    @property
    def has_obstacles(self) -> bool:
        """Without land or depths, nothing can be said of whether a ship has room."""
        names = (part.name or "" for part in self.parts if part.kind is Kind.OBSTACLE)
        return any(not name.startswith(TO_BE_AVOIDED) for name in names)

    @cached_property
    def plane(self) -> Plane:
        """The plane about the middle of the scheme, or of the obstacles where there is no scheme."""
        scheme = [part for part in self.parts if part.kind is not Kind.OBSTACLE] or self.parts
        return plane_about([part.geometry for part in scheme])


def plane_about(geometries: list[BaseGeometry]) -> Plane:
    """The plane about the middle of shapes in longitude and latitude, across the date line too."""
    lons, lats = shapely.get_coordinates(geometries).T
    if not len(lons):
        return Plane(0.0, 0.0)
    east = (lons - lons[0] + 180) % 360 - 180
    lon = lons[0] + (east.min() + east.max()) / 2
    return Plane(float(np.min(lats) + np.max(lats)) / 2, float((lon + 180) % 360 - 180))

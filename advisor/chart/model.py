"""A chart: the parts of a scheme, the obstacles round it, and its anchorages and harbours, in degrees."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dates import ALWAYS, ONE_DAY, Period
from advisor.sea.plane import Plane

TO_BE_AVOIDED = "Area to be avoided"  # an obstacle whose name begins so is a prohibited area, unless it says otherwise


class Kind(StrEnum):
    """What a part of a chart is. All but obstacles belong to the scheme."""

    LANE = "lane"
    SEPARATION_ZONE = "separation_zone"
    SEPARATION_LINE = "separation_line"
    INSHORE_ZONE = "inshore_zone"
    PRECAUTIONARY_AREA = "precautionary_area"
    OBSTACLE = "obstacle"


class Hazard(StrEnum):
    """What an obstacle is. Where obstacles overlap, the one listed first names the place."""

    LAND = "land"
    SHOAL = "shoal"  # water shallower than the safety depth, or unsurveyed
    WRECK = "wreck"  # or a rock or other obstruction under water
    PROHIBITED = "prohibited"  # an area with entry prohibited, or to be avoided
    STRUCTURE = "structure"  # or a buoy: ships pass these close as a matter of course


GROUND = (Hazard.LAND, Hazard.SHOAL, Hazard.WRECK)  # what a ship runs aground on


class PlaceKind(StrEnum):
    """Where ships stop as a matter of course. These are no part of the scheme, and no obstacle."""

    ANCHORAGE = "anchorage"
    HARBOUR = "harbour"


@dataclass(frozen=True)
class Part:
    """One lane, zone, line or obstacle."""

    kind: Kind
    geometry: BaseGeometry  # valid, in (longitude, latitude)
    name: str | None = None
    direction_deg: float | None = None  # a lane's flow, in degrees true
    flow_in_doubt: bool = False  # a ship that keeps the rules in this lane may still seem to be off its flow
    hazard: Hazard | None = None  # every obstacle has one: if none is given, its name decides

    def __post_init__(self) -> None:
        if self.kind is Kind.OBSTACLE and self.hazard is None:
            prohibited = (self.name or "").startswith(TO_BE_AVOIDED)
            object.__setattr__(self, "hazard", Hazard.PROHIBITED if prohibited else Hazard.LAND)


@dataclass(frozen=True)
class Place:
    """One anchorage or harbour."""

    kind: PlaceKind
    geometry: BaseGeometry  # a valid area, in (longitude, latitude)
    name: str | None = None


@dataclass(frozen=True)
class Chart:
    """What is in force in one stretch of sea on one day."""

    name: str = ""
    parts: tuple[Part, ...] = ()
    attribution: str | None = None
    doubts: tuple[str, ...] = ()  # what was left out, could not be built, or looks wrong
    places: tuple[Place, ...] = ()
    unchanged: Period = ALWAYS  # the days for which reading the same files gives this same chart
    valid: Period = ALWAYS  # the days for which it is right: the same, unless it was printed for other days

    @property
    def depends_on_day(self) -> bool:
        """Whether reading the same files for some other day would give a different chart."""
        return self.unchanged != ALWAYS

    @property
    def next_change(self) -> date | None:
        """The first later day for which the chart must be read again, if there is one."""
        return self.unchanged.last + ONE_DAY if self.unchanged.last < date.max else None

    @property
    def has_obstacles(self) -> bool:
        """Whether it has land or shoals. Without them, nothing can be said of whether a ship has room."""
        return any(part.hazard in (Hazard.LAND, Hazard.SHOAL) for part in self.parts)

    @property
    def main_shapes(self) -> list[BaseGeometry]:
        """The shapes of the scheme, or of the obstacles where there is no scheme."""
        scheme = [part for part in self.parts if part.kind is not Kind.OBSTACLE]
        return [part.geometry for part in scheme or self.parts]

    @cached_property
    def plane(self) -> Plane:
        """The local plane about the middle of the main shapes."""
        return plane_about(self.main_shapes)


def plane_about(geometries: list[BaseGeometry]) -> Plane:
    """The plane about the middle of shapes in longitude and latitude, across the date line too."""
    lons, lats = shapely.get_coordinates(geometries).T
    if not len(lons):
        return Plane(0.0, 0.0)
    east = (lons - lons[0] + 180) % 360 - 180
    lon = lons[0] + (east.min() + east.max()) / 2
    return Plane(float(np.min(lats) + np.max(lats)) / 2, float((lon + 180) % 360 - 180))

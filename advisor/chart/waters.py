"""A chart laid on a local plane, in metres, to be asked what lies where."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Chart, Hazard, Kind, PlaceKind
from advisor.chart.shapes import Shapes, merged
from advisor.chart.simplifying import simplified_outwards
from advisor.sea.geometry import Floats, angle_between, as_pairs
from advisor.sea.plane import Plane

ALL_HAZARDS = tuple(Hazard)


@dataclass(frozen=True, eq=False)
class Lane:
    """One straight stretch of a traffic lane."""

    area: BaseGeometry
    flow: complex  # the heading of its traffic
    name: str | None = None
    flow_in_doubt: bool = False  # no alert should rest on this flow


class Waters:
    """A chart on a plane: its own by default. What is costly is worked out at its first use, and kept."""

    def __init__(self, chart: Chart, plane: Plane | None = None) -> None:
        self.chart, self.has_obstacles = chart, chart.has_obstacles
        self.plane = plane or chart.plane
        scheme = [part for part in chart.parts if part.kind is not Kind.OBSTACLE]
        placed = list(zip(scheme, on_plane([part.geometry for part in scheme], self.plane), strict=True))
        self._scheme = {kind: [shape for part, shape in placed if part.kind is kind] for kind in Kind}
        self._areas: dict[Kind | PlaceKind | frozenset[Hazard], BaseGeometry] = {}
        self.lanes = [
            Lane(shape, self._flow(shape, part.direction_deg), part.name, part.flow_in_doubt)
            for part, shape in placed
            if part.kind is Kind.LANE and part.direction_deg is not None and not shape.is_empty
        ]
        shapely.prepare([lane.area for lane in self.lanes])

    def area(self, kind: Kind | PlaceKind) -> BaseGeometry:
        """All the parts or places of one kind as one prepared shape, which may be empty."""
        if kind is Kind.OBSTACLE:
            return self.obstacles()
        if kind not in self._areas:
            places = [place.geometry for place in self.chart.places if place.kind is kind]
            shapes = self._scheme[kind] if isinstance(kind, Kind) else on_plane(places, self.plane)
            self._areas[kind] = shapely.union_all(shapes)
            shapely.prepare(self._areas[kind])
        return self._areas[kind]

    def obstacles(self, hazards: Collection[Hazard] = ALL_HAZARDS) -> BaseGeometry:
        """The obstacles of some hazards as one prepared shape. A detailed coast is simplified outwards."""
        hazard_of = self._charted[1]
        key = frozenset(hazard for hazard in hazards if hazard in self._hazards_present)
        if key not in self._areas:
            self._areas[key] = merged(self._simplified[[hazard in key for hazard in hazard_of]])
            shapely.prepare(self._areas[key])
        return self._areas[key]

    def is_in(self, kind: Kind | PlaceKind, point: complex, within_m: float = 0.0) -> bool:
        """Whether a point is in a part or place of one kind, or within some distance of one."""
        if kind is Kind.OBSTACLE:
            return self.hazard_at(point, within_m) is not None
        if within_m:
            return bool(shapely.dwithin(self.area(kind), shapely.Point(point.real, point.imag), within_m))
        return bool(shapely.contains_xy(self.area(kind), point.real, point.imag))

    def hazard_at(self, point: complex, within_m: float = 0.0) -> Hazard | None:
        """What obstacle a point is in, or within some distance of. This goes by the chart, not the simplified coast."""
        (index, hazard_of), east, north = self._charted, point.real, point.imag
        near = index.query(shapely.box(east - within_m, north - within_m, east + within_m, north + within_m))
        if not len(near):
            return None
        polygons, place = index.geometries[near], shapely.points(east, north)
        met = shapely.dwithin(polygons, place, within_m) if within_m else shapely.contains(polygons, place)
        return min((hazard_of[k] for k in near[met]), key=ALL_HAZARDS.index, default=None)

    def lane_at(self, point: complex, heading: complex) -> Lane | None:
        """The lane that a ship is in. Where lanes overlap, it is the one whose flow is nearest her heading."""
        here = (self.lanes[k] for k in self._lane_index.query(shapely.Point(point.real, point.imag), "intersects"))
        return min(here, key=lambda lane: abs(angle_between(lane.flow, heading)), default=None)

    @cached_property
    def _charted(self) -> tuple[shapely.STRtree, list[Hazard]]:
        """An index of the obstacles' polygons as they are charted, and the hazard of each."""
        parts = [(part.geometry, part.hazard) for part in self.chart.parts if part.hazard]
        shapes = _projected([geometry for geometry, _ in parts], self.plane)  # checking a long coast would take seconds
        polygons, part_of = shapely.get_parts(shapes, return_index=True)
        solid = shapely.area(polygons) > 0
        index = shapely.STRtree(polygons[solid])
        shapely.prepare(index.geometries)
        return index, [parts[k][1] for k in part_of[solid]]

    @cached_property
    def _hazards_present(self) -> set[Hazard]:
        return set(self._charted[1])

    @cached_property
    def _simplified(self) -> Shapes:
        return simplified_outwards(self._charted[0].geometries)

    @cached_property
    def _lane_index(self) -> shapely.STRtree:
        return shapely.STRtree([lane.area for lane in self.lanes])

    def _flow(self, area: BaseGeometry, direction_deg: float) -> complex:
        middle = area.centroid
        return self.plane.heading(*self.plane.lat_lon(complex(middle.x, middle.y)), direction_deg)


def on_plane(geometries: list[BaseGeometry], plane: Plane) -> list[BaseGeometry]:
    """Shapes in longitude and latitude, as valid shapes in metres."""
    return list(shapely.make_valid(_projected(geometries, plane), method="structure", keep_collapsed=False))


def _projected(geometries: list[BaseGeometry], plane: Plane) -> Shapes:
    """Shapes in metres. Where two edges all but touched in degrees, they may now cross."""

    def project(places: Floats) -> Floats:
        return as_pairs(plane.points(places[:, 1], places[:, 0]))

    return shapely.transform(np.array(geometries, object), project)

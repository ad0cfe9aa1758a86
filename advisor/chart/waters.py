"""A chart laid on a local plane, in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Chart, Kind
from advisor.sea.geometry import Floats, angle_between, as_pairs
from advisor.sea.plane import Plane


@dataclass(frozen=True, eq=False)
class Lane:
    area: BaseGeometry
    flow: complex  # the heading of its traffic
    name: str | None = None


class Waters:
    def __init__(self, chart: Chart, plane: Plane | None = None) -> None:
        self.chart = chart
        self.plane = plane or chart.plane
        shapes = on_plane([part.geometry for part in chart.parts], self.plane)
        self._shapes = {kind: [s for s, p in zip(shapes, chart.parts, strict=True) if p.kind is kind] for kind in Kind}
        self._areas: dict[Kind, BaseGeometry] = {}
        self.lanes = [
            Lane(shape, self._flow(shape, part.direction_deg), part.name)
            for shape, part in zip(shapes, chart.parts, strict=True)
            if part.kind is Kind.LANE and part.direction_deg is not None and not shape.is_empty
        ]
        shapely.prepare([lane.area for lane in self.lanes])

    def area(self, kind: Kind) -> BaseGeometry:
        """All the parts of one kind as one prepared shape, which may be empty."""
        if kind not in self._areas:
            self._areas[kind] = shapely.union_all(self._shapes[kind])
            shapely.prepare(self._areas[kind])
        return self._areas[kind]

    def is_in(self, kind: Kind, point: complex) -> bool:
        return bool(shapely.contains_xy(self.area(kind), point.real, point.imag))

    def lane_at(self, point: complex, heading: complex) -> Lane | None:
        """The lane that a ship is in. Where lanes overlap, it is the one whose flow is nearest her heading."""
        here = (self.lanes[k] for k in self._lane_index.query(shapely.Point(point.real, point.imag), "intersects"))
        return min(here, key=lambda lane: abs(angle_between(lane.flow, heading)), default=None)

    @cached_property
    def _lane_index(self) -> shapely.STRtree:
        return shapely.STRtree([lane.area for lane in self.lanes])

    def _flow(self, area: BaseGeometry, direction_deg: float) -> complex:
        middle = area.centroid
        return self.plane.heading(*self.plane.lat_lon(complex(middle.x, middle.y)), direction_deg)


def on_plane(geometries: list[BaseGeometry], plane: Plane) -> list[BaseGeometry]:
    """Shapes in longitude and latitude, as valid shapes in metres."""

    def project(places: Floats) -> Floats:
        return as_pairs(plane.points(places[:, 1], places[:, 0]))

    shapes = shapely.transform(np.array(geometries, object), project)
    return list(shapely.make_valid(shapes, method="structure", keep_collapsed=False))

"""The rules that S-57 and OpenStreetMap share for which charted objects are obstacles, and how large."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import TO_BE_AVOIDED, plane_about
from advisor.chart.pieces import off_plane
from advisor.chart.waters import on_plane

SAFETY_DEPTH_M = 10.0  # the default: shallower water is an obstacle
DANGER_RADIUS_M = 20.0  # round a rock, buoy or pier that is charted as a point or a line: about its charted accuracy
PLACE_RADIUS_M = 500.0  # round an anchorage or harbour that is charted as a point: room for a large ship to swing
NON_DANGEROUS_WRECK_M = 20.0  # the depth that an ECDIS assumes over a wreck charted as not dangerous, with no sounding


class Restriction(NamedTuple):
    """What a chart says of entering an area."""

    prohibited: bool  # entry is prohibited, or the area is to be avoided
    restricted: bool  # entry is restricted
    stated: bool  # any restriction is given at all, such as one on anchoring
    minefield: bool
    safety_zone: bool

    @property
    def bars_entry(self) -> bool:
        """Whether ships must keep out.

        A minefield or safety zone that states no restriction is taken to be closed. One that states some is not: old
        minefields only forbid anchoring, and a port's safety zone may restrict entry to its own main channel.
        """
        if self.prohibited or (self.minefield and self.restricted):
            return True
        return (self.minefield or self.safety_zone) and not self.stated


def prohibited_name(name: str | None) -> str:
    """The name of a prohibited area, which begins with the words that mark it as one."""
    if name and name.lower() != TO_BE_AVOIDED.lower():
        return f"{TO_BE_AVOIDED}: {name}"
    return TO_BE_AVOIDED


def as_areas(shapes: list[BaseGeometry], radius_m: float) -> list[BaseGeometry]:
    """Shapes in degrees, with each point or line widened to the area within a radius of it."""
    areas = np.array(shapes, object)
    if len(thin := np.flatnonzero(shapely.get_dimensions(areas) < 2)):
        plane = plane_about(list(areas[thin]))
        widened = shapely.buffer(on_plane(list(areas[thin]), plane), radius_m, quad_segs=2)
        areas[thin] = [off_plane(area, plane) for area in widened]
    return list(areas)

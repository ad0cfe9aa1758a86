"""Shapes in longitude and latitude: making them valid, and cutting them at the date line or to a box."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from advisor.files.errors import InputError
from advisor.sea.geometry import Floats

Shapes = NDArray[np.object_]  # an array of geometries

MAX_CROSSINGS = 20_000  # of a ring with itself: mending takes memory for each
_MANY_VERTICES = 1000  # snapping more than these to the grid takes long enough to try plain rounding first
_DECIMALS = 7  # of a degree: about a centimetre
_GRID_DEG = 10.0**-_DECIMALS
_GLOBE = shapely.box(-180, -90, 180, 90)


@dataclass(frozen=True)
class Box:
    """A box of longitude and latitude. One whose west is greater than its east lies across the date line."""

    west: float
    south: float
    east: float
    north: float

    def __post_init__(self) -> None:
        if not (abs(self.west) <= 180 and abs(self.east) <= 180 and abs(self.south) <= 90 and abs(self.north) <= 90):
            raise InputError(f"the box {self} is off the globe: give west,south,east,north in degrees")
        if self.south >= self.north or self.west == self.east:
            raise InputError(f"the box {self} holds nothing: give west,south,east,north, with south less than north")

    @classmethod
    def round(cls, shapes: list[BaseGeometry], middle_lon: float) -> "Box":
        """The least box that holds some shapes, which lie about the longitude given."""
        lons, lats = shapely.get_coordinates(shapes).T
        eastings = (lons - middle_lon + 180) % 360
        west, south, east, north = lons[eastings.argmin()], lats.min(), lons[eastings.argmax()], lats.max()
        if west == east:  # a line due north or east still needs a box with something in it
            west, east = max(west - _GRID_DEG, -180), min(east + _GRID_DEG, 180)
        if south == north:
            south, north = max(south - _GRID_DEG, -90), min(north + _GRID_DEG, 90)
        return cls(float(west), float(south), float(east), float(north))

    def __str__(self) -> str:
        return f"{self.west:g},{self.south:g},{self.east:g},{self.north:g}"

    def area(self, margin_deg: float = 0.0) -> BaseGeometry:
        """The box as a shape, with a margin. Across the date line it is in two pieces."""
        east = self.east + (360 if self.east < self.west else 0)
        box = shapely.box(self.west, self.south, east, self.north)
        return split_at_date_line(box.buffer(margin_deg, join_style="mitre") if margin_deg else box)


def edges_of(text: str) -> tuple[float, float, float, float]:
    """West, south, east and north, from the text of a flag or a setting."""
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        raise InputError("give four numbers, west,south,east,north, as in 18.6,54.4,19.2,54.7") from None
    return west, south, east, north


def unwrapped(places: Floats) -> Floats:
    """A line's places with no jump at the date line: each edge goes the short way, past 180 degrees if need be."""
    lons = places[:, 0]
    turns = np.round(np.diff(lons, prepend=lons[:1]) / 360)
    turns[1:][(np.abs(lons[1:]) == 180) & (lons[1:] == -lons[:-1])] = 0  # an edge right round the globe is meant
    return np.column_stack([lons - 360 * turns.cumsum(), places[:, 1]])


def split_at_date_line(shape: BaseGeometry) -> BaseGeometry:
    """A valid shape that may run past 180 degrees, as pieces on either side, the way that RFC 7946 asks."""
    west, _, east, _ = shape.bounds
    if shape.is_empty or (west >= -180 and east <= 180):
        return shape
    pieces = [clipped(translate(shape, turn), _GLOBE) for turn in (-360, 0, 360)]
    return rounded(shapely.union_all(pieces))


def clipped(shape: BaseGeometry, area: BaseGeometry) -> BaseGeometry:
    """What lies of a shape in an area, less any point or edge at which it only touches."""
    if area.covers(shape):
        return shape
    pieces = shapely.get_parts(shape.intersection(area))
    return shapely.union_all(pieces[shapely.get_dimensions(pieces) == shapely.get_dimensions(shape)])


def mended(shape: BaseGeometry) -> BaseGeometry:
    """A valid shape that covers all that the given one does. It is empty if that has no area, or no length."""
    if shape.is_valid:
        return shape
    _refuse_a_scribble(shape)
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def made_valid(shapes: Shapes) -> Shapes:
    """Shapes that a projection or a simplification may have left slightly invalid, made valid again."""
    shapes, invalid = shapes.copy(), ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    return shapes


def merged(areas: Shapes) -> BaseGeometry:
    """The union of areas. It is quick where most lie apart, as islands do."""
    return shapely.disjoint_subset_union_all(areas) if len(areas) else shapely.Polygon()


def _refuse_a_scribble(shape: BaseGeometry) -> None:
    """Refuse a shape that crosses itself too often to be mended, going by a sample of its edges.

    Mending takes memory for each crossing, and vertices out of order make millions.
    """
    places, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    edges = shapely.STRtree(
        np.asarray(shapely.linestrings(np.stack([places[:-1], places[1:]], 1)[ring[:-1] == ring[1:]]))
    )
    stride, crossings = 1 + len(edges) // 500, 0
    for edge in edges.geometries[::stride]:
        if (crossings := crossings + stride * len(edges.query(edge, "crosses"))) > 2 * MAX_CROSSINGS:
            raise InputError("invalid ring: it crosses itself too often to be mended; are its vertices out of order?")


def rounded(shape: BaseGeometry) -> BaseGeometry:
    """A shape with its places rounded to a centimetre, and still valid."""
    if shapely.get_num_coordinates(shape) > _MANY_VERTICES:
        plain = shapely.transform(shape, lambda places: places.round(_DECIMALS))
        if plain.is_valid:
            return plain
    return shapely.set_precision(shapely.set_precision(shape, _GRID_DEG), 0)


def swapped(shape: BaseGeometry) -> BaseGeometry:
    """A shape with its latitudes and longitudes exchanged."""
    return shapely.transform(shape, np.fliplr)

"""Parts of a chart while they are being built in metres on a plane, and their conversion back to degrees."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Hazard, Kind, Part
from advisor.chart.shapes import mended, rounded, split_at_date_line
from advisor.sea.geometry import Floats, Points, as_pairs, as_points, unit
from advisor.sea.plane import Plane

SLIVER_M = 2.0  # half the width of the widest strip that is only the gap between two drawings of one edge
OFF_THE_FLOW_DEG = 20.0  # a ship that follows a side this far off the flow is near the 25 of Rule 10(b)(iii)
SECTORS = 24  # of a roundabout: the flow in each is within 7.5 degrees of the tangent


class Piece(NamedTuple):
    """A part of a chart, in metres on a plane."""

    kind: Kind
    shape: BaseGeometry  # in metres
    name: str | None = None
    flow: complex = 0j  # of a lane
    flow_in_doubt: bool = False
    hazard: Hazard | None = None  # of an obstacle


def points_of(shape: BaseGeometry) -> Points:
    """A shape's vertices, as complex numbers."""
    return as_points(shapely.get_coordinates(shape))


def line_through(points: Points | Sequence[complex]) -> shapely.LineString:
    """The line through some points."""
    return shapely.LineString(as_pairs(np.asarray(points)))


def point_at(point: complex) -> shapely.Point:
    return shapely.Point(point.real, point.imag)


def union_of(pieces: Iterable[Piece]) -> BaseGeometry:
    """The area that some pieces cover."""
    return shapely.union_all([piece.shape for piece in pieces])


def without(area: BaseGeometry, taken: BaseGeometry) -> BaseGeometry:
    """An area less another, without the slivers that are left where two edges nearly agree."""
    with np.errstate(divide="ignore", invalid="ignore"):  # GEOS sets these flags at a spike, and copes
        shrunk = area.difference(taken).buffer(-SLIVER_M, join_style="mitre", mitre_limit=20)
        return shrunk.buffer(SLIVER_M, join_style="mitre", mitre_limit=20).simplify(0.2)


def sectors_of(ring: BaseGeometry, centre: complex) -> Iterator[Piece]:
    """A roundabout's ring cut into lanes, each flowing anticlockwise round the centre."""
    reach_m = 2 * np.abs(points_of(ring) - centre).max()
    for first, second in pairwise(np.exp(2j * np.pi * np.arange(SECTORS + 1) / SECTORS)):
        wedge = shapely.Polygon(as_pairs(centre + reach_m * np.array([0, first, second])))
        yield Piece(Kind.LANE, ring.intersection(wedge), flow=unit(second - first))


def parts_of(pieces: Iterable[Piece], plane: Plane) -> Iterator[Part]:
    """Pieces as parts of a chart, one for each polygon or line."""
    for piece in pieces:
        for shape in shapely.get_parts(piece.shape):
            if (shape.area or piece.kind is Kind.SEPARATION_LINE) and (geometry := off_plane(shape, plane)):
                course = plane.true_course(points_of(shape.centroid)[0], piece.flow) if piece.flow else None
                flow_deg = None if course is None else round(course, 1) % 360
                yield Part(piece.kind, geometry, piece.name, flow_deg, piece.flow_in_doubt, piece.hazard)


def off_plane(shape: BaseGeometry, plane: Plane) -> BaseGeometry:
    """A shape in metres, as a valid shape in longitude and latitude."""

    def unproject(pairs: Floats) -> Floats:
        lats, lons = plane.lats_lons(as_points(pairs))
        return np.column_stack([plane.lon + (lons - plane.lon + 180) % 360 - 180, lats])

    return rounded(split_at_date_line(mended(shapely.transform(shape, unproject))))

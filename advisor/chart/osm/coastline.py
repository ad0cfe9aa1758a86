"""Builds land from OpenStreetMap's coastline, which is drawn with the land on its left."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.osm.marks import Mark, Note, joined
from advisor.chart.pieces import Piece, point_at, points_of
from advisor.sea.units import NM

SHORE_M = 50.0  # half the width of the strip that stands for a coast whose landward side is not known


def land_behind(marks: list[Mark], note: Note) -> list[Piece]:
    """The land that coastlines bound: islands whole, and the mainland as far as a frame a mile round its coast."""
    coasts = joined(marks, directed=True)
    land = [Piece(Kind.OBSTACLE, coast.area, coast.name) for coast in coasts if not coast.area.is_empty]
    mainland = [coast for coast in coasts if coast.area.is_empty]
    if not mainland:
        return land
    lines = [coast.line for coast in mainland]
    frame = shapely.MultiLineString(lines).envelope.buffer(NM, cap_style="square", join_style="mitre").envelope
    ends = [point_at(end) for line in lines for end in points_of(line)[[0, -1]]]
    edges = shapely.union_all([*lines, frame.boundary, *shapely.shortest_line(ends, frame.boundary)])
    ashore, afloat = ([_beside(line, side) for line in lines] for side in (1j, -1j))
    faces = [
        face for face in shapely.get_parts(shapely.polygonize([edges])) if not shapely.contains(face, afloat).any()
    ]
    faces = [face for face in faces if shapely.contains(face, ashore).any()]
    for coast, probe in zip(mainland, ashore, strict=True):
        if shapely.contains(faces, probe).any():
            note("coastline carried straight on from its ends, to close the land a mile beyond them", _first_way(coast))
        else:
            note("coastline broken, so only the shore itself is an obstacle", _first_way(coast))
            land.append(Piece(Kind.OBSTACLE, coast.shape.buffer(SHORE_M, quad_segs=2), coast.name))
    return land + [Piece(Kind.OBSTACLE, face) for face in faces]


def _beside(line: BaseGeometry, side: complex) -> shapely.Point:
    """A point just beside a line's longest edge: to the left for a `side` of 1j, and to the right for -1j."""
    points = points_of(line)
    k = int(np.abs(np.diff(points)).argmax())
    edge = points[k + 1] - points[k]
    return point_at(points[k] + edge / 2 + 0.1 * side * edge / abs(edge))


def _first_way(coast: Mark) -> Mark:
    """A coast with only its first label, for a doubt. It is hundreds of ways, and one is enough to find it by."""
    return Mark(coast.labels[:1], coast.role, coast.shape)

"""Finds areas that no single way encloses: water between several lines, and inshore zones open to the coast."""

from collections.abc import Iterator
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.osm.marks import Mark, Note, of_role
from advisor.chart.osm.tags import Role
from advisor.chart.pieces import Piece, line_through, point_at, points_of
from advisor.sea.geometry import unit
from advisor.sea.units import NM

OVERSHOOT_M = 30.0  # a line that stops this short of another is meant to meet it
LONGEST_CLOSING_LINE_M = 60 * NM  # lines whose landward ends are farther apart belong to different zones
TRIES_PER_LINE = 6  # closing lines tried for each open line, the shortest first: bounds the work in a large extract


def faces_between(lines: list[BaseGeometry]) -> list[shapely.Polygon]:
    """The polygons that some lines enclose between them, with lines that stop just short taken to meet."""
    stubs = [
        line_through([points[0], points[0] + OVERSHOOT_M * unit(points[0] - points[1])])
        for line in shapely.get_parts(lines)
        if not line.is_closed
        for points in (points_of(line), points_of(line)[::-1])
    ]
    return list(shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, *stubs], grid_size=0.001)])))


def inshore_zones(limits: list[Mark], lanes: BaseGeometry, note: Note) -> list[Piece]:
    """The inshore zones among some marks.

    A zone is mostly drawn as two lines from the ends of the scheme to the coast, and is then closed straight.
    """
    marks = of_role(limits, Role.INSHORE)
    zones = [Piece(Kind.INSHORE_ZONE, mark.area, mark.name) for mark in marks if not mark.area.is_empty]
    loose = [mark for mark in marks if mark.area.is_empty]
    boundaries = [mark.outline for mark in limits if mark.role is not Role.INSHORE]
    shortest = sorted(_closing_lines(loose, boundaries), key=lambda choice: choice[1].length)[
        : TRIES_PER_LINE * len(loose)
    ]
    for pair, closing in shortest:
        if all(mark in loose for mark in pair) and (zone := _enclosed(pair, closing, boundaries, lanes)):
            zones.append(Piece(Kind.INSHORE_ZONE, zone, pair[0].name or pair[-1].name))
            for mark in pair:
                note("inshore zone closed by a straight line between its loose ends, in place of the coast", mark)
                loose.remove(mark)
    for mark in loose:
        note("inshore zone not built, as its lines enclose no water beside a scheme", mark)
    return zones


def _closing_lines(
    loose: list[Mark], boundaries: list[BaseGeometry]
) -> Iterator[tuple[tuple[Mark, ...], BaseGeometry]]:
    """The straight lines that might close an inshore zone, each with the open lines that it would close.

    One runs between two lines' landward ends, or between both ends of a line that meets the scheme on its way.
    """
    scheme = shapely.GeometryCollection(boundaries)
    landward = {
        mark: max(points_of(mark.shape)[[0, -1]], key=lambda end: scheme.distance(point_at(end))) for mark in loose
    }
    for first, second in combinations(loose, 2):
        if abs(landward[first] - landward[second]) < LONGEST_CLOSING_LINE_M:
            yield (first, second), line_through([landward[first], landward[second]])
    for mark in loose:
        if (closing := line_through(points_of(mark.shape)[[0, -1]])).length < 0.8 * mark.shape.length:
            yield (mark,), closing


def _enclosed(
    marks: tuple[Mark, ...], closing: BaseGeometry, boundaries: list[BaseGeometry], lanes: BaseGeometry
) -> BaseGeometry | None:
    """The water that some open lines, a closing line and the scheme's boundaries enclose, if it holds no lane."""
    if closing.intersection(lanes).length > OVERSHOOT_M:
        return None
    lines = [mark.shape for mark in marks] + ([closing] if closing.length else [])
    for face in faces_between([*lines, *boundaries]):
        edge = face.exterior.buffer(1)
        bordered = all(line.intersection(edge).length > 0.5 * line.length for line in lines)
        if bordered and face.intersection(lanes).area < 0.01 * face.area:
            return face
    return None

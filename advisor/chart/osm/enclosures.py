"""Areas that no one way encloses: the water between several lines, and inshore zones that are open to the coast."""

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
LONGEST_CLOSING_LINE_M = 60 * NM
TRIES_PER_LINE = 6


def faces_between(lines: list[BaseGeometry]) -> list[shapely.Polygon]:
    stubs = [
        line_through([points[0], points[0] + OVERSHOOT_M * unit(points[0] - points[1])])
        for line in shapely.get_parts(lines)
        if not line.is_closed
        for points in (points_of(line), points_of(line)[::-1])
    ]
    return list(shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, *stubs], grid_size=0.001)])))


def inshore_zones(limits: list[Mark], lanes: BaseGeometry, note: Note) -> list[Piece]:
    """An inshore zone is mostly drawn as two lines, from the ends of the scheme to the coast."""
    marks = of_role(limits, Role.INSHORE)
    zones = [Piece(Kind.INSHORE_ZONE, mark.area, mark.name) for mark in marks if not mark.area.is_empty]
    loose = [mark for mark in marks if mark.area.is_empty]
    walls = [mark.outline for mark in limits if mark.role is not Role.INSHORE]
    shortest = sorted(_closing_lines(loose, walls), key=lambda choice: choice[1].length)[: TRIES_PER_LINE * len(loose)]
    for pair, closing in shortest:
        if all(mark in loose for mark in pair) and (zone := _enclosed(pair, closing, walls, lanes)):
            zones.append(Piece(Kind.INSHORE_ZONE, zone, pair[0].name or pair[-1].name))
            for mark in pair:
                note("inshore zone closed by a straight line between its loose ends, in place of the coast", mark)
                loose.remove(mark)
    for mark in loose:
        note("inshore zone not built, as its lines enclose no water beside a scheme", mark)
    return zones


def _closing_lines(loose: list[Mark], walls: list[BaseGeometry]) -> Iterator[tuple[tuple[Mark, ...], BaseGeometry]]:
    """From one line's landward end to another's; or between both ends of a line that meets the scheme on its way."""
    scheme = shapely.GeometryCollection(walls)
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
    marks: tuple[Mark, ...], closing: BaseGeometry, walls: list[BaseGeometry], lanes: BaseGeometry
) -> BaseGeometry | None:
    if closing.intersection(lanes).length > OVERSHOOT_M:
        return None
    lines = [mark.shape for mark in marks] + ([closing] if closing.length else [])
    for face in faces_between([*lines, *walls]):
        edge = face.exterior.buffer(1)
        bordered = all(line.intersection(edge).length > 0.5 * line.length for line in lines)
        if bordered and face.intersection(lanes).area < 0.01 * face.area:
            return face
    return None

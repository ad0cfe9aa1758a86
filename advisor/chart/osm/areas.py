"""The areas of obstacles, anchorages and harbours, from marks that may be points, open lines or several ways."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dangers import DANGER_RADIUS_M, PLACE_RADIUS_M
from advisor.chart.model import Hazard, PlaceKind
from advisor.chart.osm.marks import Mark, Note, joined, made_of, of_role
from advisor.chart.osm.tags import Role
from advisor.chart.pieces import line_through, point_at, points_of
from advisor.chart.shapes import mended

WIDEST_GAP = 0.1  # of the shorter way's length: two ways whose ends are this near are meant to be one outline


def areas_of(marks: list[Mark], note: Note) -> Iterator[Mark]:
    """Each mark of an area or an object, with the water that it takes up as its shape."""
    for mark in of_role(marks, Role.OBJECT):
        yield _widened(mark) if mark.area.is_empty else replace(mark, shape=mark.area)
    outlines = of_role(marks, Role.AREA)
    yield from (_widened(mark) for mark in outlines if not mark.shape.length)
    for becomes in dict.fromkeys(mark.becomes for mark in outlines):
        yield from _enclosed([mark for mark in outlines if mark.becomes is becomes and mark.shape.length], note)


def _widened(mark: Mark) -> Mark:
    radius_m = PLACE_RADIUS_M if isinstance(mark.becomes, PlaceKind) else DANGER_RADIUS_M
    hazard = Hazard.WRECK if mark.becomes is Hazard.LAND else mark.becomes  # an islet with no outline is a rock
    return replace(mark, shape=mark.shape.buffer(radius_m, quad_segs=2), becomes=hazard)


def _enclosed(outlines: list[Mark], note: Note) -> Iterator[Mark]:
    """What some outlines enclose, whichever way each is drawn. Only a coastline's direction tells its inside."""
    yield from (replace(mark, shape=mark.area) for mark in outlines if not mark.area.is_empty)
    ways = [mark for mark in outlines if mark.area.is_empty]
    index, used = shapely.STRtree([way.shape for way in ways]), set[int]()
    for face in shapely.get_parts(shapely.polygonize(list(index.geometries))):
        if sides := sorted(index.query(face, "covers").tolist()):
            used.update(sides)
            yield made_of([ways[k] for k in sides], face)
    for mark in _chained(joined([way for k, way in enumerate(ways) if k not in used])):
        if area := _closed_straight(mark.shape):
            note("outline not closed, so it is closed by a straight line", mark)
            yield replace(mark, shape=area)
        else:
            note("outline encloses nothing, so only the line itself is taken", mark)
            yield _widened(mark)


def _chained(ways: list[Mark]) -> Iterator[Mark]:
    """Open lines, each carried on by those that begin or end near its own ends."""
    index, left = shapely.STRtree([way.shape for way in ways]), set(range(len(ways)))
    ends = [points_of(way.shape)[[0, -1]] for way in ways]
    while left:
        first = min(left)
        left.remove(first)
        chain, points = [ways[first]], points_of(ways[first].shape)
        for _ in range(2):  # from each end in turn
            while True:
                reach_m, end = WIDEST_GAP * np.abs(np.diff(points)).sum(), points[-1]
                near = left.intersection(index.query(point_at(end), "dwithin", reach_m).tolist())
                gaps = [(abs(ends[k][side] - end), k, side) for k in near for side in (0, 1)]
                gaps = [gap for gap in gaps if gap[0] <= min(reach_m, WIDEST_GAP * ways[gap[1]].shape.length)]
                if not gaps or min(gaps)[0] >= abs(points[0] - end):
                    break
                _, k, side = min(gaps)
                left.remove(k)
                chain.append(ways[k])
                points = np.append(points, points_of(ways[k].shape)[:: -1 if side else 1])
            points = points[::-1]
        yield made_of(chain, line_through(points))


def _closed_straight(line: BaseGeometry) -> BaseGeometry | None:
    """The area between an open line and the straight line between its ends, if it is wider than a mere line."""
    places = shapely.get_coordinates(line)
    area = mended(shapely.Polygon(places)) if len(places) > 2 else shapely.Polygon()
    return area if area.area > DANGER_RADIUS_M * line.length / 10 else None

"""Cuts a corridor into straight stretches of lane, each with one flow."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from advisor.chart.model import Kind
from advisor.chart.osm.lanes.corridors import Corridor
from advisor.chart.pieces import Piece, line_through, point_at, points_of
from advisor.chart.shapes import mended
from advisor.sea.geometry import angle_between, as_pairs, unit

LEAST_BEND_DEG = 3.0  # a smaller bend is within the accuracy of the drawing, and not worth a new flow


def stretches_of(corridor: Corridor) -> Iterator[Piece]:
    """The stretches of a corridor, which is cut across at each bend."""
    if min(len(corridor.port), len(corridor.starboard)) < 2:
        return
    turns = _turning_points(corridor)
    sides = [shapely.simplify(line_through(side), 0.5) for side in (corridor.port, corridor.starboard)]
    port, starboard = (_cut(side, turns) for side in sides)
    for (start, end), left, right in zip(pairwise(turns), port, starboard, strict=True):
        ring = np.concatenate([points_of(left), points_of(right)[::-1]])
        if len(ring) > 2:
            yield Piece(Kind.LANE, mended(shapely.Polygon(as_pairs(ring))), flow=unit(end - start))


def _turning_points(corridor: Corridor) -> list[complex]:
    points = points_of(line_through(corridor.middle).simplify(0.05 * corridor.half_width_m)).tolist()
    while len(points) > 2:
        bends = [abs(angle_between(b - a, c - b)) for a, b, c in zip(points, points[1:], points[2:], strict=False)]
        if min(bends) >= LEAST_BEND_DEG:
            break
        del points[1 + int(np.argmin(bends))]
    return list(points)


def _cut(side: shapely.LineString, turns: list[complex]) -> list[BaseGeometry]:
    """A side in pieces, parted at its corner opposite each bend, or at its nearest point if it has no corner there."""
    corners, cuts = points_of(side), [0.0]
    for bend in turns[1:-1]:
        corner = complex(corners[np.abs(corners - bend).argmin()])
        opposite = corner if abs(corner - bend) < 1.5 * side.distance(point_at(bend)) else bend
        cuts.append(max(cuts[-1], side.project(point_at(opposite))))
    return [substring(side, start, end) for start, end in pairwise([*cuts, side.length])]

"""Fills the gaps left at a lane's corners: outside a sharp bend, or beside a round precautionary area."""

from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.pieces import Piece, points_of, union_of, without
from advisor.sea.geometry import angle_between

LINE_HALF_WIDTH_M = 3.0  # a line is given some width, so that lanes on its two sides do not share a gap
SHARPEST_BEND_DEG = 100.0  # two lanes that differ by more are not one lane going round a bend


def with_corner_gaps(lanes: list[Piece], areas: list[Piece], boundaries: list[BaseGeometry]) -> list[Piece]:
    """The lanes, each grown into the corner gaps beside it.

    Such a gap is enclosed, smaller than the square of its lane's width, and open to that lane and at most the next.
    """
    lanes, barred = list(lanes), union_of(areas)
    index = shapely.STRtree([lane.shape for lane in lanes])
    solid = shapely.union_all([*index.geometries, barred, *shapely.buffer(boundaries, LINE_HALF_WIDTH_M, quad_segs=1)])
    for gap in (shapely.Polygon(ring) for whole in shapely.get_parts(solid) for ring in whole.interiors):
        edge = gap.exterior.buffer(0.5, quad_segs=1)
        open_to = sorted(index.query(edge, "intersects"), key=lambda k: -edge.intersection(lanes[k].shape).area)
        bends = (abs(angle_between(lanes[a].flow, lanes[b].flow)) for a, b in combinations(open_to, 2))
        if 1 <= len(open_to) <= 2 and max(bends, default=0) <= SHARPEST_BEND_DEG:
            lane = lanes[open_to[0]]
            if gap.area / gap.length > LINE_HALF_WIDTH_M and gap.area < _width_m(lane) ** 2:
                others = shapely.union_all([barred, *(lanes[k].shape for k in open_to[1:])])
                grown = lane.shape.union(gap.buffer(LINE_HALF_WIDTH_M, join_style="mitre"))
                lanes[open_to[0]] = lane._replace(shape=without(grown, others).simplify(LINE_HALF_WIDTH_M))
    return lanes


def _width_m(lane: Piece) -> float:
    return float(lane.shape.area / np.ptp((points_of(lane.shape) / lane.flow).real))

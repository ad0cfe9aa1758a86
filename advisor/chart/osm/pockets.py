"""Corners of a lane that its line does not reach: the outside of a sharp bend, or beside a round precautionary area."""

from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.pieces import Piece, points_of, union_of, without
from advisor.sea.geometry import angle_between

WALL_M = 3.0  # half the thickness given to a line, so that lanes on its two sides do not share a pocket
SHARPEST_BEND_DEG = 100.0


def with_pockets(lanes: list[Piece], areas: list[Piece], walls: list[BaseGeometry]) -> list[Piece]:
    """A pocket is enclosed, smaller than the square of its lane's width, and open to that lane and at most the next."""
    lanes, barred = list(lanes), union_of(areas)
    index = shapely.STRtree([lane.shape for lane in lanes])
    solid = shapely.union_all([*index.geometries, barred, *shapely.buffer(walls, WALL_M, quad_segs=1)])
    for pocket in (shapely.Polygon(ring) for whole in shapely.get_parts(solid) for ring in whole.interiors):
        edge = pocket.exterior.buffer(0.5, quad_segs=1)
        open_to = sorted(index.query(edge, "intersects"), key=lambda k: -edge.intersection(lanes[k].shape).area)
        bends = (abs(angle_between(lanes[a].flow, lanes[b].flow)) for a, b in combinations(open_to, 2))
        if 1 <= len(open_to) <= 2 and max(bends, default=0) <= SHARPEST_BEND_DEG:
            lane = lanes[open_to[0]]
            if pocket.area / pocket.length > WALL_M and pocket.area < _width_m(lane) ** 2:
                others = shapely.union_all([barred, *(lanes[k].shape for k in open_to[1:])])
                grown = lane.shape.union(pocket.buffer(WALL_M, join_style="mitre"))
                lanes[open_to[0]] = lane._replace(shape=without(grown, others).simplify(WALL_M))
    return lanes


def _width_m(lane: Piece) -> float:
    return float(lane.shape.area / np.ptp((points_of(lane.shape) / lane.flow).real))

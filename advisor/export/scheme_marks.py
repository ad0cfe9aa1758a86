"""What a sea chart draws for a lane: arrows for its flow, and dashes along its outer limit."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Lane, Waters
from advisor.sea.geometry import as_pairs, as_points
from advisor.sea.units import NM

ARROW_SPACING_M = 2 * NM
ALONG_THE_FLOW = 0.8  # the cosine above which an edge is a lane's side, and not its open end
TOUCHING_M = 40.0


class FlowArrow(NamedTuple):
    middle: complex
    flow: complex
    length_m: float  # the longest that suits the lane there


def flow_arrows(lane: Lane) -> list[FlowArrow]:
    """Evenly spaced along the middle of the lane."""
    corners = as_points(shapely.get_coordinates(lane.area)) / lane.flow
    start, length_m = corners.real.min(), float(np.ptp(corners.real))
    count = max(1, round(length_m / ARROW_SPACING_M))
    arrows = []
    for along in start + (np.arange(count) + 0.5) * length_m / count:
        athwart = lane.flow * (along + 1j * np.array([corners.imag.min(), corners.imag.max()]))
        cuts = shapely.get_parts(lane.area.intersection(shapely.LineString(as_pairs(athwart))))
        if (cut := max(cuts, key=shapely.length, default=None)) and cut.length:
            middle = complex(cut.centroid.x, cut.centroid.y)
            arrows.append(FlowArrow(middle, lane.flow, min(1.2 * cut.length, 0.6 * length_m / count)))
    return arrows


def lane_limits(waters: Waters) -> BaseGeometry:
    """The sides of the lanes that neither a separation zone nor a line already marks."""
    marked = shapely.union(waters.area(Kind.SEPARATION_ZONE), waters.area(Kind.SEPARATION_LINE))
    shapely.prepare(marked)
    sides = []
    for lane in waters.lanes:
        for ring in shapely.get_rings(shapely.get_parts(lane.area)):
            corners = as_points(shapely.get_coordinates(ring))
            edges = np.asarray(shapely.linestrings(as_pairs(np.stack([corners[:-1], corners[1:]], axis=1))))
            steps = np.diff(corners) / lane.flow
            along = np.abs(steps.real) > ALONG_THE_FLOW * np.abs(steps)
            sides += list(edges[along & ~shapely.dwithin(marked, shapely.centroid(edges), TOUCHING_M)])
    return shapely.line_merge(shapely.union_all(sides))

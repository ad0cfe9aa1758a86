"""Flags the stretches of built lanes in which a ship that follows a side would seem to be off the flow."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.osm.lanes.boundaries import Boundaries
from advisor.chart.osm.marks import Mark, Note
from advisor.chart.pieces import OFF_THE_FLOW_DEG, Piece, points_of, union_of
from advisor.sea.geometry import Points, as_pairs, as_points
from advisor.sea.units import CABLE

ACROSS_THE_FLOW_DEG = 50.0  # a limit at a greater angle is the end of a lane, not its side
AT_THE_END_M = 100.0  # so is a limit this near a lane's line, or along a precautionary area
ALONG_THE_EDGE_M = 10.0  # a limit this near a lane is its edge
LEAST_SWING_M = 2 * CABLE  # across the flow: a ship that follows a shorter kink in a limit is not yet askew


def with_bends_flagged(
    lanes: list[Piece], areas: list[Piece], limits: list[Mark], lines: list[Mark], note: Note
) -> Iterator[Piece]:
    """The lanes, with `flow_in_doubt` wherever a side bends or flares well away from the flow.

    A built lane has the one flow of its line there, where an official chart would give several.
    """
    sides = Boundaries.along([mark.outline for mark in limits])
    junctions = union_of(area for area in areas if area.kind is Kind.PRECAUTIONARY_AREA).buffer(AT_THE_END_M)
    open_lines = shapely.MultiLineString([line.line for line in lines if line.area.is_empty])
    shapely.prepare([junctions, open_lines])
    for lane in lanes:
        starts, ends = _sides_off_the_flow(lane, sides, open_lines, junctions)
        if np.abs((ends - starts).imag).sum() <= LEAST_SWING_M:
            yield lane
            continue
        nearest = min(lines or limits, key=lambda line: line.shape.distance(lane.shape.centroid))
        note("flow in doubt in a stretch, as a side of the lane bends away from it", nearest)
        # Her mean course is still off the flow for about as far again as she has followed such a side.
        runs, beyond_m = np.append(starts, ends).real, np.abs(ends - starts).sum()
        yield from _flagged_between(lane, runs.min() - beyond_m, runs.max() + beyond_m)


def _sides_off_the_flow(
    lane: Piece, sides: Boundaries, lines: BaseGeometry, junctions: BaseGeometry
) -> tuple[Points, Points]:
    """The starts and ends of such sides, as metres along the flow + 1j * metres across it."""
    beside = lane.shape.boundary.buffer(ALONG_THE_EDGE_M, quad_segs=1)
    limits = np.array(sides.meeting(beside), object)
    is_end = shapely.dwithin(lines, limits, AT_THE_END_M) | shapely.covers(junctions, limits)
    edges = shapely.get_parts(shapely.intersection(limits[~is_end], beside))
    edges = edges[shapely.length(edges) > 0]
    starts, ends = (as_points(shapely.get_coordinates(shapely.get_point(edges, k))) / lane.flow for k in (0, -1))
    off_deg = np.degrees(np.arctan2(np.abs((ends - starts).imag), np.abs((ends - starts).real)))
    off = (off_deg > OFF_THE_FLOW_DEG) & (off_deg < ACROSS_THE_FLOW_DEG)
    return starts[off], ends[off]


def _flagged_between(lane: Piece, from_m: float, to_m: float) -> Iterator[Piece]:
    """A lane cut square at two distances along its flow, and flagged between them. No stub is cut off."""
    corners = points_of(lane.shape) / lane.flow
    first_m, last_m, width_m = corners.real.min(), corners.real.max(), float(np.ptp(corners.imag))
    from_m = from_m if from_m > first_m + width_m else first_m - 1
    to_m = to_m if to_m < last_m - width_m else last_m + 1
    port, starboard = 1j * (corners.imag.max() + 1), 1j * (corners.imag.min() - 1)
    band = np.array([from_m + port, to_m + port, to_m + starboard, from_m + starboard]) * lane.flow
    doubted = shapely.Polygon(as_pairs(band))
    yield lane._replace(shape=lane.shape.intersection(doubted), flow_in_doubt=True)
    if rest := lane.shape.difference(doubted):
        yield lane._replace(shape=rest)

"""The lanes of a scheme as a network of straight reaches, each with those that its traffic may go on to."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Lane, Waters
from advisor.sea.compiled import Table, kernel, table
from advisor.sea.geometry import ahead_of, angle_between, as_points, starboard_of
from advisor.sea.units import NM

IN_LANE_DEG = 35.0  # farther off the flow than this, a ship in a lane is crossing it or leaving it
SHARPEST_BEND_DEG = 90.0
JOINING_DEG = 60.0  # a ship that heads for the start of a lane within this of its flow may be bound into it
MOST_BRANCHES = 3
LONGEST_GAP_M = 2 * NM  # between two lanes of one way through, where no precautionary area joins them
LONGEST_JUNCTION_M = 10 * NM
GAP_ASKEW_DEG = 25.0  # the way over a gap lies between the two flows, give or take this
CELL_M, MOST_CELLS = 5000.0, 20_000  # of the grid by which reaches are looked up

GATE = table(start=complex, flow=complex, half_width=float)


@dataclass(eq=False)
class Reach:
    """A straight stretch of lane, by its centre line."""

    start: complex
    end: complex
    flow: complex
    half_width: float
    onward: list["Reach"] = field(default_factory=list)  # the straightest way on first

    def offset(self, point: complex) -> float:
        """How far a point is to starboard of the centre line, in metres."""
        return starboard_of(self.flow, point - self.start)

    def adjoins(self, other: "Reach") -> bool:
        return abs(other.start - self.end) <= self.half_width + other.half_width

    def abreast(self, point: complex, offset: float) -> complex:
        return point - 1j * self.flow * offset


class LaneNetwork:
    """Finds the reach that a ship is on, or is heading for."""

    def __init__(self, waters: Waters) -> None:
        self.reaches = [_reach_of(lane) for lane in waters.lanes]
        starts = shapely.STRtree([_point(reach.start) for reach in self.reaches])
        for reach in self.reaches:
            near = starts.query(_point(reach.end), "dwithin", LONGEST_JUNCTION_M)
            reach.onward = _onward(reach, [self.reaches[k] for k in sorted(near)], waters)
        self._areas = [_run_on(*both) for both in zip(waters.lanes, self.reaches, strict=True)]
        shapely.prepare(self._areas)
        self._index, self._near_cell = shapely.STRtree(self._areas), lru_cache(MOST_CELLS)(self._reaches_near)
        self._gates = np.array([(reach.start, reach.flow, reach.half_width) for reach in self.reaches], GATE)

    def followed(self, position: complex, heading: complex) -> Reach | None:
        """The reach that a ship is going along, or has just followed into a junction."""
        along = [
            reach
            for reach, area in self._near_cell(position.real // CELL_M, position.imag // CELL_M)
            if abs(angle_between(reach.flow, heading)) <= IN_LANE_DEG
            and shapely.intersects_xy(area, position.real, position.imag)
        ]
        return max(along, key=lambda reach: ahead_of(reach.flow, heading), default=None)

    def approached(self, position: complex, heading: complex, within_m: float) -> Reach | None:
        """A ship's present course as a reach, if within that distance it leads her into the start of a lane."""
        first, run_m = _first_gate(self._gates, complex(position), complex(heading), float(within_m))
        if first < 0:
            return None
        lane = self.reaches[first]
        return Reach(position, position + heading * run_m, heading, lane.half_width, [lane])

    def _reaches_near(self, east: float, north: float) -> list[tuple[Reach, BaseGeometry]]:
        """The reaches that touch one cell of a grid, each with its area."""
        cell = shapely.box(east * CELL_M, north * CELL_M, (east + 1) * CELL_M, (north + 1) * CELL_M)
        return [(self.reaches[k], self._areas[k]) for k in sorted(self._index.query(cell, "intersects"))]


@kernel
def _first_gate(gates: Table, position: complex, heading: complex, within_m: float) -> tuple[int, float]:
    """The first start of a lane that a course leads into, and the run to it; -1 if there is none so near."""
    first = -1
    for k in range(len(gates)):
        flow, offset = gates[k]["flow"], position - gates[k]["start"]
        if ahead_of(flow, heading) >= math.cos(math.radians(JOINING_DEG)):
            run_m = -ahead_of(flow, offset) / ahead_of(flow, heading)
            if 0 < run_m < within_m and abs(starboard_of(flow, offset + heading * run_m)) < gates[k]["half_width"]:
                first, within_m = k, run_m
    return first, within_m


def _point(point: complex) -> shapely.Point:
    return shapely.points((point.real, point.imag))


def _line(start: complex, end: complex) -> shapely.LineString:
    return shapely.LineString([(start.real, start.imag), (end.real, end.imag)])


def _reach_of(lane: Lane) -> Reach:
    middle, span = complex(lane.area.centroid.x, lane.area.centroid.y), lane.flow * lane.area.length
    axis = lane.area.intersection(_line(middle - span, middle + span))
    corners = as_points(shapely.get_coordinates(axis if axis.length else lane.area)).tolist()
    along = [ahead_of(lane.flow, corner - middle) for corner in corners]
    start, end = middle + lane.flow * min(along), middle + lane.flow * max(along)
    return Reach(start, end, lane.flow, lane.area.area / abs(end - start) / 2)


def _onward(reach: Reach, others: list[Reach], waters: Waters) -> list[Reach]:
    """The lanes that adjoin this one, or failing those the lanes beyond a gap or a junction."""
    ahead = [
        other
        for other in others
        if abs(angle_between(reach.flow, other.flow)) <= SHARPEST_BEND_DEG
        and ahead_of(reach.flow, other.end - reach.end) > 0
        and other is not reach
    ]
    ways_on = [other for other in ahead if reach.adjoins(other)]
    ways_on = ways_on or [other for other in ahead if _is_bridged(reach, other, waters)]
    first = [way for way in ways_on if not any(_leads_into(other, way) for other in ways_on)] or ways_on
    return sorted(first, key=lambda other: _turning(reach, other))[:MOST_BRANCHES]


def _leads_into(reach: Reach, other: Reach) -> bool:
    return reach is not other and abs(other.start - reach.end) < min(reach.half_width, abs(other.start - reach.start))


def _turning(reach: Reach, other: Reach) -> float:
    """The degrees turned in going from one reach to the other."""
    gap = other.start - reach.end
    if reach.adjoins(other):  # of lanes that lie side by side, she takes the one ahead of her
        sidestep = abs(reach.offset(other.start)) / (reach.half_width + other.half_width)
        return abs(angle_between(reach.flow, other.flow)) + 2 * GAP_ASKEW_DEG * sidestep
    return abs(angle_between(reach.flow, gap)) + abs(angle_between(gap, other.flow))


def _is_bridged(reach: Reach, other: Reach, waters: Waters) -> bool:
    if _turning(reach, other) > abs(angle_between(reach.flow, other.flow)) + 2 * GAP_ASKEW_DEG:
        return False
    gap = _line(reach.end, other.start)
    return gap.difference(waters.area(Kind.PRECAUTIONARY_AREA)).length <= LONGEST_GAP_M


def _run_on(lane: Lane, reach: Reach) -> BaseGeometry:
    """The lane, and the water straight on from it as far as the next."""
    gap = ahead_of(reach.flow, reach.onward[0].start - reach.end) if reach.onward else 0.0
    if gap < 1:
        return lane.area
    return lane.area.union(_line(reach.end, reach.end + reach.flow * gap).buffer(reach.half_width, cap_style="flat"))

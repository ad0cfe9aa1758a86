"""The lanes of a scheme as a network of straight reaches, each with those that its traffic may go on to."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.outlines import LANE, Outlines, contains, lay_out
from advisor.chart.waters import Lane, Waters
from advisor.sea.compiled import Table, routine, table
from advisor.sea.geometry import ahead_of, angle_between, as_points, starboard_of
from advisor.sea.units import NM

IN_LANE_DEG = 35.0  # farther off the flow than this, a ship in a lane is crossing it or leaving it
SHARPEST_BEND_DEG = 90.0
JOINING_DEG = 60.0  # a ship that heads for the start of a lane within this of its flow may be bound into it
MOST_BRANCHES = 3
LONGEST_GAP_M = 2 * NM  # between two lanes of one way through, where no precautionary area joins them
LONGEST_JUNCTION_M = 10 * NM
GAP_ASKEW_DEG = 25.0  # the way over a gap lies between the two flows, give or take this

REACH = table(start=complex, end=complex, flow=complex, half_width=float, branches=int, onward=(int, MOST_BRANCHES))


class Reach(NamedTuple):
    """A straight stretch of lane, by its centre line."""

    start: complex
    end: complex
    flow: complex
    half_width: float
    branches: int  # so many of `onward` are the numbers of the reaches that follow, the straightest way on first
    onward: tuple[int, int, int]


class LaneNetwork(NamedTuple):
    """A row of REACH for each lane, and its area, which runs on straight as far as the next lane."""

    reaches: Table
    areas: Outlines


def network_of(waters: Waters) -> LaneNetwork:
    """Link the lanes of a chart."""
    reaches = [_reach_of(lane) for lane in waters.lanes]
    starts, rows, areas = shapely.STRtree([_point(reach.start) for reach in reaches]), [], []
    for lane, reach in zip(waters.lanes, reaches, strict=True):
        near = {reaches[k]: k for k in sorted(starts.query(_point(reach.end), "dwithin", LONGEST_JUNCTION_M))}
        onward = _onward(reach, list(near), waters)
        numbers = [near[each] for each in onward] + [0] * (MOST_BRANCHES - len(onward))
        rows.append(reach._replace(branches=len(onward), onward=(numbers[0], numbers[1], numbers[2])))
        areas.append((LANE, lane.flow, _run_on(lane, reach, onward[0]) if onward else lane.area))
    return LaneNetwork(np.array(rows, REACH), lay_out(areas))


@routine
def reach_in(network: LaneNetwork, number: int) -> Reach:
    row = network.reaches[number]
    onward = row["onward"][0], row["onward"][1], row["onward"][2]
    return Reach(row["start"], row["end"], row["flow"], row["half_width"], row["branches"], onward)


@routine
def offset_in(reach: Reach, point: complex) -> float:
    """How far a point is to starboard of a reach's centre line, in metres."""
    return starboard_of(reach.flow, point - reach.start)


@routine
def adjoins(reach: Reach, following: Reach) -> bool:
    return abs(following.start - reach.end) <= reach.half_width + following.half_width


@routine
def followed(network: LaneNetwork, position: complex, heading: complex) -> int:
    """The number of the reach that a ship is going along, or has just followed into a junction; -1 if none."""
    found, best = -1, math.cos(math.radians(IN_LANE_DEG))
    for k in range(len(network.reaches)):
        along = ahead_of(network.reaches[k]["flow"], heading)
        if along > best and contains(network.areas, network.areas.shapes[k], position):
            found, best = k, along
    return found


@routine
def approached(network: LaneNetwork, position: complex, heading: complex, within_m: float) -> Reach:
    """A ship's present course as a reach. It has a branch if within that distance it leads into the start of a lane."""
    found = Reach(position, position, heading, 0.0, 0, (0, 0, 0))
    for k in range(len(network.reaches)):
        lane = reach_in(network, k)
        if ahead_of(lane.flow, heading) >= math.cos(math.radians(JOINING_DEG)):
            run_m = ahead_of(lane.flow, lane.start - position) / ahead_of(lane.flow, heading)
            end = position + heading * run_m
            if 0 < run_m < within_m and abs(offset_in(lane, end)) < lane.half_width:
                found, within_m = Reach(position, end, heading, lane.half_width, 1, (k, 0, 0)), run_m
    return found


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
    return Reach(start, end, lane.flow, lane.area.area / abs(end - start) / 2, 0, (0, 0, 0))


def _onward(reach: Reach, others: list[Reach], waters: Waters) -> list[Reach]:
    """The lanes that adjoin this one, or failing those the lanes beyond a gap or a junction."""
    ahead = [
        other
        for other in others
        if abs(angle_between(reach.flow, other.flow)) <= SHARPEST_BEND_DEG
        and ahead_of(reach.flow, other.end - reach.end) > 0
    ]
    ways_on = [other for other in ahead if adjoins(reach, other)]
    ways_on = ways_on or [other for other in ahead if _is_bridged(reach, other, waters)]
    first = [way for way in ways_on if not any(_leads_into(other, way) for other in ways_on)] or ways_on
    return sorted(first, key=lambda other: _turning(reach, other))[:MOST_BRANCHES]


def _leads_into(reach: Reach, other: Reach) -> bool:
    return abs(other.start - reach.end) < min(reach.half_width, abs(other.start - reach.start))


def _turning(reach: Reach, other: Reach) -> float:
    """The degrees turned in going from one reach to the other."""
    gap = other.start - reach.end
    if adjoins(reach, other):  # of lanes that lie side by side, she takes the one ahead of her
        sidestep = abs(offset_in(reach, other.start)) / (reach.half_width + other.half_width)
        return abs(angle_between(reach.flow, other.flow)) + 2 * GAP_ASKEW_DEG * sidestep
    return abs(angle_between(reach.flow, gap)) + abs(angle_between(gap, other.flow))


def _is_bridged(reach: Reach, other: Reach, waters: Waters) -> bool:
    if _turning(reach, other) > abs(angle_between(reach.flow, other.flow)) + 2 * GAP_ASKEW_DEG:
        return False
    gap = _line(reach.end, other.start)
    return gap.difference(waters.area(Kind.PRECAUTIONARY_AREA)).length <= LONGEST_GAP_M


def _run_on(lane: Lane, reach: Reach, following: Reach) -> BaseGeometry:
    """The lane, and the water straight on from it as far as the next."""
    gap = ahead_of(reach.flow, following.start - reach.end)
    if gap < 1:
        return lane.area
    return lane.area.union(_line(reach.end, reach.end + reach.flow * gap).buffer(reach.half_width, cap_style="flat"))

"""The lanes as straight reaches, each with the one that its traffic goes on to."""

from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Lane, Waters
from advisor.sea.geometry import ahead_of, angle_between, as_points, starboard_of
from advisor.sea.units import NM

FOLLOWING_DEG = 10.0  # farther off the flow than this, she is joining, leaving or keeping clear, or has missed a bend
SHARPEST_BEND_DEG = 75.0
LONGEST_GAP_M = 2 * NM  # between two lanes of one way through, where no precautionary area joins them
LONGEST_JUNCTION_M = 10 * NM
GAP_ASKEW_DEG = 25.0  # the way over a gap lies between the two flows, give or take this


@dataclass(eq=False)
class Reach:
    """A lane by its centre line."""

    start: complex
    end: complex
    flow: complex
    half_width: float
    onward: "Reach | None" = None

    def offset(self, point: complex) -> float:
        """To starboard of the centre line."""
        return starboard_of(self.flow, point - self.start)

    def adjoins(self, other: "Reach") -> bool:
        return abs(other.start - self.end) <= self.half_width + other.half_width

    def abreast(self, point: complex, offset: float) -> complex:
        return point - 1j * self.flow * offset


class Reaches:
    def __init__(self, waters: Waters) -> None:
        self._all = [_reach_of(lane) for lane in waters.lanes]
        starts = shapely.STRtree([_point(reach.start) for reach in self._all])
        for reach in self._all:
            near = starts.query(_point(reach.end), "dwithin", LONGEST_JUNCTION_M)
            reach.onward = _onward(reach, [self._all[k] for k in sorted(near)], waters)
        self._index = shapely.STRtree([_run_on(*both) for both in zip(waters.lanes, self._all, strict=True)])

    def followed(self, position: complex, heading: complex) -> Reach | None:
        """The reach that a ship is following, or has just followed into a junction."""
        if not self._all:
            return None
        here = (self._all[k] for k in sorted(self._index.query(_point(position), "intersects")))
        following = [reach for reach in here if abs(angle_between(reach.flow, heading)) <= FOLLOWING_DEG]
        return max(following, key=lambda reach: ahead_of(reach.flow, heading), default=None)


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


def _onward(reach: Reach, others: list[Reach], waters: Waters) -> Reach | None:
    """The lane that adjoins this one, or failing that the straightest way on over a gap or a junction."""
    ahead = [
        other
        for other in others
        if abs(angle_between(reach.flow, other.flow)) <= SHARPEST_BEND_DEG
        and ahead_of(reach.flow, other.end - reach.end) > 0
        and other is not reach
    ]
    ways_on = [other for other in ahead if reach.adjoins(other)]
    ways_on = ways_on or [other for other in ahead if _is_bridged(reach, other, waters)]
    return min(ways_on, key=lambda other: _turning(reach, other), default=None)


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
    gap = ahead_of(reach.flow, reach.onward.start - reach.end) if reach.onward else 0.0
    if gap < 1:
        return lane.area
    return lane.area.union(_line(reach.end, reach.end + reach.flow * gap).buffer(reach.half_width, cap_style="flat"))

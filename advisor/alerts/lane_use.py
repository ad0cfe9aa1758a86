"""The ordinary reasons to be off a lane's flow: rounding a bend, joining, leaving, and making for a port."""

from functools import cached_property

import shapely

from advisor.alerts.tracks import line_through
from advisor.chart.model import Hazard, PlaceKind
from advisor.chart.waters import Lane, Waters
from advisor.prediction.forecast import Forecast, FutureKind
from advisor.rules.scheme import SMALL_ANGLE_DEG, follows_a_lane
from advisor.sea.geometry import angle_between
from advisor.sea.units import NM
from ingest.target import Fix

CORNER_RUNS_M, IN_LINE_DEG = [miles * NM for miles in (0.5, -0.5, 1, -1, 1.5, 2)], 15.0
JOINING_DEG = 40.0  # ships that come out from the coast join a lane at up to this angle as a matter of course
PORT_WITHIN_M = 5 * NM  # a course that meets the shore so soon can only be for a port
ACROSS_A_SCHEME_M = 12 * NM  # on a slanting course, from the outer edge of the widest lanes to the opposing one


class LaneUse:
    """Each question is about a ship that is off the flow `flow`, on her present course."""

    def __init__(self, waters: Waters) -> None:
        self._waters = waters

    def cuts_a_corner(self, ship: Forecast) -> bool:
        """Whether she is in line with a lane just ahead or astern, as in rounding a bend or leaving a roundabout."""
        places = (ship.position + ship.course * run_m for run_m in CORNER_RUNS_M)
        in_line = (follows_a_lane(self._waters, place, ship.course, IN_LINE_DEG) for place in places)
        return ship.likeliest.kind is FutureKind.LANE or any(in_line)

    def is_port_traffic(self, ship: Forecast) -> bool:
        """Whether she steers for a harbour, an anchorage or the shore, or straight from one."""
        course = line_through(ship.position - ship.course * PORT_WITHIN_M, ship.position + ship.course * PORT_WITHIN_M)
        ports = self._waters.obstacles([Hazard.LAND]), *map(self._waters.area, PlaceKind)
        return any(port.intersects(course) for port in ports)

    def leaves_by_the_side(self, ship: Forecast, flow: complex) -> bool:
        """Whether she followed the lane in the last few minutes, and has turned away from the opposing traffic."""
        plane = self._waters.plane
        courses = (
            plane.heading(f.lat, f.lon, f.cog_deg) for f in _some(ship) if f.cog_deg is not None and self._lane_of(f)
        )
        came_along = any(abs(angle_between(flow, course)) <= SMALL_ANGLE_DEG for course in courses)
        return came_along and not self._meets_opposing_lane(ship.position, ship.course, flow)

    def joins_by_the_side(self, ship: Forecast, flow: complex) -> bool:
        """Whether she has just come in from outside the scheme, at not much more than a small angle."""
        if abs(angle_between(flow, ship.course)) > JOINING_DEG or all(map(self._lane_of, _some(ship))):
            return False
        return not self._meets_opposing_lane(ship.position, -ship.course, flow)

    def _lane_of(self, fix: Fix) -> Lane | None:
        return self._waters.lane_at(self._waters.plane.point(fix.lat, fix.lon), 1j)

    def _meets_opposing_lane(self, place: complex, direction: complex, flow: complex) -> bool:
        met = self._index.query(line_through(place, place + direction * ACROSS_A_SCHEME_M), "intersects")
        return any(abs(angle_between(self._waters.lanes[k].flow, flow)) > 90 for k in met)

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree([lane.area for lane in self._waters.lanes])


def _some(ship: Forecast) -> tuple[Fix, ...]:
    """About ten of her fixes, from the first."""
    history = ship.target.history
    return history[:: 1 + len(history) // 10]

"""The route of a ship that keeps to her lane: along it, round its bends, and into one of its branches."""

import math

from advisor.prediction.lane_network import Reach
from advisor.sea.geometry import ahead_of, angle_between, starboard_of, unit
from advisor.sea.sailing import wheel_over

MOST_WAYPOINTS = 10
LANE_USED = 0.85  # of its half width: she turns back before the very edge
LEAVING_DEG = 3.0  # at the edge, and heading out by more than this, she means to leave
LEAST_TURN_DEG = 1.0
SHORTEST_LEG_M = 20.0  # straight, between two turns


class _Plot:
    """A route as it is laid off, with room on each leg for the turns at its ends."""

    def __init__(self, position: complex, heading: complex, turn_radius_m: float) -> None:
        self.points, self.heading, self.run_m = [position], heading, 0.0
        self._radius, self._turn_ends_m = turn_radius_m, 0.0

    @property
    def position(self) -> complex:
        return self.points[-1]

    def distance_to(self, point: complex, flow: complex) -> float:
        """The metres to run until she is abreast of a point on a reach."""
        return ahead_of(flow, point - self.position) / max(ahead_of(flow, self.heading), 0.1)

    def turn(self, after_m: float, heading: complex, run_m: float) -> None:
        angle = angle_between(self.heading, heading)
        lead = wheel_over(self._radius, angle)
        leg = max(after_m, self._turn_ends_m + SHORTEST_LEG_M + lead)
        if abs(angle) >= LEAST_TURN_DEG and self.run_m + leg + lead + SHORTEST_LEG_M < run_m:
            self.points.append(self.position + self.heading * leg)
            self.heading, self.run_m, self._turn_ends_m = heading, self.run_m + leg, lead


def lane_route(
    position: complex,
    heading: complex,
    reach: Reach,
    turn_radius_m: float,
    run_m: float,
    branch: int = 0,
    direct: bool = True,
) -> tuple[list[complex], int]:
    """Waypoints for `run_m` of sailing from a reach, and the number of ways on at the first fork that they pass.

    She takes the way numbered `branch` there, and the straightest at any later fork. Over a gap between two lanes
    she goes `direct` from the end of one to the start of the next, or else turns once, where their lines meet.
    """
    plot, branches = _Plot(position, heading, turn_radius_m), 1
    for _ in range(0 if _is_leaving(reach, position, heading) else MOST_WAYPOINTS):  # a roundabout has no last reach
        if len(plot.points) + 4 > MOST_WAYPOINTS or plot.run_m + _keep_in_lane(plot, reach, run_m) >= run_m:
            break
        if not reach.onward:
            break
        onward = reach.onward[0]
        if branches == 1 < len(reach.onward):
            onward, branches = reach.onward[branch], len(reach.onward)
        if not _go_on(plot, reach, onward, run_m, direct):
            break
        reach = onward
    return [*plot.points, plot.position + plot.heading * (run_m - plot.run_m)], branches


def cut_short(points: list[complex], run_m: float) -> list[complex]:
    """The first `run_m` of a route."""
    for k in range(1, len(points)):
        leg = points[k] - points[k - 1]
        if abs(leg) >= run_m:
            return [*points[:k], points[k - 1] + unit(leg) * run_m]
        run_m -= abs(leg)
    return points


def _is_leaving(reach: Reach, position: complex, heading: complex) -> bool:
    offset, angle = reach.offset(position), angle_between(reach.flow, heading)
    return abs(offset) > LANE_USED * reach.half_width and abs(angle) > LEAVING_DEG and offset * angle > 0


def _keep_in_lane(plot: _Plot, reach: Reach, run_m: float) -> float:
    """Bring her back to the flow where she would stray over the side. Gives the distance left to the lane's end."""
    drift = starboard_of(reach.flow, plot.heading)
    if drift:
        to_edge = (math.copysign(LANE_USED * reach.half_width, drift) - reach.offset(plot.position)) / drift
        if max(to_edge, 0.0) < plot.distance_to(reach.end, reach.flow) - reach.half_width:
            plot.turn(to_edge, reach.flow, run_m)
    return plot.distance_to(reach.end, reach.flow)


def _go_on(plot: _Plot, reach: Reach, onward: Reach, run_m: float, direct: bool) -> bool:
    """Take her into the next reach, as far to one side as she was in this one. False if she has missed the turn."""
    to_end, to_start = plot.distance_to(reach.end, reach.flow), plot.distance_to(onward.start, onward.flow)
    end = plot.position + plot.heading * to_end
    share = onward.offset(end) / onward.half_width if reach.adjoins(onward) else reach.offset(end) / reach.half_width
    entry = onward.abreast(onward.start, max(-LANE_USED, min(LANE_USED, share)) * onward.half_width)
    converging = starboard_of(onward.flow, plot.heading)
    to_corner = starboard_of(onward.flow, entry - plot.position) / converging if converging else math.inf
    if direct and to_end > 0 and not reach.adjoins(onward) and ahead_of(reach.flow, entry - end) > reach.half_width:
        plot.turn(to_end, unit(entry - end), run_m)
        plot.turn(plot.distance_to(onward.start, onward.flow), onward.flow, run_m)
    elif to_end - onward.half_width <= to_corner <= to_start + onward.half_width:
        if to_corner < 0:
            return False
        plot.turn(to_corner, onward.flow, run_m)
    elif abs(onward.offset(plot.position + plot.heading * to_start)) <= onward.half_width:
        plot.turn(to_start, onward.flow, run_m)
    elif to_end <= 0:
        return False
    elif reach.adjoins(onward):
        plot.turn(to_end, onward.flow, run_m)
    else:
        return False
    return True

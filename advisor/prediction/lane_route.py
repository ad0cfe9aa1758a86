"""The route of a ship that keeps to her lane: along it, round its bends, and into one of its branches."""

import math
from typing import NamedTuple

from advisor.prediction.lane_network import LaneNetwork, Reach, adjoins, offset_in, reach_in
from advisor.sea.compiled import routine
from advisor.sea.geometry import ahead_of, angle_between, starboard_of, unit
from advisor.sea.sailing import wheel_over

MOST_WAYPOINTS = 10
LANE_USED = 0.85  # of its half width: she turns back before the very edge
LEAVING_DEG = 3.0  # at the edge, and heading out by more than this, she means to leave
LEAST_TURN_DEG = 1.0
SHORTEST_LEG_M = 20.0  # straight, between two turns


class _Plot(NamedTuple):
    """A route as it is laid off, with room on each leg for the turns at its ends."""

    points: list[complex]
    heading: complex
    to_go_m: float
    turn_ends_m: float  # beyond the last point
    turn_radius_m: float


@routine
def _distance_to(plot: _Plot, point: complex, flow: complex) -> float:
    """The metres to run until she is abreast of a point on a reach."""
    return ahead_of(flow, point - plot.points[-1]) / max(ahead_of(flow, plot.heading), 0.1)


@routine
def _turn(plot: _Plot, after_m: float, heading: complex) -> _Plot:
    """Add a corner, unless it is too slight or too late. The old plot shares its points, and is of no more use."""
    angle = angle_between(plot.heading, heading)
    lead = wheel_over(plot.turn_radius_m, angle)
    leg = max(after_m, plot.turn_ends_m + SHORTEST_LEG_M + lead)
    if abs(angle) < LEAST_TURN_DEG or leg + lead + SHORTEST_LEG_M >= plot.to_go_m:
        return plot
    plot.points.append(plot.points[-1] + plot.heading * leg)
    return _Plot(plot.points, heading, plot.to_go_m - leg, lead, plot.turn_radius_m)


@routine
def _is_leaving(reach: Reach, position: complex, heading: complex) -> bool:
    offset, angle = offset_in(reach, position), angle_between(reach.flow, heading)
    return abs(offset) > LANE_USED * reach.half_width and abs(angle) > LEAVING_DEG and offset * angle > 0


@routine
def _keep_in_lane(plot: _Plot, reach: Reach) -> _Plot:
    """Bring her back to the flow where she would stray over the side."""
    drift = starboard_of(reach.flow, plot.heading)
    if drift:
        to_edge = (math.copysign(LANE_USED * reach.half_width, drift) - offset_in(reach, plot.points[-1])) / drift
        if max(to_edge, 0.0) < _distance_to(plot, reach.end, reach.flow) - reach.half_width:
            return _turn(plot, to_edge, reach.flow)
    return plot


@routine
def _go_on(plot: _Plot, reach: Reach, onward: Reach, direct: bool) -> tuple[_Plot, bool]:
    """Take her into the next reach, as far to one side as she was in this one. False if she has missed the turn."""
    to_end, to_start = _distance_to(plot, reach.end, reach.flow), _distance_to(plot, onward.start, onward.flow)
    position, adjoining = plot.points[-1], adjoins(reach, onward)
    end, beside = position + plot.heading * to_end, onward if adjoining else reach
    share = max(-LANE_USED, min(LANE_USED, offset_in(beside, end) / beside.half_width))
    entry = onward.start - 1j * onward.flow * share * onward.half_width
    converging = starboard_of(onward.flow, plot.heading)
    to_corner = starboard_of(onward.flow, entry - position) / converging if converging else math.inf
    if direct and to_end > 0 and not adjoining and ahead_of(reach.flow, entry - end) > reach.half_width:
        plot = _turn(plot, to_end, unit(entry - end))
        after_m, in_time = _distance_to(plot, onward.start, onward.flow), True
    elif to_end - onward.half_width <= to_corner <= to_start + onward.half_width:
        after_m, in_time = to_corner, to_corner >= 0
    elif abs(offset_in(onward, position + plot.heading * to_start)) <= onward.half_width:
        after_m, in_time = to_start, True
    else:
        after_m, in_time = to_end, to_end > 0 and adjoining
    return _turn(plot, after_m, onward.flow) if in_time else plot, in_time


@routine
def lane_route(
    network: LaneNetwork,
    reach: Reach,
    position: complex,
    heading: complex,
    turn_radius_m: float,
    run_m: float,
    branch: int,
    direct: bool,
) -> tuple[list[complex], int]:
    """Waypoints for `run_m` of sailing from a reach, and the number of ways on at the first fork that they pass.

    She takes the way numbered `branch` there, and the straightest at any later fork. Over a gap between two lanes
    she goes `direct` from the end of one to the start of the next, or else turns once, where their lines meet.
    """
    plot, branches, in_lane = _Plot([position], heading, run_m, 0.0, turn_radius_m), 1, True
    for _ in range(0 if _is_leaving(reach, position, heading) else MOST_WAYPOINTS):  # a roundabout has no last reach
        if not in_lane or len(plot.points) + 4 > MOST_WAYPOINTS:
            break
        plot = _keep_in_lane(plot, reach)
        if _distance_to(plot, reach.end, reach.flow) >= plot.to_go_m or not reach.branches:
            break
        onward = reach_in(network, reach.onward[branch if branches == 1 < reach.branches else 0])
        branches = reach.branches if branches == 1 else branches
        plot, in_lane = _go_on(plot, reach, onward, direct)
        reach = onward
    plot.points.append(plot.points[-1] + plot.heading * plot.to_go_m)
    return plot.points, branches


@routine
def cut_short(points: list[complex], run_m: float) -> list[complex]:
    """The first `run_m` of a route."""
    kept = [points[0]]
    for k in range(1, len(points)):
        leg = points[k] - points[k - 1]
        if abs(leg) >= run_m:
            kept.append(points[k - 1] + unit(leg) * run_m)
            break
        kept.append(points[k])
        run_m -= abs(leg)
    return kept

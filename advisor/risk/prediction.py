"""Where a ship is going: along her lane and round its bends if she is following one, and otherwise straight on."""

import math

from advisor.risk.reaches import Reach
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
        """Until she is abreast of a point on a reach."""
        return ahead_of(flow, point - self.position) / max(ahead_of(flow, self.heading), 0.1)

    def turn(self, after_m: float, heading: complex, run_m: float) -> None:
        angle = angle_between(self.heading, heading)
        lead = wheel_over(self._radius, angle)
        leg = max(after_m, self._turn_ends_m + SHORTEST_LEG_M + lead)
        if abs(angle) >= LEAST_TURN_DEG and self.run_m + leg + lead + SHORTEST_LEG_M < run_m:
            self.points.append(self.position + self.heading * leg)
            self.heading, self.run_m, self._turn_ends_m = heading, self.run_m + leg, lead


def predict(
    position: complex, heading: complex, reach: Reach | None, turn_radius_m: float, run_m: float
) -> list[complex]:
    """Waypoints for `run_m` of sailing. `reach` is the one that she is following, if any."""
    plot = _Plot(position, heading, turn_radius_m)
    if reach and _is_leaving(reach, position, heading):
        reach = None
    for _ in range(MOST_WAYPOINTS):  # a roundabout has no last reach
        if not reach or len(plot.points) + 4 > MOST_WAYPOINTS:
            break
        if plot.run_m + _keep_in_lane(plot, reach, run_m) >= run_m:
            break
        reach = _go_on(plot, reach, run_m)
    return [*plot.points, plot.position + plot.heading * (run_m - plot.run_m)]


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


def _go_on(plot: _Plot, reach: Reach, run_m: float) -> Reach | None:
    """Take her into the next reach, as far to one side as she was in this one. None if she has missed the turn."""
    onward = reach.onward
    if onward is None:
        return None
    to_end, to_start = plot.distance_to(reach.end, reach.flow), plot.distance_to(onward.start, onward.flow)
    end = plot.position + plot.heading * to_end
    share = onward.offset(end) / onward.half_width if reach.adjoins(onward) else reach.offset(end) / reach.half_width
    entry = onward.abreast(onward.start, max(-LANE_USED, min(LANE_USED, share)) * onward.half_width)
    converging = starboard_of(onward.flow, plot.heading)
    to_corner = starboard_of(onward.flow, entry - plot.position) / converging if converging else math.inf
    if to_end - onward.half_width <= to_corner <= to_start + onward.half_width:
        if to_corner < 0:
            return None
        plot.turn(to_corner, onward.flow, run_m)
    elif abs(onward.offset(plot.position + plot.heading * to_start)) <= onward.half_width:
        plot.turn(to_start, onward.flow, run_m)
    elif to_end <= 0:
        return None
    elif reach.adjoins(onward):
        plot.turn(to_end, onward.flow, run_m)
    elif ahead_of(reach.flow, entry - end) > reach.half_width:
        plot.turn(to_end, unit(entry - end), run_m)
        plot.turn(plot.distance_to(onward.start, onward.flow), onward.flow, run_m)
    else:
        return None
    return onward

"""How a simulated ship follows her own route: track control, with wheel-over points, allowing for the current."""

import math

from advisor.sea.geometry import ahead_of, angle_between, starboard_of, turned, unit
from advisor.sea.trajectory import Trajectory
from advisor.simulation.hull import Helm, Hull

SIGHT_SETTLING_TIMES = 6.0  # off her track, she aims this many of her settling times ahead, so as not to overshoot
LEAST_SIGHT_S = 90.0
STEEPEST_RETURN_DEG = 20.0  # Rule 10(b)(iii) asks a ship to join a lane at a small angle
SHARPEST_CORNER_DEG = 120.0  # the wheel-over distance of a sharper one would run to miles


class RouteKeeper:
    """A route, and the leg of it that a ship is on."""

    def __init__(self, route: Trajectory, hull: Hull) -> None:
        self._points: list[complex] = route.points.tolist()
        self._speeds: list[float] = route.speeds.tolist()
        self._hull, self._leg = hull, 0
        self._directions = [unit(end - start) for start, end in zip(self._points, self._points[1:], strict=False)]

    @property
    def done(self) -> bool:
        """Whether she has come abeam of her last waypoint."""
        return self._leg >= len(self._directions)

    def course(self) -> complex:
        """The course over the ground that keeps her on her track, or slants back to it."""
        hull, direction = self._hull, self._directions[self._leg]
        off_m = starboard_of(direction, hull.position - self._points[self._leg])
        sight_m = max(LEAST_SIGHT_S, SIGHT_SETTLING_TIMES * hull.settling_s) * hull.speed
        back_deg = math.degrees(math.atan2(-off_m, sight_m))
        return turned(direction, max(-STEEPEST_RETURN_DEG, min(STEEPEST_RETURN_DEG, back_deg)))

    def speed(self) -> float:
        """Through the water. She keeps her revolutions, so a current changes her speed over the ground at each bend."""
        return self._hull.service_speed * self._speeds[self._leg] / self._speeds[0]

    def helm(self) -> Helm:
        """The heading and speed for her route."""
        return Helm(self._hull.heading_to_make(self.course()), self.speed())

    def keep_up(self) -> None:
        """Take the next leg once she is at its wheel-over point."""
        hull = self._hull
        while not self.done:
            direction, lead_m = self._directions[self._leg], 0.0
            if self._leg + 1 < len(self._directions):
                turn_deg = min(abs(angle_between(direction, self._directions[self._leg + 1])), SHARPEST_CORNER_DEG)
                lead_m = hull.turn_radius_m * math.tan(math.radians(turn_deg) / 2) + hull.settling_s * hull.speed
            if ahead_of(direction, self._points[self._leg + 1] - hull.position) > lead_m:
                return
            self._leg += 1

"""Converts between points on the plane and distances along a ship's route, and between genomes and waypoints."""

import math
from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise

import numpy as np

from advisor.planning.waypoints.genome import Detour, Genome, Slowing
from advisor.rules.helm import APPARENT_M
from advisor.sea.sailing import turn_at, wheel_over
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

SNAP_M = 4 * APPARENT_M  # a change of speed this near a turn is ordered at that turn's waypoint


class RouteFrame:
    """A ship's route as a system of coordinates (a Frenet frame): metres along it, and metres to starboard of it."""

    def __init__(self, ship: Ship) -> None:
        self.points: list[complex] = ship.route.points.tolist()
        self.speed, self.radius_m = ship.speed, ship.turn_radius_m
        spans = [end - start for start, end in pairwise(self.points)]
        self.headings: list[complex] = [span / abs(span) if span else ship.heading for span in spans]
        self.waypoints_m = [0.0, *accumulate(map(abs, spans))]  # the distance to each waypoint
        self.length_m = self.waypoints_m[-1]
        self._legs: list[tuple[complex, complex, float, float]] = list(
            zip(self.points, self.headings, self.waypoints_m, map(abs, spans), strict=False)
        )

    def leg_at(self, along_m: float) -> int:
        """The index of the leg that lies at a distance along the route."""
        return bisect_right(self.waypoints_m, along_m, 1, len(self.headings)) - 1

    def heading(self, along_m: float) -> complex:
        """The route's heading at a distance along it."""
        return self.headings[self.leg_at(along_m)]

    def point(self, along_m: float, to_starboard_m: float = 0.0) -> complex:
        """The point on the plane that has these coordinates."""
        start, heading, start_m, _ = self._legs[self.leg_at(along_m)]
        return start + heading * complex(along_m - start_m, -to_starboard_m)

    def locate(self, point: complex) -> tuple[float, float]:
        """How far along the route a point is, and how far to starboard of it."""
        least, found = math.inf, (0.0, 0.0)
        for start, heading, start_m, leg_m in self._legs:
            seen = (point - start) / heading
            along_m = 0.0 if seen.real < 0 else leg_m if seen.real > leg_m else seen.real
            if (distance := abs(seen - along_m)) < least:
                least, found = distance, (start_m + along_m, math.copysign(distance, -seen.imag))
        return found

    def bends(self, from_m: float, to_m: float) -> range:
        """The indices of the route's waypoints that lie between two distances along it."""
        return range(
            bisect_right(self.waypoints_m, from_m), min(bisect_left(self.waypoints_m, to_m), len(self.headings))
        )

    def corners(self, detour: Detour) -> list[complex]:
        """The points at which a detour turns: where it leaves the route, its nodes, and where it rejoins."""
        return [self.point(detour.leave_m), *detour.nodes, self.point(detour.rejoin_m)]

    def decode(self, genome: Genome) -> tuple[list[complex], list[float]]:
        """The waypoints that a genome stands for, and the speed to order at each."""
        points, waypoints_m, done = [], self.waypoints_m, 0
        for detour in genome.detours:
            points += self.points[done : bisect_left(waypoints_m, detour.leave_m)]
            points += self.corners(detour)
            done = bisect_right(waypoints_m, detour.rejoin_m)
        points += self.points[done:]
        return self._slowed(points, genome.slowing) if genome.slowing else (points, [self.speed] * len(points))

    def trajectory(self, genome: Genome) -> Trajectory:
        """The trajectory that a genome stands for."""
        points, speeds = self.decode(genome)
        return Trajectory(np.array(points, complex), np.array(speeds, float))

    def encode(self, points: list[complex]) -> Genome:
        """The genome, with no speed reduction, that comes nearest to some waypoints."""
        detours = []
        leave_m, nodes = 0.0, list[complex]()
        for point in points[1:]:
            along_m, aside_m = self.locate(point)
            if abs(aside_m) > APPARENT_M and along_m < self.length_m:
                nodes.append(point)
                continue
            if along_m > leave_m and (nodes or self.bends(leave_m + SNAP_M, along_m - SNAP_M)):
                detours.append(Detour(leave_m, tuple(nodes), along_m))
            leave_m, nodes = max(leave_m, along_m), []
        if nodes:
            detours.append(Detour(leave_m, tuple(nodes), self.length_m))
        return Genome(tuple(detours))

    def _slowed(self, points: list[complex], slowing: Slowing) -> tuple[list[complex], list[float]]:
        """Put a speed reduction into some waypoints, and give them with the speed to order at each."""
        first = self._waypoint_at(points, slowing.from_m, 1)
        end = self._waypoint_at(points, slowing.to_m, min(first + 1, len(points) - 1))
        speeds = [self.speed] * len(points)
        speeds[first:end] = [self.speed * slowing.step] * (end - first)
        return points, speeds

    def _waypoint_at(self, points: list[complex], run_m: float, no_sooner: int) -> int:
        """The index of the waypoint at a distance along a trajectory. One is inserted, unless a turn is near."""
        for k in range(1, len(points)):
            leg_m = abs(points[k] - points[k - 1])
            if run_m < leg_m:
                if k < no_sooner:
                    return no_sooner
                if k > no_sooner and run_m < self._lead(points, k - 1) + SNAP_M:
                    return k - 1
                run_m = max(run_m, self._lead(points, k - 1) + 3.0)
                if leg_m - run_m >= self._lead(points, k) + SNAP_M:
                    points.insert(k, points[k - 1] + (points[k] - points[k - 1]) * (run_m / leg_m))
                return k
            run_m -= leg_m
        return len(points) - 1

    def _lead(self, points: list[complex], k: int) -> float:
        """How far before waypoint k its turn begins."""
        return wheel_over(self.radius_m, turn_at(points, k))

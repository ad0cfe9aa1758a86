"""Lays a scenario's ships on the plane about the first of them, as a situation for the planner."""

from dataclasses import dataclass, replace

import numpy as np

from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.planning.routing.search import find_route
from advisor.planning.routing.turns import lead_in
from advisor.planning.situation import Settings, Situation
from advisor.rules.scheme import Tolerance, chart_violations
from advisor.scenario.model import ScenarioFile, ShipEntry
from advisor.sea.domain import Domain, domain_of
from advisor.sea.geometry import angle_between
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

SAME_PLACE_M = 10.0  # a waypoint this near the one before it adds nothing
ON_COURSE_DEG = 2.0  # a first leg this near her course is her course


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scenario that has been read and checked, with its chart: what `advisor.plan` takes."""

    name: str
    file: ScenarioFile
    waters: Waters
    doubts: tuple[str, ...] = ()  # warnings: what looks wrong, but does not stop a plan

    def situation(self) -> Situation:
        """The planner's input. This finds a route for each ship that has only a destination."""
        settings = self.file.settings.for_planner()
        return Situation(tuple(self._ship(entry, settings) for entry in self.file.ships), settings)

    def _ship(self, entry: ShipEntry, settings: Settings) -> Ship:
        plane = self.waters.plane
        ship = Ship(
            id=entry.id,
            route=Trajectory.at_speed([plane.point(entry.lat, entry.lon)], 0.0),
            heading=plane.heading(entry.lat, entry.lon, entry.course_deg),
            length_m=entry.length_m,
            domain=self._domain(entry),
            turn_radius_m=entry.turn_radius_m or TURN_RADIUS_IN_LENGTHS * entry.length_m,
            speed_change=entry.speed_change_kn_min * KNOT / 60,
            cooperative=entry.cooperative,
            status=entry.status,
            dangerous_cargo=entry.dangerous_cargo,
            priority=entry.priority,
        )
        if entry.stopped:
            return ship
        if entry.destination:
            destination = plane.point(entry.destination.lat, entry.destination.lon)
            return self._bound_for(ship, destination, entry.speed_kn * KNOT, settings)
        return replace(ship, route=self._given_route(ship, entry, settings))

    def _domain(self, entry: ShipEntry) -> Domain:
        if entry.domain_m:
            return Domain(**entry.domain_m.model_dump())
        return domain_of(entry.length_m, entry.domain_model or self.file.settings.domain_model)

    def _bound_for(self, ship: Ship, destination: complex, speed: float, settings: Settings) -> Ship:
        """The ship with a route found to her destination.

        She holds her course for the decision time, unless only a turn at once keeps her out of a breach.
        """
        outlines, tolerance = outlines_of(self.waters, settings.clearance_m), Tolerance(settings.crossing_tolerance_deg)
        voyage = ship.position, ship.heading, destination, ship.turn_radius_m
        for straight_m in (min(settings.decision_time_s * speed, abs(destination - ship.position) / 4), 0.0):
            found = find_route(*voyage, self.waters, settings, straight_m)
            routed = replace(ship, route=Trajectory.at_speed(found, speed))
            if not chart_violations(routed.track, outlines, tolerance):
                break
        return routed

    def _given_route(self, ship: Ship, entry: ShipEntry, settings: Settings) -> Trajectory:
        """The route that the file gives. If she is not heading for its first waypoint, it begins with her turn."""
        points, speeds = [ship.position], [entry.speed_kn * KNOT]
        for waypoint in entry.route:
            point = self.waters.plane.point(waypoint.lat, waypoint.lon)
            if abs(point - points[-1]) >= SAME_PLACE_M:
                points.append(point)
                speeds.append(waypoint.speed_kn * KNOT if waypoint.speed_kn else speeds[-1])
        if abs(angle_between(ship.heading, points[1] - points[0])) >= ON_COURSE_DEG:
            turns = lead_in(ship.position, ship.heading, points[1], ship.turn_radius_m, settings.max_alteration_deg)
            points[1:1], speeds[1:1] = turns, speeds[:1] * len(turns)
        return Trajectory(np.array(points), np.array(speeds))

"""A scenario laid on the plane about its first ship."""

from dataclasses import dataclass

import numpy as np

from advisor.chart.waters import Waters
from advisor.planning.routing import find_route
from advisor.planning.routing_turns import lead_in
from advisor.planning.situation import Settings, Situation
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
    name: str
    file: ScenarioFile
    waters: Waters
    doubts: tuple[str, ...] = ()  # what looks wrong, but does not stop a plan

    def situation(self) -> Situation:
        """What to ask the planner. This finds a route for each ship that has only a destination."""
        settings = self.file.settings.for_planner()
        return Situation(tuple(self._ship(entry, settings) for entry in self.file.ships), settings)

    def _ship(self, entry: ShipEntry, settings: Settings) -> Ship:
        heading = self.waters.plane.heading(entry.lat, entry.lon, entry.course_deg)
        radius = entry.turn_radius_m or TURN_RADIUS_IN_LENGTHS * entry.length_m
        return Ship(
            id=entry.id,
            route=self._route(entry, heading, radius, settings),
            heading=heading,
            length_m=entry.length_m,
            domain=self._domain(entry),
            turn_radius_m=radius,
            speed_change=entry.speed_change_kn_min * KNOT / 60,
            cooperative=entry.cooperative,
            status=entry.status,
            dangerous_cargo=entry.dangerous_cargo,
            priority=entry.priority,
        )

    def _domain(self, entry: ShipEntry) -> Domain:
        if entry.domain_m:
            return Domain(**entry.domain_m.model_dump())
        return domain_of(entry.length_m, entry.domain_model or self.file.settings.domain_model)

    def _route(self, entry: ShipEntry, heading: complex, radius: float, settings: Settings) -> Trajectory:
        plane, speed = self.waters.plane, entry.speed_kn * KNOT
        start = plane.point(entry.lat, entry.lon)
        if entry.stopped:
            return Trajectory.at_speed([start], 0.0)
        if entry.destination:
            ends = start, heading, plane.point(entry.destination.lat, entry.destination.lon)
            found = find_route(*ends, radius, self.waters, settings, straight_m=settings.decision_time_s * speed)
            return Trajectory.at_speed(found, speed)
        points, speeds = [start], [speed]
        for waypoint in entry.route:
            point = plane.point(waypoint.lat, waypoint.lon)
            if abs(point - points[-1]) >= SAME_PLACE_M:
                points.append(point)
                speeds.append(waypoint.speed_kn * KNOT if waypoint.speed_kn else speeds[-1])
        if abs(angle_between(heading, points[1] - start)) >= ON_COURSE_DEG:
            turns = lead_in(start, heading, points[1], radius, settings.max_alteration_deg)
            points[1:1], speeds[1:1] = turns, [speed] * len(turns)
        return Trajectory(np.array(points), np.array(speeds))

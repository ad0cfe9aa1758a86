"""Ships and charts on the plane, in metres, for the tests of the rules and the planner."""

import numpy as np
import shapely

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.waters import Waters
from advisor.sea.domain import domain_of
from advisor.sea.geometry import as_pairs, as_points, heading_of, unit
from advisor.sea.plane import Plane
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

PLANE = Plane(0.0, 0.0)


def ship(name, *points, speed=6.0, length=100.0, **more):
    more = {"domain": domain_of(length), "turn_radius_m": 3 * length} | more
    return Ship(name, Trajectory.at_speed(points, speed), unit(points[1] - points[0]), length, **more)


def meeting_at(place, name, course_deg, speed=6.0, seconds=1200, **more):
    """A ship on a straight route that is at `place` after `seconds`, half way along it."""
    run = heading_of(course_deg) * speed * seconds
    return ship(name, place - run, place + run, speed=speed, **more)


def part(kind, shape, direction_deg=None):
    def on_earth(pairs):
        lats, lons = PLANE.lats_lons(as_points(pairs))
        return np.stack([lons, lats], axis=-1)

    return Part(kind, shapely.transform(shape, on_earth), direction_deg=direction_deg)


def waters(*parts):
    return Waters(Chart(parts=parts), PLANE)


def island(centre, radius_m):
    return part(Kind.OBSTACLE, shapely.Point(as_pairs(centre)).buffer(radius_m, quad_segs=3))


def scheme(*more, zone_m=400, lane_m=2000):
    """Lanes 20 km long about the origin: northbound to the east, southbound to the west. No zone makes a line."""
    inner, outer = zone_m / 2, zone_m / 2 + lane_m
    if zone_m:
        between = part(Kind.SEPARATION_ZONE, shapely.box(-inner, -10_000, inner, 10_000))
    else:
        between = part(Kind.SEPARATION_LINE, shapely.LineString([(0, -10_000), (0, 10_000)]))
    northbound = part(Kind.LANE, shapely.box(inner, -10_000, outer, 10_000), 0.0)
    southbound = part(Kind.LANE, shapely.box(-outer, -10_000, -inner, 10_000), 180.0)
    return waters(northbound, southbound, between, *more)


def inshore_zone(west, south, east, north):
    return part(Kind.INSHORE_ZONE, shapely.box(west, south, east, north))

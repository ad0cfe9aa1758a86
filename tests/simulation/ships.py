"""Ships on a plane, for the tests of the simulator."""

from advisor.sea.domain import domain_of
from advisor.sea.geometry import heading_of
from advisor.sea.plane import Plane
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

PLANE = Plane(55.0, 3.0)


def ship(name="A", at=0j, course_deg=0, speed_kn=12, length_m=120, run_m=20_000, **more):
    heading = heading_of(course_deg)
    route = Trajectory.at_speed([at, at + heading * run_m], speed_kn * KNOT)
    return Ship(name, route, heading, length_m, domain_of(length_m), 3 * length_m, **more)

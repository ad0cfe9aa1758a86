"""Declares the plan as users get it, in latitudes, longitudes and knots. The docstrings go into its JSON Schema."""

from typing import Self

from pydantic import BaseModel, ConfigDict

from advisor.planning.plan import Passage, Plan, Violation
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT

DEGREE_DIGITS = 7  # a centimetre, so that a short leg keeps its course


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class Position(_Result):
    """WGS 84 degrees."""

    lat: float
    lon: float


class PlannedWaypoint(Position):
    speed_kn: float
    """Ordered as she passes this waypoint."""
    time_s: float
    """When she passes it, from the start of the plan."""
    course_deg: float | None
    """Of the leg that begins here, in degrees true; null at the last waypoint."""


class PlannedShip(_Result):
    id: str
    manoeuvres: bool
    """False: she keeps to her route and speed."""
    way_loss: float
    """The extra distance, as a share of her route's."""
    time_loss: float
    """The extra time, as a share of her route's."""
    route: list[Position]
    """Her undisturbed route, given or found: the waypoints after her position."""
    waypoints: list[PlannedWaypoint]
    """From her position, on her present course, to her destination. A stopped ship has one."""


class PlanViolation(_Result):
    ship: str
    kind: str
    """`domain`, `obstacle` or `rule`."""
    text: str
    time_s: float
    """From the start of the plan."""
    rule: str | None
    """Of the COLREGS, such as `10(c)`."""
    other: str | None
    """The other ship concerned."""
    approach_factor: float | None
    """The scale at which a domain touches the other ship; under 1 she is inside it."""


class PlanResult(_Result):
    """One trajectory for each ship of a scenario."""

    name: str
    acceptable: bool
    """True only when no domain, obstacle or rule is violated."""
    fitness: float
    """The mean over the ships that take advice; a lawful, undisturbed route scores 1."""
    planning_time_s: float
    """All the time spent on the scenario after it and its chart were read."""
    violations: list[PlanViolation]
    ships: list[PlannedShip]

    @classmethod
    def of(cls, name: str, plan: Plan, plane: Plane, planning_time_s: float) -> Self:
        """Convert a plan on the plane to the users' units."""
        return cls(
            name=name,
            acceptable=plan.acceptable,
            fitness=round(plan.fitness, 4),
            planning_time_s=round(planning_time_s, 4),
            violations=[_violation(violation) for violation in plan.violations],
            ships=[_ship(passage, plane) for passage in plan.passages.values()],
        )


def _violation(violation: Violation) -> PlanViolation:
    factor = violation.approach_factor
    rounded = {"time_s": round(violation.time_s, 1), "approach_factor": None if factor is None else round(factor, 3)}
    return PlanViolation(**vars(violation) | rounded)


def _ship(passage: Passage, plane: Plane) -> PlannedShip:
    return PlannedShip(
        id=passage.ship.id,
        manoeuvres=passage.manoeuvres,
        way_loss=round(passage.way_loss, 5),
        time_loss=round(passage.time_loss, 5),
        route=[Position(**_degrees(point, plane)) for point in passage.ship.route.points[1:]],
        waypoints=[_waypoint(passage, k, plane) for k in range(len(passage.trajectory.points))],
    )


def _waypoint(passage: Passage, k: int, plane: Plane) -> PlannedWaypoint:
    points = passage.trajectory.points
    course = plane.true_course(points[k], points[k + 1] - points[k]) if k + 1 < len(points) else None
    return PlannedWaypoint(
        **_degrees(points[k], plane),
        speed_kn=round(passage.trajectory.speeds[k] / KNOT, 3),
        time_s=round(passage.track.waypoint_times[k], 1),
        course_deg=None if course is None else round(course, 1) % 360,
    )


def _degrees(point: complex, plane: Plane) -> dict[str, float]:
    lat, lon = plane.lat_lon(point)
    return {"lat": round(lat, DEGREE_DIGITS), "lon": round(lon, DEGREE_DIGITS)}

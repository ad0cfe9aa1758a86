"""Defines a ship as the rules and the planner know her: her route, her size and what she is doing."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from advisor.sea.domain import Domain
from advisor.sea.sailing import sail
from advisor.sea.track import Motion, Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

TURN_RADIUS_IN_LENGTHS = 3.0  # the radius of her turns, unless she is given her own
SPEED_CHANGE = KNOT / 60  # metres a second, each second: a knot a minute


class Status(StrEnum):
    """What Rule 18 knows of a ship under way."""

    POWER_DRIVEN = "power_driven"
    SAILING = "sailing"
    FISHING = "fishing"
    CONSTRAINED_BY_DRAUGHT = "constrained_by_draught"
    RESTRICTED_MANOEUVRABILITY = "restricted_manoeuvrability"
    NOT_UNDER_COMMAND = "not_under_command"


@dataclass(frozen=True, eq=False)
class Ship:
    """One ship and her undisturbed route, in metres and seconds. Two are equal only if they are the same object."""

    id: str
    route: Trajectory  # where she would go undisturbed; its first leg is on her present course
    heading: complex
    length_m: float
    domain: Domain
    turn_radius_m: float
    speed_change: float = SPEED_CHANGE  # metres a second, each second
    cooperative: bool = True  # False: she holds to her route, changes of speed included
    status: Status = Status.POWER_DRIVEN
    dangerous_cargo: bool = False
    bound_when_stopped: bool = False  # she is under way on a known heading, so the steering rules still hold for her
    priority: int | None = None  # two digits, lower first; None is automatic

    @property
    def position(self) -> complex:
        return complex(self.route.points[0])

    @property
    def speed(self) -> float:
        return float(self.route.speeds[0])

    @property
    def stopped(self) -> bool:
        """Whether she makes no way."""
        return len(self.route.points) < 2 or self.speed <= 0

    @property
    def takes_advice(self) -> bool:
        """Whether a plan may change her course or speed."""
        return self.cooperative and not self.stopped and self.status is not Status.NOT_UNDER_COMMAND

    @cached_property
    def track(self) -> Track:
        """The track that she would sail along her route."""
        return self.sail(self.route)

    def motion_at(self, time_s: float, track: Track | None = None) -> Motion:
        """Her on her route, or on another track. Her bow points off it by as much as it does now, as in a current."""
        position, course, _ = (track or self.track).at(time_s)
        return Motion(position, course * self.heading / self.track.at(0).heading, self.speed)

    def sail(self, trajectory: Trajectory) -> Track:
        """The track that she would sail along any trajectory, with her own turning circle and change of speed."""
        if self.stopped:
            return Track.stopped(self.position, self.heading)
        return Track(*sail(trajectory.points, trajectory.speeds, self.turn_radius_m, self.speed_change))

"""Defines a trajectory: the waypoints that a ship is to follow, and her speed from each."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from advisor.sea.geometry import Floats, Points, angle_between


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Waypoints, and the speed to order at each.

    The first is where she is, with her present speed. A ship that lies stopped has that one alone.
    """

    points: Points
    speeds: Floats

    @classmethod
    def at_speed(cls, points: Iterable[complex], speed: float) -> "Trajectory":
        """A trajectory through some points at one speed."""
        waypoints = np.array(list(points), np.complex128)
        return cls(waypoints, np.full(len(waypoints), float(speed)))

    @property
    def alterations(self) -> list[float]:
        """The turn at each waypoint in degrees, positive to starboard; none at the first and the last."""
        turns = [angle_between(before, after) for before, after in pairwise(np.diff(self.points).tolist())]
        return [0.0, *turns, 0.0][: len(self.points)]

    @property
    def slows(self) -> bool:
        """Whether she ever goes slower than at the start."""
        return bool(self.speeds.min() < self.speeds[0])

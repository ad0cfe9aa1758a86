"""A ship's orders: waypoints, and the speed to order at each."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from advisor.sea.geometry import Floats, Points, angle_between


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The first waypoint is where she is, with her present speed. A ship that lies stopped has that one alone."""

    points: Points
    speeds: Floats

    @classmethod
    def at_speed(cls, points: Iterable[complex], speed: float) -> "Trajectory":
        waypoints = np.array(list(points), np.complex128)
        return cls(waypoints, np.full(len(waypoints), float(speed)))

    @property
    def alterations(self) -> list[float]:
        """The turn at each waypoint in degrees, positive to starboard; none at the first and the last."""
        turns = [angle_between(before, after) for before, after in pairwise(np.diff(self.points).tolist())]
        return [0.0, *turns, 0.0][: len(self.points)]

    @property
    def slows(self) -> bool:
        return bool(self.speeds.min() < self.speeds[0])

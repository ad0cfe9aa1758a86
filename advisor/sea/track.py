"""Defines a track: where a ship is at each moment."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from advisor.sea.compiled import Table
from advisor.sea.geometry import Floats, Points, angle_between, unit
from advisor.sea.sailing import FIX

FOR_EVER_S = 1e7  # how long a stopped ship's track lasts: longer than any passage


class Motion(NamedTuple):
    """A ship's position, heading and speed at one instant."""

    position: complex
    heading: complex
    speed: float

    def relative_bearing_of(self, other: "Motion") -> float:
        """The bearing of another ship from this one's bow, in degrees to starboard, -180 to 180."""
        return angle_between(self.heading, other.position - self.position)


@dataclass(frozen=True, eq=False)
class Track:
    """A ship's motion as two or more fixes, each a time, position, heading and distance run.

    She moves evenly from each fix to the next, and leaves the picture at the last.
    """

    fixes: Table
    waypoint_times: Floats  # when she passes each waypoint of the trajectory that was sailed

    @classmethod
    def through(cls, times: ArrayLike, positions: ArrayLike) -> "Track":
        """A track that goes straight from each position to the next, at the times given."""
        steps = np.diff(np.asarray(positions, np.complex128))
        fixes = np.zeros(len(steps) + 1, FIX)
        fixes["time"], fixes["position"] = times, positions
        fixes["run"][1:] = np.cumsum(np.abs(steps))
        fixes["heading"] = 1j * np.exp(-1j * np.arctan2(steps.real, steps.imag))[[*range(len(steps)), -1]]
        return cls(fixes, fixes["time"].copy())

    @classmethod
    def stopped(cls, position: complex, heading: complex) -> "Track":
        """The track of a ship that stays where she is."""
        return cls(np.array([(0, position, heading, 0), (FOR_EVER_S, position, heading, 0)], FIX), np.zeros(1))

    @property
    def duration_s(self) -> float:
        return float(self.fixes["time"][-1])

    @property
    def length_m(self) -> float:
        return float(self.fixes["run"][-1])

    @property
    def points(self) -> Points:
        return self.fixes["position"]

    def positions(self, times: ArrayLike) -> Points:
        """Her position at each of some times."""
        return np.asarray(np.interp(np.asarray(times, float), self.fixes["time"], self.points), np.complex128)

    def time_at_run(self, run_m: float) -> float:
        """The time at which she has sailed a distance."""
        return float(np.interp(run_m, self.fixes["run"], self.fixes["time"]))

    def at(self, time_s: float) -> Motion:
        """Her motion at a time. Before her first fix and after her last, she is at that fix."""
        k = min(max(int(self.fixes["time"].searchsorted(time_s, "right")), 1), len(self.fixes) - 1)
        (began, start, heading, run), (ended, end, end_heading, end_run) = self.fixes[k - 1 : k + 1].tolist()
        seconds = max(ended - began, 1e-9)
        share = min(max((time_s - began) / seconds, 0.0), 1.0)
        return Motion(
            start + (end - start) * share, unit(heading + (end_heading - heading) * share), (end_run - run) / seconds
        )

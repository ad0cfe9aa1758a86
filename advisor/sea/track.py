"""Where a ship is at each moment."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from advisor.sea.compiled import Table
from advisor.sea.geometry import Floats, Points, angle_between, unit
from advisor.sea.sailing import FIX

FOR_EVER_S = 1e7


class Motion(NamedTuple):
    """A ship at one instant."""

    position: complex
    heading: complex
    speed: float

    def relative_bearing_of(self, other: "Motion") -> float:
        return angle_between(self.heading, other.position - self.position)


@dataclass(frozen=True, eq=False)
class Track:
    """Two or more fixes, timed from now. At the last one she leaves the picture."""

    fixes: Table
    waypoint_times: Floats

    @classmethod
    def through(cls, times: ArrayLike, positions: ArrayLike) -> "Track":
        """A track that was observed, or is simply straight between its points."""
        steps = np.diff(np.asarray(positions, np.complex128))
        fixes = np.zeros(len(steps) + 1, FIX)
        fixes["time"], fixes["position"] = times, positions
        fixes["run"][1:] = np.cumsum(np.abs(steps))
        fixes["heading"] = 1j * np.exp(-1j * np.arctan2(steps.real, steps.imag))[[*range(len(steps)), -1]]
        return cls(fixes, fixes["time"].copy())

    @classmethod
    def stopped(cls, position: complex, heading: complex) -> "Track":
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
        return np.asarray(np.interp(np.asarray(times, float), self.fixes["time"], self.points), np.complex128)

    def time_at_run(self, run_m: float) -> float:
        return float(np.interp(run_m, self.fixes["run"], self.fixes["time"]))

    def at(self, time_s: float) -> Motion:
        """Before her first fix and after her last, she is at that fix."""
        k = min(max(int(self.fixes["time"].searchsorted(time_s, "right")), 1), len(self.fixes) - 1)
        (began, start, heading, run), (ended, end, end_heading, end_run) = self.fixes[k - 1 : k + 1].tolist()
        seconds = max(ended - began, 1e-9)
        share = min(max((time_s - began) / seconds, 0.0), 1.0)
        return Motion(
            start + (end - start) * share, unit(heading + (end_heading - heading) * share), (end_run - run) / seconds
        )

"""The straight pieces of the lines that may limit a lane, and which of them lie abeam of a place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from advisor.chart.pieces import line_through, point_at, points_of
from advisor.sea.geometry import Floats, Points, as_pairs, as_points

PORT, STARBOARD = 1, -1  # the sign of the imaginary part of `offset / heading`
ALONGSIDE = np.cos(np.radians(40))  # a wall at a greater angle to the flow lies across the lane
_CELLS_AT_ONCE = 500_000


def feet(points: Points | complex, starts: Points | complex, ends: Points | complex) -> Points:
    """The nearest points on segments."""
    spans = np.subtract(ends, starts)
    return np.asarray(starts + spans * np.clip((np.subtract(points, starts) / spans).real, 0, 1))


def _segments(starts: Points, ends: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(as_pairs(np.column_stack([starts, ends]))))


class Sight(NamedTuple):
    """For each station on a line, the nearest wall on one side."""

    foot: Points
    start: Points  # of that wall, taken the way that the line runs
    end: Points
    distance: Floats  # infinite where there is none
    abeam: NDArray[np.bool_]  # false where it is only the end of a wall, ahead or astern


@dataclass(frozen=True)
class Walls:
    starts: Points
    ends: Points
    index: shapely.STRtree

    @classmethod
    def along(cls, lines: Sequence[BaseGeometry]) -> "Walls":
        places, line = shapely.get_coordinates(shapely.get_parts(list(lines)), return_index=True)
        points = as_points(places)
        kept = (line[1:] == line[:-1]) & (points[1:] != points[:-1])
        return cls._between(points[:-1][kept], points[1:][kept])

    @classmethod
    def _between(cls, starts: Points, ends: Points) -> "Walls":
        return cls(starts, ends, shapely.STRtree(_segments(starts, ends)))

    def near(self, shape: BaseGeometry, reach_m: float, but_for_crossing: BaseGeometry | None = None) -> "Walls":
        kept = np.setdiff1d(self.index.query(shape, "dwithin", reach_m), self.index.query(but_for_crossing, "crosses"))
        return self._between(self.starts[kept], self.ends[kept])

    def sight(self, stations: Points, headings: Points, side: int, opposing: bool = False) -> Sight:
        """Only walls that run alongside count; or, if `opposing`, only those drawn the opposite way."""
        if not len(self.starts):
            return Sight(stations, stations, stations, np.full(len(stations), np.inf), np.zeros(len(stations), bool))
        batches = np.array_split(np.arange(len(stations)), 1 + len(stations) * len(self.starts) // _CELLS_AT_ONCE)
        found = [self._nearest(stations[k, None], headings[k, None], side, opposing) for k in batches]
        wall, distance = np.concatenate([wall for wall, _ in found]), np.concatenate([far for _, far in found])
        start, end = self.starts[wall], self.ends[wall]
        foot, forward = feet(stations, start, end), ((end - start) / headings).real > 0
        abeam = np.abs(((foot - stations) / headings).imag) >= ALONGSIDE * distance
        return Sight(foot, np.where(forward, start, end), np.where(forward, end, start), distance, abeam)

    def _nearest(
        self, stations: Points, headings: Points, side: int, opposing: bool
    ) -> tuple[NDArray[np.intp], Floats]:
        spans = self.ends - self.starts
        cosines = (spans / np.abs(spans) / headings).real
        offsets = (feet(stations, self.starts, self.ends) - stations) / headings
        distances = np.abs(offsets)
        counts = ((-cosines if opposing else np.abs(cosines)) >= ALONGSIDE) & (side * offsets.imag > 0.3 * distances)
        distances[~counts] = np.inf
        return distances.argmin(axis=1), distances.min(axis=1)

    def meeting(self, shape: BaseGeometry) -> list[BaseGeometry]:
        return list(self.index.geometries[self.index.query(shape, "intersects")])

    def hide(self, stations: Points, seen: Points) -> NDArray[np.bool_]:
        """For each station, whether a wall stands between it and what it looks at."""
        sightlines = _segments(stations, stations + 0.9 * (seen - stations))
        return np.isin(np.arange(len(stations)), self.index.query(sightlines, "intersects")[0])

    def run_against(self, area: BaseGeometry, flow: complex) -> bool:
        """Whether any that is drawn the opposite way enters an area."""
        spans = (self.ends - self.starts)[self.index.query(area, "intersects")]
        return bool(((spans / flow).real < -ALONGSIDE * np.abs(spans)).any())

    def first_across(self, start: complex, end: complex) -> complex | None:
        """Where the straight way from one point to another first meets a wall."""
        way = line_through([start, end])
        met = points_of(way.intersection(shapely.union_all(self.meeting(way))))
        return complex(met[np.abs(met - start).argmin()]) if len(met) else None

    def going_on_from(self, end: complex, heading: complex, side: int, gap_m: float) -> tuple[complex, complex] | None:
        """The wall that takes over where one ends: the nearest, and of those that meet there the innermost."""
        choices = []
        for k in self.index.query(point_at(end), "dwithin", gap_m):
            for first, last in ((self.starts[k], self.ends[k]), (self.ends[k], self.starts[k])):
                foot, turn = complex(feet(end, first, last)), np.angle((last - first) / heading, deg=True)
                if abs(turn) <= 65 and ((last - end) / heading).real > 1 and abs(last - foot) > abs(foot - end) + 1:
                    choices.append(((round(abs(foot - end) / 10), side * turn), (foot, complex(last))))
        return min(choices, key=lambda choice: choice[0])[1] if choices else None

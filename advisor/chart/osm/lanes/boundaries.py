"""An index of the lines that may bound a lane, which finds the nearest one abeam of a place."""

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
ALONGSIDE = np.cos(np.radians(40))  # as a cosine: a boundary at a greater angle to the flow lies across the lane
_CELLS_AT_ONCE = 500_000  # pairs of a station and a segment: bounds the memory of one comparison
LEAST_ASIDE = 0.3  # the sine of the least angle off the bow, about 17 degrees, at which a segment is to one side
SHARPEST_CORNER_DEG = 65.0  # a segment that turns off by more is another line, and does not carry a boundary on


def nearest_points(points: Points | complex, starts: Points | complex, ends: Points | complex) -> Points:
    """For each point, the nearest point on the segment from the matching start to the matching end."""
    spans = np.subtract(ends, starts)
    return np.asarray(starts + spans * np.clip((np.subtract(points, starts) / spans).real, 0, 1))


def _segments(starts: Points, ends: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(as_pairs(np.column_stack([starts, ends]))))


class Sight(NamedTuple):
    """For each station (a point sampled along a lane's line), the nearest boundary on one side."""

    foot: Points
    start: Points  # of that boundary, taken the way that the line runs
    end: Points
    distance: Floats  # infinite where there is none
    abeam: NDArray[np.bool_]  # false where it is only the end of a boundary, ahead or astern


@dataclass(frozen=True)
class Boundaries:
    """The straight segments of some lines, in a spatial index."""

    starts: Points
    ends: Points
    index: shapely.STRtree

    @classmethod
    def along(cls, lines: Sequence[BaseGeometry]) -> "Boundaries":
        """The segments of some lines."""
        places, line = shapely.get_coordinates(shapely.get_parts(list(lines)), return_index=True)
        points = as_points(places)
        kept = (line[1:] == line[:-1]) & (points[1:] != points[:-1])
        return cls._between(points[:-1][kept], points[1:][kept])

    @classmethod
    def _between(cls, starts: Points, ends: Points) -> "Boundaries":
        return cls(starts, ends, shapely.STRtree(_segments(starts, ends)))

    def near(self, shape: BaseGeometry, reach_m: float, but_for_crossing: BaseGeometry | None = None) -> "Boundaries":
        """The segments within reach of a shape, less any that cross a given line."""
        kept = np.setdiff1d(self.index.query(shape, "dwithin", reach_m), self.index.query(but_for_crossing, "crosses"))
        return self._between(self.starts[kept], self.ends[kept])

    def sight(self, stations: Points, headings: Points, side: int, opposing: bool = False) -> Sight:
        """The nearest segment to port or starboard of each station.

        Only those that run alongside its heading count; or, if `opposing`, only those drawn the opposite way.
        """
        if not len(self.starts):
            return Sight(stations, stations, stations, np.full(len(stations), np.inf), np.zeros(len(stations), bool))
        batches = np.array_split(np.arange(len(stations)), 1 + len(stations) * len(self.starts) // _CELLS_AT_ONCE)
        found = [self._nearest(stations[k, None], headings[k, None], side, opposing) for k in batches]
        boundary, distance = (
            np.concatenate([boundary for boundary, _ in found]),
            np.concatenate([far for _, far in found]),
        )
        start, end = self.starts[boundary], self.ends[boundary]
        foot, forward = nearest_points(stations, start, end), ((end - start) / headings).real > 0
        abeam = np.abs(((foot - stations) / headings).imag) >= ALONGSIDE * distance
        return Sight(foot, np.where(forward, start, end), np.where(forward, end, start), distance, abeam)

    def _nearest(
        self, stations: Points, headings: Points, side: int, opposing: bool
    ) -> tuple[NDArray[np.intp], Floats]:
        spans = self.ends - self.starts
        cosines = (spans / np.abs(spans) / headings).real
        offsets = (nearest_points(stations, self.starts, self.ends) - stations) / headings
        distances = np.abs(offsets)
        counts = ((-cosines if opposing else np.abs(cosines)) >= ALONGSIDE) & (
            side * offsets.imag > LEAST_ASIDE * distances
        )
        distances[~counts] = np.inf
        return distances.argmin(axis=1), distances.min(axis=1)

    def meeting(self, shape: BaseGeometry) -> list[BaseGeometry]:
        """The segments that touch a shape."""
        return list(self.index.geometries[self.index.query(shape, "intersects")])

    def block(self, stations: Points, seen: Points) -> NDArray[np.bool_]:
        """For each station, whether a segment lies between it and the point that it looks at."""
        sightlines = _segments(stations, stations + 0.9 * (seen - stations))
        return np.isin(np.arange(len(stations)), self.index.query(sightlines, "intersects")[0])

    def run_against(self, area: BaseGeometry, flow: complex) -> bool:
        """Whether any segment that is drawn against a flow enters an area."""
        spans = (self.ends - self.starts)[self.index.query(area, "intersects")]
        return bool(((spans / flow).real < -ALONGSIDE * np.abs(spans)).any())

    def first_across(self, start: complex, end: complex) -> complex | None:
        """Where the straight way from one point to another first meets a boundary."""
        way = line_through([start, end])
        met = points_of(way.intersection(shapely.union_all(self.meeting(way))))
        return complex(met[np.abs(met - start).argmin()]) if len(met) else None

    def going_on_from(self, end: complex, heading: complex, side: int, gap_m: float) -> tuple[complex, complex] | None:
        """The start and end of the segment that carries a boundary on from where it ends, if any.

        It is the nearest within `gap_m`, and of those that meet there the one nearest the middle of the lane.
        """
        choices = []
        for k in self.index.query(point_at(end), "dwithin", gap_m):
            for first, last in ((self.starts[k], self.ends[k]), (self.ends[k], self.starts[k])):
                foot, turn = complex(nearest_points(end, first, last)), np.angle((last - first) / heading, deg=True)
                if (
                    abs(turn) <= SHARPEST_CORNER_DEG
                    and ((last - end) / heading).real > 1
                    and abs(last - foot) > abs(foot - end) + 1
                ):
                    choices.append(((round(abs(foot - end) / 10), side * turn), (foot, complex(last))))
        return min(choices, key=lambda choice: choice[0])[1] if choices else None

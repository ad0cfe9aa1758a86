"""Finds where a ship's track would first meet land, a shoal, a wreck or an offshore farm."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from advisor.alerts.tracks import line_through
from advisor.chart.model import GROUND, Hazard, Kind
from advisor.chart.waters import Waters

SMALLEST_FARM_M2 = 250_000.0  # a smaller structure is a buoy or a beacon, which ships steer for and pass close
LARGEST_ISLET_M2 = 2_000_000.0  # smaller land seldom has a ferry
CELL_M = 2000.0  # for each square of this size, the distance to the nearest danger is worked out once
CELLS_KEPT = 50_000
WORDS = {
    Hazard.LAND: "land",
    Hazard.SHOAL: "shallow water",
    Hazard.WRECK: "a wreck or rock",
    Hazard.STRUCTURE: "an installation",
}


class Strike(NamedTuple):
    """Where a track meets a danger."""

    run_m: float  # along the track
    place: complex
    hazard: Hazard
    is_shore: bool  # land that is large enough to have a pier


class Dangers:
    """What a ship can run aground on. A shoal in a traffic lane is none: the lane is deep enough for its traffic."""

    def __init__(self, waters: Waters) -> None:
        shapes = {hazard: waters.obstacles([hazard]) for hazard in GROUND}
        if not shapes[Hazard.SHOAL].is_empty:
            shapes[Hazard.SHOAL] = shapes[Hazard.SHOAL].difference(waters.area(Kind.LANE))
        structures = shapely.get_parts(waters.obstacles([Hazard.STRUCTURE]))
        shapes[Hazard.STRUCTURE] = shapely.union_all(structures[shapely.area(structures) >= SMALLEST_FARM_M2])
        self._shapes = {hazard: shape for hazard, shape in shapes.items() if not shape.is_empty}
        self._parts = {hazard: shapely.STRtree(shapely.get_parts(shape)) for hazard, shape in self._shapes.items()}
        shapely.prepare(list(self._shapes.values()))
        self._is_near = lru_cache(CELLS_KEPT)(self._cell_is_near)

    def __bool__(self) -> bool:
        return bool(self._shapes)

    def may_lie_within(self, place: complex, metres: float) -> bool:
        """A quick test, which is false only if no danger lies so near."""
        return self._is_near(round(place.real / CELL_M), round(place.imag / CELL_M), int(metres / CELL_M) + 2)

    def first_on(self, track: list[complex]) -> Strike | None:
        """A danger that she is over already, such as a river that the chart takes for land, does not count."""
        line, start, strikes = line_through(*track), track[0], []
        for hazard, shape in self._shapes.items():
            if shape.intersects(line) and not shapely.contains_xy(shape, start.real, start.imag):
                parts = self._parts[hazard]
                for part in parts.geometries[parts.query(line)]:
                    edge = shapely.clip_by_rect(part, *(line.bounds + np.array([-1, -1, 1, 1]))).boundary
                    is_shore = hazard is Hazard.LAND and part.area > LARGEST_ISLET_M2
                    for east, north in shapely.get_coordinates(shapely.intersection(edge, line)).tolist():
                        run_m = line.project(shapely.Point(east, north))
                        strikes.append(Strike(run_m, complex(east, north), hazard, is_shore))
        return min(strikes, key=lambda strike: strike.run_m, default=None)

    def _cell_is_near(self, east: int, north: int, cells: int) -> bool:
        middle = shapely.Point(east * CELL_M, north * CELL_M)
        return any(shapely.dwithin(shape, middle, cells * CELL_M) for shape in self._shapes.values())

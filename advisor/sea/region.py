"""A wide area that is asked about one point after another, as each ship reports."""

from functools import lru_cache

import shapely
from shapely.geometry.base import BaseGeometry

CELL_M, MOST_CELLS = 4000.0, 20_000


class Region:
    """Remembers which cells of a grid lie wholly inside or outside, as a call to shapely costs ten times a look-up."""

    def __init__(self, shape: BaseGeometry) -> None:
        shapely.prepare(shape)
        self._shape, self._cell = shape, lru_cache(MOST_CELLS)(self._judge_cell)

    def __contains__(self, point: complex) -> bool:
        """Its edge counts as inside."""
        inside = self._cell(point.real // CELL_M, point.imag // CELL_M)
        return bool(shapely.intersects_xy(self._shape, point.real, point.imag)) if inside is None else inside

    def _judge_cell(self, east: float, north: float) -> bool | None:
        cell = shapely.box(east * CELL_M, north * CELL_M, (east + 1) * CELL_M, (north + 1) * CELL_M)
        if cell is None or not self._shape.intersects(cell):  # there is no box round a point that is NaN
            return False
        return self._shape.covers(cell) or None

"""Maps positions anywhere on Earth to one plane, for open water with no chart to centre it on."""

import numpy as np
import structlog
from numpy.typing import ArrayLike

from advisor.sea.geometry import Floats, Points
from advisor.sea.plane import Plane

SHEET_M = 1e8  # between the middles of two sheets on the plane, so that nothing on one comes near another
ORIGIN_STEP_DEG = 5  # a sheet's middle is rounded to this, in latitude and in longitude
NEW_SHEET_M = 1_500_000.0  # within this of its middle, a sheet stretches distances by under 1%
WIDEST_SHEET_M = 3_000_000.0  # and by under 4% within this, as far as unbroken traffic carries it

log = structlog.get_logger()


class Atlas(Plane):
    """Local planes side by side, each begun where a ship is first heard far from all the others.

    Each square degree belongs to one sheet for good, and to that of its neighbours if it can, so that the seams fall
    where there is no traffic. Where they cannot, the log says so: ships on different sheets are never compared.
    """

    def __init__(self) -> None:
        super().__init__(0.0, 0.0)
        object.__setattr__(self, "sheets", [])
        object.__setattr__(self, "_cells", {})

    sheets: list[Plane]
    _cells: dict[tuple[int, int], int]

    def point(self, lat: float, lon: float) -> complex:
        cell = int(lat // 1), int(lon // 1) % 360
        if cell not in self._cells:
            self._cells[cell] = self._sheet_for(cell, lat, lon)
        return self.sheets[self._cells[cell]].point(lat, lon) + SHEET_M * self._cells[cell]

    def points(self, lats: ArrayLike, lons: ArrayLike) -> Points:
        return np.asarray(np.vectorize(self.point, [complex])(lats, lons), np.complex128)

    def lat_lon(self, point: complex) -> tuple[float, float]:
        sheet = round(point.real / SHEET_M)
        return self.sheets[sheet].lat_lon(point - SHEET_M * sheet) if self.sheets else (0.0, 0.0)

    def lats_lons(self, points: Points) -> tuple[Floats, Floats]:
        lats, lons = np.vectorize(self.lat_lon, [float, float])(points)
        return lats, lons

    def heading(self, lat: float, lon: float, course_deg: float) -> complex:
        return self.sheets[round(self.point(lat, lon).real / SHEET_M)].heading(lat, lon, course_deg)

    def _sheet_for(self, cell: tuple[int, int], lat: float, lon: float) -> int:
        """Choose the sheet for a new square degree: a neighbour's if it can, else any near enough, else a new one."""
        around = ((cell[0] + north, (cell[1] + east) % 360) for north in (-1, 0, 1) for east in (-1, 0, 1))
        beside = {self._cells[each] for each in around if each in self._cells}
        reach = [(WIDEST_SHEET_M if k in beside else NEW_SHEET_M) for k in range(len(self.sheets))]
        fits = [k for k, sheet in enumerate(self.sheets) if abs(sheet.point(lat, lon)) < reach[k]]
        chosen = min(fits, key=lambda k: k not in beside, default=len(self.sheets))
        if chosen == len(self.sheets):
            self.sheets.append(Plane(*(ORIGIN_STEP_DEG * round(each / ORIGIN_STEP_DEG) for each in (lat, lon))))
        if beside - {chosen}:
            log.warning(
                "the traffic spans too much of the Earth for one advisor, and ships on either side of a whole degree "
                "near this place are not compared: run one for each region, with --bbox",
                lat=round(lat),
                lon=round(lon),
            )
        return chosen

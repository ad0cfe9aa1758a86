"""Finds, among thousands of ships, the few pairs that are worth assessing one by one.

Every ship's forecast is kept in flat arrays. Compiled code pairs the boxes round their tracks, and gives each such
pair the very scores that `assess` would, so no danger can slip between the two.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from advisor.prediction.forecast import Forecast
from advisor.risk.assess import HULL, KEEPS, hull_of, score_into
from advisor.risk.context import BERTHS_WITHIN_M, FLEET_WITHIN_M, Context, context_of
from advisor.risk.settings import RiskSettings
from advisor.risk.thresholds import KEEPS_ENCOUNTER, thresholds
from advisor.sea.approach import approach_of, stretch_into
from advisor.sea.compiled import Table, kernel, routine
from advisor.sea.domain import Domain
from advisor.sea.future_table import FUTURE
from advisor.sea.geometry import Floats, length
from advisor.sea.sailing import FIX

REACH_M = 1000.0  # beyond either ship's domain and close quarters: farther off than this, no threshold can be met
FILED_FOR_S = 600.0  # a box covers this long after a ship's report, and then the look-ahead
NEAR_M = 3000.0  # how far a ship may stray from her track in keeping clear
BERTHS_APART_M = 300.0  # ships at anchor leave each other more room than this
WEST, SOUTH, EAST, NORTH = range(4)
NO_DOMAIN = Domain(1.0, 1.0, 1.0, 1.0)

Rows = NDArray[np.int64]


class Screen:
    def __init__(self, settings: RiskSettings) -> None:
        self._settings = settings
        self._rows: dict[int, int] = {}  # by key
        self._free: list[int] = []
        self._keys, self._counts = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._hulls, self._boxes = np.zeros(0, HULL), np.zeros((4, 0))
        self._futures, self._fixes = np.zeros((0, 2), FUTURE), np.zeros((0, 8), FIX)

    def file(self, ship: Forecast, advised: bool) -> None:
        """Keep a ship's forecast in place of her last."""
        futures, fixes = ship.tables
        if ship.key not in self._rows or len(futures) > self._futures.shape[1] or len(fixes) > self._fixes.shape[1]:
            self._make_room(ship.key, len(futures), len(fixes))
        row, settings = self._rows[ship.key], self._settings
        self._keys[row], self._counts[row], self._hulls[row] = ship.key, len(futures), hull_of(ship, settings, advised)
        margin_m = max(*ship.domain, settings.close_quarters_m) + REACH_M / 2
        seconds = settings.look_ahead_s + FILED_FOR_S
        _file(self._futures, self._fixes, self._boxes, row, futures, fixes, float(seconds), float(margin_m))

    def forget(self, key: int) -> None:
        if (row := self._rows.pop(key, None)) is not None:
            self._boxes[:, row], self._counts[row] = np.nan, 0
            self._free.append(row)

    def suspects(self, keys: Iterable[int], now: float) -> list[tuple[int, int]]:
        """The pairs, lower key first, in which one of these ships is in any danger. The gravest come first."""
        rows, limits = self._rows_of(keys), thresholds(self._settings)
        found = _suspects(rows, self._boxes, self._hulls, self._counts, self._futures, self._fixes, limits, float(now))
        keys = self._keys
        return [(int(min(keys[a], keys[b])), int(max(keys[a], keys[b]))) for _, a, b in sorted(found, reverse=True)]

    def count_neighbours(self, keys: Iterable[int]) -> None:
        """Count the berthed ships and the boats round each of these ships, which `context` goes by."""
        _count_neighbours(self._rows_of(keys), self._hulls, self._counts)

    def context(self, a: int, b: int, in_company: bool) -> Context:
        return Context(_context(self._hulls, self._rows[a], self._rows[b], in_company))

    def within(self, metres: float, place: complex) -> list[int]:
        """The ships whose last reports put them this near to a place."""
        return sorted(self._keys[(abs(self._hulls["position"] - place) < metres) & (self._counts > 0)].tolist())

    def near(self, key: int) -> list[int]:
        """The other ships that this one could meet if she left her track."""
        rows = _near(self._boxes, self._rows[key], NEAR_M)
        return sorted(self._keys[rows].tolist())

    def lies_with_others(self, key: int, place: complex) -> bool:
        """Whether another ship lies stopped close to this place."""
        return _lies_with_others(self._hulls, self._counts, self._fixes, self._rows.get(key, -1), place)

    def _rows_of(self, keys: Iterable[int]) -> Rows:
        return np.array([self._rows[key] for key in keys if key in self._rows], np.int64)

    def _make_room(self, key: int, futures: int, fixes: int) -> None:
        size = len(self._keys)
        more = 0 if self._free or key in self._rows else max(16, size // 2)
        if more or futures > self._futures.shape[1] or fixes > self._fixes.shape[1]:
            self._keys, self._counts, self._hulls = (
                _grown(each, size + more) for each in (self._keys, self._counts, self._hulls)
            )
            self._futures = _grown(self._futures, size + more, max(futures, self._futures.shape[1]))
            self._fixes = _grown(self._fixes, size + more, max(fixes, self._fixes.shape[1]))
            self._boxes = np.concatenate([self._boxes, np.full((4, more), np.nan)], axis=1)
            self._free += range(size + more - 1, size - 1, -1)
        if key not in self._rows:
            self._rows[key] = self._free.pop()


def _grown(array: Table, *shape: int) -> Table:
    grown = np.zeros(shape, array.dtype)
    grown[tuple(map(slice, array.shape))] = array
    return grown


@kernel
def _file(
    all_futures: Table,
    all_fixes: Table,
    boxes: Floats,
    row: int,
    futures: Table,
    fixes: Table,
    span_s: float,
    by: float,
) -> None:
    west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
    scratch = np.empty(len(fixes) + 2, FIX)
    for k in range(len(fixes)):
        all_fixes[row, k] = fixes[k]
    for k in range(len(futures)):
        future = all_futures[row, k] = futures[k]
        for fix in stretch_into(scratch, fixes[future["first"] : future["end"]], future["reported"], span_s):
            point = fix["position"]
            west, east = min(west, point.real), max(east, point.real)
            south, north = min(south, point.imag), max(north, point.imag)
    boxes[WEST, row], boxes[SOUTH, row], boxes[EAST, row], boxes[NORTH, row] = (
        west - by,
        south - by,
        east + by,
        north + by,
    )


@routine
def _overlapping(boxes: Floats, row: int, by: float) -> Rows:
    west, south, east, north = boxes[WEST, row], boxes[SOUTH, row], boxes[EAST, row], boxes[NORTH, row]
    meets = (boxes[WEST] <= east + by) & (boxes[EAST] >= west - by)
    meets &= (boxes[SOUTH] <= north + by) & (boxes[NORTH] >= south - by)
    meets[row] = False
    return np.flatnonzero(meets)


@kernel
def _near(boxes: Floats, row: int, by: float) -> Rows:
    return _overlapping(boxes, row, by)


@kernel
def _count_neighbours(rows: Rows, hulls: Table, counts: Rows) -> None:
    """Ships at anchor and boats that lie to their nets mark no harbour, and those at berths make no fleet."""
    places = hulls["position"].copy()
    for row in rows:
        berths = boats = 0
        for k in range(len(places)):
            apart = places[k] - places[row]
            if abs(apart.real) < FLEET_WITHIN_M and abs(apart.imag) < FLEET_WITHIN_M and counts[k] and k != row:
                other, range_m = hulls[k], length(apart)
                berths += other["berthed"] and not (other["fishing"] or other["anchored"]) and range_m < BERTHS_WITHIN_M
                boats += other["small"] and (other["fishing"] or not other["berthed"]) and range_m < FLEET_WITHIN_M
        hulls[row]["berths"], hulls[row]["boats"] = berths, boats


@kernel
def _context(hulls: Table, a: int, b: int, in_company: bool) -> int:
    return context_of(hulls[a], hulls[b], in_company)


@kernel
def _lies_with_others(hulls: Table, counts: Rows, fixes: Table, own: int, place: complex) -> bool:
    lies = False
    for row in range(len(hulls)):
        stopped = counts[row] > 0 and row != own and hulls[row]["speed"] == 0
        lies |= stopped and length(fixes[row, 0]["position"] - place) < BERTHS_APART_M
    return lies


@routine
def _come_within(
    metres: float,
    futures_a: Table,
    fixes_a: Table,
    futures_b: Table,
    fixes_b: Table,
    now: float,
    span_s: float,
    scratch: Table,
) -> bool:
    """A quick test, on distance alone, that spares most pairs their scores."""
    for a in futures_a:
        track_a = stretch_into(scratch[0], fixes_a[a["first"] : a["end"]], now, span_s)
        for b in futures_b:
            track_b = stretch_into(scratch[1], fixes_b[b["first"] : b["end"]], now, span_s)
            if approach_of(track_a, NO_DOMAIN, track_b, NO_DOMAIN, 0.0, 0.0).distance_m < metres:
                return True
    return False


@kernel
def _suspects(
    rows: Rows, boxes: Floats, hulls: Table, counts: Rows, futures: Table, fixes: Table, limits: Table, now: float
) -> list[tuple[float, int, int]]:
    found, done = [], np.zeros(len(hulls), np.bool_)
    scores, scratch = np.zeros(KEEPS + 1), np.empty((2, fixes.shape[1] + 2), FIX)
    for a in rows:
        done[a] = True
        for b in _overlapping(boxes, a, 0.0):
            hers, his = futures[a, : counts[a]], futures[b, : counts[b]]
            reach_m = REACH_M + max(hulls[a]["ahead"], hulls[a]["starboard"], hulls[b]["ahead"], hulls[b]["starboard"])
            moving = hulls[a]["speed"] + hulls[b]["speed"] > 0
            if (
                moving
                and not done[b]
                and _come_within(reach_m, hers, fixes[a], his, fixes[b], now, limits[-1]["within_s"], scratch)
            ):
                context = context_of(hulls[a], hulls[b], False)
                score_into(scores, hulls[a], hers, fixes[a], hulls[b], his, fixes[b], limits, context, now, scratch)
                if scores[KEEPS] >= KEEPS_ENCOUNTER:
                    found.append((scores[0] + 10 * scores[1] + 100 * scores[2], a, b))
    return found

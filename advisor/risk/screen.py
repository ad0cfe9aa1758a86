"""Finds, among thousands of ships, the few pairs that deserve a closer look.

Each ship is filed with a sketch of her route and the box that holds it. An R-tree pairs the boxes, and compiled code
runs each pair of sketches against each other. It errs only towards letting a pair through.
"""

from collections.abc import Collection, Iterable

import numpy as np
import shapely
from numpy.typing import NDArray

from advisor.risk.contact import PRESENT_COURSE_S, Contact
from advisor.risk.prediction import MOST_WAYPOINTS, cut_short
from advisor.sea.approach import approach_of
from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.domain import Domain
from advisor.sea.geometry import Floats, length, unit
from advisor.sea.sailing import FIX

SLACK = 1.15  # on a guard, for a sketch's sharp corners and its age
GOOD_FOR_S = 60.0  # a sketch runs on this long past its horizon
TURN_S = 0.01  # at a corner; in no time at all, her heading would be read as swinging all along the next leg
NEAR_M = 2000.0  # how far a ship may stray from her route in keeping clear
BERTHS_APART_M = 300.0  # ships at anchor leave each other more room than this

SKETCH = table(
    mmsi=np.int64,
    time=float,
    speed=float,
    heading=complex,
    horizon=float,
    watched=bool,
    ahead=float,
    astern=float,
    port=float,
    starboard=float,
    count=np.int64,
    points=(complex, MOST_WAYPOINTS),
)


class Screen:
    def __init__(self) -> None:
        self._rows: dict[int, int] = {}  # by MMSI
        self._free: list[int] = []
        self._sketches = np.zeros(0, SKETCH)
        self._boxes = np.empty(0, object)
        self._tree: shapely.STRtree | None = None

    def file(self, contacts: Collection[tuple[Contact, Domain]], now: float) -> None:
        """Sketch these ships afresh, each with her guard."""
        rows, bounds = [], []
        for contact, guard in contacts:
            row = self._row_for(contact.mmsi)
            points = cut_short(contact.waypoints, contact.speed * (contact.horizon_s + GOOD_FOR_S))
            motion = (now, contact.speed, contact.heading, contact.horizon_s, contact.watched)
            padded = points + [0j] * (MOST_WAYPOINTS - len(points))
            self._sketches[row] = (contact.mmsi, *motion, *guard, len(points), padded)
            held_on = contact.position + contact.velocity * (PRESENT_COURSE_S + GOOD_FOR_S)
            rows.append(row)
            bounds.append(_bounds([*points, held_on], SLACK * max(guard)))
        if rows:
            self._boxes[rows], self._tree = shapely.box(*np.transpose(bounds)), None

    def forget(self, mmsi: int) -> None:
        if (row := self._rows.pop(mmsi, None)) is not None:
            self._boxes[row], self._tree = None, None
            self._free.append(row)

    def step_clock(self, seconds: float) -> None:
        self._sketches["time"] += seconds

    def suspects(self, mmsis: Iterable[int], now: float) -> list[tuple[int, int]]:
        """The pairs, lower MMSI first, in which one of these ships may be in danger. The soonest come first."""
        own, other = self._neighbours(mmsis)
        entries_s = _entries_s(self._sketches, own, other, float(now))
        close = np.isfinite(entries_s)
        lower, higher = np.sort(self._sketches["mmsi"][np.stack([own[close], other[close]])], axis=0)
        order = np.lexsort((higher, lower, entries_s[close]))
        return list(dict.fromkeys(zip(lower[order].tolist(), higher[order].tolist(), strict=True)))

    def near(self, mmsis: Iterable[int]) -> list[int]:
        """The other ships whose boxes meet theirs."""
        own, other = self._neighbours(mmsis, NEAR_M)
        return sorted(self._sketches["mmsi"][np.setdiff1d(other, own)].tolist())

    def lies_with_others(self, mmsi: int) -> bool:
        own, other = self._neighbours([mmsi])
        places = self._sketches["points"][:, 0]
        stopped = (self._sketches["speed"][other] == 0) & (own != other)
        return bool(np.any(stopped & (np.abs(places[other] - places[own]) < BERTHS_APART_M)))

    def _neighbours(self, mmsis: Iterable[int], margin_m: float = 0.0) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        rows = np.array([self._rows[mmsi] for mmsi in mmsis if mmsi in self._rows], np.intp)
        if self._tree is None:
            self._tree = shapely.STRtree(self._boxes)
        boxes = self._boxes[rows]
        asked, found = self._tree.query(shapely.buffer(boxes, margin_m, quad_segs=1) if margin_m else boxes)
        return rows[asked], np.ascontiguousarray(found)

    def _row_for(self, mmsi: int) -> int:
        if mmsi not in self._rows:
            if not self._free:
                size, more = len(self._boxes), max(16, len(self._boxes) // 2)
                self._sketches = np.concatenate([self._sketches, np.zeros(more, SKETCH)])
                self._boxes = np.concatenate([self._boxes, np.empty(more, object)])
                self._free = list(range(size + more - 1, size - 1, -1))
            self._rows[mmsi] = self._free.pop()
        return self._rows[mmsi]


def _bounds(points: list[complex], margin_m: float) -> tuple[float, float, float, float]:
    easts, norths = [point.real for point in points], [point.imag for point in points]
    return min(easts) - margin_m, min(norths) - margin_m, max(easts) + margin_m, max(norths) + margin_m


@routine
def _add_leg(
    fixes: Table, count: int, start: complex, heading: complex, speed: float, began: float, ends: float
) -> int:
    for k, time in enumerate((began, ends)):
        fix = fixes[count + k]
        fix["time"], fix["position"], fix["heading"] = time, start + heading * speed * (time - began), heading
    return count + 2


@routine
def _lay_off(fixes: Table, sketch: Record, now: float, seconds: float, holds_on: bool) -> Table:
    """Her track for some seconds from now."""
    points, speed, heading = sketch["points"], sketch["speed"], sketch["heading"]
    start, began, count = points[0], sketch["time"] - now, 0
    for k in range(1, 1 if holds_on else sketch["count"] - 1):
        ends = began + length(points[k] - start) / speed
        if ends + TURN_S >= seconds:
            break
        if ends > 0:
            count = _add_leg(fixes, count, start - heading * speed * min(began, 0), heading, speed, max(began, 0), ends)
        start, began, heading = points[k], ends + TURN_S, unit(points[k + 1] - points[k])
    count = _add_leg(fixes, count, start - heading * speed * min(began, 0), heading, speed, max(began, 0), seconds)
    return fixes[:count]


@routine
def _guard(sketch: Record) -> Domain:
    return Domain(sketch["ahead"], sketch["astern"], sketch["port"], sketch["starboard"])


@kernel
def _entries_s(sketches: Table, own: NDArray[np.intp], other: NDArray[np.intp], now: float) -> Floats:
    """When each pair first comes within a guard; infinite if not within their horizon."""
    entries_s = np.full(len(own), np.inf)
    fixes_a, fixes_b = np.empty(2 * MOST_WAYPOINTS, FIX), np.empty(2 * MOST_WAYPOINTS, FIX)
    for k in range(len(own)):
        a, b = sketches[own[k]], sketches[other[k]]
        if own[k] == other[k] or not (a["watched"] or b["watched"]) or a["speed"] + b["speed"] == 0:
            continue
        for a_holds_on in range(1 + (a["count"] > 2)):
            for b_holds_on in range(1 + (b["count"] > 2)):
                seconds = PRESENT_COURSE_S if a_holds_on or b_holds_on else min(a["horizon"], b["horizon"])
                track_a = _lay_off(fixes_a, a, now, seconds, a_holds_on > 0)
                track_b = _lay_off(fixes_b, b, now, seconds, b_holds_on > 0)
                closest = approach_of(track_a, _guard(a), track_b, _guard(b), SLACK, SLACK)
                entries_s[k] = min(entries_s[k], closest.entry_s)
    return entries_s

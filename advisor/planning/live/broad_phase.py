"""The broad phase of live planning: boxes round each stretch of a track show which ships a trajectory cannot meet."""

import math

from advisor.planning.live.problem import HORIZON_S
from advisor.sea.compiled import Record, Table, routine, table

SLOTS = 20  # a track has a box for each of this many equal times, up to the horizon
BOX = table(west=float, south=float, east=float, north=float)


@routine
def clear_boxes(boxes: Table) -> None:
    for box in boxes:
        box["west"], box["south"], box["east"], box["north"] = math.inf, math.inf, -math.inf, -math.inf


@routine
def _take_in(box: Record, point: complex) -> None:
    box["west"], box["east"] = min(box["west"], point.real), max(box["east"], point.real)
    box["south"], box["north"] = min(box["south"], point.imag), max(box["north"], point.imag)


@routine
def cover(boxes: Table, fixes: Table) -> None:
    """Widen the boxes to hold a track that starts at time 0."""
    slot = 0
    _take_in(boxes[0], fixes[0]["position"])
    for k in range(1, len(fixes)):
        before, after = fixes[k - 1], fixes[k]
        while slot + 1 < SLOTS and after["time"] > (slot + 1) * HORIZON_S / SLOTS:
            share = ((slot + 1) * HORIZON_S / SLOTS - before["time"]) / (after["time"] - before["time"])
            between = before["position"] + (after["position"] - before["position"]) * share
            _take_in(boxes[slot], between)
            slot += 1
            _take_in(boxes[slot], between)
        _take_in(boxes[slot], after["position"])


@routine
def may_come_within(metres: float, first: Table, second: Table) -> bool:
    """Whether two ships with these boxes can be so near at the same time."""
    for slot in range(SLOTS):
        a, b = first[slot], second[slot]
        east = max(a["west"] - b["east"], b["west"] - a["east"], 0.0)
        north = max(a["south"] - b["north"], b["south"] - a["north"], 0.0)
        if east * east + north * north < metres * metres:
            return True
    return False

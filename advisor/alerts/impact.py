"""The signs of an impact in one ship's reports: a jolt, or silence, just as another ship's hull meets hers.

Launches, pilot boats and ferries stop hard beside other ships all day, and often give no size. So a sign from a craft
that is not known to be large proves little alone.
"""

import math
from enum import IntEnum
from itertools import pairwise
from statistics import median_low

from advisor.alerts.excuses import is_ferry, is_fishing_vessel, is_working_craft
from advisor.alerts.hulls import Hull, least_gap_m
from advisor.alerts.tracks import held_her_speed, velocity_of
from advisor.prediction.particulars import LARGEST_BOAT_M, is_boat, is_merchant_ship
from advisor.sea.geometry import ahead_of, unit
from advisor.sea.units import KNOT
from ingest.reckoning import degrees_apart
from ingest.target import Fix, Target
from ingest.track import MAKING_WAY_KN, SLOWEST_INTERVAL_S

FIX_ERROR_M = 25.0  # of two satellite fixes together, with a second's error in their times
FRESH_S = 31.0  # a fix no older than this places a hull to within that error
SHOWN_S = 90.0  # an impact shows in a ship's motion within this long
SLOWEST_IMPACT_KN, BOARDING_KN = 2.0, 5.0  # closing speeds under which ships, and boats, only go alongside
JOLT_KN = 2.5  # a smaller change of speed may be the sea's doing
ENGINE_KN_M_S = 8.0  # over her length in metres, the most knots that a ship gains or loses in a second by herself
SLEWED_DEG, HARDEST_TURN_DEG_S = 30.0, 3.0  # no ship's rudder turns her so far so fast
OVERDUE_INTERVALS, SILENT_S = 2.5, 60.0  # she is overdue after so many of her usual intervals, and silent after both
YACHT_TYPES = (36, 37)  # of ITU-R M.1371: sailing and pleasure craft


class Sign(IntEnum):
    """How much one ship's reports show. Two ships' signs that add up to `PROOF` show a collision."""

    NONE = 0
    HINT = 1
    PROOF = 2


def jolt_of(ship: Target, other: Target, overlapped: bool) -> Sign:
    """What her last fix shows. `overlapped`: their hulls are known to have met, so any marked change is proof."""
    last, sign = ship.history[-1], Sign.NONE
    for fix in () if _goes_alongside(ship, other) else reversed(ship.history[:-1]):
        if sign is Sign.PROOF or (last.time - fix.time > SHOWN_S and fix is not ship.history[-2]):
            break
        if abs(velocity_of(last) - velocity_of(fix)) >= JOLT_KN * KNOT:
            sign = max(sign, _jolt_since(fix, ship, other, overlapped))
    return sign


def silence_of(ship: Target, other: Target, closest: float) -> Sign:
    """What it shows that she is overdue while the other ship is still heard. They were nearest at `closest`."""
    last, unheard_s = ship.history[-1], other.fix_time - ship.fix_time
    if unheard_s <= 0 or len(ship.history) < 2:
        return Sign.NONE
    interval_s = median_low(later.time - earlier.time for earlier, later in pairwise(ship.history))
    if ship.size_assumed and other.size_assumed and interval_s > FRESH_S:  # there is no telling that they met
        return Sign.NONE
    if (last.sog_kn or 0) < MAKING_WAY_KN:  # she may just have gone over to the slowest rate
        interval_s = max(interval_s, SLOWEST_INTERVAL_S)
    if unheard_s < OVERDUE_INTERVALS * interval_s or not held_her_speed(ship.history, last):
        return Sign.NONE
    due = last.time + 2 * interval_s  # one report may have been lost before the last
    start, end = max(last.time, min(closest, due) - SHOWN_S), min(due, max(closest, last.time) + SHOWN_S)
    own, theirs = Hull.of(ship, start), Hull.of(other, start)
    if not (_close_fast(ship, other, start) and _may_meet(own, theirs, start, end)):
        return Sign.NONE
    return Sign.PROOF if unheard_s >= SILENT_S and _is_run_down(ship, theirs, start, end) else Sign.HINT


def overlap(a: Target, b: Target, time: float) -> bool:
    """Whether hulls of known size lay well into each other about some time, by fresh fixes."""
    hulls = Hull.of(a, time), Hull.of(b, time)
    if (
        not are_placed_closely(a, b, time)
        or _goes_alongside(a, b)
        or _goes_alongside(b, a)
        or not _close_fast(a, b, time)
    ):
        return False
    return least_gap_m(*hulls, time - FRESH_S / 3, time + FRESH_S / 3) <= -(a.beam_m + b.beam_m) / 4


def are_placed_closely(a: Target, b: Target, time: float) -> bool:
    """Whether both have given their sizes, and each that makes way had a fresh fix at some time."""
    fixes = (Hull.of(ship, time).fix for ship in (a, b))
    fresh = all(abs(time - fix.time) <= FRESH_S or (fix.sog_kn or 0) < MAKING_WAY_KN / 2 for fix in fixes)
    return fresh and not (a.size_assumed or b.size_assumed)


def _jolt_since(before: Fix, ship: Target, other: Target, overlapped: bool) -> Sign:
    """An impact always brings her velocity nearer to the other ship's."""
    last, own, theirs = ship.history[-1], Hull.of(ship, before.time), Hull.of(other, before.time)
    pushed = ahead_of(unit(theirs.velocity - own.velocity), velocity_of(last) - own.velocity) > JOLT_KN * KNOT / 2
    large, forced = is_merchant_ship(ship) and not is_ferry(ship), _is_beyond_her_power(before, last, ship)
    # Else she was seen to slow by degrees; or is a small craft that has had time to berth between two reports.
    abrupt = last.time - before.time <= (FRESH_S if before is not ship.history[-2] else math.inf if large else SHOWN_S)
    brought_up = abrupt and (last.sog_kn or 0) < MAKING_WAY_KN <= (before.sog_kn or 0) - JOLT_KN
    if not (
        pushed
        and (forced or brought_up or overlapped)
        and (large or overlapped or held_her_speed(ship.history, before))
    ):
        return Sign.NONE
    if not (_close_fast(ship, other, before.time) and _may_meet(own, theirs, before.time, last.time)):
        return Sign.NONE
    if overlapped or (large and forced) or (brought_up and _is_run_down(ship, theirs, before.time, last.time)):
        return Sign.PROOF
    return Sign.HINT if forced else Sign.NONE


def _is_beyond_her_power(before: Fix, after: Fix, ship: Target) -> bool:
    """Whether her own engines and helm cannot explain a change of motion."""
    if before.sog_kn is None or after.sog_kn is None:
        return False
    seconds = after.time - before.time
    length_m = min(ship.length_m, LARGEST_BOAT_M) if ship.size_assumed else ship.length_m  # she may be a launch
    if abs(after.sog_kn - before.sog_kn) >= max(JOLT_KN, ENGINE_KN_M_S / length_m * min(seconds, SHOWN_S)):
        return True
    if before.cog_deg is None or after.cog_deg is None or is_boat(ship):
        return False
    return degrees_apart(before.cog_deg, after.cog_deg) >= max(SLEWED_DEG, HARDEST_TURN_DEG_S * seconds)


def _may_meet(own: Hull, theirs: Hull, start: float, end: float) -> bool:
    return least_gap_m(own.at_most(), theirs.at_most(), start, end) <= FIX_ERROR_M


def _is_run_down(ship: Target, theirs: Hull, start: float, end: float) -> bool:
    """Whether she was surely in the path of a ship that was making way."""
    own = Hull.of(ship, start).as_a_boat() if ship.size_assumed else Hull.of(ship, start)
    return abs(theirs.velocity) >= BOARDING_KN * KNOT and least_gap_m(own, theirs, start, end) <= 0


def _close_fast(a: Target, b: Target, time: float) -> bool:
    slowest_kn = SLOWEST_IMPACT_KN if is_merchant_ship(a) and is_merchant_ship(b) else BOARDING_KN
    return abs(Hull.of(a, time).velocity - Hull.of(b, time).velocity) >= slowest_kn * KNOT


def _goes_alongside(ship: Target, other: Target) -> bool:
    """Tugs and launches run up to a ship and stop at her side. Fishing boats and yachts do not, nor do large ships.

    One that a faster ship comes up on is being run down.
    """
    own_kn, theirs_kn = (max(fix.sog_kn or 0 for fix in each.history[-12:]) for each in (ship, other))
    handy = is_working_craft(ship) and not (
        is_merchant_ship(ship) or is_fishing_vessel(ship) or ship.ship_type in YACHT_TYPES
    )
    return handy and theirs_kn < own_kn + JOLT_KN

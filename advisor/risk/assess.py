"""The one measure of how dangerous two ships are to each other, over all their futures.

The detector, the check of a plan, the watch on standing advice and the all-clear all ask `assess`.
"""

import math
from typing import NamedTuple

import numpy as np

from advisor.messages.level import LEVELS, Level
from advisor.prediction.errors import radius_after
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import is_boat
from advisor.risk import thresholds as limits
from advisor.risk.settings import RiskSettings
from advisor.risk.thresholds import CLEAR_FACTOR, KEEPS_ENCOUNTER, KEEPS_LEVEL, Pairing, Zone, thresholds
from advisor.sea.approach import Approach, approach_of, motion_at, stretch_into
from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.domain import Domain
from advisor.sea.geometry import Floats, ahead_of, length, starboard_of, unit
from advisor.sea.sailing import FIX
from advisor.sea.units import KNOT

OPENING = 1 * KNOT  # a range that opens this fast is not opening by noise
PAST_S = 1.0  # a closest point sooner than this is the present one
FARTHEST_S = 3600.0
KEEPS = len(LEVELS)  # the place, after one for each level, of the score that keeps an encounter open

# `trust` is 1, or less for a size that is a guess.
HULL = table(
    **dict.fromkeys((*Domain._fields, "length_m", "beam_m", "trust", "speed"), float),
    **dict.fromkeys(("makes_way", "berthed", "boat", "advised"), bool),
)


class Risk(NamedTuple):
    """How two ships are set to pass. Times are in seconds from the moment asked about."""

    scores: tuple[float, ...]  # for each level, the chance as a share of its threshold; and last, the same for KEEPS
    factor: float  # the least approach factor on any two plausible futures
    factor_s: float  # when that is
    entry_s: float  # when a domain is first entered on those; infinite if never
    likeliest: Approach  # on their likeliest futures

    @property
    def safe(self) -> bool:
        """No domain is entered on any plausible futures."""
        return self.factor >= 1

    @property
    def past(self) -> bool:
        return self.likeliest.distance_s < PAST_S

    @property
    def remains(self) -> bool:
        """There is still enough danger to keep an encounter open, though perhaps not to raise one."""
        return self.scores[KEEPS] >= KEEPS_ENCOUNTER or self.factor < CLEAR_FACTOR

    def level(self, before: Level | None = None) -> Level | None:
        """The level that this risk calls for.

        None if it is not worth an encounter. A level that it had `before` is kept on less.
        """
        for rank in reversed(range(len(LEVELS))):
            if self.scores[rank] >= (KEEPS_LEVEL if before and before.rank >= rank else 1):
                return LEVELS[rank]
        return None


def assess(
    a: Forecast, b: Forecast, now: float, settings: RiskSettings, horizon_s: float = FARTHEST_S, advised: bool = False
) -> Risk:
    """The risk between two ships from now on, over all their futures.

    No future is plausible beyond `horizon_s`. `advised`: either ship takes advice, so whole domains count.
    """
    hulls, scores = np.array([hull_of(a, settings, advised), hull_of(b, settings, advised)], HULL), np.zeros(KEEPS + 1)
    figures = _assess(scores, hulls, *a.tables, *b.tables, thresholds(settings), float(now), float(horizon_s))
    return Risk(tuple(scores.tolist()), *figures)


def hull_of(ship: Forecast, settings: RiskSettings, advised: bool) -> tuple[float, ...]:
    """A ship's domain, size and state as a row of HULL, for compiled code."""
    target, trust = ship.target, 1.0 if ship.size_known else settings.assumed_size_factor
    size = target.length_m * trust, target.beam_m * trust, trust
    return *ship.domain, *size, ship.speed, ship.makes_way, ship.berthed, is_boat(target), advised


@routine
def _domain(hull: Record, scale: float) -> Domain:
    return Domain(hull["ahead"] * scale, hull["astern"] * scale, hull["port"] * scale, hull["starboard"] * scale)


@routine
def _half_extent(hull: Record, heading: complex, direction: complex) -> float:
    """How far a hull reaches from its middle in some direction."""
    along, across = abs(ahead_of(heading, direction)), abs(starboard_of(heading, direction))
    return float(hull["length_m"] * along + hull["beam_m"] * across) / 2


@routine
def _chance_within(
    radius_m: float, miss_m: float, a: Record, future_a: Record, b: Record, future_b: Record, now: float, ahead_s: float
) -> float:
    """The chance that a passing forecast `miss_m` off, so long ahead, will be within the radius."""
    error_a = radius_after(future_a["error_m"], now + ahead_s - future_a["reported"])
    error_m = math.hypot(error_a, radius_after(future_b["error_m"], now + ahead_s - future_b["reported"]))
    spread_m, share = limits.LEAST_SPREAD_M + limits.ERROR_SHARE * error_m, 1.0
    if a["makes_way"] and b["makes_way"]:
        speed = max(0.0, min(a["speed"], b["speed"], limits.PASSAGE_SPEED) - limits.WORKING_SPEED)
        speed *= limits.ON_ROUTE_SHARE if future_a["on_route"] or future_b["on_route"] else 1.0
        spread_m = limits.LEAST_SPREAD_M + limits.ERROR_SHARE * min(error_m, limits.WIDEST_ERROR_M)
        spread_m += limits.ALTERATION_SHARE * speed * ahead_s
        share = 1 / (1 + error_m / limits.HALVING_ERROR_M)
    near, far = (radius_m - miss_m) / spread_m, (-radius_m - miss_m) / spread_m
    return share * (near / math.sqrt(2 + near * near) - far / math.sqrt(2 + far * far)) / 2


@routine
def _relative_motion(track_a: Table, track_b: Table, time_s: float) -> tuple[complex, complex, complex, complex]:
    """The offset of the second ship from the first, its rate of change, and the two headings."""
    then_s = max(0.0, time_s - 1)
    (before_a, heading_a), (before_b, heading_b) = motion_at(track_a, then_s), motion_at(track_b, then_s)
    before, after = before_b - before_a, motion_at(track_b, then_s + 1)[0] - motion_at(track_a, then_s + 1)[0]
    return after, after - before, unit(heading_a), unit(heading_b)


@routine
def _applies(row: Record, a: Record, b: Record) -> bool:
    pairing = Pairing.STOPPED.value
    if a["makes_way"] and b["makes_way"]:
        pairing = Pairing.UNDER_WAY.value
    elif a["berthed"] or b["berthed"] or not (a["makes_way"] or b["makes_way"]):
        pairing = Pairing.BERTHED.value
    if row["pairing"] == Pairing.ADVISED.value:
        return bool(a["advised"] or b["advised"]) and pairing != Pairing.BERTHED.value
    return bool(row["pairing"] == pairing)


@routine
def _chance_by_row(
    row: Record, a: Record, future_a: Record, track_a: Table, b: Record, future_b: Record, track_b: Table, now: float
) -> tuple[float, bool]:
    """The chance that two tracks come within a row's zone, and whether they are past that already and opening."""
    whole = row["pairing"] == Pairing.ADVISED.value
    domain_a, domain_b = _domain(a, 1.0 if whole else a["trust"]), _domain(b, 1.0 if whole else b["trust"])
    by_domain = row["zone"] == Zone.DOMAIN.value
    near = approach_of(track_a, domain_a, track_b, domain_b, 0.0, math.inf if by_domain else 0.0)
    offset, closing, heading_a, heading_b = _relative_motion(track_a, track_b, near.distance_s)
    opening = near.distance_s < PAST_S and ahead_of(unit(offset), closing) > OPENING
    if by_domain:
        half_width_m = max(domain_a.port + domain_a.starboard, domain_b.port + domain_b.starboard) / 2
        radius_m, miss_m = row["size"] * half_width_m, near.factor * half_width_m
        return _chance_within(radius_m, miss_m, a, future_a, b, future_b, now, near.factor_s), opening
    abeam = 1j * unit(closing) if 0 < near.distance_s < track_a[-1]["time"] else unit(offset)
    radius_m = row["size"] + _half_extent(a, heading_a, abeam) + _half_extent(b, heading_b, abeam)
    if row["zone"] == Zone.CLOSING.value:
        radius_m += min((a["length_m"] + b["length_m"]) / 2, limits.LONGEST_M) * length(closing) / limits.CLOSING_SPEED
    elif row["pairing"] == Pairing.STOPPED.value and (a if a["makes_way"] else b)["boat"]:
        radius_m -= row["size"] / 2  # a boat can turn away in a moment, and passes nearer than a ship does
    return _chance_within(radius_m, near.distance_m, a, future_a, b, future_b, now, near.distance_s), opening


@routine
def score_into(
    scores: Floats,
    a: Record,
    futures_a: Table,
    fixes_a: Table,
    b: Record,
    futures_b: Table,
    fixes_b: Table,
    rows: Table,
    now: float,
    scratch: Table,
) -> None:
    """Write a pair's scores, as in Risk. `scratch` has two rows of fixes, each two longer than either ship's."""
    scores[:] = 0.0
    for row in rows:
        closing, past = 0.0, 0.0
        for future_a in futures_a[: len(futures_a) * _applies(row, a, b)]:
            track_a = stretch_into(scratch[0], fixes_a[future_a["first"] : future_a["end"]], now, row["within_s"])
            for future_b in futures_b:
                track_b = stretch_into(scratch[1], fixes_b[future_b["first"] : future_b["end"]], now, row["within_s"])
                chance, opening = _chance_by_row(row, a, future_a, track_a, b, future_b, track_b, now)
                chance *= future_a["weight"] * future_b["weight"]
                closing, past = closing + chance * (not opening), past + chance * opening
        scores[row["level"]] = max(scores[row["level"]], closing / row["chance"])
        scores[KEEPS] = max(scores[KEEPS], closing / row["chance"], past * KEEPS_ENCOUNTER * 2)


@kernel
def _assess(
    scores: Floats,
    hulls: Table,
    futures_a: Table,
    fixes_a: Table,
    futures_b: Table,
    fixes_b: Table,
    rows: Table,
    now: float,
    horizon_s: float,
) -> tuple[float, float, float, Approach]:
    a, b, scratch = hulls[0], hulls[1], np.empty((2, max(len(fixes_a), len(fixes_b)) + 2), FIX)
    score_into(scores, a, futures_a, fixes_a, b, futures_b, fixes_b, rows, now, scratch)
    domain_a, domain_b, factor, factor_s, entry_s = _domain(a, 1.0), _domain(b, 1.0), math.inf, 0.0, math.inf
    for future_a in futures_a:
        for future_b in futures_b:
            within_s = min(future_a["plausible_s"], future_b["plausible_s"], horizon_s)
            track_a = stretch_into(scratch[0], fixes_a[future_a["first"] : future_a["end"]], now, within_s)
            track_b = stretch_into(scratch[1], fixes_b[future_b["first"] : future_b["end"]], now, within_s)
            near = approach_of(track_a, domain_a, track_b, domain_b, 1.0, math.inf)
            if near.factor < factor:
                factor, factor_s = near.factor, near.factor_s
            entry_s = min(entry_s, near.entry_s)
    track_a = stretch_into(scratch[0], fixes_a[futures_a[0]["first"] : futures_a[0]["end"]], now, FARTHEST_S)
    track_b = stretch_into(scratch[1], fixes_b[futures_b[0]["first"] : futures_b[0]["end"]], now, FARTHEST_S)
    return factor, factor_s, entry_s, approach_of(track_a, domain_a, track_b, domain_b, 1.0, math.inf)

"""The one measure of how dangerous two ships are to each other, over all their futures.

The detector, the check of a plan, the watch on standing advice and the all-clear all ask `assess`.
"""

import math
from typing import NamedTuple

import numpy as np

from advisor.messages.level import LEVELS, Level
from advisor.prediction.forecast import Forecast, Surroundings
from advisor.prediction.particulars import Craft
from advisor.risk.context import Context
from advisor.risk.settings import RiskSettings
from advisor.risk.thresholds import CLEAR_FACTOR, KEEPS_ENCOUNTER, KEEPS_LEVEL, thresholds
from advisor.risk.zones import (
    ADVISED,
    HARMFUL,
    PAST_S,
    SHIPS,
    UNWIELDY,
    Zone,
    chance_by_row,
    chance_of_reach,
    is_harmful,
    scaled_domain,
)
from advisor.sea.approach import Approach, approach_of, stretch_into
from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.domain import Domain
from advisor.sea.geometry import Floats
from advisor.sea.sailing import FIX

FARTHEST_S = 3600.0
KEEPS = len(LEVELS)  # the place, after one for each level, of the score that keeps an encounter open

# `trust` is 1, or less for a size that is a guess. `berths` and `boats` count the ships round her: see `screen`.
HULL = table(
    **dict.fromkeys((*Domain._fields, "length_m", "beam_m", "trust", "speed", "stops_in_m", "reported"), float),
    **dict.fromkeys(("position", "course", "heading"), complex),
    **dict.fromkeys(("makes_way", "berthed", "advised", "turning", *Surroundings._fields, *Craft._fields), bool),
    **dict.fromkeys(("berths", "boats"), int),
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
    a: Forecast,
    b: Forecast,
    now: float,
    settings: RiskSettings,
    horizon_s: float = FARTHEST_S,
    advised: bool = False,
    context: Context = Context.OPEN,
) -> Risk:
    """The risk between two ships from now on, over all their futures.

    No future is plausible beyond `horizon_s`. `advised`: either ship takes advice, so whole domains count. The
    context bears on the scores alone.
    """
    hulls, scores = np.array([hull_of(a, settings, advised), hull_of(b, settings, advised)], HULL), np.zeros(KEEPS + 1)
    figures = _assess(
        scores, hulls, *a.tables, *b.tables, thresholds(settings), int(context), float(now), float(horizon_s)
    )
    return Risk(tuple(scores.tolist()), *figures)


def hull_of(ship: Forecast, settings: RiskSettings, advised: bool) -> tuple[complex, ...]:
    """A ship's domain, size and state as a row of HULL, for compiled code."""
    target, trust = ship.target, 1.0 if ship.size_known else settings.assumed_size_factor
    size = target.length_m * trust + ship.tow_m, target.beam_m * trust, trust
    motion = ship.speed, ship.stops_in_m, ship.reported, ship.position, ship.course, ship.heading or ship.course
    state = ship.makes_way, ship.berthed, advised, bool(ship.motion.turn_deg_s)
    return *ship.domain, *size, *motion, *state, *ship.surroundings, *ship.craft, 0, 0


@routine
def _applies(row: Record, a: Record, b: Record, context: int) -> bool:
    met = (
        HARMFUL * is_harmful(a, b)
        | ADVISED * (a["advised"] or b["advised"])
        | SHIPS * (a["merchant"] and b["merchant"])
    )
    met |= UNWIELDY * (a if a["speed"] > b["speed"] else b)["merchant"]
    return bool(row["contexts"] >> context & 1 and not row["only"] & ~met)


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
    context: int,
    now: float,
    scratch: Table,
) -> None:
    """Write a pair's scores, as in Risk. `scratch` has two rows of fixes, each two longer than either ship's."""
    scores[:] = 0.0
    for row in rows:
        past = 0.0
        if not _applies(row, a, b, context):
            continue
        by_reckoning = row["zone"] == Zone.REACH.value
        closing = chance_of_reach(row, a, b, now) if by_reckoning else 0.0
        for future_a in futures_a[:0] if by_reckoning else futures_a[:]:
            track_a = stretch_into(scratch[0], fixes_a[future_a["first"] : future_a["end"]], now, row["within_s"])
            for future_b in futures_b:
                track_b = stretch_into(scratch[1], fixes_b[future_b["first"] : future_b["end"]], now, row["within_s"])
                chance, opening = chance_by_row(row, a, future_a, track_a, b, future_b, track_b, now)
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
    context: int,
    now: float,
    horizon_s: float,
) -> tuple[float, float, float, Approach]:
    a, b, scratch = hulls[0], hulls[1], np.empty((2, max(len(fixes_a), len(fixes_b)) + 2), FIX)
    score_into(scores, a, futures_a, fixes_a, b, futures_b, fixes_b, rows, context, now, scratch)
    domain_a, domain_b, factor, factor_s, entry_s = (
        scaled_domain(a, 1.0),
        scaled_domain(b, 1.0),
        math.inf,
        0.0,
        math.inf,
    )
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

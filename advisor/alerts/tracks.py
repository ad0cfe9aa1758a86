"""Small questions about a ship's track, which several kinds of alert ask."""

from collections.abc import Callable, Sequence
from itertools import takewhile

import shapely

from advisor.sea.geometry import heading_of
from advisor.sea.units import KNOT
from ingest.target import Fix

MINUTE_S = 55.0  # so that two reports of a feed that gives one a minute are always this far apart
STEADY_SHARE, STEADY_KN = 0.2, 1.0  # a ship whose speed varies by more than both is manoeuvring


def latest(track: Sequence[Fix], holds: Callable[[Fix], bool]) -> list[Fix]:
    """The unbroken run of fixes, up to the last, for which something holds."""
    return list(takewhile(holds, reversed(track)))[::-1]


def lasted_s(fixes: Sequence[Fix]) -> float:
    return fixes[-1].time - fixes[0].time if fixes else 0.0


def line_through(*points: complex) -> shapely.LineString:
    return shapely.LineString([(point.real, point.imag) for point in points])


def velocity_of(fix: Fix) -> complex:
    """The velocity of a fix, in metres a second: east + 1j * true north."""
    return 0j if fix.cog_deg is None else heading_of(fix.cog_deg) * (fix.sog_kn or 0.0) * KNOT


def held_her_speed(track: Sequence[Fix], until: Fix) -> bool:
    """Whether she had kept much the same speed for a minute up to one of her fixes."""
    speed_kn, before = until.sog_kn or 0.0, [fix for fix in track if fix.time <= until.time]
    within_kn = max(STEADY_KN, STEADY_SHARE * speed_kn)
    return lasted_s(latest(before, lambda fix: abs((fix.sog_kn or 0.0) - speed_kn) <= within_kn)) >= MINUTE_S

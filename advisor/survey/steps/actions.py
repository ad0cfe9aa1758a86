"""Finds when a ship first altered course or speed in an encounter, and which way."""

from itertools import pairwise
from typing import NamedTuple

from advisor.export.review.document import NOTICED_CHANGE_KN, NOTICED_TURN_DEG
from advisor.export.review.episode import Party
from ingest.reckoning import signed_degrees
from ingest.target import Fix, Target
from ingest.track import MAKING_WAY_KN


class Action(NamedTuple):
    """One ship's first manoeuvre. AIS does not say why she made it."""

    time: float  # of the first report that shows it
    mmsi: int
    way: str  # starboard, port, slower or faster


def first_action(party: Party, since: float, until: float) -> Action | None:
    """Two reports running must show it, since one may be wild."""
    seen = ((fix, _departure(fix, party.target)) for fix in party.fixes if fix.time > since)
    for (fix, way), (_, next_way) in pairwise(seen):
        if fix.time > until:
            break
        if way and next_way:
            return Action(fix.time, party.target.mmsi, way)
    return None


def _departure(fix: Fix, before: Target) -> str | None:
    if fix.sog_kn is None or before.sog_kn is None:
        return None
    if fix.cog_deg is not None and before.cog_deg is not None and min(fix.sog_kn, before.sog_kn) >= MAKING_WAY_KN:
        turn_deg = signed_degrees(fix.cog_deg - before.cog_deg)
        if abs(turn_deg) >= NOTICED_TURN_DEG:
            return "starboard" if turn_deg > 0 else "port"
    if abs(fix.sog_kn - before.sog_kn) >= NOTICED_CHANGE_KN:
        return "slower" if fix.sog_kn < before.sog_kn else "faster"
    return None

"""The one table of what counts as close, how soon, and how likely, for each level in each context.

The figures for open water were chosen on the Kattegat and Skagerrak recordings, for the fewest encounters that still
warn of collisions as early as a radar's usual CPA alarm does. The others were chosen in the Solent and off New York.
docs/encounters.md explains them.
"""

import math
from functools import lru_cache

import numpy as np

from advisor.messages.level import Level
from advisor.risk.context import Context
from advisor.risk.settings import RiskSettings
from advisor.risk.zones import ADVISED, ANY, HARMFUL, SHIPS, UNWIELDY, Zone
from advisor.sea.compiled import Table, table

# A row is for some contexts, as bits. It may be only for pairs of which one takes advice, or both are merchant ships,
# that close at a harmful speed, or of which the faster is a merchant ship, and so cannot stop in a moment.
THRESHOLD = table(level=int, contexts=int, zone=int, size=float, within_s=float, chance=float, only=int)

# An encounter is raised, and has a level, at the chance in the table. It keeps them down to these shares of it.
KEEPS_ENCOUNTER, KEEPS_LEVEL = 0.15, 0.2
CLEAR_FACTOR = 1.1  # ships that are past are clear from this approach factor up


@lru_cache(maxsize=8)
def thresholds(settings: RiskSettings) -> Table:
    """A pair has a level when, by any row of that level, it is that likely to be within that zone in that time."""
    close_m, ahead_s = settings.close_quarters_m, settings.look_ahead_s
    warning_s, alarm_s = min(60 * settings.warning_min, ahead_s), min(60 * settings.alarm_min, ahead_s)
    stray = math.sin(math.radians(settings.confined_margin_deg))
    brief_s = min(60 * settings.confined_warning_min, ahead_s)
    open_water, stopped, berthed = _bits(Context.OPEN), _bits(Context.STOPPED), _bits(Context.BERTHED)
    confined, together = _bits(Context.COASTAL, Context.PORT), _bits(Context.WORKING, Context.FLEET)
    rows = (
        (Level.CAUTION, open_water, Zone.CLOSING, close_m, ahead_s * 10 / 15, 0.17, ANY),
        (Level.CAUTION, open_water, Zone.CLOSING, close_m, ahead_s * 7 / 15, 0.05, ANY),
        (Level.CAUTION, open_water, Zone.DOMAIN, 1.0, ahead_s, 0.5, ANY),
        (Level.CAUTION, open_water | stopped, Zone.DOMAIN, 1.25, ahead_s, 0.3, ADVISED),
        (Level.WARNING, open_water, Zone.HULLS, close_m, warning_s, 0.35, ANY),
        (Level.WARNING, open_water, Zone.DOMAIN, 0.7, warning_s, 0.5, ANY),
        (Level.ALARM, open_water, Zone.HULLS, close_m * 0.85, alarm_s, 0.16, ANY),
        (Level.CAUTION, stopped, Zone.HULLS, close_m, ahead_s * 10 / 15, 0.65, ANY),
        (Level.WARNING, stopped, Zone.HULLS, close_m / 2, warning_s, 0.65, HARMFUL),
        (Level.ALARM, stopped, Zone.HULLS, close_m / 5, alarm_s, 0.65, HARMFUL),
        (Level.CAUTION, confined, Zone.HULLS, close_m / 2, ahead_s, 0.15, SHIPS | HARMFUL),
        (Level.WARNING, confined, Zone.REACH, stray / 2, 2.4 * brief_s, 0.5, SHIPS | HARMFUL),
        (Level.CAUTION, confined, Zone.REACH, 2.1 * stray, 1.4 * brief_s, 0.5, HARMFUL),
        (Level.WARNING, confined, Zone.REACH, stray, brief_s, 0.5, HARMFUL),
        (Level.ALARM, confined, Zone.REACH, stray / 3.5, brief_s / 2, 0.5, HARMFUL),
        (Level.CAUTION, berthed, Zone.HULLS, 0.0, warning_s, 0.5, HARMFUL),
        (Level.CAUTION, _bits(Context.FLEET), Zone.REACH, stray, brief_s, 0.5, ANY),
        (Level.CAUTION, berthed | together, Zone.REACH, stray / 3, 1.1 * brief_s, 0.5, HARMFUL),
        (Level.WARNING, berthed | together, Zone.REACH, 0.0, brief_s, 0.5, HARMFUL | UNWIELDY),
        (Level.WARNING, together, Zone.REACH, stray / 3, brief_s * 0.9, 0.5, HARMFUL),
        (Level.ALARM, berthed | together, Zone.REACH, 0.0, brief_s * 0.4, 0.5, HARMFUL),
    )
    return np.array(sorted(((level.rank, *rest) for level, *rest in rows), key=lambda row: row[4]), THRESHOLD)


def _bits(*contexts: Context) -> int:
    return sum(1 << each for each in contexts)

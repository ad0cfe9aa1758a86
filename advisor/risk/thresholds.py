"""The one table of what counts as close, how soon, and how likely, for each level of an encounter.

The figures were chosen on the Kattegat and Skagerrak recordings, for the fewest encounters in real traffic that still
warn of collisions as early as a radar's usual CPA alarm does. docs/encounters.md explains them.
"""

from enum import IntEnum
from functools import lru_cache

import numpy as np

from advisor.messages.level import Level
from advisor.risk.settings import RiskSettings
from advisor.sea.compiled import Table, table


class Pairing(IntEnum):
    """The sort of pair that a threshold is for. Ships pass close to berths and anchorages as a matter of course."""

    UNDER_WAY = 0  # both make way
    STOPPED = 1  # one does not
    BERTHED = 2  # one lies in a harbour, or neither makes way
    ADVISED = 3  # a ship that takes advice and any other that is not berthed, besides the above


class Zone(IntEnum):
    """What the ships must come within."""

    HULLS = 0  # `size` metres of each other's hulls
    CLOSING = 1  # the same, and more the longer the ships are and the faster they close
    DOMAIN = 2  # either's domain, scaled by `size`


THRESHOLD = table(level=int, pairing=int, zone=int, size=float, within_s=float, chance=float)

# An encounter is raised, and has a level, at the chance in the table. It keeps them down to these shares of it.
KEEPS_ENCOUNTER, KEEPS_LEVEL = 0.15, 0.5
CLEAR_FACTOR = 1.1  # ships that are past are clear from this approach factor up
CLOSING_SPEED, LONGEST_M = 22.0, 200.0  # closing at this many m/s widens the CLOSING zone by a length, of up to this

# The spread of the passing distance about its forecast, as the scale of a Student's t with two degrees of freedom.
LEAST_SPREAD_M = 10.0
ERROR_SHARE = 0.25  # of the two forecasts' radii, which hold nine ships in ten
# Between ships under way the radii count only up to this, so that a wild track neither hides a collision course nor
# makes one of every passing. Instead the chance is halved where they are as large as the second figure.
WIDEST_ERROR_M, HALVING_ERROR_M = 150.0, 6000.0
# A steady ship on passage may still alter course, and the faster she is the farther that takes her. So the spread also
# grows by a share of the slower ship's run, counting only her speed between these two, in metres a second.
ALTERATION_SHARE, WORKING_SPEED, PASSAGE_SPEED = 0.095, 1.3, 6.0
ON_ROUTE_SHARE = 0.3  # of that, where a ship keeps to a lane or a route


@lru_cache(maxsize=8)
def thresholds(settings: RiskSettings) -> Table:
    """The table of thresholds for some settings.

    A pair has a level when, by any row of that level, it is that likely to be within that zone in that time.
    """
    close_m, ahead_s = settings.close_quarters_m, settings.look_ahead_s
    warning_s, alarm_s = min(60 * settings.warning_min, ahead_s), min(60 * settings.alarm_min, ahead_s)
    rows = (
        (Level.CAUTION, Pairing.UNDER_WAY, Zone.CLOSING, close_m, ahead_s * 10 / 15, 0.17),
        (Level.CAUTION, Pairing.UNDER_WAY, Zone.CLOSING, close_m, ahead_s * 7 / 15, 0.05),
        (Level.CAUTION, Pairing.UNDER_WAY, Zone.DOMAIN, 1.0, ahead_s, 0.5),
        (Level.WARNING, Pairing.UNDER_WAY, Zone.HULLS, close_m, warning_s, 0.35),
        (Level.WARNING, Pairing.UNDER_WAY, Zone.DOMAIN, 0.7, warning_s, 0.5),
        (Level.ALARM, Pairing.UNDER_WAY, Zone.HULLS, close_m * 0.85, alarm_s, 0.16),
        (Level.CAUTION, Pairing.STOPPED, Zone.HULLS, close_m, ahead_s * 10 / 15, 0.65),
        (Level.WARNING, Pairing.STOPPED, Zone.HULLS, close_m / 2, warning_s, 0.65),
        (Level.ALARM, Pairing.STOPPED, Zone.HULLS, close_m / 5, alarm_s, 0.65),
        (Level.CAUTION, Pairing.BERTHED, Zone.HULLS, 0.0, warning_s, 0.5),
        (Level.ALARM, Pairing.BERTHED, Zone.HULLS, 0.0, alarm_s, 0.65),
        (Level.CAUTION, Pairing.ADVISED, Zone.DOMAIN, 1.25, ahead_s, 0.3),
    )
    in_order_of_time = sorted(((level.rank, *rest) for level, *rest in rows), key=lambda row: row[4])
    return np.array(in_order_of_time, THRESHOLD)

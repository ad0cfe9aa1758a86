"""How far ahead a ship's track bears out a prediction."""

import cmath
import math
from itertools import pairwise
from statistics import median

from advisor.sea.units import KNOT
from ingest.target import Fix, Target

STEP_S = 50.0  # velocities this far apart are compared, so that every feed is judged as one with a report a minute
STEPS = 6
TOLERATED_ERROR_M = 250.0  # a prediction is good until it may be out by about the half width of a domain
SHORTEST_HORIZON_S = 300.0  # whatever she has been doing, her present course is taken seriously for this long


def horizon_s(target: Target, look_ahead_s: float) -> float:
    """The time in which her usual change of velocity, or the one that she is making now, spoils the prediction.

    It is the whole look-ahead for a ship on passage, and the shortest for a boat at work or a ship in a turn.
    """
    changes = [abs(later - earlier) for later, earlier in pairwise(_velocities(target.history))]
    wander = max(changes[0], median(changes)) if changes else 0.0
    trusted_s = TOLERATED_ERROR_M / wander if wander else math.inf
    return min(look_ahead_s, max(SHORTEST_HORIZON_S, trusted_s))


def _velocities(history: tuple[Fix, ...]) -> list[complex]:
    """A step apart, the newest first."""
    velocities: list[complex] = []
    before = math.inf
    for fix in reversed(history):
        if fix.time <= before and fix.sog_kn is not None and fix.cog_deg is not None:
            velocities.append(cmath.rect(fix.sog_kn * KNOT, math.radians(fix.cog_deg)))
            before = fix.time - STEP_S
            if len(velocities) > STEPS:
                break
    return velocities

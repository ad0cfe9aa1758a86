"""How far a ship's track bears out a prediction."""

import cmath
import math
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from advisor.sea.units import KNOT
from ingest.reckoning import signed_degrees
from ingest.target import Fix

STEP_S = 50.0  # velocities this far apart are compared, so that every feed is judged as one with a report a minute
STEPS = 6
FEWEST_FOR_A_HABIT = 3
TOLERATED_ERROR_M = 200.0  # a prediction is good until it may be out by as much as makes a pass close
YAW_DEG = 1.5  # a course this near her mean is yaw or noise, and no alteration
SURGE_KN = 0.3  # and a speed this near it
YAW_S = 60.0
YAW_FIXES = 10
SWING_S, SWING_DEG_S = 5.0, 0.15  # a rate of turn, over at least so long, that is meant


class Steadiness(NamedTuple):
    """How much her velocity changes from one minute to the next, in metres a second."""

    usual: float = 0.0  # a single alteration leaves this small
    latest: float = 0.0
    steps: int = 0  # that these rest on

    @classmethod
    def of(cls, history: tuple[Fix, ...]) -> "Steadiness":
        changes = [abs(later - earlier) for later, earlier in pairwise(_velocities(history))]
        return cls(median_low(changes), changes[0], len(changes)) if changes else cls()

    @property
    def is_habit(self) -> bool:
        return self.steps >= FEWEST_FOR_A_HABIT

    @property
    def acceleration(self) -> float:
        return max(self.usual, self.latest) / 60

    @property
    def usually_good_s(self) -> float:
        """Many minutes for a ship on passage, and one or two for a boat at work."""
        return TOLERATED_ERROR_M / self.usual if self.usual else math.inf

    @property
    def now_good_s(self) -> float:
        """The same, but short while she is turning or slowing."""
        return min(self.usually_good_s, TOLERATED_ERROR_M / self.latest if self.latest else math.inf)


def course_made_good(reported_deg: float, history: tuple[Fix, ...]) -> float:
    """Her mean course over the last minute, unless she has just left it. Half a degree is 50 m in a quarter-hour."""
    turns = [signed_degrees(fix.cog_deg - reported_deg) for fix in _recent(history) if fix.cog_deg is not None]
    return reported_deg + _mean_if_noise(turns, YAW_DEG)


def speed_made_good(reported_kn: float, history: tuple[Fix, ...]) -> float:
    """Likewise. One high report, taken as her speed, would make the next look like slowing."""
    changes = [fix.sog_kn - reported_kn for fix in _recent(history) if fix.sog_kn is not None]
    return reported_kn + _mean_if_noise(changes, SURGE_KN)


def swing_deg(history: tuple[Fix, ...]) -> float:
    """How far she has turned to starboard since the report before, if she is in a turn; else 0."""
    fixes = [fix for fix in history[-YAW_FIXES:] if fix.cog_deg is not None]
    before = next((fix for fix in reversed(fixes) if fixes[-1].time - fix.time >= SWING_S), None)
    if before is None:
        return 0.0
    turned_deg = signed_degrees((fixes[-1].cog_deg or 0.0) - (before.cog_deg or 0.0))
    return turned_deg if abs(turned_deg) > max(2 * YAW_DEG, SWING_DEG_S * (fixes[-1].time - before.time)) else 0.0


def _recent(history: tuple[Fix, ...]) -> list[Fix]:
    return [fix for fix in history[-YAW_FIXES:] if history[-1].time - fix.time < YAW_S]


def _mean_if_noise(differences: list[float], noise: float) -> float:
    if not differences or max(map(abs, differences)) > 2 * noise:
        return 0.0
    mean = sum(differences) / len(differences)
    return mean if abs(mean) <= noise else 0.0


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

"""Checks that one ship passes another as her role demands, port to port or not close ahead: Rules 14 and 15."""

import math

from advisor.rules.encounters import Passing
from advisor.sea.approach import Approach, run_at
from advisor.sea.compiled import Record, Table, kernel, routine
from advisor.sea.geometry import ahead_of, crossing_share, unit
from advisor.sea.track import Track
from advisor.sea.units import NM

BOW_CROSSING_M = 2.04 * NM  # Rule 15: crossing nearer ahead than two miles is crossing her bow
# The cosine of an angle: tracks that meet more finely share a line, and do not cross.
SAME_LINE = math.cos(math.radians(3.0))
CLEAR_SIDE_M = 40.0  # nearer her line than this, it is not plain on which side the other passes

PASSING_WORDS = {
    Passing.ASTERN: "crosses ahead of {other}",
    Passing.OTHER_TO_PORT: "does not pass {other} port to port",
}


@routine
def _part_way(before: Record, after: Record, share: float) -> tuple[float, complex]:
    """The time and the heading at a share of the way between two fixes."""
    heading = before["heading"] + (after["heading"] - before["heading"]) * share
    return before["time"] + (after["time"] - before["time"]) * share, unit(heading)


@routine
def _bow_crossing(own: Table, other: Table) -> tuple[float, float]:
    """The least distance ahead of the other ship at which own ship crosses her track, and when; infinite if never."""
    least_m, when_s = math.inf, 0.0
    for i in range(1, len(own)):
        start, end = own[i - 1]["position"], own[i]["position"]
        for j in range(1, len(other)):
            share = crossing_share(start, end, other[j - 1]["position"], other[j]["position"])
            if share >= 0:
                her_share = crossing_share(other[j - 1]["position"], other[j]["position"], start, end)
                own_s, own_heading = _part_way(own[i - 1], own[i], share)
                her_s, her_heading = _part_way(other[j - 1], other[j], her_share)
                ahead_m = run_at(other, her_s) - run_at(other, own_s)
                if 0 < ahead_m < least_m and ahead_of(own_heading, her_heading) < SAME_LINE:
                    least_m, when_s = ahead_m, own_s
    return least_m, when_s


@routine
def judge_passing(passing: int, own: Table, other: Table, to_starboard_m: float, at_s: float) -> tuple[float, float]:
    """How badly own ship breaks the `passing` that binds her, from 0 to 1, and when.

    The two are closest at `at_s`, and the other is then `to_starboard_m` of own ship.
    """
    if passing & Passing.OTHER_TO_PORT.value and to_starboard_m > -CLEAR_SIDE_M:
        return 1 - NM / (NM + to_starboard_m + CLEAR_SIDE_M), at_s
    if passing & Passing.ASTERN.value:
        ahead_m, when_s = _bow_crossing(own, other)
        return max(0.0, 1 - ahead_m / BOW_CROSSING_M), when_s
    return 0.0, 0.0


@kernel
def _judge(passing: int, own: Table, other: Table, to_starboard_m: float, at_s: float) -> tuple[float, float]:
    return judge_passing(passing, own, other, to_starboard_m, at_s)


def wrong_passing_s(passing: Passing, own: Track, other: Track, approach: Approach) -> float | None:
    """The time at which own ship passes the other in a way that `passing` forbids; None if she does not."""
    severity, when_s = _judge(passing.value, own.fixes, other.fixes, approach.to_starboard_m, approach.distance_s)
    return when_s if severity > 0 else None

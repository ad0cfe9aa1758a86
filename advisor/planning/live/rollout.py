"""Sails the ships that do not hear us, as crews that keep the COLREGS by their own radar would: a Monte Carlo rollout.

A fixed future cannot answer a plan. A crew does: she alters for an advised ship's new course, alters again if that was
not enough, gives way to third ships, and goes back to her passage when she thinks it clear. No one knows how early or
how boldly, so each rollout draws other habits for her.
"""

import math

from advisor.planning.live.problem import HORIZON_S
from advisor.rules.encounters import ABAFT_THE_BEAM_DEG, RECIPROCAL_DEG
from advisor.sea.compiled import Record, Table, routine, table
from advisor.sea.geometry import ahead_of, length, starboard_of, turned, unit
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS
from advisor.sea.steering import RETURN_DEG, RUNS_ON_IN_LENGTHS
from advisor.sea.units import NM

STEP_S, STEPS = 24.0, 46

# Habits are drawn evenly between these, from the slack to the careful.
PASSING_M = 0.3 * NM, 0.7 * NM  # the distance that she alters for, and half of it if she is the stand-on ship
GIVES_WAY_S, STANDS_ON_S = (180.0, 840.0), (90.0, 240.0)  # how long before the closest point she does
TURN_DEG = 20.0, 45.0
WATCHES_S = 70.0, 170.0  # how long she gives an alteration to show its effect
HABITS = 5

_SLANT = math.tan(math.radians(RETURN_DEG))
_ABAFT_THE_BEAM, _END_ON = math.cos(math.radians(ABAFT_THE_BEAM_DEG)), math.cos(math.radians(RECIPROCAL_DEG))
_IRRATIONALS = tuple(math.sqrt(prime) % 1 for prime in (2, 3, 5, 7, 11, 13, 17))

STATE = table(position=complex, velocity=complex, rank=int)  # of any ship, at one step. The rank is by Rule 18
# A ship with a crew. `first` and `end` index the fixes of her path, and `along` is its direction, or 0 until that is
# worked out. `ordered` is the course that she steers instead, or 0. Her hull answers her helm from `answers_s`.
SAILOR = table(
    **dict.fromkeys(("ordered", "turn", "along"), complex),
    **dict.fromkeys(("speed", "length_m", "passing_m", "gives_way_s", "stands_on_s", "watches_s"), float),
    **dict.fromkeys(("altered_s", "answers_s"), float),
    **dict.fromkeys(("first", "end", "rank"), int),
    restricted_visibility=bool,
)


@routine
def draw(rollout: int, key: int, habit: int) -> float:
    """A number from 0 to 1. Over a few rollouts they spread evenly, and a ship always has the same ones."""
    return float(((rollout + key % 1009 * 17) * _IRRATIONALS[(habit + key) % len(_IRRATIONALS)] + 0.37 * habit) % 1)


@routine
def _between(limits: tuple[float, float], share: float) -> float:
    return limits[0] + (limits[1] - limits[0]) * share


@routine
def give_habits(sailor: Record, rollout: int, key: int) -> None:
    """Give a ship the habits of one rollout."""
    sailor["passing_m"] = _between(PASSING_M, draw(rollout, key, 0))
    sailor["gives_way_s"] = _between(GIVES_WAY_S, draw(rollout, key, 1))
    sailor["stands_on_s"] = _between(STANDS_ON_S, draw(rollout, key, 2))
    sailor["turn"] = turned(1 + 0j, _between(TURN_DEG, draw(rollout, key, 3)))
    sailor["watches_s"] = _between(WATCHES_S, draw(rollout, key, 4))


@routine
def follow(states: Table, fixes: Table) -> None:
    """Write where a fixed track has a ship at each step."""
    k = 1
    for step in range(STEPS):
        while k + 1 < len(fixes) and fixes[k]["time"] <= step * STEP_S:
            k += 1
        before, after = fixes[k - 1], fixes[k]
        velocity = (after["position"] - before["position"]) * (1 / max(after["time"] - before["time"], 1e-9))
        states[step]["position"] = before["position"] + velocity * (step * STEP_S - before["time"])
        states[step]["velocity"] = velocity


@routine
def _way_back(sailor: Record, position: complex, fixes: Table) -> complex:
    """The course that follows her path, or slants back to it. It moves her on to the leg that she is abreast of."""
    while True:
        start, end = fixes[sailor["first"]]["position"], fixes[sailor["first"] + 1]["position"]
        if sailor["along"] == 0:
            sailor["along"] = unit(end - start)
        if sailor["first"] + 2 >= sailor["end"] or ahead_of(sailor["along"], end - position) > 2 * sailor["length_m"]:
            break
        sailor["first"], sailor["along"] = sailor["first"] + 1, 0j
    off = starboard_of(sailor["along"], position - start) / max(8 * sailor["length_m"], 4 * STEP_S * sailor["speed"])
    return unit(sailor["along"] * complex(1, max(-_SLANT, min(_SLANT, off))))


@routine
def _duty(sailor: Record, course: complex, other: Record, offset: complex, miss: complex) -> tuple[int, bool]:
    """The side that a crew turns to for a ship, and whether she gives way: Rules 13 to 19.

    `offset` is where that ship is from her now, and `miss` where she will be at the closest point.
    """
    theirs, abaft_m = unit(other["velocity"]), _ABAFT_THE_BEAM * length(offset)
    side_she_is_on = -1 if starboard_of(course, miss) > sailor["passing_m"] / 5 else 1
    if -ahead_of(theirs, offset) < abaft_m:  # she overtakes
        return side_she_is_on, True
    if sailor["restricted_visibility"]:  # no one stands on, or turns towards a ship abaft the beam
        return -1 if starboard_of(course, offset) > 0 >= ahead_of(course, offset) else 1, True
    if ahead_of(course, offset) < abaft_m:  # she is overtaken
        return -1 if starboard_of(course, miss) > 0 else 1, False
    if sailor["rank"] != other["rank"]:
        return (side_she_is_on, True) if sailor["rank"] < other["rank"] else (1, False)
    return 1, starboard_of(course, offset) > 0 or ahead_of(course, theirs) < _END_ON


@routine
def _look_out(sailor: Record, position: complex, course: complex, ships: Table, resuming: bool) -> int:
    """The side that a crew would turn to, if she were on this course: 1 for starboard, -1 for port, 0 for neither.

    When `resuming`, any close passing is reason enough, long before she need act and whoever is to give way.
    """
    velocity, passing_m = course * sailor["speed"], sailor["passing_m"]
    for k in range(len(ships)):
        offset, closing = ships[k]["position"] - position, ships[k]["velocity"] - velocity
        approach, squared = -ahead_of(closing, offset), ahead_of(closing, closing)
        if not 0 < approach < HORIZON_S * squared or starboard_of(closing, offset) ** 2 > passing_m**2 * squared:
            continue
        if resuming:
            return 1
        tcpa_s, range_m = approach / squared, length(offset)
        if tcpa_s > sailor["gives_way_s"] and range_m > passing_m:
            continue
        miss = offset + closing * tcpa_s
        side, gives_way = _duty(sailor, course, ships[k], offset, miss)
        close = length(miss) < passing_m / 2
        if (close or sailor["ordered"] == 0) if gives_way else (close and tcpa_s < sailor["stands_on_s"]):
            return side
    return 0


@routine
def _keep_watch(sailor: Record, position: complex, course: complex, back: complex, ships: Table, time: float) -> None:
    """Let a crew alter course for a ship, or go on beside her path, or go back to it."""
    course = course if sailor["ordered"] == 0 else sailor["ordered"]
    side = _look_out(sailor, position, course, ships, False)
    wanted = course * (sailor["turn"] if side > 0 else sailor["turn"].conjugate())
    if side and ahead_of(sailor["along"], wanted) > 0:
        sailor["ordered"], sailor["altered_s"] = wanted, time
        sailor["answers_s"] = time + RUNS_ON_IN_LENGTHS * sailor["length_m"] / sailor["speed"]
    elif sailor["ordered"] != 0 and not _look_out(sailor, position, sailor["along"], ships, True):
        sailor["ordered"] = sailor["along"] if _look_out(sailor, position, back, ships, True) else 0j


@routine
def sail(sailors: Table, states: Table, wakes: Table, fixes: Table) -> None:
    """Sail one rollout. `states` is (step, ship), the sailors first: theirs are given at step 0, and the rest at all.

    Each sailor's track is written into her row of `wakes`. `fixes` holds their paths.
    """
    for step in range(STEPS):
        time, ships = step * STEP_S, states[step]
        for k in range(len(sailors)):
            sailor, position, fix = sailors[k], ships[k]["position"], wakes[k, step]
            course, back = ships[k]["velocity"] * (1 / sailor["speed"]), _way_back(sailor, position, fixes)
            fix["time"], fix["position"], fix["heading"] = time, position, course
            if time - sailor["altered_s"] >= sailor["watches_s"]:
                _keep_watch(sailor, position, course, back, ships, time)
            wanted = back if sailor["ordered"] == 0 else sailor["ordered"]
            turning_s = min(STEP_S, max(0.0, time + STEP_S - sailor["answers_s"]))
            most = turning_s * sailor["speed"] / (TURN_RADIUS_IN_LENGTHS * sailor["length_m"])
            swing = max(-most, min(most, starboard_of(course, wanted) / max(ahead_of(course, wanted), 0.1)))
            if step + 1 < STEPS:
                after = states[step + 1, k]
                after["velocity"] = unit(course * complex(1, -swing)) * sailor["speed"]
                after["position"] = position + (ships[k]["velocity"] + after["velocity"]) * (STEP_S / 2)

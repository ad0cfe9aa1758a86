"""A ship's velocity, steadiness and rate of turn, as her last ten minutes of reports show them.

Velocities here are complex, in metres a second: east + 1j * true north.
"""

from functools import lru_cache
from typing import NamedTuple

from advisor.sea.geometry import angle_between, heading_of, unit
from advisor.sea.units import KNOT
from ingest.reckoning import course_and_distance
from ingest.target import Fix

MINUTE_S = 55.0  # reports are compared this far apart, so that every feed is judged as one with a report a minute
MADE_GOOD_S = 300.0
YAW_SHARE = 0.035  # of her speed: reports that agree within this (2 degrees) differ only by yaw and noise
TURN_BASELINE_S = 15.0  # a rate of turn is taken over at least this long
TURNING_DEG_S, LEAST_TURN_DEG = 0.1, 4.0  # a slower or smaller change of course is yaw

# Sideways, over five minutes: a slight swing from the course that she has made good is mostly undone, and a real
# alteration mostly goes a little farther. Fitted for the least mean error, these gain 1% on dead reckoning.
UNDONE_SHARE, SLIGHT_SWING = 0.68, 0.5  # of a swing, up to about this many metres a second
FARTHER_SHARE, REAL_ALTERATION = 0.32, 2.0

_heading_of = lru_cache(4096)(heading_of)  # AIS has 3,600 courses, and each fix is looked at again at every report


class ObservedMotion(NamedTuple):
    """What a ship's recent track says of how she moves."""

    velocity: complex  # as last reported, less yaw and noise
    correction: complex  # to add to that, for the best straight line ahead
    unsteadiness: float  # how much her velocity has varied, in metres a second
    tracked_s: float  # the length of track that this rests on
    turn_deg_s: float  # positive to starboard; 0 unless she is in a turn


def observe(history: tuple[Fix, ...], velocity: complex) -> ObservedMotion:
    """Work out a ship's motion from her recent fixes. `velocity` is that of her last fix."""
    last = history[-1]
    recent, earlier = [velocity], list[tuple[Fix, complex]]()
    turn_deg_s, now, due = None, last.time, last.time - MINUTE_S
    for fix in history[-2::-1]:
        time, _, _, sog_kn, cog_deg, _ = fix
        in_last_minute = now - time < MINUTE_S
        if not (in_last_minute or time <= due) or sog_kn is None or cog_deg is None:
            continue
        then = _heading_of(cog_deg) * sog_kn * KNOT
        if turn_deg_s is None and now - time >= TURN_BASELINE_S:
            turn_deg_s = _rate_of_turn(then, velocity, now - time)
        if in_last_minute:
            recent.append(then)
        else:
            earlier.append((fix, then))
            due = time - MINUTE_S
    mean = sum(recent) / len(recent)
    if len(recent) > 1 and all(abs(each - mean) <= YAW_SHARE * abs(mean) for each in recent):
        velocity = mean
    if not earlier:
        return ObservedMotion(velocity, 0j, abs(recent[-1] - velocity), 0.0, turn_deg_s or 0.0)
    trend = (velocity - earlier[0][1]) * min(1.0, 60 / (now - earlier[0][0].time))
    start, at_start = next((each for each in earlier[::-1] if now - each[0].time <= MADE_GOOD_S), earlier[0])
    course_deg, run_m = course_and_distance(start, last)
    made_good = heading_of(course_deg) * run_m / (now - start.time)
    undone, farther = _limited(made_good - velocity, SLIGHT_SWING), _limited(velocity - at_start, REAL_ALTERATION)
    course = unit(velocity)
    correction = 1j * course * ((UNDONE_SHARE * undone + FARTHER_SHARE * farther) / course).imag
    spread = sum([abs(then - velocity) for _, then in earlier]) / (len(earlier) + 1)
    unsteadiness = spread + abs(trend) + abs(made_good - velocity)
    return ObservedMotion(velocity, correction, unsteadiness, now - earlier[-1][0].time, turn_deg_s or 0.0)


def _rate_of_turn(before: complex, after: complex, seconds: float) -> float:
    turned_deg = angle_between(before, after)
    return turned_deg / seconds if abs(turned_deg) >= max(LEAST_TURN_DEG, TURNING_DEG_S * seconds) else 0.0


def _limited(change: complex, limit: float) -> complex:
    """A change that is small beside the limit whole, and a far larger one hardly at all."""
    return change / (1 + (abs(change) / limit) ** 2)

"""A ship's velocity, steadiness and rate of turn, as her last ten minutes of reports show them.

Velocities here are complex, in metres a second: east + 1j * true north.
"""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.geometry import angle_between, heading_of, length, unit
from advisor.sea.units import KNOT
from ingest import reckoning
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

REPORTED = table(**dict.fromkeys(Fix._fields, float))  # what she does not give is NaN

for function in (reckoning.metres_per_degree, reckoning.signed_degrees, course_and_distance):
    routine(function)


class ObservedMotion(NamedTuple):
    """What a ship's recent track says of how she moves."""

    velocity: complex  # as last reported, less yaw and noise
    correction: complex  # to add to that, for the best straight line ahead
    unsteadiness: float  # how much her velocity has varied, in metres a second
    tracked_s: float  # the length of track that this rests on
    turn_deg_s: float  # positive to starboard; 0 unless she is in a turn


def observe(history: tuple[Fix, ...], velocity: complex) -> ObservedMotion:
    """Work out a ship's motion from her recent fixes. `velocity` is that of her last fix."""
    fixes = np.fromiter(chain.from_iterable(history), float).view(REPORTED)  # twice as quick as `np.array`
    return ObservedMotion(*_observe(fixes, complex(velocity)))


@routine
def _velocity_of(fix: Record) -> complex:
    return complex(heading_of(fix["cog_deg"]) * fix["sog_kn"] * KNOT)


@routine
def _gives_motion(fix: Record) -> bool:
    return not (math.isnan(fix["sog_kn"]) or math.isnan(fix["cog_deg"]))


@routine
def _rate_of_turn(history: Table, velocity: complex) -> float:
    for k in range(len(history) - 2, -1, -1):
        seconds = history[-1]["time"] - history[k]["time"]
        if seconds >= TURN_BASELINE_S and _gives_motion(history[k]):
            turned_deg = angle_between(_velocity_of(history[k]), velocity)
            return turned_deg / seconds if abs(turned_deg) >= max(LEAST_TURN_DEG, TURNING_DEG_S * seconds) else 0.0
    return 0.0


@routine
def _less_yaw(history: Table, velocity: complex) -> tuple[complex, complex]:
    """Her mean velocity over the last minute, if its reports agree, or else her last. And the first in that minute."""
    recent = [velocity]
    for k in range(len(history) - 2, -1, -1):
        if history[-1]["time"] - history[k]["time"] < MINUTE_S and _gives_motion(history[k]):
            recent.append(_velocity_of(history[k]))
    mean, agree = sum(recent) / len(recent), True
    for each in recent:
        agree &= length(each - mean) <= YAW_SHARE * length(mean)
    return mean if agree else velocity, recent[-1]


@routine
def _limited(change: complex, limit: float) -> complex:
    """A change that is small beside the limit whole, and a far larger one hardly at all."""
    return change / (1 + (length(change) / limit) ** 2)


@kernel
def _observe(history: Table, reported: complex) -> tuple[complex, complex, float, float, float]:
    now, turn_deg_s = history[-1]["time"], _rate_of_turn(history, reported)
    velocity, first_in_minute = _less_yaw(history, reported)
    count, spread, trend, start, oldest_s = 0, 0.0, 0j, history[-1], 0.0
    for k in range(len(history) - 2, -1, -1):  # through fixes that are a minute apart
        age_s = now - history[k]["time"]
        if age_s >= oldest_s + MINUTE_S and _gives_motion(history[k]):
            change = velocity - _velocity_of(history[k])
            trend = trend if count else change * min(1.0, 60 / age_s)
            start = history[k] if age_s <= MADE_GOOD_S or not count else start
            count, spread, oldest_s = count + 1, spread + length(change), age_s
    if not count:
        return velocity, 0j, length(first_in_minute - velocity), 0.0, turn_deg_s
    course_deg, run_m = course_and_distance(start, history[-1])
    swing, course = heading_of(course_deg) * run_m / (now - start["time"]) - velocity, unit(velocity)
    undone, farther = _limited(swing, SLIGHT_SWING), _limited(velocity - _velocity_of(start), REAL_ALTERATION)
    correction = 1j * course * ((UNDONE_SHARE * undone + FARTHER_SHARE * farther) / course).imag
    return velocity, correction, spread / (count + 1) + length(trend) + length(swing), oldest_s, turn_deg_s

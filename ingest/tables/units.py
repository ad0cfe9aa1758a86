"""Finds the units of a table's speeds and courses, by holding them against the way that its ships' positions move."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from math import degrees
from statistics import median
from typing import NamedTuple

from ingest.reckoning import KNOT_M_S, course_and_distance, degrees_apart
from ingest.target import Fix

SHORTEST_LEG_S, LONGEST_LEG_S = 20.0, 900.0  # long against a time rounded to the second, short against a voyage
SHORTEST_LEG_M, SLOWEST_LEG_KN = 50.0, 2.0  # well over the wander of a ship at rest
STEADY_SHARE = 0.1  # a leg counts if the speeds at its ends differ by no more than this
LEAST_LEGS, ENOUGH_LEGS = 3, 100  # fewer may agree by chance, and more add nothing
FIRST_ROWS = 1_000  # mostly enough; the rest of the sample is read only if they are not
AGREEING_SHARE = 0.7  # of the legs
SPEED_SCATTER, UNIT_TOLERANCE = 0.12, 0.05  # of one leg about the median, and of the median about a unit
UNEXPLAINED_RATIO = 1.5  # speeds that are out by less than this, and in no other unit, are let be
COURSE_SCATTER_DEG = 15.0  # of a reported course about the run made good, from yaw and gentle turns


class Unit(NamedTuple):
    name: str
    scale: float  # turns a number in this unit into knots, or into degrees


KNOTS, TENTHS_OF_A_KNOT = Unit("knots", 1.0), Unit("tenths of a knot", 0.1)
METRES_A_SECOND, KILOMETRES_AN_HOUR = Unit("metres a second", 1 / KNOT_M_S), Unit("km/h", 1000 / 1852)
SPEED_UNITS = (
    *(KNOTS, TENTHS_OF_A_KNOT, METRES_A_SECOND, KILOMETRES_AN_HOUR),
    Unit("miles an hour", 1609.344 / 1852),
    Unit("hundredths of a knot", 0.01),
    Unit("tenths of a metre a second", 0.1 / KNOT_M_S),
    Unit("centimetres a second", 0.01 / KNOT_M_S),
    Unit("tenths of a km/h", 100 / 1852),
)
DEGREES, RADIANS = Unit("degrees", 1.0), Unit("radians", degrees(1))
COURSE_UNITS = (DEGREES, Unit("tenths of a degree", 0.1), Unit("hundredths of a degree", 0.01), RADIANS)


class Findings(NamedTuple):
    """What a sample of rows shows. Each is None where it does not tell."""

    speed: Unit | None
    course: Unit | None
    speed_ratio: float | None  # of the speeds made good, in knots, to the numbers in the table


class _Leg(NamedTuple):
    start: Fix
    end: Fix
    bearing: float
    knots: float


def find_units(fixes: Iterable[tuple[int, Fix]]) -> Findings:
    """The units that rows show. Each row, in any order, is an MMSI and a fix with the table's own speed and course."""
    rest, tracks = iter(fixes), defaultdict[int, list[Fix]](list)
    for rows in (islice(rest, FIRST_ROWS), rest):
        for mmsi, fix in rows:
            tracks[mmsi].append(fix)
        if len(legs := [leg for track in tracks.values() for leg in _legs(track)]) >= ENOUGH_LEGS:
            break
    ratio = _speed_ratio(legs)
    speed = next((unit for unit in SPEED_UNITS if ratio and abs(ratio / unit.scale - 1) <= UNIT_TOLERANCE), None)
    return Findings(speed, _course_unit(legs), ratio)


def _legs(track: list[Fix]) -> Iterator[_Leg]:
    start, *later = sorted(track, key=lambda fix: fix.time)
    for fix in later:
        if (seconds := fix.time - start.time) >= SHORTEST_LEG_S:
            bearing, metres = course_and_distance(start, fix)
            knots = metres / seconds / KNOT_M_S
            if seconds <= LONGEST_LEG_S and metres >= SHORTEST_LEG_M and knots >= SLOWEST_LEG_KN:
                yield _Leg(start, fix, bearing, knots)
            start = fix


def _speed_ratio(legs: list[_Leg]) -> float | None:
    ratios = [
        2 * knots / (start.sog_kn + end.sog_kn)
        for start, end, _, knots in legs
        if start.sog_kn and end.sog_kn and abs(start.sog_kn - end.sog_kn) <= STEADY_SHARE * end.sog_kn
    ]
    if len(ratios) < LEAST_LEGS:
        return None
    middle = median(ratios)
    agreeing = sum(abs(ratio - middle) <= SPEED_SCATTER * middle for ratio in ratios)
    return middle if agreeing >= AGREEING_SHARE * len(ratios) else None


def _course_unit(legs: list[_Leg]) -> Unit | None:
    courses = [(leg.end.cog_deg, leg.bearing) for leg in legs if leg.end.cog_deg is not None]
    for unit in COURSE_UNITS if len(courses) >= LEAST_LEGS else ():
        # Any small number passes for north in a small unit, so north says nothing.
        telling = [each for each in courses if unit is DEGREES or degrees_apart(each[1], 0) > 2 * COURSE_SCATTER_DEG]
        agreeing = sum(
            course * unit.scale <= 360 and degrees_apart(course * unit.scale, bearing) <= COURSE_SCATTER_DEG
            for course, bearing in telling
        )
        if agreeing >= max(LEAST_LEGS, AGREEING_SHARE * len(telling)):
            return unit
    return None

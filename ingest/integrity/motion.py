"""Checks that a track's positions, speeds, courses and headings agree with one another, as a real ship's do."""

from itertools import takewhile

from ingest.reckoning import KNOT_M_S, course_and_distance, degrees_apart
from ingest.target import Fix

SIDEWAYS_KN = 12.0  # no current or thruster moves a hull sideways so fast
SIDEWAYS_DEG = 60.0  # between her course and her heading: far more than a hull slips in the hardest turn
SWING_DEG = 120.0  # of her course, with her heading held. A stuck compass is forgiven the turns of a passage
HELD_HEADING_DEG = 15.0  # the yaw of a ship in a seaway
SWING_WITHIN_S = 400.0  # two of the slowest intervals

SPEED_LEG_S = 90.0  # long against a time that is a few seconds out; two such legs must agree
SPEED_RATIO = 1.7  # under that of metres a second or km/h to knots, and over what a ragged clock gives
SPEED_ERROR_KN = 2.5  # a smaller error may be a swinging anchor or a rounded position
SAME_RATIO = 1.2  # a wrong speed is wrong by as much on both legs; a wrong time is not
STRAIGHT_DEG = 30.0  # within this, a leg is as long as the line between its ends


def sails_sideways(history: tuple[Fix, ...]) -> bool:
    """Whether her track has swung right round at speed while her heading has not.

    Her heading comes from her own compass, so it stays true when her satellite receiver is led astray.
    """
    fix = history[-1]
    heading, course = fix.heading_deg, fix.cog_deg
    if not heading or course is None or len(history) < 2:  # a heading of 0 often stands for none
        return False
    if degrees_apart(course, heading) < SIDEWAYS_DEG:
        return False
    if degrees_apart(course, course_and_distance(history[-2], fix)[0]) > SIDEWAYS_DEG:  # only the course is wrong
        return False
    for old in reversed(history):
        if fix.time - old.time > SWING_WITHIN_S or old.heading_deg is None or (old.sog_kn or 0) < SIDEWAYS_KN / 2:
            return False
        if degrees_apart(old.heading_deg, heading) > HELD_HEADING_DEG:
            return False
        if old.cog_deg is not None and degrees_apart(old.cog_deg, course) >= SWING_DEG:
            return _was_sailed(history, old)
    return False


def _was_sailed(history: tuple[Fix, ...], fix: Fix) -> bool:
    """Whether the course in a fix is borne out by the fix before or after it."""
    at = history.index(fix)
    legs = ((history[max(0, at - 1)], fix), (fix, history[at + 1]))
    runs = (course_and_distance(*leg) for leg in legs)
    return any(metres and degrees_apart(fix.cog_deg or 0.0, bearing) <= SIDEWAYS_DEG for bearing, metres in runs)


def last_under_way(history: tuple[Fix, ...], time: float) -> Fix | None:
    """Her newest fix at speed, if it is recent."""
    recent = takewhile(lambda fix: time - fix.time <= SPEED_LEG_S, reversed(history))
    return next((fix for fix in recent if (fix.sog_kn or 0) >= 2 * SPEED_ERROR_KN and fix.cog_deg is not None), None)


def goes_on(before: Fix, fix: Fix, under_way: Fix) -> bool:
    """Whether the leg between two fixes was sailed at the speed and on the course that she last had."""
    course, metres = course_and_distance(before, fix)
    run_m = (under_way.sog_kn or 0) * KNOT_M_S * (fix.time - before.time)
    return metres * SAME_RATIO > run_m > 0 and degrees_apart(course, under_way.cog_deg or 0) <= STRAIGHT_DEG


def speed_made_good_if_belied(history: tuple[Fix, ...]) -> float | None:
    """Her speed in knots by her positions, if for some minutes it has been far from the speed that she reports."""
    end, speeds = len(history) - 1, []
    for _ in range(2):
        start = end - 1
        while start >= 0 and history[end].time - history[start].time < SPEED_LEG_S:
            start -= 1
        if start < 0 or not (leg_speeds := _belied_speeds(history[start : end + 1])):
            return None
        end = start
        speeds.append(leg_speeds)
    (made_good, reported), (made_good_before, reported_before) = speeds
    ratio, ratio_before = (made_good + 1) / (reported + 1), (made_good_before + 1) / (reported_before + 1)
    return made_good if 1 / SAME_RATIO < ratio / ratio_before < SAME_RATIO else None


def _belied_speeds(leg: tuple[Fix, ...]) -> tuple[float, float] | None:
    """The speed made good on a leg and the nearest that she reported on it, if they are far apart."""
    speeds = [fix.sog_kn for fix in leg if fix.sog_kn is not None]
    if len(speeds) < len(leg):
        return None
    made_good = course_and_distance(leg[0], leg[-1])[1] / (leg[-1].time - leg[0].time) / KNOT_M_S
    slowest, fastest = min(speeds), max(speeds)
    if made_good > max(fastest * SPEED_RATIO, fastest + SPEED_ERROR_KN):
        return made_good, fastest
    if made_good < min(slowest / SPEED_RATIO, slowest - SPEED_ERROR_KN):
        courses = [fix.cog_deg for fix in leg if fix.cog_deg is not None]
        if courses and all(degrees_apart(course, courses[0]) <= STRAIGHT_DEG for course in courses):
            return made_good, slowest
    return None

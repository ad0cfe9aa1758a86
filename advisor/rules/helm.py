"""Checks that a ship can sail a trajectory, and that another bridge would understand its turns: Rule 8."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from advisor.sea.compiled import kernel, routine
from advisor.sea.geometry import Floats, Points, Side, angle_between, distance_to_segment, length, unit
from advisor.sea.sailing import turn_at, wheel_over
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory

HOLD_S = 120.0  # Rule 8(b): a new course is held long enough to show on another ship's radar
APPARENT_M = 30.0  # Rule 8(b): a smaller step aside is lost in the noise of a position
ON_ROUTE_M = 0.5  # a point this near her route is on it
NO_TURN_DEG = 0.95  # a smaller change of course is not counted as a turn
SHORTEST_LEG_M = 2.0  # even between two waypoints with no turn
ROUNDING_DEG = 0.05  # an alteration may miss its limit by this much


class HelmViolation(IntEnum):
    """A way in which a trajectory's turns can be wrong. HELM_RULE_AND_WORDS has the rule and the words for each."""

    SHORT_LEG = 0
    LARGE_TURN = 1
    TOO_SOON = 2
    SMALL_ALTERATION = 3
    NOT_HELD = 4
    SMALL_TURNS = 5
    NOT_APPARENT = 6
    WRONG_SIDE = 7
    NOT_TO_STARBOARD = 8


HELM_RULE_AND_WORDS = {
    HelmViolation.SHORT_LEG: (None, "has a leg too short for its turns"),
    HelmViolation.LARGE_TURN: (None, "alters course by more than the maximum"),
    HelmViolation.TOO_SOON: (None, "acts before the decision time"),
    HelmViolation.SMALL_ALTERATION: ("8(b)", "leaves her route by less than the minimum alteration"),
    HelmViolation.NOT_HELD: ("8(b)", "holds her new course for less than two minutes"),
    HelmViolation.SMALL_TURNS: ("8(b)", "makes a succession of small alterations"),
    HelmViolation.NOT_APPARENT: ("8(b)", "steps aside too little for it to be apparent"),
    HelmViolation.WRONG_SIDE: ("8(a)", "leaves her route to the side that the meeting forbids"),
    HelmViolation.NOT_TO_STARBOARD: ("14", "does not alter to starboard for a ship that she meets head-on"),
}
HELM_VIOLATIONS = len(HelmViolation)


class HelmLimits(NamedTuple):
    """The limits on one ship's turns."""

    radius_m: float  # of her turning circle
    decision_s: float  # she does not act sooner
    least_deg: float  # the least alteration by which she leaves her route
    most_deg: float  # the largest single turn
    sides: int  # the flags of the Side to which she may leave her route
    must_alter_to_starboard: bool


@routine
def _off_route(route: Points, point: complex) -> float:
    """The distance from a point to a route, in metres."""
    least = math.inf
    for k in range(len(route) - 1):
        least = min(least, distance_to_segment(route[k], route[k + 1], point))
    return least


@routine
def _course_to_come(route: Points, point: complex) -> complex:
    """The route's heading from a place on it. Right before a bend, it is the heading after the bend."""
    for k in range(len(route) - 2):
        on_leg = distance_to_segment(route[k], route[k + 1], point) <= ON_ROUTE_M
        if on_leg and length(route[k + 1] - point) > APPARENT_M:
            return unit(route[k + 1] - route[k])
        if on_leg:
            return unit(route[k + 2] - route[k + 1])
    return unit(route[-1] - route[-2])


@routine
def _judge_turns(severities: Floats, points: Points, route: Points, departures: int, limits: HelmLimits) -> None:
    """Write the severities of short legs, large turns, and small turns beyond those that her route has itself."""
    most_deg, small_turns, lead = limits.most_deg, -departures, 0.0
    for k in range(1, len(route) - 1):
        most_deg = max(most_deg, abs(turn_at(route, k)))
        small_turns -= abs(turn_at(route, k)) > NO_TURN_DEG
    for k in range(1, len(points)):
        turn, leg_m = abs(turn_at(points, k)), length(points[k] - points[k - 1])
        needed_m = max(lead + wheel_over(limits.radius_m, turn) - ON_ROUTE_M, SHORTEST_LEG_M)
        severities[HelmViolation.SHORT_LEG.value] += max(0.0, 1 - leg_m / needed_m)
        severities[HelmViolation.LARGE_TURN.value] += max(0.0, turn - most_deg - ROUNDING_DEG) / most_deg
        small_turns += NO_TURN_DEG < turn < limits.least_deg - ROUNDING_DEG
        lead = wheel_over(limits.radius_m, turn)
    severities[HelmViolation.SMALL_TURNS.value] = max(0, small_turns) / 4


@routine
def _judge_departure(
    severities: Floats, points: Points, times: Floats, k: int, alteration: float, limits: HelmLimits
) -> None:
    """Add the severities of leaving her route at waypoint k: by too little, to the wrong side, or too briefly."""
    shortfall_deg = limits.least_deg - ROUNDING_DEG - abs(alteration)
    severities[HelmViolation.SMALL_ALTERATION.value] += max(0.0, shortfall_deg) / max(limits.least_deg, 1.0)
    if not limits.sides & (Side.STARBOARD.value if alteration > 0 else Side.PORT.value):
        severities[HelmViolation.WRONG_SIDE.value] += 1.0
    next_turn = k + 1
    while next_turn < len(points) - 1 and abs(turn_at(points, next_turn)) <= NO_TURN_DEG:
        next_turn += 1
    severities[HelmViolation.NOT_HELD.value] += max(0.0, 1 - (times[next_turn] - times[k]) / HOLD_S)


@routine
def judge_helm(
    severities: Floats, points: Points, speeds: Floats, times: Floats, route: Points, limits: HelmLimits
) -> float:
    """Write the severity of each HelmViolation of a trajectory: 0 for none, and about 1 for a plain one.

    Gives the time at which she first acts, which is infinite if she never does.
    """
    severities[:] = 0.0
    begins_s, departures, to_starboard = math.inf, 0, False
    for k in range(len(points) - 1):
        start, span, off_m = points[k], points[k + 1] - points[k], _off_route(route, points[k])
        if speeds[k] < speeds[0]:
            begins_s = min(begins_s, times[k])
        departs = off_m <= ON_ROUTE_M
        if departs:
            off_m = max(_off_route(route, start + span * 0.5), _off_route(route, start + span))
        if ON_ROUTE_M < off_m < APPARENT_M:
            severities[HelmViolation.NOT_APPARENT.value] += 0.5
        if departs and off_m > ON_ROUTE_M:
            alteration = angle_between(_course_to_come(route, start), span)
            _judge_departure(severities, points, times, k, alteration, limits)
            begins_s = min(begins_s, times[k] - wheel_over(limits.radius_m, turn_at(points, k)) / speeds[0])
            departures, to_starboard = departures + 1, to_starboard or alteration > 0
    _judge_turns(severities, points, route, departures, limits)
    severities[HelmViolation.TOO_SOON.value] = max(0.0, limits.decision_s - begins_s) / HOLD_S
    severities[HelmViolation.NOT_TO_STARBOARD.value] = limits.must_alter_to_starboard and not to_starboard
    return begins_s


@kernel
def _judge(
    severities: Floats, points: Points, speeds: Floats, times: Floats, route: Points, limits: HelmLimits
) -> float:
    return judge_helm(severities, points, speeds, times, route, limits)


def helm_violations(trajectory: Trajectory, track: Track, route: Trajectory, limits: HelmLimits) -> Floats:
    """The severity of each HelmViolation of a trajectory, which is sailed as `track`; 0 for none."""
    severities, points, speeds = (
        np.zeros(HELM_VIOLATIONS),
        np.array(trajectory.points, complex),
        np.array(trajectory.speeds, float),
    )
    _judge(severities, points, speeds, track.waypoint_times, np.array(route.points, complex), limits)
    return severities

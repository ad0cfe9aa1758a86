"""The ways that a ship may go, and the odds of each. It is compiled, as it runs for nearly every report."""

from typing import Any, NamedTuple

import numpy as np

from advisor.chart.outlines import Outlines, run_afloat
from advisor.prediction.errors import STOPPED_ERROR_M
from advisor.prediction.forecast import FutureKind, TabledFutures, lay_off, plausible_for
from advisor.prediction.lane_network import MOST_BRANCHES, LaneNetwork, approached, followed, reach_in
from advisor.prediction.lane_route import MOST_WAYPOINTS, cut_short, lane_route
from advisor.sea.compiled import Table, kernel, routine, table
from advisor.sea.future_table import FUTURE
from advisor.sea.geometry import Points, angle_between, turned
from advisor.sea.sailing import FIX, turn_at
from advisor.sea.track import FOR_EVER_S
from advisor.sea.units import CABLE

# The odds of each other future, against 1 for holding her course and speed.
ROUTE_ODDS = 9.0
FOLLOWING_ODDS, FOLLOWING_DEG = 4.0, 10.0  # for her lane, when she is this near its flow
JOINING_ODDS = 0.6  # for her lane when she is farther off its flow, and for one that she is heading into
WINDING_DEG = 50.0  # a lane that soon turns by more than this is mostly a roundabout, and may be left anywhere
ONE_TURN_SHARE = 0.35  # of the odds of a way over a gap, for making it with one turn instead of two
BRANCH_SHARE = 0.6  # of the odds of the straightest way on, for each other branch
TURNING_ODDS, TURNS_ON_S, TURNS_ON_DEG = 0.7, 60.0, 45.0  # for going on in her turn: this long, and at most this far
SAME_FUTURE_M, SAME_FUTURE_S = 50.0, 1200.0  # two futures that are this near at that time are one
OFF_THE_SHORE_M, LEAST_RUN_S = 2 * CABLE, 300.0  # a future ends this far short of land, but never sooner than this

KINDS = FutureKind.ROUTE, FutureKind.LANE, FutureKind.HOLDING, FutureKind.TURNING
ROUTE, LANE, HOLDING, TURNING = range(len(KINDS))
MOST_WAYS = MOST_BRANCHES + 3  # with one turn over a gap, holding on, and turning on
# A future in the making. `first` and `end` index the fixes, and `there` is where it has her after SAME_FUTURE_S.
WAY = table(kind=int, odds=float, first=int, end=int, there=complex)
NO_ROUTE = np.empty(0, complex)


class UnderWay(NamedTuple):
    """All that a moving ship's futures rest on, but for the chart and her route."""

    position: complex
    course: complex
    leeway: complex  # turns her course into her heading
    speed: float
    turn_deg_s: float
    turn_radius_m: float
    run_m: float  # the length of each future
    error_m: float
    reported: float
    uses_lanes: bool


def future_at_rest(position: complex, heading: complex, reported: float) -> TabledFutures:
    """The one future of a ship that is stopped."""
    fixes = np.array([(reported, position, heading, 0), (reported + FOR_EVER_S, position, heading, 0)], FIX)
    row = 0, 2, 1.0, STOPPED_ERROR_M, reported, plausible_for(1.0, STOPPED_ERROR_M), True
    return TabledFutures([FutureKind.STOPPED], np.array([row], FUTURE), fixes)


def futures_of(ship: UnderWay, route: list[complex] | None, lanes: LaneNetwork, land: Outlines) -> TabledFutures:
    """The futures of a moving ship. `route` is what lies ahead of her on a declared route that she keeps to."""
    declared = np.array(route, complex) if route else NO_ROUTE
    kinds, rows, fixes = _futures(ship[:], declared, lanes.reaches, *lanes.areas, *land)
    return TabledFutures([KINDS[kind] for kind in kinds], rows, fixes)


class _Ways(NamedTuple):
    """The ways that have been found for a ship so far. Those not yet used have no odds."""

    ship: UnderWay
    land: Outlines
    ways: Table
    fixes: Table


@routine
def _short_of_land(waypoints: list[complex], speed: float, land: Outlines) -> list[complex]:
    """Cut a path short of the first land on it. A ship that is over charted land already is not bound by it."""
    afloat_m = run_afloat(land, waypoints) or np.inf
    return cut_short(waypoints, max(afloat_m - OFF_THE_SHORE_M, speed * LEAST_RUN_S))


@routine
def _add(found: _Ways, kind: int, odds: float, waypoints: list[complex]) -> None:
    """Lay a way off, or add its odds to those of a way that is much the same."""
    ship, first = found.ship, 0
    there = cut_short(waypoints, ship.speed * SAME_FUTURE_S)[-1]
    for way in found.ways:
        if way["odds"] == 0:
            afloat = _short_of_land(waypoints, ship.speed, found.land)
            way["kind"], way["first"], way["there"] = kind, first, there
            way["end"] = first + lay_off(found.fixes[first:], afloat, ship.reported, ship.speed, ship.leeway)
        if abs(there - way["there"]) < SAME_FUTURE_M:
            way["odds"] += odds
            return
        first = way["end"]


@routine
def _add_lanes(found: _Ways, lanes: LaneNetwork) -> None:
    """Add the ways along the lane that she is in or is heading into, as far as her track bears them out."""
    position, course, _, _, _, turn_radius_m, run_m, _, _, _ = found.ship
    number, odds = followed(lanes, position, course), FOLLOWING_ODDS
    reach = reach_in(lanes, max(number, 0))
    if number < 0 or abs(angle_between(reach.flow, course)) > FOLLOWING_DEG:
        leading_in = approached(lanes, position, course, run_m / 3)
        if number < 0 and not leading_in.branches:
            return
        reach, odds = leading_in if leading_in.branches else reach, JOINING_ODDS
    straightest, branches = lane_route(lanes, reach, position, course, turn_radius_m, run_m, 0, True)
    soon, turning_deg = cut_short(straightest, run_m / 4), 0.0
    for k in range(len(soon)):
        turning_deg += abs(turn_at(soon, k))
    odds /= (1 + BRANCH_SHARE * (branches - 1)) * (1 + (turning_deg / WINDING_DEG) ** 6)
    one_turn_share = ONE_TURN_SHARE * (len(straightest) > 2)
    _add(found, LANE, odds * (1 - one_turn_share), straightest)
    for branch in range(0 if one_turn_share else 1, branches):  # the straightest again, but with one turn
        waypoints, _ = lane_route(lanes, reach, position, course, turn_radius_m, run_m, branch, branch > 0)
        _add(found, LANE, odds * (BRANCH_SHARE if branch else one_turn_share), waypoints)


@routine
def _add_own_ways(found: _Ways) -> None:
    """Add holding her course, and going on in a turn that she has begun."""
    position, course, _, speed, turn_deg_s, _, run_m, _, _, _ = found.ship
    _add(found, HOLDING, 1.0, [position, position + course * run_m])
    if turn_deg_s:
        turn_deg = max(-TURNS_ON_DEG, min(TURNS_ON_DEG, turn_deg_s * TURNS_ON_S))
        corner = position + course * speed * turn_deg / turn_deg_s / 2
        _add(found, TURNING, TURNING_ODDS, [position, corner, corner + turned(course, turn_deg) * run_m])


@routine
def _ranked(found: _Ways) -> tuple[list[int], Table, Table]:
    """The kind of each way, its row of FUTURE, and the fixes. The likeliest is first, and the weights sum to 1."""
    ship, total, count = found.ship, 0.0, 0
    for way in found.ways:
        total, count = total + way["odds"], count + (way["odds"] > 0)
    kinds, futures = [0] * count, np.empty(count, FUTURE)
    for k in range(count):
        way, rank = found.ways[k], 0
        for other in range(count):
            rank += (found.ways[other]["odds"], k) > (way["odds"], other)
        future, kinds[rank] = futures[rank], way["kind"]
        future["first"], future["end"], future["weight"] = way["first"], way["end"], way["odds"] / total
        future["error_m"], future["reported"], future["on_route"] = ship.error_m, ship.reported, way["kind"] <= LANE
        future["plausible_s"] = plausible_for(future["weight"], ship.error_m)
    return kinds, futures, found.fixes[: found.ways[count - 1]["end"]].copy()


@kernel
def _futures(
    ship: tuple[Any, ...],
    route: Points,
    reaches: Table,
    lane_shapes: Table,
    lane_nodes: Table,
    lane_vertices: Points,
    land_shapes: Table,
    land_nodes: Table,
    land_vertices: Points,
) -> tuple[list[int], Table, Table]:
    """It takes the fields of named tuples, as numba is slow to take those from Python."""
    fixes = np.empty(2 * (len(route) + MOST_WAYS * MOST_WAYPOINTS), FIX)
    found = _Ways(UnderWay(*ship), Outlines(land_shapes, land_nodes, land_vertices), np.zeros(MOST_WAYS, WAY), fixes)
    if len(route):
        _add(found, ROUTE, ROUTE_ODDS, list(route))
    elif found.ship.uses_lanes and len(reaches):
        _add_lanes(found, LaneNetwork(reaches, Outlines(lane_shapes, lane_nodes, lane_vertices)))
    _add_own_ways(found)
    return _ranked(found)

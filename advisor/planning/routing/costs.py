"""Costs a route, in metres: its length, less for keeping to the lanes, and more for turns and for breaches."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from advisor.chart.model import Kind
from advisor.chart.outlines import CLEARANCE, LANE, OBSTACLE, Outlines, lay_out, outlines_of
from advisor.chart.shapes import merged
from advisor.chart.waters import Waters
from advisor.planning.routing.nodes import WIDE_MARGIN_M, Voyage, fairways_of, scheme_of
from advisor.planning.situation import Settings
from advisor.rules.scheme import CHART_VIOLATIONS, CUT, FINDING, SMALL_ANGLE_DEG, ChartViolation, Tolerance, survey_into
from advisor.sea.compiled import Table, kernel, routine
from advisor.sea.geometry import Floats, Points, as_pairs, length
from advisor.sea.sailing import FIX, FIXES_PER_WAYPOINT, sail_into, turn_at, wheel_over
from advisor.sea.units import CABLE

LANE_SAVING = 0.23  # a mile in a lane counts this much shorter,
MID_LANE_SAVING = 0.12  # and in its middle half this much more: Rule 10(b)(ii)
CHEAPEST = 1 - LANE_SAVING - MID_LANE_SAVING  # the least that a metre can cost, which makes the heuristic of A*
ALONGSIDE = 0.3  # a mile close to the scheme but not in it counts this much longer: Rule 10(h)
TURN_M, TURN_M_PER_DEG = 350.0, 4.0  # so that a few bold turns beat many small ones: Rule 8(b)
JOIN_DEG = 20.0  # a good angle to join or leave a lane by, where the rules let 25 pass
TOLERATED_M_PER_M = 3.0  # the cost of each metre of what the rules let pass but a good route would not do

# Any breach outweighs any detour, a grounding any breach, and a route that she cannot sail all else.
BREACH_M, BREACH_M_PER_M = 1e6, 100.0
AGROUND_M = 1e8
UNSAILABLE_M = 1e10


class CostParameters(NamedTuple):
    """What the compiled cost needs to know of the ship and the rules."""

    radius: float  # of her turns, in metres
    lawful: Tolerance  # beyond this is a breach
    seamanlike: Tolerance  # beyond this is only poor seamanship
    allowed: Floats  # the extent of each kind of violation that is let pass, in metres


class Costs:
    """Costs the routes and legs of one voyage. `region` is some points that every route will lie among."""

    def __init__(self, voyage: Voyage, waters: Waters, settings: Settings, region: Points) -> None:
        margin_m = 4 * voyage.radius
        self._outlines = outlines_of(waters, settings.clearance_m).near(region, margin_m)
        self._preferences = _preferences_of(waters).near(region, margin_m)
        lawful = Tolerance(
            float(settings.crossing_tolerance_deg), SMALL_ANGLE_DEG - 1, 0.75 * CABLE
        )  # a little in hand
        seamanlike = Tolerance(lawful.crossing_deg / 2, JOIN_DEG)
        self._parameters = CostParameters(float(voyage.radius), lawful, seamanlike, lawful.allowed())
        self._straight_m = float(voyage.straight_m)

    def of_routes(self, routes: Sequence[Sequence[complex]]) -> Floats:
        """The cost of each of some routes from the start, as she would sail it."""
        points = np.array([point for route in routes for point in route], np.complex128)
        return self._rate(points, np.cumsum([0, *map(len, routes)]), self._straight_m)

    def of_legs(self, start: complex, ends: Points) -> Floats:
        """The cost of the straight leg from one point to each of some others."""
        points = np.stack([np.full(len(ends), start), ends], axis=1).ravel()
        return self._rate(points, np.arange(0, len(points) + 1, 2), 0.0)

    def _rate(self, points: Points, bounds: NDArray[np.int64], straight_m: float) -> Floats:
        most = int(np.diff(bounds).max(initial=2))
        shapes = max(len(self._outlines.shapes), len(self._preferences.shapes))
        scratch = np.empty(most * FIXES_PER_WAYPOINT, FIX), np.empty(CHART_VIOLATIONS, FINDING), np.empty(shapes, CUT)
        costs = np.empty(len(bounds) - 1)
        _rate(
            costs,
            points,
            bounds,
            straight_m,
            self._parameters,
            self._outlines,
            self._preferences,
            *scratch,
            np.ones((2, most)),
        )
        return costs


@lru_cache(maxsize=4)
def _preferences_of(waters: Waters) -> Outlines:
    """The areas that a good route seeks and shuns, laid out as a chart, so that `survey` can measure them too.

    Its lanes are the middle halves of the real ones, and its clearance is the water alongside the scheme. Its obstacles
    are the verges of the real ones, and of the separation zones and lines.
    """
    middles = []
    for fairway in fairways_of(waters):
        line = shapely.LineString(as_pairs(np.array([fairway.entry, fairway.exit])))
        middle = line.buffer(fairway.width_m / 4, cap_style="square").intersection(fairway.lane.area)
        middles.append((LANE, fairway.lane.flow, middle))
    scheme = scheme_of(waters)
    alongside = scheme.buffer(WIDE_MARGIN_M, quad_segs=2) - scheme
    zones = waters.area(Kind.SEPARATION_ZONE)
    obstacles = shapely.simplify(shapely.get_parts(waters.area(Kind.OBSTACLE)), CABLE / 4)
    verges = merged(shapely.buffer([zones, waters.area(Kind.SEPARATION_LINE), *obstacles], CABLE, quad_segs=2)) - zones
    parts = [*middles, (CLEARANCE, 0j, alongside.simplify(WIDE_MARGIN_M / 50))]
    pieces = [(kind, flow, piece) for kind, flow, area in parts for piece in shapely.get_parts(area) if piece.area]
    return lay_out([*pieces, (OBSTACLE, 0j, verges)])


@routine
def _cost_of_turns(points: Points, radius: float, straight_m: float) -> float:
    """The cost of a route's turns, which is prohibitive if a leg has no room for them."""
    cost, taken_m = 0.0, straight_m
    for k in range(1, len(points)):
        turn = abs(turn_at(points, k))
        lead, leg_m = wheel_over(radius, turn), length(points[k] - points[k - 1])
        if k < len(points) - 1:
            cost += TURN_M + TURN_M_PER_DEG * turn
        if len(points) > 2 and (taken_m + lead > leg_m + 0.01 or leg_m < 1):
            cost += UNSAILABLE_M
        taken_m = lead
    return cost


@routine
def _cost_of_breaches(findings: Table, allowed: Floats) -> float:
    """The cost of what a survey of the chart found."""
    cost = 0.0
    for k in range(len(findings)):
        extent = findings[k]["extent"]
        if extent > allowed[k]:
            cost += (AGROUND_M if k == ChartViolation.AGROUND.value else BREACH_M) + BREACH_M_PER_M * extent
        else:
            cost += TOLERATED_M_PER_M * extent
    return cost


@routine
def _cost_of_poor_seamanship(findings: Table) -> float:
    """The cost of what a survey of the preferences found."""
    askew_m = findings[ChartViolation.ASKEW.value]["extent"] + findings[ChartViolation.WRONG_WAY.value]["extent"]
    alongside_m, on_verges_m = (
        findings[ChartViolation.NO_CLEARANCE.value]["extent"],
        findings[ChartViolation.AGROUND.value]["extent"],
    )
    return float(TOLERATED_M_PER_M * askew_m + ALONGSIDE * alongside_m + on_verges_m)


@kernel
def _rate(
    costs: Floats,
    points: Points,
    bounds: NDArray[np.int64],
    straight_m: float,
    parameters: CostParameters,
    outlines: Outlines,
    preferences: Outlines,
    fixes: Table,
    findings: Table,
    cuts: Table,
    rows: Floats,
) -> None:
    """Write the cost of each route into `costs`.

    Route k is the points from bounds[k] to bounds[k + 1]. The last four arguments are working arrays.
    """
    times, speeds = rows[0], rows[1]
    for k in range(len(costs)):
        route = points[bounds[k] : bounds[k + 1]]
        track = fixes[: sail_into(fixes, times, route, speeds, parameters.radius, 1.0)]
        in_lanes_m = survey_into(findings, cuts, track, outlines, parameters.lawful)
        cost = track[-1]["run"] - LANE_SAVING * in_lanes_m + _cost_of_breaches(findings, parameters.allowed)
        if cost < BREACH_M or len(route) > 2:  # most single legs are unlawful, and finer points cannot save them
            for leg in range(1, len(route)):  # one by one, so that a long stay does not hide a steep join
                track = fixes[: sail_into(fixes, times, route[leg - 1 : leg + 1], speeds, parameters.radius, 1.0)]
                cost -= MID_LANE_SAVING * survey_into(findings, cuts, track, preferences, parameters.seamanlike)
                cost += _cost_of_poor_seamanship(findings)
        costs[k] = cost + _cost_of_turns(route, parameters.radius, straight_m)

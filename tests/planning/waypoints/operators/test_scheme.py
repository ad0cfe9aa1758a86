"""Each operator is given the violation that it is for, as the fitness reports it, and must lessen it."""

import pytest

from advisor.planning.waypoints.fitness import ViolationKind
from advisor.planning.waypoints.genome import UNDISTURBED
from advisor.planning.waypoints.operators import scheme
from advisor.rules.scheme import ChartViolation, survey
from tests import fleet
from tests.fleet import ship
from tests.planning.waypoints.samples import (
    TRIES,
    detour,
    rater_for,
    repaired,
)

IN_LANE = ship("A", 1200 - 9000j, 1200 + 9000j)
ASKEW = ship("A", -7000 - 4000j, 7000 + 4000j)
INSHORE = fleet.scheme(fleet.inshore_zone(4000, -1000, 5200, 1000))
BREACHES = [
    (
        scheme.skirt_inshore_zone,
        INSHORE,
        ship("A", 5000 - 9000j, 5000 + 9000j),
        UNDISTURBED,
        ChartViolation.INSHORE_ZONE,
    ),
    (
        scheme.leave_separation_zone,
        fleet.scheme(),
        IN_LANE,
        detour(3000, 100 - 2000j, 100 + 0j, rejoin_m=13_000),
        ChartViolation.SEPARATION_ZONE,
    ),
    (
        scheme.cross_zone_squarely,
        fleet.scheme(zone_m=3000, lane_m=200),
        ASKEW,
        UNDISTURBED,
        ChartViolation.SEPARATION_ZONE,
    ),
    (
        scheme.cross_line_squarely,
        fleet.scheme(zone_m=0, lane_m=150),
        ASKEW,
        UNDISTURBED,
        ChartViolation.SEPARATION_LINE,
    ),
    (
        scheme.change_to_right_lane,
        fleet.scheme(),
        ship("A", -1000 - 25_000j, -1000 + 25_000j),
        UNDISTURBED,
        ChartViolation.WRONG_WAY,
    ),
    (scheme.cross_opposite_lane_squarely, fleet.scheme(), ASKEW, UNDISTURBED, ChartViolation.WRONG_WAY),
    (scheme.cross_lane_squarely, fleet.scheme(), ship("A", 9000 - 6000j, 250 + 0j), UNDISTURBED, ChartViolation.ASKEW),
    (
        scheme.join_at_small_angle,
        fleet.scheme(),
        ship("A", 7000 + 3000j, 700 + 9000j, 700 + 20_000j, turn_radius_m=100.0),
        UNDISTURBED,
        ChartViolation.ASKEW,
    ),
    (
        scheme.leave_at_small_angle,
        fleet.scheme(),
        ship("A", 700 - 20_000j, 700 - 9500j, 7000 - 3000j, turn_radius_m=100.0),
        UNDISTURBED,
        ChartViolation.ASKEW,
    ),
    (
        scheme.return_to_lane,
        fleet.scheme(),
        IN_LANE,
        detour(2000, 2600 - 3000j, 2600 + 2000j, rejoin_m=17_000),
        ChartViolation.OUT_OF_LANE,
    ),
]


@pytest.mark.parametrize(
    ("operator", "chart", "own", "genome", "kind"), BREACHES, ids=[b[0].__name__ for b in BREACHES]
)
def test_a_scheme_operator_repairs_its_breach(operator, chart, own, genome, kind):
    rater, analysis = rater_for(own, chart)
    (space,) = rater.spaces
    chart_limits = space.constraints.chart_limits

    def offends(each):
        findings, in_lanes_m = survey(own.sail(space.frame.trajectory(each)), analysis.outlines, chart_limits.tolerance)
        findings[ChartViolation.OUT_OF_LANE]["extent"] = chart_limits.least_in_lanes_m - in_lanes_m
        return findings[kind]["extent"] > chart_limits.allowed[kind]

    violation, tries = repaired(operator, genome, rater)
    assert (violation.kind, violation.detail) == (ViolationKind.CHART, kind)
    assert operator in scheme.REPAIR_SCHEME[kind]
    assert offends(genome)
    assert sum(not offends(each) for each in tries) >= TRIES / 10

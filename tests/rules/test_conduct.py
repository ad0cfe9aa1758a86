import numpy as np
import pytest

from advisor.chart.outlines import outlines_of
from advisor.rules.encounters import Passing
from advisor.rules.helm import HelmLimits, HelmViolation, helm_violations
from advisor.rules.passing import wrong_passing_s
from advisor.rules.scheme import TOUCH_M, ChartViolation, Tolerance, chart_violations, survey
from advisor.sea.approach import approach
from advisor.sea.geometry import Side
from advisor.sea.trajectory import Trajectory
from tests.fleet import inshore_zone, island, meeting_at, scheme, ship


@pytest.mark.parametrize(
    ("waypoints", "violations"),
    [
        ([2000j, 600 + 4000j], set()),
        ([500j, 600 + 2500j], {HelmViolation.TOO_SOON}),
        ([2000j, 440 + 4000j], {HelmViolation.SMALL_ALTERATION}),
        ([2000j, 150 + 2400j], {HelmViolation.NOT_HELD}),
        ([2000j, -600 + 4000j], {HelmViolation.WRONG_SIDE, HelmViolation.NOT_TO_STARBOARD}),
        ([2000j, 2000 + 3500j], {HelmViolation.LARGE_TURN}),
        ([2000j, 600 + 4000j, 700 + 5000j, 700 + 6000j], {HelmViolation.SMALL_TURNS}),
        ([2000j, 1500 + 4000j, 1500 + 4050j], {HelmViolation.SHORT_LEG}),
        ([2000j, 600 + 4000j, 10 + 7000j], {HelmViolation.NOT_APPARENT}),
        ([], {HelmViolation.NOT_TO_STARBOARD}),
    ],
)
def test_the_helm_is_held_to_rule_8(waypoints, violations):
    own, limits = ship("A", 0j, 10_000j), HelmLimits(300.0, 180.0, 15.0, 60.0, int(Side.STARBOARD), True)
    trajectory = Trajectory.at_speed([0j, *waypoints, 10_000j], own.speed)
    assert set(np.flatnonzero(helm_violations(trajectory, own.sail(trajectory), own.route, limits))) == violations


@pytest.mark.parametrize(
    ("passing", "course_deg", "east_m", "wrong"),
    [
        (Passing.ASTERN, 270, 1500, True),
        (Passing.ASTERN, 270, -1500, False),
        (Passing.ASTERN, 270, 4000, False),
        (Passing.OTHER_TO_PORT, 180, -800, False),
        (Passing.OTHER_TO_PORT, 180, 800, True),
    ],
)
def test_a_ship_passes_astern_or_well_ahead_and_port_to_port(passing, course_deg, east_m, wrong):
    own, other = meeting_at(0j, "A", 0), meeting_at(east_m, "B", course_deg)
    near = approach(own.track, own.domain, other.track, other.domain)
    assert (wrong_passing_s(passing, own.track, other.track, near) is not None) == wrong


@pytest.mark.parametrize(
    ("zone_m", "route", "violations"),
    [
        (400, [1200 - 12_000j, 1200 + 12_000j], set()),
        (400, [-4000, 4000 + 1500j], set()),
        (0, [-4000, 4000 + 1500j], set()),
        (400, [3000 - 8000j, 1000, 1000 + 12_000j], set()),
        (400, [1200 + 9000j, 1200 - 9000j], {ChartViolation.WRONG_WAY}),
        (400, [-9000j, 9000j], {ChartViolation.SEPARATION_ZONE}),
        (400, [3000 - 3000j, 1000 - 1000j], {ChartViolation.ASKEW}),
        (0, [500 - 9000j, -20 + 9000j], {ChartViolation.SEPARATION_LINE, ChartViolation.WRONG_WAY}),
        (400, [6000 - 9000j, 6000 + 9000j], {ChartViolation.INSHORE_ZONE}),
        (400, [6000, 6000 + 9000j], set()),
        (400, [-6000 - 9000j, -6000 + 9000j], {ChartViolation.AGROUND, ChartViolation.NO_CLEARANCE}),
        (400, [-6530 - 9000j, -6530 + 9000j], {ChartViolation.NO_CLEARANCE}),
    ],
)
def test_a_track_is_held_to_rule_10_and_off_obstacles(zone_m, route, violations):
    chart = scheme(inshore_zone(5000, -2000, 7000, 2000), island(-6000, 500), zone_m=zone_m)
    found = chart_violations(ship("A", *route).track, outlines_of(chart, 50.0), Tolerance(20.0))
    assert {violation.kind for violation in found} == violations


def test_a_track_that_all_but_touches_a_separation_line_is_noted():
    track = ship("A", 500 - 9000j, 2 + 0j, 500 + 9000j, turn_radius_m=50.0).track
    findings, in_lanes_m = survey(track, outlines_of(scheme(zone_m=0)), Tolerance(20.0))
    assert findings[ChartViolation.SEPARATION_LINE]["extent"] == TOUCH_M
    assert in_lanes_m == pytest.approx(track.length_m, abs=1)

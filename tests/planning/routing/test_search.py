import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.outlines import outlines_of
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.planning.routing.search import find_route
from advisor.planning.situation import Settings
from advisor.rules.scheme import ChartViolation, Tolerance, chart_violations, survey
from advisor.sea.geometry import angle_between, as_pairs, heading_of
from advisor.sea.plane import Plane
from advisor.sea.sailing import sail, wheel_over
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory

PLANE = Plane(0.0, 0.0)
RADIUS = 360.0
USUAL = Settings()


def part(kind, shape, direction_deg=None):
    """From a shape in kilometres."""

    def to_degrees(places):
        return np.stack(PLANE.lats_lons(1000 * (places[:, 0] + 1j * places[:, 1]))[::-1], axis=1)

    return Part(kind, shapely.transform(shape, to_degrees), direction_deg=direction_deg)


def waters_of(*parts):
    return Waters(Chart(parts=parts), PLANE)


# Northbound to the east of a zone, southbound to the west, for 20 km either side of the origin.
SCHEME = (
    part(Kind.LANE, shapely.box(0.5, -20, 3.5, 20), 0),
    part(Kind.SEPARATION_ZONE, shapely.box(-0.5, -20, 0.5, 20)),
    part(Kind.LANE, shapely.box(-3.5, -20, -0.5, 20), 180),
)
OPEN_SEA, STRAIGHT = waters_of(), waters_of(*SCHEME)
BUNDLED = {name: Waters(read_chart([name])) for name in ("gdansk", "bornholmsgat")}


class Voyage:
    """A found route, which has been checked to be one that she can sail. Places are given in kilometres."""

    def __init__(self, waters, start, course_deg, end, radius=RADIUS, rules=USUAL, straight_m=0.0):
        heading = heading_of(course_deg)
        self.route = find_route(1000 * start, heading, 1000 * end, radius, waters, rules, straight_m)
        orders = Trajectory.at_speed(self.route, 5.0)
        self.turns = orders.alterations[1:-1]
        self.track = Track(*sail(orders.points, orders.speeds, radius, 1.0))
        by = outlines_of(waters, rules.clearance_m), Tolerance(rules.crossing_tolerance_deg)
        self.violations = {violation.kind for violation in chart_violations(self.track, *by)}
        self.in_lanes_m = survey(self.track, *by)[1]
        self.line = shapely.LineString(as_pairs(self.track.points))

        assert (self.route[0], self.route[-1]) == (1000 * start, 1000 * end)
        assert abs(angle_between(heading, self.route[1] - self.route[0])) < 0.25
        assert all(abs(turn) <= rules.max_alteration_deg + 1e-6 for turn in self.turns)
        leads = np.array([straight_m if self.turns else 0, *(wheel_over(radius, turn) for turn in self.turns), 0])
        assert (leads[:-1] + leads[1:] <= np.abs(np.diff(self.route)) + 0.1).all()

    def headings_within(self, west_km, east_km):
        motions = (self.track.at(time_s) for time_s in np.arange(0, self.track.duration_s, 10))
        return [angle_between(1j, m.heading) for m in motions if west_km < m.position.real / 1000 < east_km]


def test_in_open_sea_she_goes_straight_there():
    assert Voyage(OPEN_SEA, 0, 0, 10j).turns == []
    assert Voyage(OPEN_SEA, 0, 0, 5 + 10j).turns == [pytest.approx(27, abs=1)]


def test_a_destination_dead_ahead_and_nearer_than_she_must_hold_on_needs_no_turn():
    assert Voyage(OPEN_SEA, 0, 0, 0.5j, straight_m=1000).turns == []


@settings(max_examples=60)
@given(
    st.complex_numbers(min_magnitude=0.01, max_magnitude=5),
    st.sampled_from([10, 300, 2000]),
    st.sampled_from([10, 60, 120]),
    st.sampled_from([0, 700]),
)
def test_she_can_sail_to_any_place_however_near_or_far_astern(end, radius, max_turn, straight_m):
    voyage = Voyage(OPEN_SEA, 0, 0, end, radius, Settings(max_alteration_deg=max_turn), straight_m)
    assert voyage.track.length_m < 1000 * abs(end) + 2 * straight_m + 9 * radius


def test_she_takes_the_lane_that_goes_her_way_and_keeps_to_its_middle():
    voyage = Voyage(STRAIGHT, -2 - 28j, 0, -2 + 28j)
    assert not voyage.violations
    assert voyage.in_lanes_m > 39_500
    assert 1250 < voyage.line.intersection(shapely.LineString([(-9000, 0), (9000, 0)])).x < 2750


def test_she_uses_the_lane_rather_than_run_close_alongside_it():
    assert Voyage(STRAIGHT, 4 - 26j, 0, 4 + 26j).in_lanes_m > 30_000


def test_a_scheme_far_out_of_her_way_is_left_alone():
    assert Voyage(STRAIGHT, 15 - 10j, 0, 15 + 10j).turns == []


@pytest.mark.parametrize("tolerance_deg", [20, 5])
def test_she_crosses_at_right_angles(tolerance_deg):
    voyage = Voyage(STRAIGHT, -8 - 3j, 60, 8 + 4j, rules=Settings(crossing_tolerance_deg=tolerance_deg))
    assert not voyage.violations
    assert all(abs(heading - 90) <= tolerance_deg for heading in voyage.headings_within(-3.5, 3.5))
    assert voyage.track.length_m < 20_000


def test_she_joins_from_the_side_at_a_small_angle():
    voyage = Voyage(STRAIGHT, 7 - 15j, 330, 2 + 25j)
    assert not voyage.violations
    assert voyage.in_lanes_m > 20_000
    assert -25 <= np.mean(voyage.headings_within(2.1, 3.5)) < 0


def test_from_the_wrong_side_she_crosses_one_lane_squarely_and_follows_the_other():
    voyage = Voyage(STRAIGHT, -7 - 10j, 90, 3 + 25j)
    assert not voyage.violations
    assert voyage.in_lanes_m > 25_000


def test_going_the_wrong_way_in_a_lane_she_gets_out_of_it_at_once():
    voyage = Voyage(STRAIGHT, -2.5 - 10j, 0, -8 + 25j)
    assert voyage.violations <= {ChartViolation.WRONG_WAY}
    assert voyage.line.intersection(shapely.box(-3500, -20_000, -500, 20_000)).length < 1500


def test_she_goes_round_an_inshore_zone_unless_she_is_bound_into_it():
    waters = waters_of(part(Kind.INSHORE_ZONE, shapely.box(-3, 3, 3, 9)))
    assert not Voyage(waters, 0, 0, 12j).line.intersects(waters.area(Kind.INSHORE_ZONE))
    assert Voyage(waters, 0, 0, 7j).turns == []


@pytest.mark.parametrize("clearance_m", [50, 900])
def test_she_keeps_her_clearance_from_an_island(clearance_m):
    waters = waters_of(part(Kind.OBSTACLE, shapely.Point(0.3, 8).buffer(2)))
    voyage = Voyage(waters, 0, 0, 16j, rules=Settings(clearance_m=clearance_m))
    assert voyage.line.distance(waters.area(Kind.OBSTACLE)) > clearance_m
    assert voyage.track.length_m < 17_500
    assert len(voyage.turns) <= 3


def test_she_finds_her_way_out_of_a_bay_and_far_round_its_headland():
    waters = waters_of(part(Kind.OBSTACLE, shapely.box(-4, -15, 4, 2) - shapely.box(-2, -16, 2, 1)))
    voyage = Voyage(waters, -2j, 0, 5j)
    assert not voyage.violations
    assert voyage.track.length_m < 45_000


def test_she_turns_the_long_way_round_when_the_short_way_is_shoal():
    waters = waters_of(part(Kind.OBSTACLE, shapely.box(0.3, -0.4, 3, 3) | shapely.box(-3, 0.6, 3, 3)))
    voyage = Voyage(waters, 0, 0, 4 - 6j)
    assert not voyage.violations
    assert voyage.turns[0] < 0


def test_with_no_way_there_she_still_gets_a_route_and_it_shows_its_fault():
    waters = waters_of(part(Kind.OBSTACLE, shapely.Point(0, 10).buffer(3) - shapely.Point(0, 10).buffer(2)))
    assert ChartViolation.AGROUND in Voyage(waters, 0, 0, 10j).violations


@pytest.mark.parametrize(
    ("chart", "start", "course_deg", "end", "in_lanes_km"),
    [
        ("gdansk", (54.72, 18.99), 205, (54.54, 18.65), 21),
        ("gdansk", (54.52, 18.62), 85, (54.70, 18.99), 21),
        ("gdansk", (54.75, 19.05), 180, (54.41, 18.90), 26),
        ("bornholmsgat", (55.48, 14.62), 215, (55.03, 13.98), 38),
        ("bornholmsgat", (55.17, 13.88), 90, (55.42, 14.69), 34),
    ],
)
def test_she_follows_bends_and_junctions_from_end_to_end(chart, start, course_deg, end, in_lanes_km):
    waters = BUNDLED[chart]
    ends = waters.plane.point(*start) / 1000, course_deg, waters.plane.point(*end) / 1000
    voyage = Voyage(waters, *ends, straight_m=1000)
    assert not voyage.violations
    assert voyage.in_lanes_m > 1000 * in_lanes_km
    assert len(voyage.turns) <= 5
    assert sum(abs(turn) < 10 for turn in voyage.turns) <= 1
    assert Voyage(waters, *ends, straight_m=1000).route == voyage.route


@pytest.mark.parametrize("chart", BUNDLED)
def test_between_any_two_places_clear_of_a_scheme_the_route_is_lawful(chart):
    waters, chance = BUNDLED[chart], np.random.default_rng(0)
    scheme = shapely.union_all([waters.area(kind) for kind in Kind])
    places = chance.uniform(-30, 30, (200, 2))
    clear = places[shapely.distance(scheme, shapely.points(1000 * places)) > 2500] @ [1, 1j]
    for start, end in clear[:40].reshape(20, 2).tolist():
        assert not Voyage(waters, start, chance.uniform(0, 360), end, chance.choice([150.0, 700.0])).violations

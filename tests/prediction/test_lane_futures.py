from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from advisor.chart.model import Kind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.prediction.forecast import FutureKind
from advisor.prediction.lane_network import followed, network_of, reach_in
from advisor.prediction.lane_route import MOST_WAYPOINTS, lane_route
from advisor.sea.geometry import course_of, turned, unit
from advisor.sea.sailing import wheel_over
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.risk.traffic import BEND, STRAIT, A, B, Sea, Vessel, box, forecast_of, part, waters_of

NORTH, EAST = box(Kind.LANE, -0.5, 1, 0.5, 9, 0), box(Kind.LANE, 1, -0.5, 9, 0.5, 90)
NORTH_EAST = part(Kind.LANE, [0.65 + 1.35j, 1.35 + 0.65j, 7.35 + 6.65j, 6.65 + 7.35j], 45)
JUNCTION = box(Kind.LANE, -0.5, -9, 0.5, -1, 0), box(Kind.PRECAUTIONARY_AREA, -1, -1, 1, 1)


def route_of(vessel, waters):
    return Trajectory.at_speed(forecast_of(vessel, waters).likeliest.waypoints, 1)


def courses(vessel, waters):
    return [round(course_of(leg)) % 360 for leg in np.diff(route_of(vessel, waters).points)]


def test_a_ship_in_a_lane_takes_its_bend_on_her_own_side_of_it():
    route = route_of(Vessel(A, 0.3 - 2j, 0, 12), BEND)
    assert route.alterations == approx([0, 45, 0], abs=0.3)
    assert route.points[1] / NM == approx(0.3 - 0.124j, abs=0.15)


@pytest.mark.parametrize("north", [-3, -0.7], ids=["from the lane", "from within the junction"])
@pytest.mark.parametrize(("ways_on", "expected"), [((NORTH, NORTH_EAST), 0), ((NORTH_EAST, EAST), 45)])
def test_she_goes_through_a_junction_the_straightest_way(north, ways_on, expected):
    assert courses(Vessel(A, north * 1j, 0, 12), waters_of(*JUNCTION, *ways_on))[-1] == expected


def test_she_crosses_a_junction_to_a_lane_that_is_offset_from_hers():
    waters = waters_of(JUNCTION[0], box(Kind.PRECAUTIONARY_AREA, -1, -1, 2, 3), box(Kind.LANE, 0.5, 3, 1.5, 9, 0))
    assert courses(Vessel(A, -2j, 0, 12), waters) == [0, 14, 0]


def test_a_ship_a_little_off_the_flow_keeps_to_her_lane():
    assert courses(Vessel(A, 0.6 - 5j, 355, 12), STRAIT) == [355, 0]


@pytest.mark.parametrize(
    "vessel",
    [
        Vessel(A, -0.3 - 1j, 90, 12),
        Vessel(A, -0.47 - 4j, 353, 12),
        Vessel(A, 0.1j, 0, 12),
        Vessel(A, -2j, 180, 12),
        Vessel(A, -1j, 0, 4, status=NavStatus.FISHING),
    ],
    ids=["crossing", "leaving by the side", "past her turn", "the wrong way", "fishing"],
)
def test_a_ship_that_is_not_following_the_lane_holds_her_course(vessel):
    assert courses(vessel, BEND) == [vessel.course]


def test_a_route_runs_on_well_past_the_look_ahead_but_ends_short_of_land():
    assert route_of(Vessel(A, 0, 0, 12), STRAIT).points[-1] / NM == approx(9j, abs=0.01)
    assert route_of(Vessel(A, 0, 0, 12), waters_of(box(Kind.OBSTACLE, -1, 4, 1, 5))).points[-1] / NM == approx(
        3.8j, abs=0.01
    )


def test_each_branch_of_a_junction_is_a_future_and_so_is_holding_on():
    futures = forecast_of(Vessel(A, -3j, 0, 12), waters_of(*JUNCTION, NORTH_EAST, EAST)).futures
    last_courses = {(each.kind, round(course_of(each.waypoints[-1] - each.waypoints[-2])) % 360) for each in futures}
    assert last_courses == {(FutureKind.LANE, 45), (FutureKind.LANE, 90), (FutureKind.HOLDING, 0)}
    assert sum(each.weight for each in futures) == approx(1)


def test_a_danger_round_the_bend_is_seen_before_she_turns():
    own = Vessel(A, -1.5j, 0, 12)
    assert Sea([own, Vessel(B, 0.3 + 0.3j, 45, 3)], BEND).run_until_raised().give_way == (A,)
    assert own.place.imag < -0.5


def test_a_ship_beyond_the_bend_is_no_danger_to_one_that_takes_it():
    own = Vessel(A, -1.5j, 0, 12)

    def helm():
        own.course = 45 if own.place.imag >= 0 else 0

    assert not Sea([own, Vessel(B, 1.6j, heading=0)], BEND).run(700, helm).raised


def test_a_ship_that_misses_her_turn_is_caught_at_once():
    own = Vessel(A, -1.5j, 0, 12)
    Sea([own, Vessel(B, 1.6j, heading=0)], BEND).run_until_raised()
    assert 0 < own.place.imag < 0.1


def test_a_bend_never_hides_a_danger_that_is_minutes_away_on_present_courses():
    own = Vessel(A, -2j, 0, 12)
    sea = Sea([own, Vessel(B, -1.4 + 0.8j, 90, 6)], BEND)
    sea.run_until_raised()
    assert own.place.imag < -0.3 and sea.conflict.risk.entry_s > 240


@cache
def scheme(name):
    waters = Waters(read_chart([name]))
    return waters.lanes, network_of(waters)


@given(
    st.sampled_from(["gdansk", "bornholmsgat"]),
    st.integers(0, 99),
    st.complex_numbers(max_magnitude=3000),
    st.floats(-12, 12),
    st.floats(30, 1200),
    st.floats(2000, 50_000),
)
def test_any_predicted_route_begins_on_her_course_and_has_room_for_its_turns(name, k, offset, angle, radius, run):
    lanes, network = scheme(name)
    lane = lanes[k % len(lanes)]
    position, heading = complex(*lane.area.centroid.coords[0]) + offset, turned(lane.flow, angle)
    assume((number := followed(network, position, heading)) >= 0)
    points, _ = lane_route(network, reach_in(network, number), position, heading, radius, run, 0, True)
    legs = np.abs(np.diff(points))
    assert points[0] == position and unit(points[1] - points[0]) == approx(heading)
    assert len(points) <= MOST_WAYPOINTS and legs.sum() == approx(run)
    leads = [wheel_over(radius, turn) for turn in Trajectory.at_speed(points, 1).alterations]
    assert all(leg > before + after for leg, (before, after) in zip(legs, pairwise(leads), strict=True))

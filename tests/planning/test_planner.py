from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from advisor.chart.model import Kind
from advisor.planning.planner import plan
from advisor.planning.situation import Settings, Situation
from advisor.sea.domain import Domain
from advisor.sea.geometry import as_pairs
from advisor.sea.ship import Status
from tests.fleet import island, meeting_at, scheme, ship, waters

CIRCLE = Domain(600, 600, 600, 600)
OWN = meeting_at(0j, "A", 0, domain=CIRCLE)


def planned(*ships, chart=None, seed=0, settings=None):
    return plan(Situation(ships, Settings(**settings or {})), chart or waters(), seed)


def least_distance(found, a, b):
    """By sampling, and not by the planner's own measure."""
    tracks = [found.passages[name].track for name in (a, b)]
    times = np.arange(0, min(track.duration_s for track in tracks))
    return np.abs(tracks[0].positions(times) - tracks[1].positions(times)).min()


def first_turn(found, name):
    return next(turn for turn in found.passages[name].trajectory.alterations if abs(turn) > 1)


def acting(found):
    return {name for name, passage in found.passages.items() if passage.manoeuvres}


def two_abreast():
    """A fast ship astern of two that fill a lane."""
    slow = [
        ship(name, east - 5000j, east + 4000j, speed=5.0, domain=CIRCLE) for name, east in (("B", 450), ("C", 1150))
    ]
    return ship("A", 800 - 8000j, 800 + 6000j, speed=8.0, domain=CIRCLE), *slow


def test_ships_that_pass_clear_keep_their_routes():
    found = planned(OWN, meeting_at(3000, "B", 180))
    assert (found.acceptable, found.fitness, acting(found)) == (True, 1.0, set())


def test_the_give_way_ship_alone_alters_to_starboard_in_ample_time_and_loses_little():
    found = planned(OWN, meeting_at(0j, "B", 270))
    passage = found.passages["A"]
    assert (found.acceptable, acting(found)) == (True, {"A"})
    assert 15 - 0.1 <= first_turn(found, "A") <= 60
    assert 180 <= passage.track.waypoint_times[1] < 1200 - 360
    assert least_distance(found, "A", "B") >= 600
    assert passage.way_loss < 0.02


def test_ships_that_meet_head_on_both_alter_to_starboard():
    found = planned(OWN, meeting_at(100, "B", 180))
    assert found.acceptable
    assert min(first_turn(found, name) for name in "AB") > 14.9


def test_a_stand_on_ship_keeps_clear_of_one_that_takes_no_advice_and_not_to_port():
    found = planned(OWN, meeting_at(0j, "B", 90, cooperative=False))
    assert (found.acceptable, acting(found)) == (True, {"A"})
    assert first_turn(found, "A") > 0


def test_a_stopped_ship_is_an_obstacle():
    found = planned(OWN, ship("B", 50 + 0j, 50 + 1j, speed=0.0))
    assert (found.acceptable, acting(found)) == (True, {"A"})
    assert least_distance(found, "A", "B") >= 600


def test_rule_18_makes_the_power_driven_ship_act_for_one_on_her_port_side():
    assert acting(planned(OWN, meeting_at(0j, "B", 90, status=Status.FISHING))) == {"A"}


@pytest.mark.parametrize("clearance_m", [50.0, 400.0])
def test_a_route_over_an_island_is_taken_round_it_with_the_clearance(clearance_m):
    chart = waters(island(100, 500))
    found = planned(OWN, chart=chart, settings={"clearance_m": clearance_m})
    track = shapely.LineString(as_pairs(found.passages["A"].track.points))
    assert found.acceptable
    assert clearance_m <= track.distance(chart.area(Kind.OBSTACLE)) < clearance_m + 200


def test_a_route_the_wrong_way_up_a_lane_is_repaired():
    own = ship("A", -1000 - 20_000j, -1000 + 20_000j)
    found = planned(own, chart=scheme())
    assert (found.acceptable, acting(found)) == (True, {"A"})
    assert not -2200 < found.passages["A"].track.at(own.track.duration_s / 2).position.real < 200


def test_a_ship_with_no_room_to_overtake_slows_by_one_step_and_returns_once():
    found = planned(*two_abreast(), chart=scheme(lane_m=1200))
    speeds = found.passages["A"].trajectory.speeds
    assert (found.acceptable, acting(found)) == (True, {"A"})
    assert speeds[np.flatnonzero(np.diff(speeds)) + 1].tolist() in ([8 * 0.7, 8], [8 * 0.5, 8])


def test_without_speed_steps_she_has_no_clean_plan_and_is_told_why():
    found = planned(*two_abreast(), chart=scheme(lane_m=1200), settings={"speed_steps": ()})
    assert not found.acceptable
    assert {violation.kind for violation in found.violations} == {"rule"}, "safety comes before the rules"
    assert not found.passages["A"].trajectory.slows


def test_a_ship_slows_only_where_course_alone_costs_more_than_is_economic():
    ships = OWN, meeting_at(0j, "B", 315, cooperative=False)
    by_course, by_speed = (planned(*ships, settings={"economic_way_loss": limit}) for limit in (0.10, 0.005))
    assert (by_course.passages["A"].trajectory.slows, by_speed.passages["A"].trajectory.slows) == (False, True)
    assert by_speed.passages["A"].way_loss <= 0.005 < by_course.passages["A"].way_loss


def test_with_no_way_out_the_safest_plan_is_given_and_is_not_called_acceptable():
    wall = [meeting_at(east_m, f"W{east_m}", 180, cooperative=False) for east_m in range(-12_000, 12_001, 1000)]
    found = planned(OWN, *wall)
    assert not found.acceptable
    assert 0.7 < min(each.approach_factor for each in found.violations if each.kind == "domain") < 1


def test_when_the_give_way_ship_alone_cannot_avoid_a_collision_the_stand_on_ship_acts_too():
    clumsy = meeting_at(0j, "A", 0, seconds=100, turn_radius_m=6000.0)
    ships = replace(clumsy, route=ship("A", -600j, 9000j).route), ship("B", 600 + 0j, -9000 + 0j)
    found = planned(*ships, settings={"decision_time_s": 0.0})
    assert "B" in acting(found)
    assert any(each.ship == "B" and each.rule == "17" for each in found.violations)


def test_no_ship_turns_before_the_decision_time():
    found = planned(meeting_at(0j, "A", 0, 9.0), meeting_at(-50, "B", 0, 4.0), settings={"decision_time_s": 800.0})
    assert (found.acceptable, acting(found)) == (True, {"A"})
    assert found.passages["A"].track.waypoint_times[1] > 800


def test_two_ships_that_take_no_advice_may_collide_and_the_plan_does_not_answer_for_it():
    deaf = [meeting_at(4000, name, course_deg, cooperative=False) for name, course_deg in (("B", 0), ("C", 180))]
    found = planned(OWN, *deaf)
    assert least_distance(found, "B", "C") < 10
    assert (found.acceptable, acting(found)) == (True, set())


def test_the_same_seed_gives_the_same_plan_whatever_other_clusters_there_are():
    ships = OWN, meeting_at(0j, "B", 270), meeting_at(0j, "C", 180)
    far_off = meeting_at(90_000, "D", 0), meeting_at(90_000, "E", 180)
    alone, among = planned(*ships, seed=3), planned(*ships, *far_off, seed=3)
    assert among.acceptable
    for name in "ABC":
        assert alone.passages[name].trajectory.points.tolist() == among.passages[name].trajectory.points.tolist()


others = st.tuples(st.floats(-500, 500), st.floats(0, 360), st.floats(3, 10), st.booleans())


@settings(max_examples=15)
@given(st.lists(others, min_size=1, max_size=3))
def test_a_plan_that_is_called_acceptable_keeps_every_ship_out_of_own_ships_domain(meetings):
    ships = [
        meeting_at(east_m, f"T{k}", course_deg, speed, cooperative=cooperative, domain=CIRCLE)
        for k, (east_m, course_deg, speed, cooperative) in enumerate(meetings)
    ]
    found = planned(OWN, *ships, settings={"population": 20})
    fouled = {name for each in found.violations if each.ship == "A" and (name := each.other) and each.kind == "domain"}
    for other in ships:
        assert other.id in fouled or least_distance(found, "A", other.id) >= 600 - 1e-6
        assert other.cooperative or other.id not in acting(found)

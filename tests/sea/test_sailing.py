import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.sea.approach import approach
from advisor.sea.domain import Domain, domain_of
from advisor.sea.geometry import course_of, heading_of
from advisor.sea.plane import Plane
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from tests.fleet import meeting_at, ship

places = st.builds(complex, st.floats(-9000, 9000), st.floats(-9000, 9000))


def test_a_corner_is_cut_by_an_arc_of_the_turn_radius():
    track = ship("A", 0j, 3000j, 3000 + 3000j, turn_radius_m=500.0).track
    assert track.length_m == pytest.approx(6000 - 1000 + 500 * math.pi / 2, abs=1.5)
    assert abs(track.at(track.waypoint_times[1]).position - (500 + 2500j)) == pytest.approx(500, abs=0.01)


def test_a_speed_is_ordered_at_its_waypoint_and_neared_at_her_rate():
    own = ship("A", 0j, 9000j, speed=8.0, speed_change=0.01)
    track = own.sail(Trajectory(np.array([0j, 800j, 9000j]), np.array([8.0, 4.0, 4.0])))
    assert track.at(99).speed == pytest.approx(8.0)
    assert track.at(300).speed == pytest.approx(6.0, abs=0.2)
    assert track.duration_s == pytest.approx(100 + 400 + (8200 - 2400) / 4)


def test_speeds_a_rounding_apart_are_one_speed():
    speeds = np.array([6.2, np.nextafter(6.2, 7), 6.2])
    track = ship("A", 0j, 6200j).sail(Trajectory(np.array([0j, 100j, 6200j]), speeds))
    assert track.duration_s == pytest.approx(1000)


@given(st.lists(st.tuples(places, st.floats(0.5, 15)), min_size=2, max_size=7))
def test_any_waypoints_give_a_track_that_runs_on_in_time_to_the_last(orders):
    points, speeds = map(np.array, zip(*orders, strict=True))
    track = ship("A", 0j, 1000j).sail(Trajectory(np.array([20_000j, *points]), np.array([5.0, *speeds])))
    assert (np.diff(track.fixes["time"]) >= 0).all()
    assert abs(track.points[-1] - points[-1]) < 1


@pytest.mark.parametrize(("place", "factor"), [(305j, 0.5), (-390j, 1.0)])
def test_the_approach_factor_is_the_scale_at_which_a_domain_touches(place, factor):
    lying = Track.stopped(0j, 1j), Domain(610, 390, 250, 250)
    assert approach(*lying, Track.stopped(place, 1j), Domain(1, 1, 1, 1)).factor == pytest.approx(factor)


def test_a_ship_needs_more_room_to_starboard_than_to_port():
    def factor(east_m):
        other = meeting_at(east_m, "B", 180)
        return approach(meeting_at(0j, "A", 0).track, domain_of(100), other.track, other.domain).factor

    assert (factor(325), factor(-175)) == pytest.approx((1, 1))


@given(places, st.floats(0, 360), st.floats(2, 12))
def test_the_closest_approach_agrees_with_sampling_every_second(place, course_deg, speed):
    own, other = ship("A", -6000j, 0j, 4000 + 4000j), meeting_at(place / 5, "B", course_deg, speed)
    times = np.arange(0, min(own.track.duration_s, other.track.duration_s))
    sampled = np.abs(own.track.positions(times) - other.track.positions(times)).min()
    circle = Domain(500, 500, 500, 500)
    found = approach(own.track, circle, other.track, circle)
    assert sampled - 20 <= found.distance_m <= sampled + 1e-6
    assert found.factor == pytest.approx(found.distance_m / 500, abs=0.01)


@pytest.mark.parametrize("origin", [(54.6, 18.9), (-41.0, 179.99)])
def test_the_plane_gives_back_a_place_and_a_true_course(origin):
    plane = Plane(*origin)
    lat, lon = plane.lat_lon(30_000 * heading_of(80))
    assert course_of(plane.point(lat, lon)) == pytest.approx(80)
    assert plane.true_course(plane.point(lat, lon), plane.heading(lat, lon, 200)) == pytest.approx(200, abs=1e-3)

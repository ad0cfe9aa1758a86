"""Reading a manoeuvre from a trajectory, and following a ship through it."""

from dataclasses import replace

import numpy as np
import pytest
from advisor.advice.manoeuvre import going_on_from, manoeuvre_of
from hypothesis import given
from hypothesis import strategies as st

from advisor.advice.progress import Progress, late, rest_of
from advisor.messages.published import Action
from advisor.sea.geometry import Side, course_of
from advisor.sea.trajectory import Trajectory
from tests.advice.watch import ship

SHIP = ship(0, 0, 0)
END, SPEED = SHIP.route.points[-1], SHIP.speed
DOG_LEG = Trajectory(np.array([0, 2000j, 1000 + 4000j, 8000j, END]), SPEED * np.array([1, 1, 0.7, 1, 1]))
TRACK, MANOEUVRE = SHIP.sail(DOG_LEG), manoeuvre_of(SHIP, DOG_LEG)


def test_a_dog_leg_with_a_slowing_is_read_as_both():
    assert (MANOEUVRE.action, MANOEUVRE.side) == (Action.ALTER_COURSE_AND_REDUCE_SPEED, Side.STARBOARD)
    assert [round(course_of(turn.heading)) for turn in MANOEUVRE.turns] == [27, 346, 0]
    assert MANOEUVRE.start_s == pytest.approx((2000 - 85) / SPEED, abs=2)
    assert MANOEUVRE.slowing == pytest.approx((TRACK.waypoint_times[2], 0.7 * SPEED))
    assert MANOEUVRE.end_s == pytest.approx(TRACK.waypoint_times[3])


def test_its_times_are_plain_numbers_so_that_what_is_worked_out_from_them_is_too():
    assert {type(time_s) for turn in MANOEUVRE.turns for time_s in (turn.time_s, turn.lasts_s)} == {float}


def test_her_own_route_is_no_manoeuvre():
    assert manoeuvre_of(SHIP, Trajectory.at_speed([0, 3000j, END], SPEED)) is None


def test_holding_on_where_her_route_bends_is_a_manoeuvre_with_no_turn():
    bending = replace(SHIP, route=Trajectory.at_speed([0, 2000j, -6000 + 8000j], SPEED))
    manoeuvre = manoeuvre_of(bending, Trajectory.at_speed([0, 4000j, -6000 + 8000j], SPEED))
    assert (manoeuvre.side, manoeuvre.turns[0].angle_deg, manoeuvre.turns[0].heading) == (Side.STARBOARD, 0, 1j)


@given(st.floats(0, 2000))
def test_the_rest_of_a_trajectory_is_sailed_as_the_whole_would_be(time_s):
    rest, later = SHIP.sail(rest_of(DOG_LEG, TRACK, SHIP.turn_radius_m, time_s)), np.arange(0, 1500, 20)
    assert np.abs(rest.positions(later) - TRACK.positions(time_s + later)).max() < 40


def follow(track, until_s, every_s=10):
    progress = Progress(SHIP, DOG_LEG, MANOEUVRE, under_way=False)
    for time_s in range(every_s, until_s + 1, every_s):
        progress.see(time_s, track.at(time_s))
    return progress


@pytest.mark.parametrize("every_s", [2, 10, 60])
@pytest.mark.parametrize("delay_s", [0, 30, 60])
def test_a_late_helm_moves_the_rest_of_the_manoeuvre_on(delay_s, every_s):
    sailed, later = late(TRACK, MANOEUVRE.start_s, delay_s), np.arange(0, 600, 20)
    progress = follow(sailed, 480, every_s)
    assert (progress.acting, progress.astray) == (True, False)
    error_m = np.abs(SHIP.sail(progress.rest(480)).positions(later) - sailed.positions(480 + later)).max()
    assert error_m < 50 + 4 * every_s


def test_until_a_late_helm_acts_on_a_revision_she_sails_the_advice_that_she_had():
    meanwhile = SHIP.sail(Trajectory.at_speed([0, 1900j, -3000 + 5000j], SPEED))
    sailed, acts_s = late(TRACK, MANOEUVRE.start_s, 60, meanwhile), MANOEUVRE.start_s + 60
    assert abs(sailed.at(acts_s).position - meanwhile.at(acts_s).position) < 1
    assert meanwhile.at(acts_s).position.real < -100
    assert sailed.at(acts_s + 100).heading == pytest.approx(TRACK.at(MANOEUVRE.start_s + 100).heading, abs=0.01)


def test_the_clock_waits_for_a_ship_that_holds_on():
    progress = follow(SHIP.track, 420)
    assert not progress.begun
    assert progress.stalled_s == pytest.approx(420 - MANOEUVRE.start_s, abs=15)


def test_a_revision_orders_again_a_turn_that_is_due_before_its_own_change():
    under_way = replace(SHIP, route=Trajectory.at_speed([0, 600j, -2000 + 4000j, END], SPEED))
    revised = Trajectory.at_speed([0, 600j, -1000 + 2300j, -1000 + 6000j, END], SPEED)
    manoeuvre = going_on_from(MANOEUVRE, under_way, revised, SPEED)
    assert [round(course_of(turn.heading)) for turn in manoeuvre.turns] == [330, 0]
    assert manoeuvre.start_s < 600 / SPEED

"""Faults that users of other collision alarms have reported."""

import math

from pytest import approx

from advisor.risk.conflict import Ending
from advisor.rules.encounters import Meeting
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.risk.traffic import A, B, C, Sea, Vessel, unknown


def test_an_old_position_is_advanced_before_it_is_paired_with_a_fresh_one():
    target = unknown(B, 2.6 + 2j, 270, 12)
    sea = Sea([target])
    target.silent = True
    sea.run(175).vessels.append(unknown(A, -12j * 5 / 3600, 0, 12))
    sea.run(5)
    assert sea.conflict.risk.likeliest.distance_m == approx(0, abs=10)
    assert sea.encounter.tcpa_s == approx(600, abs=2)
    assert sea.encounter.stale


def test_a_stopped_ship_has_a_closest_point_like_any_other():
    sea = Sea([unknown(A, -1j, 0, 10), unknown(B, 0.1 + 1j)])
    sea.run_until_raised()
    assert sea.conflict.risk.likeliest.distance_m == approx(0.1 * NM, abs=1)
    assert sea.encounter.tcpa_s == approx(720 - sea.elapsed, abs=1) and sea.encounter.tcpa_s > 180
    assert (sea.encounter.kind, sea.encounter.give_way) == (Meeting.STATIONARY, (A,))


def test_with_equal_velocities_the_closest_point_is_the_range():
    closest = Sea([Vessel(A, 0, 0, 10), Vessel(B, 0.1, 0, 10)]).conflict.risk.likeliest
    assert closest.distance_m == approx(0.1 * NM, abs=1)
    assert all(map(math.isfinite, closest))


def test_a_drifting_ship_goes_by_her_course_and_not_her_heading():
    sea = Sea([unknown(A, 0, 0, 10), unknown(B, 0.3 + 1j, 270, 3, heading=0)])
    assert sea.conflict.risk.likeliest.distance_m == approx(0, abs=2)
    assert sea.encounter.tcpa_s == approx(360, abs=1)


def test_a_passing_distance_that_wobbles_about_the_limit_is_one_encounter():
    own, other = Vessel(A, 0, 0, 10), Vessel(B, 0.3 + 2j, 180, 10)
    sea, worth_raising = Sea([own, other]), []
    for miles in (0.3, 0.33, 0.36, 0.39, 0.42, 0.39, 0.36, 0.33) * 3:
        other.place = complex(miles, other.place.imag)
        worth_raising.append(sea.run(10).conflict.risk.level() is not None)
    assert True in worth_raising and False in worth_raising
    assert len(sea.raised) == 1 and not sea.ended


def test_a_moored_ship_is_not_warned_of_passers_by():
    assert not Sea([Vessel(A, 0, 0, 8), Vessel(B, 0.07 + 1j, status=NavStatus.MOORED)]).run(600).raised


def test_low_speed_alone_does_not_make_a_ship_moored():
    assert Sea([Vessel(A, 0, 0, 8), Vessel(B, 0.07 + 1j, knots=0.2)]).run(60).raised


def test_two_dangers_are_two_encounters_and_each_ends_on_its_own():
    ships = [Vessel(A, 0, 0, 12), Vessel(B, 1 + 1j, 270, 12), Vessel(C, -2.4 + 2.4j, 90, 12)]
    sea = Sea(ships)
    assert {each.mmsis for each in sea.run(200).raised} == {(A, B), (A, C)}
    sea.run(280)
    assert [(each.mmsis, each.reason) for each in sea.ended] == [((A, B), Ending.PAST_AND_CLEAR)]
    assert sea.encounter.mmsis == (A, C)

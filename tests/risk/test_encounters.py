"""When an encounter is raised, what roles it has, and when it ends."""

import pytest
from pytest import approx

from advisor.risk.conflict import Ending
from advisor.risk.settings import RiskSettings
from advisor.rules.encounters import Meeting
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.risk.traffic import PLANE, STRAIT, A, B, Sea, Vessel, crossing_pair, unknown


@pytest.mark.parametrize(
    ("other", "meeting", "give_way"),
    [
        (Vessel(B, 3 + 2j, 270, 12), Meeting.CROSSING, (A,)),
        (Vessel(B, -3 + 2j, 90, 12), Meeting.CROSSING, (B,)),
        (Vessel(B, 5j, 180, 12), Meeting.HEAD_ON, (A, B)),
        (Vessel(B, 0.5j, 0, 6), Meeting.OVERTAKING, (A,)),
        (Vessel(B, 2j, status=NavStatus.AT_ANCHOR), Meeting.STATIONARY, (A,)),
    ],
)
def test_a_collision_between_steady_ships_is_raised_ten_minutes_ahead(other, meeting, give_way):
    encounter = Sea([Vessel(A, -1j, 0, 12), other]).run_until_raised()
    assert (encounter.kind, encounter.give_way) == (meeting, give_way)
    assert PLANE.point(encounter.lat, encounter.lon) == approx(2j * NM, abs=5)
    assert encounter.tcpa_s >= (420 if meeting is Meeting.STATIONARY else 600)


@pytest.mark.parametrize("look_ahead_s", [300, 900])
def test_nothing_is_raised_beyond_the_look_ahead(look_ahead_s):
    ships = [Vessel(A, 0, 0, 12, every_s=60), Vessel(B, 8j, 180, 12, every_s=60)]
    sea = Sea(ships, settings=RiskSettings(look_ahead_s=look_ahead_s))
    sea.run_until_raised()
    assert 0.6 * look_ahead_s < sea.conflict.risk.entry_s <= look_ahead_s


def test_a_wider_passing_is_raised_later_than_a_collision_but_with_time_to_act():
    def raised_s(miles):
        return Sea([Vessel(A, 0, 0, 12), Vessel(B, miles + 6j, 180, 12)]).run_until_raised().tcpa_s

    assert 300 < raised_s(0.35) < raised_s(0) - 120


def test_a_slow_overtaking_is_raised_by_when_the_domain_is_entered_though_it_is_long_until_they_are_close():
    sea = Sea([Vessel(A, 0.05 - 1.5j, 0, 13), Vessel(B, 0, 0, 11)])
    assert sea.run_until_raised().tcpa_s > 1200 and sea.conflict.risk.entry_s > 300


def test_ships_that_pass_half_a_mile_apart_are_left_alone():
    assert not Sea([Vessel(A, 0, 0, 12), Vessel(B, -0.5 + 4j, 180, 12)]).run(700).raised


def test_what_is_close_depends_on_size_and_closing_speed():
    def widest(length_m, knots):
        def ships(miles):
            return [Vessel(A, 0, 0, knots, length_m), Vessel(B, -miles + knots / 5 * 1j, 180, knots, length_m)]

        return max(k for k in range(10, 70, 2) if Sea(ships(k / 100)).raised)

    assert widest(180, 14) > max(widest(20, 14), widest(180, 3))


def test_the_smallest_boats_are_warned_of_a_pass_within_200_metres():
    boats = [Vessel(A, 0, 0, 8, length_m=10), Vessel(B, -0.1 + 1j, 180, 8, length_m=10)]
    assert Sea(boats).encounter.approach_factor < 1


def test_a_guess_at_her_size_gives_a_ship_room_but_counts_for_less_in_raising_an_encounter():
    def passing(miles, **settings):
        return Sea([unknown(A, 0, 0, 12), unknown(B, miles + 2j, 180, 12)], settings=RiskSettings(**settings))

    def widest(**settings):
        return max(miles for miles in range(10, 60) if passing(miles / 100, **settings).raised)

    assert passing(0.14).detector.ships[A].domain.starboard == 3.25 * 120
    assert widest() < widest(assumed_size_factor=1)


def test_ships_first_heard_when_already_past_are_left_alone():
    assert not Sea([Vessel(A, 0, 0, 12), Vessel(B, 0.02 - 0.2j, 180, 12)]).run(60).raised


def test_a_steady_ship_that_turns_on_to_another_is_caught_before_she_has_steadied():
    turning, slow = unknown(A, -0.6j, 0, 12), unknown(B, 0.8 + 0.5j, 0, 6)
    sea = Sea([turning, slow]).run(480)
    assert not sea.raised

    def helm():
        turning.course = min(45, turning.course + 2.5)

    encounter = sea.run_until_raised(helm)
    assert sea.elapsed <= 480 + 90
    assert encounter.give_way == (A,) and sea.run(90, helm).encounter.tcpa_s > 120


def test_one_meeting_has_one_id_and_ends_past_and_clear():
    sea = Sea(list(crossing_pair(yaw_deg=1.5))).run(620)
    assert len(sea.raised) == 1 and not sea.ended
    sea.run(300)
    assert len(sea.raised) == 1 and sea.reasons == [Ending.PAST_AND_CLEAR]
    assert sea.ended[0].id == sea.raised[0].id


def test_an_overtaking_ship_gives_way_still_when_she_has_drawn_abeam_and_turns_in():
    overtaking = Vessel(A, 0.15 - 0.5j, 0, 14)
    sea = Sea([overtaking, Vessel(B, 0, 0, 8)]).run(280)
    overtaking.course = 345
    assert (sea.run(40).encounter.kind, sea.encounter.give_way) == (Meeting.OVERTAKING, (A,))


def test_a_bold_alteration_does_not_end_the_encounter_at_once_so_a_relapse_is_the_same_one():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 4j, 180, 12)
    sea = Sea([own, other]).run(30)
    own.course = 50
    sea.run(90)
    own.course = 352
    assert len(sea.run(120).raised) == 1 and not sea.ended


def test_ships_that_stay_set_to_pass_far_apart_are_clear_before_they_are_past():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 4j, 180, 12)
    sea = Sea([own, other]).run(10)
    own.course = 60
    assert sea.run(400).reasons == [Ending.PASSING_CLEAR]


def test_ships_that_meet_a_second_time_have_a_new_encounter():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 0.05 + 1j, 180, 12)
    sea = Sea([own, other]).run(400)
    own.course, other.course = 180, 0
    assert len(sea.run(100).raised) == 2


def test_a_range_that_opens_only_while_a_ship_is_turning_does_not_end_the_encounter():
    own = Vessel(A, 0, 0, 12)
    sea = Sea([own, Vessel(B, 1 + 1j, 270, 12)]).run(60)
    own.course = 200
    sea.run(30)
    own.course = 0
    assert not sea.run(30).ended


def test_a_silent_ship_is_a_warning_and_is_never_taken_as_clear():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 1 + 1j, 270, 12)
    sea = Sea([own, other])
    other.silent = True
    assert sea.run(550).encounter.stale and sea.encounter.level == "warning"
    assert "uncertain" in sea.encounter.calls[0].text and "Report your position" in sea.encounter.calls[1].text
    assert sea.run(120).reasons == [Ending.SHIP_LOST]


def test_an_encounter_ends_at_once_when_a_ship_is_dropped_with_her_feed():
    sea = Sea(list(crossing_pair())).run(60)
    assert [message.reason for message in sea.core.lose_source("", sea.now + 0.5)] == ["source_lost"]
    assert not sea.detector.ships


def test_an_encounter_ends_when_both_ships_have_stopped():
    own, other = Vessel(A, 0, 0, 4), Vessel(B, 0.2j, 180, 4)
    sea = Sea([own, other])
    own.knots = other.knots = 0
    assert sea.run(90).reasons == [Ending.STOPPED]


def test_the_roles_change_when_the_give_way_ship_breaks_down():
    own, other = crossing_pair()
    sea = Sea([own, other]).run(60)
    own.status = NavStatus.NOT_UNDER_COMMAND
    assert sea.run(10).encounter.give_way == (B,) and len(sea.raised) == 1


def test_the_roles_change_when_a_stopped_ship_gathers_way():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 1j)
    sea = Sea([own, other])
    assert sea.run_until_raised().kind is Meeting.STATIONARY
    other.course, other.knots = 180, 5
    assert sea.run(10).encounter.kind is Meeting.HEAD_ON


def test_in_restricted_visibility_no_ship_stands_on():
    sea = Sea(list(crossing_pair()), settings=RiskSettings(restricted_visibility=True)).run(60)
    assert sea.encounter.give_way == (A, B) and sea.conflict.role_of(B).rules == ("19",)


def test_a_pair_counts_when_either_ship_is_in_the_watched_area():
    def raised(east):
        return Sea([Vessel(A, east, 90, 12), Vessel(B, east + 2, 270, 12)], STRAIT).raised

    assert raised(3.1) and not raised(3.4)


def test_a_pair_outside_the_area_counts_if_it_will_be_closest_inside():
    assert Sea([Vessel(A, 4, 270, 10), Vessel(B, 5, 270, 20)], STRAIT).raised
    assert not Sea([Vessel(A, 5, 90, 10), Vessel(B, 4, 90, 20)], STRAIT).raised


def test_an_encounter_is_followed_out_of_the_area_until_the_ships_are_past_and_clear():
    sea = Sea([Vessel(A, 2.5 + 0.05j, 90, 30), Vessel(B, 3.2, 90, 26)], STRAIT).run(1800, step_s=10)
    assert sea.reasons == [Ending.PAST_AND_CLEAR]
    assert PLANE.point(sea.ended[0].lat, sea.ended[0].lon).real > 8 * NM

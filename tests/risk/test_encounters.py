import pytest
from advisor.risk.outlook import Ending
from pytest import approx

from advisor.risk.settings import RiskSettings
from advisor.rules.encounters import Meeting
from advisor.sea.geometry import heading_of
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT, NM
from ingest.reports import NavStatus
from tests.risk.traffic import STRAIT, A, B, C, Sea, Vessel, crossing_pair, unknown


@pytest.mark.parametrize(
    ("other", "meeting", "give_way"),
    [
        (Vessel(B, 2 + 2j, 270, 12), Meeting.CROSSING, (A,)),
        (Vessel(B, -2 + 2j, 90, 12), Meeting.CROSSING, (B,)),
        (Vessel(B, 4j, 180, 12), Meeting.HEAD_ON, (A, B)),
        (Vessel(B, 1j, 0, 6), Meeting.OVERTAKING, (A,)),
        (Vessel(B, 2j, status=NavStatus.AT_ANCHOR), Meeting.STATIONARY, (A,)),
    ],
)
def test_a_collision_ten_minutes_off_is_raised_at_the_first_report(other, meeting, give_way):
    sea = Sea([Vessel(A, 0, 0, 12), other])
    assert (sea.encounter.meeting, sea.encounter.give_way) == (meeting, give_way)
    assert sea.encounter.place == approx(2j * NM, abs=5)
    assert sea.encounter.approach.entry_s < sea.encounter.tcpa_s(sea.now) == approx(600, abs=2)


def test_a_collision_is_raised_once_it_is_within_the_look_ahead():
    sea = Sea([Vessel(A, 0, 0, 12, every_s=60), Vessel(B, 8j, 180, 12, every_s=60)])
    assert 800 < sea.run_until_raised().approach.entry_s <= 900


def test_a_graze_of_the_domain_is_raised_later_but_with_time_to_act():
    sea = Sea([Vessel(A, 0, 0, 12), Vessel(B, 0.24 + 6j, 180, 12)])
    encounter = sea.run_until_raised()
    assert 0.85 < encounter.approach.factor < 1
    assert 420 < encounter.approach.entry_s <= 450


def test_a_slow_overtaking_is_raised_by_when_the_domain_is_entered_though_it_is_long_until_they_are_close():
    encounter = Sea([Vessel(A, 0.05 - 1.5j, 0, 13), Vessel(B, 0, 0, 11)]).run_until_raised()
    assert 600 < encounter.approach.entry_s < 700 < 1400 < encounter.approach.distance_s


def test_ships_that_pass_outside_each_others_domains_are_left_alone():
    assert not Sea([Vessel(A, 0, 0, 12), Vessel(B, -0.16 + 4j, 180, 12)]).run(700).raised


def test_the_smallest_boats_are_warned_of_a_pass_within_200_metres():
    boats = [Vessel(A, 0, 0, 8, length_m=10), Vessel(B, -0.1 + 1j, 180, 8, length_m=10)]
    assert Sea(boats).encounter.approach.factor < 1


def test_a_guess_at_her_size_gives_a_ship_room_but_does_not_alone_raise_an_encounter():
    def passing(miles, **settings):
        return Sea([unknown(A, 0, 0, 12), unknown(B, miles + 2j, 180, 12)], settings=RiskSettings(**settings))

    assert passing(0.14).outlook.ships[A].domain.starboard == 3.25 * 120
    assert passing(0.14).raised and not passing(0.19).raised
    assert passing(0.19, assumed_size_factor=1).raised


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
    assert encounter.give_way == (A,) and encounter.tcpa_s(sea.now) > 210


def test_one_meeting_has_one_id_and_ends_past_and_clear():
    sea = Sea(list(crossing_pair(yaw_deg=1.5))).run(620)
    assert len(sea.raised) == 1 and not sea.ended
    sea.run(300)
    assert len(sea.raised) == 1 and sea.reasons == [Ending.PAST_AND_CLEAR]
    assert sea.ended[0].encounter.id == sea.raised[0].id


def test_an_overtaking_ship_gives_way_still_when_she_has_drawn_abeam_and_turns_in():
    overtaking = Vessel(A, 0.15 - 0.5j, 0, 14)
    sea = Sea([overtaking, Vessel(B, 0, 0, 8)]).run(280)
    overtaking.course = 345
    assert (sea.run(20).encounter.meeting, sea.encounter.give_way) == (Meeting.OVERTAKING, (A,))


def test_a_bold_alteration_ends_the_encounter_and_a_relapse_brings_back_the_same_one():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 5.5j, 180, 12)
    sea = Sea([own, other])
    own.course = 50
    assert sea.run(90).reasons == [Ending.PASSING_CLEAR]
    own.course = 352
    sea.run(120)
    assert [each.id for each in sea.raised] == [sea.raised[0].id] * 2
    assert sea.encounter.roles == sea.raised[0].roles


def test_ships_that_meet_a_second_time_have_a_new_encounter():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 1j, 180, 12)
    sea = Sea([own, other]).run(400)
    own.course, other.course = 180, 0
    assert len({each.id for each in sea.run(100).raised}) == 2


def intend(sea, vessel, *places):
    sea.intentions[vessel.mmsi] = Trajectory.at_speed([p * NM for p in (vessel.place, *places)], vessel.knots * KNOT)


def test_an_encounter_stays_open_while_a_ship_follows_her_advice_even_as_the_range_opens():
    overtaking, slow = Vessel(A, -0.6j, 0, 12), Vessel(B, 0, 0, 9)
    sea = Sea([overtaking, slow])
    overtaking.course = 50
    sea.run(300, lambda: intend(sea, overtaking, 0.9 + 0.2j, 0.5 + 9j))
    assert sea.encounter.approach.distance_s == 0 and not sea.ended
    sea.intentions.clear()
    assert sea.run(20).reasons == [Ending.PAST_AND_CLEAR]


def test_a_range_that_opens_only_while_a_ship_is_turning_does_not_end_the_encounter():
    own = Vessel(A, 0, 0, 12)
    sea = Sea([own, Vessel(B, 1 + 1j, 270, 12)]).run(60)
    own.course = 200
    sea.run(30)
    own.course = 0
    assert not sea.run(30).ended


def test_no_encounter_is_raised_on_a_heading_that_a_ship_is_advised_to_leave():
    def raised(advised):
        own = Vessel(A, 0, 45, 12)
        sea = Sea([own])
        sea.vessels.append(Vessel(C, 4 * heading_of(45), 225, 12))
        return sea.run(20, lambda: advised and intend(sea, own, 0.4 + 0.4j, 0.4 + 9j)).raised

    assert raised(advised=False) and not raised(advised=True)


def test_a_silent_ship_is_never_taken_as_clear():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 1 + 1j, 270, 12)
    sea = Sea([own, other])
    other.silent = True
    assert sea.run(550).encounter.stale
    assert not sea.outlook.ships[B].ship.takes_advice
    assert sea.run(100).reasons == [Ending.SHIP_LOST]


def test_an_encounter_ends_at_once_when_a_ship_is_dropped_with_her_feed():
    sea = Sea(list(crossing_pair()))
    sea.picture.lose_source("")
    outlook = sea.detector.look(sea.picture, sea.now + 0.5)
    assert [ended.reason for ended in outlook.ended] == [Ending.SHIP_LOST] and not outlook.ships


def test_an_encounter_ends_when_both_ships_have_stopped():
    own, other = Vessel(A, 0, 0, 4), Vessel(B, 0.2j, 180, 4)
    sea = Sea([own, other])
    own.knots = other.knots = 0
    assert sea.run(90).reasons == [Ending.STOPPED]


def test_the_roles_change_when_the_give_way_ship_breaks_down():
    own, other = crossing_pair()
    sea = Sea([own, other])
    own.status = NavStatus.NOT_UNDER_COMMAND
    assert sea.run(10).encounter.give_way == (B,) and len(sea.raised) == 1


def test_the_roles_change_when_a_stopped_ship_gathers_way():
    own, other = Vessel(A, 0, 0, 12), Vessel(B, 2j)
    sea = Sea([own, other])
    other.course, other.knots = 180, 5
    assert sea.run(10).encounter.meeting is Meeting.HEAD_ON


def test_in_restricted_visibility_no_ship_stands_on():
    encounter = Sea(list(crossing_pair()), settings=RiskSettings(restricted_visibility=True)).encounter
    assert encounter.give_way == (A, B) and encounter.role_of(B).rules == ("19",)


def test_a_pair_counts_when_either_ship_is_in_the_watched_area():
    def raised(east):
        return Sea([Vessel(A, east, 90, 12), Vessel(B, east + 4, 270, 12)], STRAIT).raised

    assert raised(3.1) and not raised(3.4)


def test_an_encounter_ends_when_both_ships_have_left_the_area():
    sea = Sea([Vessel(A, 3, 90, 18), Vessel(B, 4.5, 90, 10)], STRAIT)
    assert sea.run(180).reasons == [Ending.LEFT_AREA]

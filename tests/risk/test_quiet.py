import itertools

import pytest

from advisor.chart.model import Kind
from advisor.risk.conflict import Ending
from advisor.rules.encounters import Meeting
from ingest.reports import NavStatus
from tests.risk.traffic import STRAIT, A, B, C, Sea, Vessel, box, crossing_pair, unknown, waters_of

TUG, PILOT = {"length_m": 30, "ship_type": 52}, {"length_m": 16, "ship_type": 50}


@pytest.mark.parametrize(("status", "knots"), [(NavStatus.MOORED, 0.1), (NavStatus.AT_ANCHOR, 1.4), (None, 0.6)])
def test_ships_at_rest_have_no_encounters_among_themselves(status, knots):
    ships = [Vessel(A + k, 0.04 * k, 90 + 180 * k, knots, status=status) for k in range(4)]
    assert not Sea(ships).run(200).raised


def test_a_ship_that_says_she_is_moored_while_making_way_is_under_way():
    assert Sea(list(crossing_pair(status=NavStatus.MOORED))).encounter.kind is Meeting.CROSSING


@pytest.mark.parametrize("mmsi", [2_190_047, 992_191_001, 111_219_501])
def test_base_stations_buoys_and_aircraft_are_not_ships(mmsi):
    assert not Sea([Vessel(A, 0, 0, 12), Vessel(mmsi, 1j)]).run(60).raised


@pytest.mark.parametrize("status", [NavStatus.MOORED, NavStatus.AT_ANCHOR, NavStatus.UNDER_WAY, None])
@pytest.mark.parametrize("ship", [Vessel, unknown])
@pytest.mark.parametrize("east", [0.75, 2.5], ids=["in a lane", "beside the scheme"])
def test_a_ship_that_heads_for_a_stopped_one_is_warned_in_time(status, ship, east):
    sea = Sea([ship(A, east, 0, 12), ship(B, east + 2j, status=status)], STRAIT)
    encounter = sea.run_until_raised()
    assert encounter.give_way == (A,) and encounter.tcpa_s >= 280


def test_a_ship_may_pass_an_anchorage_inside_her_domain():
    assert not Sea([Vessel(A, 0, 0, 12), Vessel(B, 0.17 + 1j, status=NavStatus.AT_ANCHOR)]).run(400).raised


@pytest.mark.parametrize(
    ("others", "parts"),
    [([unknown(C, 0.12 + 1j)], []), ([], [box(Kind.OBSTACLE, 0.1, 0, 1, 2)])],
    ids=["among other boats", "against the land"],
)
def test_a_ship_in_a_harbour_is_berthed_whatever_her_status(others, parts):
    ships = [unknown(A, 0, 0, 8), unknown(B, 0.08 + 1j)]
    assert Sea(ships).run(400).raised
    assert not Sea([unknown(A, 0, 0, 8), ships[1], *others], waters_of(*parts)).run(500).raised


def test_a_ship_that_is_slowing_for_her_berth_is_not_warned_of_her_neighbour():
    ferry = Vessel(A, 0, 0, 14)

    def slow_down():
        ferry.knots = max(0, ferry.knots - 0.15)

    assert not Sea([ferry, Vessel(B, 0.95j, status=NavStatus.MOORED)]).run(500, slow_down).raised


def test_no_encounter_is_raised_across_land():
    def ships():
        return [Vessel(A, 0, 0, 12), Vessel(B, 5j, 180, 12)]

    assert Sea(ships()).run(200).raised
    assert not Sea(ships(), waters_of(box(Kind.OBSTACLE, -3, 2, 3, 3))).run(200).raised


@pytest.mark.parametrize("tug", [TUG, {"length_m": None, "ship_type": None}], ids=["declared", "undeclared"])
def test_a_tug_and_her_tow_have_no_encounter_even_round_a_turn(tug):
    ships = [Vessel(A, 0.12j, 0, 6, yaw_deg=1, **tug), unknown(B, 0, 0, 6, yaw_deg=2)]
    sea = Sea(ships).run(300)

    def turn():
        ships[0].course = min(40, (sea.elapsed - 300) / 4)
        ships[1].course = max(0, min(40, (sea.elapsed - 372) / 4))

    assert not sea.run(400, turn).raised


def test_an_escort_tug_may_shift_her_station():
    tug = Vessel(A, 0.2, 0, 10, **TUG)
    sea = Sea([tug, Vessel(B, 0, 0, 10, length_m=250)]).run(200)
    tug.course, tug.knots = 350, 13
    assert not sea.run(120).raised


def test_a_tug_is_warned_of_other_ships_like_anyone():
    assert Sea([Vessel(A, 0, 0, 12, **TUG), Vessel(B, 2 + 2j, 270, 12)]).raised


def test_one_unknown_ship_creeping_up_on_another_is_not_her_tow():
    sea = Sea([unknown(A, 0.05 - 0.3j, 0, 10.8), unknown(B, 0, 0, 10)])
    assert sea.run_until_raised().tcpa_s > 600


def test_ships_that_turn_out_to_go_together_end_their_encounter_once():
    tug = Vessel(A, 0.1 - 0.3j, 0, 12, **TUG)
    sea = Sea([tug, Vessel(B, 0, 0, 8)]).run(240)
    tug.knots = 8
    assert sea.run(600).reasons == [Ending.IN_COMPANY] and len(sea.raised) == 1


@pytest.mark.parametrize("pilot", [PILOT, {"length_m": None, "ship_type": None, "name": "DANPILOT PILOT 4"}])
def test_a_pilot_boat_may_come_alongside(pilot):
    boat = Vessel(B, 1.8 + 0.75j, 270, 18, **pilot)
    sea = Sea([Vessel(A, 0, 0, 8), boat]).run(250)
    boat.course, boat.knots = 340, 9
    assert not sea.run(600).raised


def test_a_pilot_boat_is_warned_of_a_yacht_or_of_a_ship_too_fast_to_board():
    assert Sea([Vessel(A, 0, 0, 8, length_m=12), Vessel(B, 1.8 + 0.8j, 270, 18, **PILOT)]).raised
    assert Sea([Vessel(A, 0, 0, 20), Vessel(B, 1.8 + 2j, 270, 18, **PILOT)]).raised


def wandering(boat, sea):
    courses = itertools.cycle([90, 0, 180, 270, 0, 180])

    def helm():
        if sea.elapsed % 60 == 0:
            boat.course = next(courses)

    return helm


def test_a_boat_at_work_draws_no_warning_for_each_distant_ship_that_she_points_at():
    boat = unknown(A, 0, 0, 8, every_s=60)
    sea = Sea([boat])
    helm = wandering(boat, sea)
    sea.run(360, helm).vessels += [unknown(B, boat.place + 1.5, 270, 3), unknown(C, boat.place + 0.6j)]
    assert {each.level for each in sea.run(360, helm).said} <= {"caution"}


def test_a_boat_at_work_is_warned_of_a_ship_that_is_close():
    boat = unknown(A, 0, 0, 4, every_s=60)
    sea = Sea([boat])
    helm = wandering(boat, sea)
    sea.run(360, helm).vessels.append(unknown(B, boat.place + 1.5, 270, 15))
    assert sea.run_until_raised(helm).tcpa_s > 90


def test_a_boat_that_is_turning_between_her_reports_is_given_a_wider_berth():
    def raised(course_before):
        boat = unknown(A, 0, course_before, 20, every_s=60)
        sea = Sea([boat]).run(55)
        boat.course = 0
        sea.run(5).vessels.append(unknown(B, boat.place - 0.3 + 0.6j, 180, 10))
        return sea.run(60).raised

    assert raised(course_before=40) and not raised(course_before=0)


@pytest.mark.parametrize(("knots", "miles"), [(1.2, 0.09), (0, 0.04)])
def test_a_boat_at_work_is_warned_as_she_closes_one_that_is_hauling_her_gear(knots, miles):
    boat = unknown(A, 0, 0, 8, every_s=60)
    sea = Sea([boat])
    sea.run(360, wandering(boat, sea)).vessels.append(unknown(B, boat.place + miles - 0.25j, 180, knots))
    assert sea.run(120).raised


@pytest.mark.parametrize(("ship", "least_s"), [(Vessel, 280), (unknown, 100)])
def test_a_ship_that_yaws_is_still_warned_of_an_anchored_one(ship, least_s):
    sea = Sea([ship(A, 0.75 - 1j, 0, 12, yaw_deg=3)], STRAIT).run(300)
    sea.vessels.append(ship(B, 0.75 + 2j, status=NavStatus.AT_ANCHOR))
    assert sea.run_until_raised().tcpa_s > least_s

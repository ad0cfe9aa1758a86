"""Logs that release 0.1 got wrong, replayed whole. In each, ALFA and BRAVO meet at 12:15."""

from functools import cache

import pytest

from tests.watch.replaying import FAULTS, OPEN_WATER, replayed

ALFA, BRAVO = 200_000_001, 200_000_002
ALL_CLEAR = ("past_and_clear", "no_longer_needed", "passing_clear")


@cache
def said(name, *flags):
    (log,) = FAULTS.glob(f"{name}.*")
    return replayed(log, "--chart", OPEN_WATER if name[:2] in ("24", "25") else "bornholmsgat", *flags)


def encounters(name):
    return [each for each in said(name) if each["type"] == "encounter"]


def advice(name, mmsi=None):
    advisories = (each for each in said(name) if each["type"] == "advisory" and each["state"] == "active")
    return [each for each in advisories if mmsi in (None, each["mmsi"])]


def turns(name, mmsi, course_deg):
    """To starboard, of each first order that she is given."""
    courses = (each["orders"][0]["course_deg"] for each in advice(name, mmsi) if each["orders"])
    return [(each - course_deg + 180) % 360 - 180 for each in courses if each is not None]


def test_ships_on_a_collision_course_are_followed_out_of_the_watched_area():
    messages = said("22-leaving-the-area")
    assert not any(each["reason"] in ALL_CLEAR or "may resume" in each.get("text", "") for each in messages)
    assert {each["id"] for each in encounters("22-leaving-the-area")} == {messages[0]["id"]}
    assert (messages[-1]["level"], messages[-1]["reason"]) == ("alarm", "the log has ended")


@pytest.mark.parametrize(("name", "rule"), [("23-yacht-in-a-lane", "10(j)"), ("23-trawler-in-a-lane", "10(i)")])
def test_a_ship_in_a_lane_still_gives_way_to_a_craft_that_must_not_impede_her(name, rule):
    assert {(*each["give_way"], *each["not_to_impede"]) for each in encounters(name)} == {(ALFA, BRAVO)}
    assert "stand_on" not in {each["action"] for each in advice(name)}
    assert {"8(f)", "18"} <= set(advice(name, ALFA)[0]["rules"]) and min(turns(name, ALFA, 38)) >= 15
    assert rule in advice(name, BRAVO)[0]["rules"] and advice(name, BRAVO)[0]["time"] < "2024-05-01T12:05"


def test_a_ship_constrained_by_her_draught_still_gives_way_and_the_other_does_not_turn_to_port():
    name = "24-deep-draught"
    assert {(*each["give_way"], *each["not_to_impede"]) for each in encounters(name)} == {(ALFA, BRAVO)}
    assert "15" in advice(name, ALFA)[0]["rules"] and "18(d)" in advice(name, BRAVO)[0]["rules"]
    assert min(turns(name, ALFA, 0) + turns(name, BRAVO, 270)) > 0


@pytest.mark.parametrize("name", ["25-coasters-head-on", "25-tankers-head-on"])
def test_ships_that_meet_are_to_pass_half_a_mile_apart_by_a_turn_that_is_readily_apparent(name):
    assert encounters(name)[0]["kind"] == "head-on" and encounters(name)[0]["tcpa_s"] >= 600
    for mmsi, course_deg in ((ALFA, 0), (BRAVO, 180)):
        first = advice(name, mmsi)[0]
        assert (
            first["acceptable"] and first["clearances"][0]["cpa_nm"] >= 0.5 and turns(name, mmsi, course_deg)[0] >= 20
        )


def test_a_collision_with_a_ship_whose_number_is_shared_is_raised_and_says_so():
    assert "alarm" in {each["level"] for each in encounters("30-shared-mmsi")}
    assert "shared by two ships" in encounters("30-shared-mmsi")[0]["notes"][0]


def test_a_boat_that_steers_through_the_bow_of_a_long_ship_is_an_alarm_two_minutes_ahead():
    assert next(each for each in encounters("31-antenna-offset") if each["level"] == "alarm")["tcpa_s"] >= 120


def test_a_net_buoy_is_given_no_order_and_the_ship_gives_way():
    ship = 200_000_102
    assert encounters("32-net-buoy")[0]["give_way"] == [ship]
    assert {(each["mmsi"], each["action"]) for each in advice("32-net-buoy")} == {(ship, "alter_course")}


def test_a_frozen_position_is_stale_and_gives_no_all_clear():
    assert encounters("33-frozen-position")[-1]["stale"]
    assert not any(each["reason"] in ALL_CLEAR for each in said("33-frozen-position"))


def test_false_positions_give_an_alert_and_nothing_else():
    assert {(each["type"], each["kind"]) for each in said("34-false-positions")} == {("alert", "doubtful_position")}


def test_a_ship_with_a_base_stations_number_is_seen():
    assert 4_120_123 in encounters("36-station-number")[0]["mmsis"]


@pytest.mark.parametrize("name", ["37-speed-in-tenths", "37-speed-in-metres"])
def test_speeds_in_another_unit_hide_no_collision(name):
    assert encounters(name)[-1]["cpa_nm"] < 0.05 and not any(each["reason"] in ALL_CLEAR for each in said(name))


def test_with_no_advice_the_encounters_are_the_same_and_nothing_else_is_said():
    assert said("22-leaving-the-area", "--no-advice") == encounters("22-leaving-the-area")


def test_with_no_chart_everywhere_is_watched_or_else_the_box():
    log = FAULTS / "25-coasters-head-on.csv"
    assert replayed(log)[0]["kind"] == replayed(log, "--bbox=2,55,4,57")[0]["kind"] == "head-on"
    assert not replayed(log, "--bbox=4,55,6,57")

"""Logs that a release got wrong, replayed whole. In each, ALFA and BRAVO meet at 12:15."""

from functools import cache, reduce
from itertools import groupby
from operator import itemgetter, xor

import pytest

from tests.watch.replaying import FAULTS, OPEN_WATER, replayed

ALFA, BRAVO = 200_000_001, 200_000_002
TEST_ALFA, TEST_BRAVO = 200_000_011, 200_000_012  # in the logs from fault 51 on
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
    def news(messages):
        """An advised ship's call is her advisory's, and a new call renews the encounter."""
        fields = "type", "id", "state", "reason", "level", "kind", "give_way", "stale", "notes"
        return [next(same)["time"] + str(gist) for gist, same in groupby(messages, itemgetter(*fields))]

    assert news(said("22-leaving-the-area", "--no-advice")) == news(encounters("22-leaving-the-area"))


def test_with_no_chart_everywhere_is_watched_or_else_the_box():
    log = FAULTS / "25-coasters-head-on.csv"
    assert replayed(log)[0]["kind"] == replayed(log, "--bbox=2,55,4,57")[0]["kind"] == "head-on"
    assert not replayed(log, "--bbox=4,55,6,57")


@cache
def uncharted(name):
    (log,) = FAULTS.glob(f"{name}.*")
    return [each for each in replayed(log) if each["type"] != "result"]


def of_type(name, kind, mmsi=None):
    return [each for each in uncharted(name) if each["type"] == kind and mmsi in (None, each.get("mmsi"))]


def test_a_declared_turn_that_is_not_made_leaves_the_other_ship_time_to_act():
    alfa, bravo = (
        [e for e in of_type("52-route-not-followed", "advisory", k) if e["orders"]] for k in (TEST_ALFA, TEST_BRAVO)
    )
    assert bravo[0]["acceptable"] and bravo[0]["time"] < "2024-05-14T12:10:30" and alfa[0]["time"] < "2024-05-14T12:12"


def test_advice_ends_at_once_and_with_the_true_reason_when_the_ships_are_put_in_company():
    endings = [each for each in of_type("54-company-closing", "advisory") if each["state"] == "ended"]
    assert [(each["reason"], each["time"]) for each in endings] == [("in_company", "2024-05-14T12:03:20Z")] * 2
    assert not any("clear" in each["call"] for each in endings)


def test_a_stand_on_ship_has_an_order_from_the_first_moment_of_an_alarm():
    name = "55-turns-across-the-bow"
    first = of_type(name, "advisory", TEST_ALFA)[0]
    assert first["orders"] and first["time"] == of_type(name, "encounter")[0]["time"]


def test_two_yachts_in_an_unknown_wind_are_warned_with_no_roles_and_no_orders():
    assert {tuple(each["give_way"]) for each in of_type("56-two-yachts", "encounter")} == {()}
    assert not of_type("56-two-yachts", "advisory")


def test_a_trawler_is_not_sent_off_before_the_other_ships_order_is_due():
    name = "56-trawler-stands-on"
    due = of_type(name, "advisory", TEST_BRAVO)[0]["orders"][0]["time"]
    assert all(each["action"] == "stand_on" for each in of_type(name, "advisory", TEST_ALFA) if each["time"] < due)


def test_a_ship_that_is_set_astern_is_met_by_her_heading():
    assert {each["kind"] for each in of_type("56-sternway", "encounter")} == {"head-on"}
    assert all("vertake" not in each["call"] for each in of_type("56-sternway", "advisory"))


def test_only_the_overtaking_ship_is_told_to_overtake_in_fog():
    alfa, bravo = (of_type("57-overtaken-in-fog", "advisory", mmsi) for mmsi in (TEST_ALFA, TEST_BRAVO))
    assert any(each["orders"] for each in alfa) and not any("vertake" in each["call"] + each["text"] for each in alfa)
    assert "Overtake her" in bravo[1]["call"]


def test_a_logs_wind_sentences_settle_rule_12(tmp_path):
    lines = (FAULTS / "56-two-yachts.nmea").read_text().splitlines()
    roles = []
    for sentence in ("$WIMWD,315.0,T,,M,15.0,N,,M", "$WIMWD,135.0,T,,M,15.0,N,,M"):
        checksum = reduce(xor, sentence[1:].encode())
        (log := tmp_path / "wind.nmea").write_text("\n".join([*lines[:6], f"{sentence}*{checksum:02X}", *lines[6:]]))
        roles.append(next(each["give_way"] for each in replayed(log) if each["type"] == "encounter"))
    assert sorted(roles) == [[TEST_ALFA], [TEST_BRAVO]]


def sounded_ahead_s(name):
    return next(each["tcpa_s"] for each in of_type(name, "encounter") if each["level"] != "caution")


@pytest.mark.parametrize("name", ["63-large-pilot-ship", "63-trawler-named-pilot"])
def test_size_outranks_a_type_and_a_type_outranks_a_name(name):
    assert sounded_ahead_s(name) > 360 and {each["context"] for each in of_type(name, "encounter")} == {"open"}


@pytest.mark.parametrize("name", ["63-tug-run-down", "63-company-collides"])
def test_ships_at_work_together_sound_a_minute_before_they_meet(name):
    assert sounded_ahead_s(name) >= 60 and "alarm" in {each["level"] for each in of_type(name, "encounter")}


def test_a_collision_of_ships_in_company_is_an_alarm():
    assert {(each["kind"], each["level"]) for each in of_type("63-company-collides", "alert")} == {
        ("collision", "alarm")
    }


def test_a_boat_that_steers_between_a_tug_and_her_barge_sounds_and_the_barge_gets_no_orders():
    ordered = {each["mmsi"] for each in of_type("65-tow", "advisory") if each["orders"]}
    assert sounded_ahead_s("65-tow") > 300 and ordered == {TEST_ALFA, TEST_BRAVO}
    late = [each for each in of_type("65-tow", "encounter") if each["time"] > "2024-05-14T12:01"]
    assert len({each["id"] for each in late}) == 2 and {each["group"] for each in late} == {
        f"tow-{TEST_ALFA}-{TEST_BRAVO}"
    }


def test_a_speed_that_drops_to_nothing_while_her_positions_go_on_is_no_sudden_stop():
    assert not uncharted("66-speed-drops-out")

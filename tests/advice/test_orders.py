"""Who is told to do what, and when."""

import pytest

from advisor.advice.progress import helm_of
from advisor.advice.settings import AdviceSettings
from advisor.chart.model import Chart, Kind
from advisor.messages.published import Action
from advisor.risk.settings import RiskSettings
from advisor.sea.geometry import course_of
from advisor.sea.steering import RETURN_DEG
from advisor.sea.units import KNOT, NM
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, CHARLIE, NOON, Watch, crossing, listener, seconds, turn_of
from tests.risk.traffic import BEND, PLANE, box


@pytest.mark.parametrize("late_s", [0, 85])
def test_the_give_way_ship_is_told_once_to_alter_early_and_boldly_to_starboard(late_s):
    watch = crossing(listener(late_s), listener())
    first = watch.run_until_advised(ALFA)
    assert first.acceptable and first.action is Action.ALTER_COURSE and turn_of(first, 0) >= 25
    assert watch.of_type("encounter")[-1].tcpa_s >= 600
    assert watch.run_until_ended(ALFA).reason in ("past_and_clear", "no_longer_needed")
    assert watch.run(600).versions(ALFA) == 1 and watch.passing().distance_m >= 0.48 * NM
    assert {each.action for each in watch.advisories(BRAVO)} == {Action.STAND_ON}
    assert "not_complying" not in {each.compliance for each in watch.of_type("advisory")}


def test_ships_that_meet_end_on_both_alter_to_starboard_and_pass_half_a_mile_apart():
    """Fault 25."""
    watch = Watch().add(ALFA, -3j, 0, crew=listener(), length_m=90).add(BRAVO, 3j, 180, crew=listener(), length_m=90)
    assert turn_of(watch.run_until_advised(ALFA), 0) >= 20 and turn_of(watch.run_until_advised(BRAVO), 180) >= 20
    passing = watch.run(1200).passing()
    assert passing.distance_m >= 0.5 * NM and passing.to_starboard_m < 0


def test_the_operator_sets_the_passing_distance():
    watch = crossing(listener(), listener(), advice=AdviceSettings(passing_distance_nm=1.0))
    assert watch.run(1300).passing().distance_m > 0.75 * NM


def test_a_slow_hull_that_steers_by_compass_in_a_current_is_given_her_heading_and_passes_clear():
    """Fault 28."""
    watch = Watch(current=-2 * KNOT).add(ALFA, -3j, 0, crew=listener(60, by_compass=True), length_m=280, slow=True)
    first = watch.add(BRAVO, 3, 270).run_until_advised(ALFA)
    order = first.orders[0]
    assert 4 <= order.heading_deg - order.course_deg <= 11
    assert f"make good {order.course_deg:03.0f} degrees, heading {order.heading_deg:03.0f}" in first.text
    assert "over the ground" in first.text
    assert watch.run(1400).passing().factor > 1
    assert "not_complying" not in {each.compliance for each in watch.advisories(ALFA)}


def test_a_danger_nearer_than_the_decision_time_gets_urgent_advice_that_begins_at_once():
    first = crossing(miles=1.2).run_until_advised(ALFA)
    assert first.urgency == "urgent" and seconds(first.orders[0].time, first.time) <= 15 and " now" in first.call


def test_a_stand_on_ship_acts_only_when_the_other_has_not_and_never_to_port():
    """Faults 26 and 29."""
    watch = crossing(bravo=listener())
    first = watch.run_until_advised(BRAVO)
    assert watch.advisories(BRAVO)[0].action is Action.STAND_ON and seconds(first.time, watch.messages[0].time) > 120
    assert turn_of(first, 270) > 0 and "17(a)(ii)" in first.rules and "17(b)" not in first.rules
    assert watch.run(900).passing().factor > 1


def test_rule_17_b_is_cited_only_when_the_give_way_ship_alone_cannot_avoid_collision():
    assert "17(b)" in crossing(miles=0.38, advice=AdviceSettings(helm_delay_s=0)).run_until_advised(BRAVO).rules


@pytest.mark.parametrize("turn_deg_a_step", [-3, 3])
@pytest.mark.parametrize("miles", [1.2, 1.8])
def test_a_give_way_ship_is_not_sent_to_port_unless_that_is_declared_a_departure(miles, turn_deg_a_step):
    """Fault 26: the other ship is turning, and a stale fishing boat lies near."""
    watch = Watch().add(CHARLIE, -0.9 + 0.2j, 90, 3, length_m=20, status=NavStatus.FISHING)
    watch.silent.add(CHARLIE)
    watch.run(200).add(ALFA, -miles * 1j, 0).add(BRAVO, miles, 270 - 3 * turn_deg_a_step)
    for _ in range(6):
        watch.turn(BRAVO, turn_deg_a_step).run(10)
    orders = [each for each in watch.run(120).manoeuvres(ALFA) if each.orders and each.orders[0].course_deg is not None]
    assert orders and all(turn_of(each, 0) > 0 or ("2(b)" in each.rules and not each.acceptable) for each in orders)
    assert turn_of(orders[0], 0) > 0


def test_where_no_order_helps_there_is_a_warning_and_no_order():
    """Fault 27: they are half a minute from their closest, which is less than a helm takes."""
    watch = Watch().add(ALFA, -0.1j, 0).add(BRAVO, 0.08 + 0.1j, 180).run(30)
    assert watch.of_type("encounter")[0].calls and not (watch.manoeuvres(ALFA) or watch.manoeuvres(BRAVO))


def test_a_ship_with_no_room_to_turn_slows_or_stops_under_rule_8_e():
    """Fault 29."""
    banks = [box(Kind.OBSTACLE, west, -9, east, -0.25) for west, east in ((-3, -0.07), (0.07, 3))]
    watch = Watch(Chart("canal", tuple(banks))).add(ALFA, -2j, 0, 10, listener(), length_m=60).add(BRAVO, 2.4, 270)
    first = watch.run_until_advised(ALFA)
    assert first.action is Action.REDUCE_SPEED and first.acceptable and first.orders[0].course_deg is None
    assert "8(e)" in first.rules and "2(b)" not in first.rules
    assert watch.run(1200).passing().factor > 1


def test_a_ship_is_told_to_stop_when_slowing_is_not_enough():
    banks = [box(Kind.OBSTACLE, west, -9, east, -0.15) for west, east in ((-3, -0.07), (0.07, 3))]
    watch = Watch(Chart("canal", tuple(banks))).add(ALFA, -1.6j, 0, 10, listener(), length_m=60)
    first = watch.add(BRAVO, 0.35, 270, 2.1, length_m=200).run_until_advised(ALFA)
    assert first.action is Action.REDUCE_SPEED and first.orders[0].speed_kn == 0 and "stop" in first.call.lower()
    assert watch.run(1800).passing().factor > 1


@pytest.mark.parametrize("status", [NavStatus.AT_ANCHOR, NavStatus.NOT_UNDER_COMMAND])
def test_a_ship_that_cannot_manoeuvre_gets_no_advice_and_the_other_keeps_clear(status):
    knots = 0 if status is NavStatus.AT_ANCHOR else 3
    watch = Watch().add(ALFA, -2.4j, 0, crew=listener()).add(BRAVO, -knots / 5, 90, knots, status=status).run(1000)
    assert watch.manoeuvres(ALFA) and not watch.advisories(BRAVO) and watch.passing().factor > 1


def test_a_ship_under_way_but_stopped_keeps_her_duty_and_the_other_goes_round_as_a_precaution():
    """Fault 24."""
    watch = Watch().add(ALFA, 0, 0, 0).add(BRAVO, 2.4, 270, crew=listener())
    first, encounter = watch.run_until_advised(BRAVO), watch.of_type("encounter")[-1]
    assert encounter.give_way == (ALFA,) and "Keep out of her way" in encounter.calls[0].text
    assert "2(a)" in first.rules and watch.run(900).passing().factor > 1


def test_in_restricted_visibility_no_ship_is_told_to_stand_on():
    watch = crossing(listener(), listener(), risk=RiskSettings(restricted_visibility=True)).run(1000)
    assert Action.STAND_ON not in {each.action for each in watch.of_type("advisory")}
    assert watch.of_type("advisory")[0].rules == ("19",) and watch.passing().factor > 1


def test_a_manoeuvre_keeps_clear_of_a_ship_that_was_in_no_danger():
    watch = crossing(listener()).add(CHARLIE, 0.75 + 1.9j, 180).run(1400)
    assert min(watch.passing().factor, watch.passing(ALFA, CHARLIE).factor) > 1


def test_a_stand_on_ship_before_a_bend_is_told_to_follow_her_lane():
    """Fault 28."""
    bend = [0j, 7 + 7j]
    watch = Watch(BEND.chart).add(ALFA, -3.4j, 0, 18, listener(), then=bend).add(BRAVO, -1.9j, 0, 9, then=bend)
    said = watch.run(400).advisories(BRAVO)[0]
    assert said.action is Action.STAND_ON and not said.orders
    assert "follow your lane" in said.call and "your course" not in said.call + said.text


def test_a_declared_route_is_where_she_is_expected_and_where_she_is_led_back_to():
    route = [-3j, -1j, 8 + 7j]
    waypoints = [dict(zip(("lat", "lon"), PLANE.lat_lon(each * NM), strict=True)) for each in route]

    def meeting(declared):
        watch = Watch().add(ALFA, route[0], 0, crew=listener(), then=route[1:]).add(BRAVO, 3.57 - 0.43j, 270)
        if declared:
            assert watch.core.take_input({"type": "route", "waypoints": waypoints}, watch.now, ALFA)[0].ok
        return watch.run(400)

    watch = meeting(declared=True)
    assert not meeting(declared=False).of_type("encounter")
    places = [PLANE.point(each.lat, each.lon) / NM for each in watch.run_until_advised(ALFA).waypoints[-2:]]
    farthest_nm, last_nm = (abs(place.real - place.imag - 1) / 2**0.5 for place in places)  # from its second leg
    assert 0.5 + last_nm < farthest_nm and course_of(places[1] - places[0]) == pytest.approx(45 - RETURN_DEG, abs=5)
    assert watch.run(1000).passing().factor > 1


def test_a_stand_on_ship_is_not_ordered_about_while_the_give_way_ship_is_turning_to_starboard():
    def orders_to_bravo(turn_deg_a_step):
        watch = crossing(bravo=listener())
        watch.run_until_advised(BRAVO)
        due_s = int(watch.now - NOON)
        watch = crossing(bravo=listener()).run(due_s - 30)
        for _ in range(5):
            watch.turn(ALFA, turn_deg_a_step).run(10)
        return watch.manoeuvres(BRAVO)

    assert orders_to_bravo(0) and not orders_to_bravo(3)


def test_an_overtaking_ship_that_comes_back_to_her_route_is_not_made_the_stand_on_ship():
    watch = Watch().add(ALFA, -0.9j, 0, 18).add(BRAVO, 0.05, 0, 9).run(60).turn(ALFA, -30)
    watch.run(900, lambda: watch.of_type("encounter")[-1].ended).turn(ALFA, 30).run(240)
    own, other = (each.hull for each in watch.vessels.values())
    assert own.position.imag > other.position.imag  # before her beam, on her port side: by the bearing, a crossing
    watch.turn(ALFA, 85, knots=12).run(60)
    encounters = watch.of_type("encounter")
    assert len({each.id for each in encounters}) > 1 and {each.give_way for each in encounters} == {(ALFA,)}


def test_a_stand_on_ship_that_is_slowly_overtaken_by_a_deaf_one_acts_before_her_domain_is_entered():
    watch = Watch().add(ALFA, 0, 0, 10, listener(late_s=60), slow=True).add(BRAVO, -1.3j, 0, 14, length_m=180)
    assert watch.run_until_advised(ALFA).acceptable and watch.run(1500).passing().factor > 1


def test_a_ship_that_is_still_losing_way_is_not_taken_to_have_settled_at_her_present_speed():
    watch = Watch(Chart("canal", tuple(box(Kind.OBSTACLE, w, -9, e, -0.15) for w, e in ((-3, -0.07), (0.07, 3)))))
    watch.add(ALFA, -1.6j, 0, 10, listener(), length_m=60).add(BRAVO, 0.35, 270, 2.1, length_m=200).run(560)
    advisory = watch.core.advising.adviser.advisories[ALFA]
    assert advisory.ship.speed > 0.5 and watch.now - advisory.done.slowing.time > 300
    assert helm_of(advisory, watch.now).ordered_speed == 0


def test_a_ship_that_a_very_large_deaf_one_slowly_overtakes_is_told_in_time_to_keep_out_of_her_domain():
    watch = Watch().add(ALFA, 0, 0, 15, listener(80), length_m=180).add(BRAVO, -2.8j, 0, 20, length_m=400)
    watch.run_until_advised(ALFA)
    assert watch.core.detector.conflicts.of(ALFA)[BRAVO].risk.entry_s > 540
    assert watch.run(2400).passing().factor >= 1


def test_a_ship_whose_best_way_out_of_a_new_danger_is_her_way_back_is_ordered_there_and_not_left_to_wait():
    watch = crossing(listener())
    watch.run_until_advised(ALFA)
    watch.run(600, lambda: not watch.manoeuvres(ALFA)[-1].orders).run(60)
    watch.turn(BRAVO, -60).run(60)
    assert watch.versions(ALFA) == 2
    assert watch.run(1200).passing().factor > 1.2

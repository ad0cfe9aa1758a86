"""A word is a hint, and a track is evidence: faults 51 to 55."""

import pytest

from advisor.advice.settings import AdviceSettings
from advisor.planning.live.jobs import solve
from advisor.sea.units import NM
from advisor.simulation.unreliable import Failing, Unreliable
from tests.advice.test_lifecycle import waiting_for_a_plan
from tests.advice.watch import ALFA, BRAVO, CHARLIE, PLANE, Watch, crossing, listener, seconds


def unreliable(failing=Failing.IDLE):
    return Unreliable(PLANE, 30.0, 10.0, failing)


def trust_in(watch, mmsi):
    view = watch.core.advising.adviser.view(watch.now)
    return view.is_trusted(view.state(mmsi))


@pytest.mark.parametrize("assumed", [False, True], ids=["accepts", "assumed"])
@pytest.mark.parametrize("miles", [1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.25, 2.5, 2.75, 3.0])
def test_the_stand_on_ship_is_got_clear_of_one_that_says_yes_and_holds_on(miles, assumed):
    settings = AdviceSettings(assume_received=assumed)
    watch = crossing(None if assumed else unreliable(), listener(), miles, advice=settings).run(1500)
    assert watch.passing().distance_m > 500 and watch.manoeuvres(BRAVO)
    assert "complying" not in {each.compliance for each in watch.advisories(ALFA)}


@pytest.mark.parametrize("failing", Failing)
def test_she_is_got_clear_however_the_other_fails(failing):
    assert crossing(unreliable(failing), listener()).run(1500).passing().factor > 1


def test_the_encounter_is_a_warning_as_soon_as_her_turn_is_overdue():
    watch = crossing(unreliable())
    watch.run(900, lambda: any(each.compliance == "not_complying" for each in watch.manoeuvres(ALFA)))
    assert watch.run(10).of_type("encounter")[-1].level == "warning"


def test_neither_a_revision_nor_another_yes_restores_her_word():
    said = crossing(unreliable()).run(540).turn(BRAVO, -15, knots=13).run(200).manoeuvres(ALFA)
    blamed = said[[each.compliance for each in said].index("not_complying") :]
    assert blamed[-1].revision > blamed[0].revision and {each.compliance for each in blamed} == {"not_complying"}


def test_trust_stays_lost_into_her_next_advisory_until_she_carries_out_an_order_in_time():
    watch = crossing(unreliable(), listener()).run(1500)
    assert watch.advisories(ALFA)[-1].ended and not trust_in(watch, ALFA)
    watch.vessels[ALFA].crew = listener()
    watch.add(CHARLIE, watch.vessels[ALFA].hull.position / NM + 2.8 + 2.8j, 270)
    watch.run(600, lambda: watch.advisories(ALFA)[-1].receipt == "accepted" and not watch.advisories(ALFA)[-1].ended)
    assert not trust_in(watch, ALFA)
    assert watch.run(400).advisories(ALFA)[-1].compliance == "complying" and trust_in(watch, ALFA)


def test_a_ship_that_acts_minutes_late_is_complying_but_is_not_counted_on():
    watch = Watch().add(ALFA, -1.6j, 0, 16, unreliable(Failing.LATE)).add(BRAVO, 0, 0, 10)
    watch.run(900, lambda: any(each.compliance == "complying" for each in watch.manoeuvres(ALFA)))
    assert watch.manoeuvres(ALFA)[-1].compliance == "complying" and not trust_in(watch, ALFA)


@pytest.mark.parametrize("course", [180, 225, 270, 300, 330])
def test_ships_that_accept_and_never_turn_are_never_complying(course):
    start = 2.5j if course == 180 else -2.5 * PLANE.heading(55, 14, course)
    watch = Watch().add(ALFA, -2.5j, 0, crew=unreliable(), length_m=100)
    said = watch.add(BRAVO, start, course, crew=unreliable(), length_m=100).run(740).of_type("advisory")
    assert {each.compliance for each in said} == {"awaited", "not_complying"}


def test_a_declared_route_is_not_believed_again_after_she_has_run_past_one_of_its_turns():
    def declares_a_turn(north_nm):
        places = (-9j, north_nm * 1j, 5 + (north_nm + 3) * 1j)
        waypoints = [dict(zip(("lat", "lon"), PLANE.lat_lon(each * NM), strict=True)) for each in places]
        assert watch.core.take_input({"type": "route", "waypoints": waypoints}, watch.now, ALFA)[0].ok
        return watch.run(40).core.detector.ships[ALFA].likeliest.kind

    watch = Watch().add(ALFA, 0, 0)
    assert declares_a_turn(0.5) == "route"
    watch.run(300)
    assert declares_a_turn(2) == "holding"


@pytest.mark.parametrize("mmsi", [ALFA, BRAVO], ids=["gives way", "stands on"])
def test_a_decline_that_comes_while_a_plan_is_out_stands(mmsi):
    watch = crossing(unreliable(), miles=2.2)
    watch.run_until_advised(ALFA)
    while (job := waiting_for_a_plan(watch)[1]).problem.actors[0].key != mmsi:
        watch.tell(watch.core.advising.finish(job, solve(job, watch.core.waters), watch.now))
    watch.answer(mmsi, "declined")
    watch.tell(watch.core.advising.finish(job, solve(job, watch.core.waters), watch.now))
    assert watch.run(20).advisories(mmsi)[-1].reason == "declined"


def test_a_ship_that_has_declined_is_advised_again_only_in_an_alarm_and_can_decline_that_too():
    watch = crossing()
    watch.run_until_advised(ALFA)
    watch.answer(ALFA, "declined")
    watch.run(900, lambda: not watch.advisories(ALFA)[-1].ended)
    alarm = next(each for each in watch.of_type("encounter") if each.level == "alarm")
    assert 0 <= seconds(watch.advisories(ALFA)[-1].time, alarm.time) <= 10
    watch.answer(ALFA, "declined")
    assert watch.run(150).advisories(ALFA)[-1].reason == "declined"


@pytest.mark.parametrize("miles", [0.15, 0.3, 0.6, 2.8])
def test_in_an_alarm_both_ships_have_an_order_or_are_told_that_holding_on_is_best(miles):
    watch, checked = crossing(miles=miles), 0
    for _ in range(round(miles * 30) - 1):
        if any(each.level == "alarm" for each in watch.run(10).core.current() if each.type == "encounter"):
            last = [watch.advisories(mmsi)[-1] for mmsi in (ALFA, BRAVO)]
            assert all(not each.ended and (each.orders or "Holding on is best" in each.call) for each in last)
            checked += 1
    assert checked


def test_an_order_stands_between_reports_that_are_three_minutes_apart():
    watch = crossing(listener(), miles=3.2)
    watch.run_until_advised(ALFA)
    for _ in range(6):
        watch.silent.add(BRAVO)
        watch.run(170).silent.clear()
        watch.run(10)
    assert any(each.stale for each in watch.of_type("encounter"))
    assert [each.reason for each in watch.run(300).advisories(ALFA) if each.ended] in (
        ["past_and_clear"],
        ["no_longer_needed"],
    )

"""How advice is kept, revised and ended."""

import itertools

import pytest
from structlog.testing import capture_logs

from advisor.advice import all_clear
from advisor.advice.settings import AdviceSettings
from advisor.planning.live.jobs import solve
from tests.advice.watch import ALFA, BRAVO, CHARLIE, NOON, Watch, crossing, listener, seconds

ALL_CLEAR = ("past_and_clear", "no_longer_needed")


def test_a_ship_that_has_left_her_route_gets_an_all_clear_only_when_her_way_back_is_clear():
    undisturbed = crossing(listener())
    assert undisturbed.run_until_ended(ALFA).reason in ALL_CLEAR
    watch = crossing(listener()).run(int(undisturbed.now - NOON) - 90)
    watch.add(CHARLIE, (watch.vessels[ALFA].hull.position - 700 + 250j) / 1852, 0)
    assert watch.run_until_ended(ALFA).reason in ALL_CLEAR and watch.now > undisturbed.now + 60
    assert watch.run(900).passing(ALFA, CHARLIE).factor > 1


def test_each_change_of_phase_is_logged_with_its_cause():
    watch = crossing(listener())
    with capture_logs() as logged:
        name = watch.run_until_ended(ALFA).id
    changes = [each for each in logged if each["event"] == "advice changes" and each["advisory"] == name]
    phases = [each["phase"] for each in changes]
    assert phases[0] == "Pending" and phases[-2:] == ["Holding", "Ended"] and all(each["by"] for each in changes)
    assert changes[-1]["reason"] in ALL_CLEAR


def test_advice_is_renewed_well_before_it_is_void():
    said = crossing(listener()).run(800).advisories(ALFA)
    assert all(seconds(before.valid_until, after.time) >= 60 for before, after in itertools.pairwise(said))


def test_advice_that_has_not_begun_is_withdrawn_when_the_danger_goes():
    watch = crossing()
    watch.run_until_advised(ALFA)
    last = watch.turn(BRAVO, 70).run_until_ended(ALFA)
    assert last.reason in ALL_CLEAR and not last.orders and "Resume your route" in last.call


def test_advice_that_is_no_longer_safe_is_revised():
    watch = crossing(listener())
    watch.run(900, lambda: any(each.compliance == "complying" for each in watch.manoeuvres(ALFA)))
    watch.turn(BRAVO, -40).run(1200)
    assert watch.versions(ALFA) > 1 and watch.passing().factor > 1


def test_one_wild_report_revises_nothing():
    watch = crossing(listener())
    watch.run_until_advised(ALFA)
    watch.run(30).turn(BRAVO, -25).tell(watch.core.step(watch.now))
    assert watch.turn(BRAVO, 25).run(200).versions(ALFA) == 1


@pytest.mark.parametrize("silent", [ALFA, BRAVO])
def test_advice_is_withdrawn_with_a_warning_while_a_ship_is_stale_and_given_again_when_she_is_heard(silent):
    watch = crossing()
    watch.run_until_advised(ALFA)
    watch.silent.add(silent)
    last = watch.run_until_ended(ALFA)
    assert last.reason == "ship_stale" and "WARNING" in last.call and "resume" not in last.text
    watch.silent.clear()
    assert not watch.run(40).manoeuvres(ALFA)[-1].ended


def test_a_ship_that_waits_for_her_way_back_is_warned_if_the_ship_in_the_way_falls_silent():
    """Fault 22."""
    undisturbed = crossing(listener())
    assert undisturbed.run_until_ended(ALFA).reason in ALL_CLEAR
    watch = crossing(listener()).run(int(undisturbed.now - NOON) - 90)
    own = watch.vessels[ALFA].hull
    watch.add(CHARLIE, (own.position - 700 + 250j) / 1852, 0).run(20).silent.add(CHARLIE)
    last = watch.run_until_ended(ALFA)
    assert last.reason not in ALL_CLEAR and "WARNING" in last.text and "past and clear" not in last.text


@pytest.mark.parametrize("source", ["south", "east"])
def test_advice_is_withdrawn_with_the_source_of_either_ship_and_does_not_say_clear(source):
    watch = crossing()
    watch.run_until_advised(ALFA)
    assert not watch.core.lose_source("elsewhere", watch.now)
    watch.tell(watch.core.lose_source(source, watch.now))
    assert {each.reason for each in watch.messages if each.ended} == {"source_lost"} and not watch.core.current()
    assert "The danger may remain" in watch.advisories(ALFA)[-1].text


def waiting_for_a_plan(watch):
    adviser = watch.core.advising.adviser
    while not (job := adviser.next_job(watch.now)):
        watch.sail()
        watch.tell(watch.core.tick(watch.now))
    return adviser, job


def test_encounters_are_published_with_no_planner_and_a_failed_job_is_made_again():
    watch = crossing()
    adviser, job = waiting_for_a_plan(watch)
    assert watch.of_type("encounter") and not watch.manoeuvres(ALFA)
    adviser.fail(job, watch.now)
    assert watch.run(20).manoeuvres(ALFA) and adviser.counts["jobs_failed"] == 1


def test_an_answer_that_comes_too_late_is_counted_and_not_published():
    watch = crossing()
    adviser, job = waiting_for_a_plan(watch)
    for _ in range(3):
        watch.sail()
        watch.core.tick(watch.now)
    assert not watch.core.advising.finish(job, solve(job, watch.core.waters), watch.now)
    assert adviser.counts["jobs_late"] == 1


def test_a_plan_for_a_ship_that_has_since_been_lost_is_dropped():
    watch = crossing()
    _, job = waiting_for_a_plan(watch)
    watch.core.lose_source("south", watch.now)
    assert not watch.core.advising.finish(job, solve(job, watch.core.waters), watch.now)


def test_a_plan_is_held_against_the_newest_picture():
    watch = crossing()
    _, job = waiting_for_a_plan(watch)
    answer = solve(job, watch.core.waters)
    watch.add(CHARLIE, answer.solutions[0].tracks[0].at(330).position / 1852, 0, 0).core.tick(watch.now)
    said = [each for each in watch.core.advising.finish(job, answer, watch.now) if each.topic == f"advisories/{ALFA}"]
    assert said and not said[0].acceptable and "CHARLIE" in said[0].violations[0]


def test_the_most_urgent_cluster_is_planned_first():
    watch = crossing(miles=1.8).add(CHARLIE, 30 - 0.9j, 0).add(CHARLIE + 1, 30.9, 270)
    assert waiting_for_a_plan(watch)[1].problem.actors[0].key == CHARLIE


def test_ending_all_ends_each_standing_message_once():
    watch = crossing().run(400)
    topics = sorted(message.topic for message in watch.core.current())
    ended = watch.core.end_all(watch.now, "shutdown")
    assert len(topics) == 3 and sorted(each.topic for each in ended) == topics and all(each.ended for each in ended)
    assert not watch.core.current()


def test_nothing_is_kept_of_ships_that_have_gone():
    watch = crossing(listener()).run(500)
    watch.vessels.clear()
    adviser = watch.run(4400).core.advising.adviser
    tables = vars(adviser).values()
    assert not any(table for table in tables if isinstance(table, dict) and table is not adviser.counts)


def test_advice_is_withdrawn_from_a_ship_that_stops_by_herself():
    watch = Watch().add(ALFA, -2.4j, 0, crew=listener()).add(BRAVO, 2.4, 270)
    watch.run_until_advised(ALFA)
    assert watch.turn(ALFA, 0, knots=0).run_until_ended(ALFA).reason == "cannot_manoeuvre"


@pytest.mark.parametrize("setting", [{"helm_delay_s": -1}, {"passing_distance_nm": 9}, {"time_limit_s": 0}])
def test_a_bad_setting_is_refused_by_name(setting):
    with pytest.raises(ValueError, match=f"{next(iter(setting))} must be"):
        AdviceSettings(**setting)


def test_no_all_clear_is_given_while_a_lost_ship_has_yet_to_be_passed():
    watch = crossing().add(CHARLIE, 2.8 + 0.3j, 267, source="far")
    assert len(watch.run(200).manoeuvres(ALFA)[-1].clearances) == 2
    del watch.vessels[CHARLIE]
    assert not any(
        each.ended
        for each in watch.tell(watch.core.lose_source("far", watch.now))
        if each.type == "advisory" and each.mmsi == ALFA
    )
    assert watch.turn(BRAVO, 80).run_until_ended(ALFA).reason == "ship_lost"


def test_a_ship_is_not_held_off_her_route_for_ever_and_is_not_told_that_it_is_clear(monkeypatch):
    monkeypatch.setattr(all_clear, "LONGEST_HOLD_S", 60.0)
    last = crossing(listener()).run_until_ended(ALFA)
    assert last.reason == "way_back_not_clear" and "WARNING" in last.call and "Resume" not in last.call

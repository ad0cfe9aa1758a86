"""Lost sources, silent ships, a slow or broken planner, a stepped clock, and more knots than it can plan."""

import pickle

import pytest
from advisor.advice.search import solve

from advisor.advice import knots
from advisor.advice.settings import AdviceSettings
from tests.advice.watch import ALFA, BRAVO, CHARLIE, crossing, seconds


def job_of(watch):
    watch.tell(watch.core.tick(watch.now))
    return watch.core.next_job(watch.now)


def finish(watch, job):
    answer = pickle.loads(pickle.dumps(solve(pickle.loads(pickle.dumps(job)), watch.core.waters)))
    return watch.tell(watch.core.finish(job, answer, watch.now))


def test_advice_is_withdrawn_with_the_source_of_either_ship_and_does_not_say_clear():
    watch = crossing().run()
    ended = watch.core.lose_source("east", watch.now + 1)
    assert sorted((each.type, each.reason) for each in ended) == [
        ("advisory", "source_lost"),
        ("advisory", "source_lost"),
        ("encounter", "source_lost"),
    ]
    assert all("The danger may remain" in each.text for each in ended if each.type == "advisory")
    assert watch.core.current() == []


def test_losing_a_source_that_gave_neither_ship_withdraws_nothing():
    watch = crossing().add(CHARLIE, -9, 9, 0, source="west").run()
    assert watch.core.lose_source("west", watch.now + 1) == []
    assert len(watch.core.current()) == 3


def test_advice_is_withdrawn_while_a_ship_is_stale_and_given_again_when_she_is_heard():
    watch = crossing(miles=2.8).run()
    watch.silent.add(BRAVO)
    watch.run(170)
    assert watch.advisories(ALFA)[-1].reason == "ship_stale"
    assert [(each.type, each.stale) for each in watch.core.current()] == [("encounter", True)]
    watch.silent.clear()
    assert not watch.run(20).advisories(ALFA)[-1].ended


def test_encounters_are_published_with_no_planner_and_a_failed_job_is_made_again():
    watch = crossing()
    job = job_of(watch)
    assert [message.type for message in watch.messages] == ["encounter"]
    assert job_of(watch) is None
    watch.core.fail(job)
    assert job_of(watch) is None
    watch.sail(3)
    finish(watch, job_of(watch))
    assert watch.manoeuvres(ALFA)
    assert watch.core.counts["jobs_failed"] == 1


def test_an_answer_that_comes_too_late_is_counted_and_not_published():
    watch = crossing()
    job = job_of(watch)
    watch.sail(25)
    assert not [message for message in finish(watch, job) if message.type == "advisory"]
    assert watch.core.counts["jobs_late"] == 1
    finish(watch, job_of(watch))
    assert watch.manoeuvres(ALFA)


def test_a_plan_is_held_against_the_newest_picture():
    watch = crossing()
    job = job_of(watch)
    watch.vessels[BRAVO].speed *= 0.8
    watch.sail(1)
    assert not [message for message in finish(watch, job) if message.type == "advisory"]
    assert watch.core.counts["plans_outdated"] == 1


def test_a_plan_for_a_ship_that_has_since_been_lost_is_dropped():
    watch = crossing()
    job = job_of(watch)
    watch.core.lose_source("east", watch.now)
    assert finish(watch, job) == []


@pytest.mark.parametrize("step_s", [-7200, 7200])
def test_a_clock_step_moves_the_times_and_changes_nothing_else(step_s):
    watch = crossing(helm_delay_s=None).run(20)
    before = watch.advisories(ALFA)[-1]
    watch.core.step_clock(step_s)
    watch.now += step_s
    after = watch.run(20).advisories(ALFA)[-1]
    assert (after.id, after.revision, after.ended) == (before.id, 1, False)
    assert seconds(after.start_time, before.start_time) == step_s
    assert after.valid_until.timestamp() > watch.now
    assert f"{after.start_time:%H:%M} UTC" in after.text


def test_the_most_urgent_knot_is_planned_first():
    watch = crossing().add(7001, 20, -0.9, 0).add(7002, 20.9, 0, 270)
    watch.core.tick(watch.now)
    assert watch.core.waiting == 2
    first, second = watch.core.next_job(watch.now), watch.core.next_job(watch.now)
    assert [ship.id for ship in first.situation.ships if ship.cooperative] == ["7001"]
    assert [ship.id for ship in second.situation.ships if ship.cooperative] == [str(ALFA)]


def test_a_knot_too_large_for_one_plan_is_counted_and_planned_in_parts(monkeypatch):
    monkeypatch.setattr(knots, "MOST_ACTORS", 1)
    watch = crossing().add(CHARLIE, -2.4, 0, 90).run()
    assert watch.core.counts["knots_shed"] >= 1
    assert all(watch.manoeuvres(mmsi) for mmsi in (ALFA, BRAVO, CHARLIE))


def test_ending_all_ends_each_standing_message_once():
    watch = crossing().run()
    ended = watch.core.end_all(watch.now, "the advisor is stopping")
    assert [(each.type, each.ended) for each in ended] == [("advisory", True), ("advisory", True), ("encounter", True)]
    assert "the advisor is stopping" in ended[0].text
    assert watch.core.end_all(watch.now, "again") == []


def test_nothing_is_kept_of_ships_that_have_gone():
    watch = crossing(helm_delay_s=None).run(400)
    watch.silent |= {ALFA, BRAVO}
    for _ in range(3):
        watch.now += 1000
        watch.run()
    assert (len(watch.core.picture), watch.core.current(), watch.core.advised_tracks()) == (0, [], {})
    assert not list(watch.core._concerns)
    assert not watch.core._advisories._defaulted


@pytest.mark.parametrize("bad", [{"domain_margin": -1}, {"valid_for_s": 0}, {"time_limit_s": 0}, {"seed": -1}])
def test_a_bad_setting_is_refused_by_name(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        AdviceSettings(**bad)

"""Advice starts, stands and ends."""

from dataclasses import replace
from itertools import pairwise

import pytest
from advisor.advice.manoeuvre import manoeuvre_of
from advisor.advice.search import solve

from advisor.messages.published import Action, Compliance, Urgency
from advisor.risk.settings import RiskSettings
from advisor.sea.approach import approach
from advisor.sea.geometry import turned
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, CHARLIE, NOON, Watch, crossing, seconds


@pytest.fixture(scope="module")
def passed():
    return crossing(helm_delay_s=60).run(1300)


def test_the_give_way_ship_is_told_to_alter_to_starboard_with_the_decision_time_in_hand(passed):
    first = passed.advisories(ALFA)[0]
    assert (first.action, first.urgency, first.acceptable) == (Action.ALTER_COURSE, Urgency.ROUTINE, True)
    assert 15 <= first.course_deg <= 60
    assert seconds(first.start_time, first.time) >= 180
    assert first.rules == ("15", "16")
    assert first.encounters == (passed.of_type("encounter")[0].id,)


def test_the_stand_on_ship_is_only_ever_told_to_stand_on(passed):
    assert {(each.action, each.course_deg, each.revision) for each in passed.advisories(BRAVO)} == {
        (Action.STAND_ON, 270, 1)
    }


def test_a_ship_that_complies_a_minute_late_is_told_nothing_new(passed):
    advisories = passed.advisories(ALFA)
    assert len({(each.id, each.revision, each.course_deg, each.start_time, each.waypoints) for each in advisories}) == 1
    assert list(dict.fromkeys(each.compliance for each in advisories)) == [Compliance.AWAITED, Compliance.COMPLYING]


def test_advice_is_renewed_well_before_it_is_void(passed):
    advisories = passed.advisories(ALFA)
    assert len(advisories) > 10
    assert all(seconds(earlier.valid_until, later.time) >= 60 for earlier, later in pairwise(advisories))


def test_she_is_told_that_she_may_resume_once_she_is_past_and_clear(passed):
    *standing, last = passed.advisories(ALFA)
    assert not any(each.ended for each in standing)
    assert (last.ended, last.reason) == (True, "past_and_clear")
    assert "You may resume your route" in last.text
    assert len({encounter.id for encounter in passed.of_type("encounter")}) == 1
    assert passed.core.current() == []


def test_the_same_traffic_gives_the_same_messages(passed):
    assert crossing(helm_delay_s=60).run(1300).messages == passed.messages


def test_a_danger_nearer_than_the_decision_time_gets_urgent_advice_that_begins_at_once():
    first = crossing(miles=0.9).run().advisories(ALFA)[0]
    assert first.urgency is Urgency.URGENT
    assert seconds(first.start_time, first.time) <= 15
    assert " now, " in first.text


@pytest.mark.parametrize("miles", [0.1, 0.25])
def test_advice_is_given_even_when_no_clean_plan_is_left_and_says_so(miles):
    first = crossing(miles).run().manoeuvres(ALFA)[0]
    assert (first.urgency, first.acceptable) == (Urgency.URGENT, False)
    assert "No manoeuvre was found that keeps every distance" in first.text
    assert first.violations


def test_ships_that_meet_end_on_both_alter_to_starboard():
    watch = Watch().add(ALFA, 0, -2.4, 0).add(BRAVO, 0, 2.4, 180).run()
    alfa, bravo = watch.advisories(ALFA)[0], watch.advisories(BRAVO)[0]
    assert 15 <= alfa.course_deg <= 60
    assert 195 <= bravo.course_deg <= 240
    assert "to pass BRAVO port to port" in alfa.text


def test_a_ship_that_heads_for_a_stopped_one_is_advised_and_the_stopped_one_is_not():
    watch = Watch().add(ALFA, 0, -2, 0).add(BRAVO, 0, 0, 90, 0, status=NavStatus.AT_ANCHOR).run(120)
    assert watch.manoeuvres(ALFA)
    assert not watch.advisories(BRAVO)


def test_in_restricted_visibility_no_ship_is_told_to_stand_on():
    watch = crossing(risk=RiskSettings(restricted_visibility=True)).run(20)
    advisories = watch.of_type("advisory")
    assert advisories
    assert all(each.action is not Action.STAND_ON and each.rules == ("19",) for each in advisories)


def test_a_manoeuvre_keeps_clear_of_a_ship_that_was_in_no_danger():
    alone = crossing().run().core.advised_tracks()[ALFA]
    apex = alone.at(600).position / NM
    watch = crossing().add(CHARLIE, apex.real + 0.2, apex.imag, 0, 0, length_m=200).run()
    track = watch.core.advised_tracks()[ALFA]

    charlie, own = watch.vessels[CHARLIE].ship, watch.vessels[ALFA].ship
    assert approach(alone, own.domain, charlie.track, charlie.domain).factor < 1
    assert approach(track, own.domain, charlie.track, charlie.domain).factor >= min(
        1.0, 0.97 * approach(own.track, own.domain, charlie.track, charlie.domain).factor
    )


def test_advice_that_has_not_begun_is_withdrawn_when_the_danger_goes():
    watch = crossing(miles=2.8).run(10)
    watch.turn(BRAVO, 80)
    watch.run(150)
    last = watch.advisories(ALFA)[-1]
    assert (last.ended, last.reason) == (True, "no_longer_needed")
    assert "past and clear" not in last.text


def test_advice_that_is_no_longer_safe_is_revised_to_the_same_side():
    watch = crossing().run(260)
    before = watch.advisories(ALFA)[-1]
    watch.turn(BRAVO, -22)
    watch.run(90)
    after = watch.advisories(ALFA)[-1]
    assert (after.id, after.revision) == (before.id, 2)
    assert after.acceptable
    assert before.course_deg <= after.course_deg <= 120


def test_one_wild_report_revises_nothing():
    watch = crossing().run(60)
    vessel = watch.vessels[BRAVO]
    course = vessel.heading
    vessel.heading = turned(course, -15)
    watch.now += 1
    watch.report(BRAVO)
    vessel.heading = course
    watch.run(120)
    assert {each.revision for each in watch.advisories(ALFA)} == {1}


def test_a_ship_that_edges_in_on_one_abeam_is_given_a_minute_to_show_it_and_then_edges_off():
    watch = Watch().add(ALFA, 0, 0, 2).add(BRAVO, 0.25, 0, 0).run(40)
    assert watch.of_type("encounter")
    assert not watch.of_type("advisory")
    assert 300 <= watch.run(40).manoeuvres(ALFA)[0].course_deg < 360


def test_a_plan_that_begins_too_late_to_see_a_failure_is_made_again_to_begin_sooner():
    core = crossing(miles=2.8).core
    core.tick(NOON)
    job = core.next_job(NOON)
    settings = replace(job.situation.settings, prompt=False)
    job = replace(job, situation=replace(job.situation, settings=settings))

    def start_s(deadlines_s):
        answer = solve(replace(job, deadlines_s=deadlines_s), core.waters)
        return manoeuvre_of(answer.ships[0], answer.trajectories[str(ALFA)]).start_s

    assert start_s({str(ALFA): 185.0}) <= 186 < start_s({})


def test_a_ship_too_late_to_pass_astern_widens_her_passing_and_is_told_that_it_breaks_the_rule():
    first = Watch().add(ALFA, 0, -0.41, 0).add(BRAVO, 0.69, 0, 270).run().manoeuvres(ALFA)[0]
    assert 300 <= first.course_deg <= 345
    assert not first.acceptable
    assert "too late to pass astern safely (Rule 15)" in first.text


def test_with_time_in_hand_a_ship_that_would_cross_ahead_is_sent_astern():
    first = Watch().add(ALFA, 0, -1.15, 0).add(BRAVO, 1.45, 0, 270).run().manoeuvres(ALFA)[0]
    assert (first.acceptable, 15 <= first.course_deg <= 60) == (True, True)

"""Rule 17: what happens when the give-way ship does nothing."""

import pytest

from advisor.messages.published import Action, Compliance, Urgency
from advisor.sea.geometry import course_of
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, CHARLIE, Watch, crossing, seconds


@pytest.fixture(scope="module")
def ignored():
    return crossing(helm_delay_s=None).run(1100)


def escalation(watch):
    return next(each for each in watch.advisories(ALFA) if each.compliance is Compliance.NOT_COMPLYING)


def test_she_is_noticed_soon_after_the_helm_delay_and_warned_in_one_message(ignored):
    first, warning = ignored.advisories(ALFA)[0], escalation(ignored)
    assert 60 < seconds(warning.time, first.start_time) <= 110
    assert (warning.id, warning.revision, warning.urgency) == (first.id, 2, Urgency.URGENT)
    assert "You have not acted" in warning.text
    assert [each.time for each in ignored.advisories(ALFA)].count(warning.time) == 1


def test_only_then_is_the_stand_on_ship_told_to_act_and_not_to_port(ignored):
    acts = ignored.manoeuvres(BRAVO)[0]
    assert acts.time >= escalation(ignored).time
    assert "17(a)(ii)" in acts.rules
    assert "ALFA is not giving way" in acts.text
    assert acts.acceptable
    assert all(0 <= (each.course_deg - 269) % 360 <= 120 for each in ignored.manoeuvres(BRAVO))


def test_the_give_way_ship_is_never_sent_to_the_other_side(ignored):
    assert all(0 <= each.course_deg <= 90 for each in ignored.advisories(ALFA))


def test_a_ship_that_acts_at_last_is_seen_to_comply():
    watch = crossing(helm_delay_s=None)
    watch.run(600, until=lambda: watch.advisories(ALFA)[-1].compliance is Compliance.NOT_COMPLYING)
    watch.vessels[ALFA].helm_delay_s = 0
    watch.vessels[ALFA].hear(watch.advisories(ALFA)[-1])
    assert watch.run(150).advisories(ALFA)[-1].compliance is Compliance.COMPLYING


def test_a_ship_that_is_overtaken_from_her_port_quarter_does_not_turn_to_port():
    watch = Watch().add(ALFA, -0.25, -1.6, 4, 18, helm_delay_s=None).add(BRAVO, 0, 0, 0, 10)
    watch.run(900, until=lambda: watch.manoeuvres(BRAVO))
    assert 0 <= watch.manoeuvres(BRAVO)[0].course_deg <= 90


def test_a_ship_that_has_ignored_advice_is_not_waited_for_a_second_time():
    watch = crossing(helm_delay_s=None)
    watch.run(1500, until=lambda: watch.advisories(ALFA)[-1].ended)
    north = watch.vessels[ALFA].position.imag / NM
    watch.add(CHARLIE, 2.4, north + 2.4, 270).run(60)
    assert "17(a)(ii)" in watch.manoeuvres(CHARLIE)[0].rules


def test_a_ship_not_under_command_is_given_no_advice_and_the_other_keeps_clear():
    watch = Watch().add(ALFA, 0, -1.2, 0, 6, status=NavStatus.NOT_UNDER_COMMAND).add(BRAVO, 2.4, 0, 270).run(20)
    assert not watch.advisories(ALFA)
    assert watch.advisories(BRAVO)[0].action is not Action.STAND_ON
    assert "18" in watch.advisories(BRAVO)[0].rules


def test_a_ship_that_begins_her_turn_and_stops_short_is_noticed_sooner_than_one_that_is_late():
    watch = crossing(miles=0.9).run()
    first = watch.advisories(ALFA)[0]
    watch.sail(20)
    place, heading = watch.vessels[ALFA].position / NM, watch.vessels[ALFA].heading
    watch.add(ALFA, place.real, place.imag, course_of(heading), helm_delay_s=None).run(60)
    assert 5 < course_of(heading) < first.course_deg - 10
    assert seconds(escalation(watch).time, first.start_time) <= 70


def after_her_first_order_is_due(watch):
    first = watch.run().advisories(ALFA)[0]
    return watch.run(int(seconds(first.start_time, first.time)) + 10)


def test_a_revision_gives_no_more_time_to_a_ship_that_is_late():
    watch = after_her_first_order_is_due(crossing(miles=3, helm_delay_s=None))
    watch.turn(BRAVO, -8)
    first, *later = watch.run(200).advisories(ALFA)
    revision = next(each for each in later if each.revision == 2)
    assert revision.compliance is Compliance.AWAITED
    assert seconds(revision.start_time, revision.time) <= 15
    assert seconds(escalation(watch).time, first.start_time) <= 110


@pytest.mark.parametrize(("miles", "after_s"), [(2.3, 40), (2.6, 80)])
def test_a_revision_does_not_put_off_a_first_action_that_has_no_time_to_spare(miles, after_s):
    watch = crossing(miles=miles, helm_delay_s=None).run(after_s)
    watch.turn(BRAVO, -8)
    first, *later = watch.run(100).advisories(ALFA)
    revision = next(each for each in later if each.revision == 2)
    assert abs(seconds(revision.start_time, first.start_time)) <= 40


def test_advice_is_not_taken_back_from_a_ship_whose_helm_may_be_over_already():
    watch = after_her_first_order_is_due(crossing(helm_delay_s=60))
    watch.turn(BRAVO, -25)
    assert not any(each.ended for each in watch.run(200).advisories(ALFA))


def test_a_turn_of_her_own_that_is_only_like_the_advised_one_does_not_make_her_trusted_again():
    watch = crossing(helm_delay_s=None)
    watch.run(600, until=lambda: watch.advisories(ALFA)[-1].compliance is Compliance.NOT_COMPLYING)
    angle_deg = watch.advisories(ALFA)[-1].course_deg + 10
    for _ in range(4):
        watch.turn(ALFA, angle_deg / 4)
        watch.run(10)
    said = watch.run(100).advisories(ALFA)[-1]
    assert said.compliance is Compliance.NOT_COMPLYING
    assert "You are not keeping to the advised course" in said.text and "not acted" not in said.text

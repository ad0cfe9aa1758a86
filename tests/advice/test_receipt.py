"""Advice is a proposal until it is answered, and only a ship that has it can fail to comply."""

from random import Random

import pytest

from advisor.advice.settings import AdviceSettings
from advisor.messages.published import Action
from advisor.sea.units import NM
from advisor.simulation.seaman import Habits, Seaman
from tests.advice.watch import ALFA, BRAVO, Watch, crossing, listener, seconds


def states(watch, mmsi, field):
    return list(dict.fromkeys(getattr(each, field) for each in watch.manoeuvres(mmsi)))


def test_a_listener_is_seen_to_accept_and_then_to_comply():
    watch = crossing(listener()).run(700)
    assert states(watch, ALFA, "receipt") == ["proposed", "accepted"]
    assert states(watch, ALFA, "compliance") == ["awaited", "complying"]


def test_a_ship_that_never_replies_is_never_blamed_and_has_at_most_three_versions():
    watch = crossing().run(1000)
    assert states(watch, ALFA, "compliance") == ["awaited"] and states(watch, ALFA, "receipt") == ["proposed"]
    assert max(watch.versions(ALFA), watch.versions(BRAVO)) <= 3


@pytest.mark.parametrize("answer", ["passed", "accepted", None])
def test_a_ship_that_has_the_advice_and_holds_on_is_not_complying_once_her_time_is_up(answer):
    watch = crossing(advice=AdviceSettings(assume_received=answer is None))
    first = watch.run_until_advised(ALFA)
    if answer:
        assert watch.answer(ALFA, answer)[-1].receipt == answer
    blamed = next(each for each in watch.run(600).manoeuvres(ALFA) if each.compliance == "not_complying")
    assert 90 < seconds(blamed.time, first.orders[0].time) < 240
    assert blamed.urgency == "urgent" and "not following the advice" in blamed.text


def test_a_ship_that_declines_is_planned_round():
    watch = crossing(bravo=listener())
    watch.run_until_advised(ALFA)
    watch.answer(ALFA, "declined")
    assert watch.run(40).advisories(ALFA)[-1].reason == "declined" and watch.manoeuvres(BRAVO)
    assert watch.run(1000).versions(ALFA) == 1 and watch.passing().factor > 1


def test_a_reply_to_a_revision_that_does_not_stand_is_refused():
    watch = crossing()
    reply = {"type": "reply", "advisory": watch.run_until_advised(ALFA).id, "revision": 2, "answer": "accepted"}
    result, messages = watch.core.take_input(reply, watch.now, ALFA)
    assert not result.ok and "revision 1" in result.reason and not messages


@pytest.mark.parametrize("crew", [None, Seaman(Habits(0.6 * NM, 420, 150), Random(0))], ids=["deaf", "seaman"])
def test_advice_suits_another_ship_whether_she_holds_on_or_keeps_the_rules(crew):
    watch = Watch().add(ALFA, -3j, 0, crew=listener(60)).add(BRAVO, 0.1 + 3j, 180, crew=crew).run(1300)
    assert watch.passing().factor > 1.2 and watch.versions(ALFA) == 1


def test_a_ship_that_solves_it_her_own_way_is_let_be_and_the_stand_on_ship_is_not_ordered_about():
    watch = crossing(bravo=listener())
    watch.run_until_advised(ALFA)
    watch.turn(ALFA, 0, knots=6).run(900)
    assert watch.run_until_ended(ALFA).reason == "own_action" and watch.versions(ALFA) == 1
    assert {each.action for each in watch.advisories(BRAVO)} == {Action.STAND_ON}


def test_an_order_keeps_its_time_while_it_is_due_and_goes_when_she_is_seen_to_do_it():
    """Fault 28."""
    watch = crossing(listener(80))
    first = watch.run_until_advised(ALFA)
    said = watch.run(450).manoeuvres(ALFA)
    before, after = ([each for each in said if (each.compliance == "complying") is done] for done in (False, True))
    assert {each.orders[0].time for each in before} == {first.orders[0].time}
    assert seconds(before[-1].time, first.orders[0].time) > 60
    course = f"{first.orders[0].course_deg:03.0f} degrees"
    assert after and not any(course in each.call + each.text or first.orders[0] in each.orders for each in after)

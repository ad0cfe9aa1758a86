"""A ship is told that she may resume only when her way back is clear."""

from advisor.advice.forecast import Forecast
from advisor.advice.way_back import WaysBack

from advisor.messages.published import Urgency
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, CHARLIE, Watch, crossing, ship

HELD = "Do not resume your route or speed yet: the way back is not clear of CHARLIE."


def held_by_a_ship_at_anchor():
    """CHARLIE lies on ALFA's own route, and clear of the advised one."""
    watch = crossing().run(680).add(CHARLIE, 0, 1.5, 0, 0, length_m=60, status=NavStatus.AT_ANCHOR)
    return watch.run(60)


def test_she_is_told_to_wait_and_for_whom_and_then_that_she_may_resume():
    watch = held_by_a_ship_at_anchor()
    assert HELD in watch.advisories(ALFA)[-1].text
    last = watch.run(900).advisories(ALFA)[-1]
    assert (last.reason, last.revision) == ("past_and_clear", 1)
    assert len({each.id for each in watch.of_type("encounter")}) == 1


def test_she_waits_on_though_the_ship_that_she_has_passed_is_no_longer_heard():
    watch = held_by_a_ship_at_anchor()
    watch.silent.add(BRAVO)
    last = watch.run(200).advisories(ALFA)[-1]
    assert watch.core.outlook.ships[BRAVO].target.stale
    assert not last.ended and HELD in last.text


def test_a_ship_that_only_waits_is_no_longer_told_that_she_is_in_danger():
    watch = crossing(miles=0.9).run(230)
    assert watch.advisories(ALFA)[-1].urgency is Urgency.URGENT
    watch.add(CHARLIE, 0, 1.5, 0, 0, length_m=60, status=NavStatus.AT_ANCHOR)
    last = watch.run(300, until=lambda: HELD in watch.advisories(ALFA)[-1].text).advisories(ALFA)[-1]
    assert HELD in last.text and "danger" not in last.text
    assert last.urgency is Urgency.ROUTINE


def test_of_two_ships_that_would_go_back_to_one_place_the_second_must_allow_for_the_first():
    watch = Watch().add(ALFA, 0.35, 0, 0).add(CHARLIE, -0.35, 0, 0).run(20)
    forecast, ways = Forecast(watch.core.outlook, {}), WaysBack(watch.core.waters, helm_delay_s=60)
    homes = {mmsi: ship(0, -1, 0, name=str(mmsi)) for mmsi in (ALFA, CHARLIE)}
    assert min(closest.factor for _, closest in ways.passings(homes[ALFA], forecast)) > 1.15
    ways.release(homes[CHARLIE], watch.now)
    assert min(closest.factor for _, closest in ways.passings(homes[ALFA], forecast)) < 1


def test_a_manoeuvre_is_not_said_to_be_for_a_ship_that_must_keep_out_of_her_way():
    watch = crossing().run(600)
    watch.turn(BRAVO, 110)
    watch.sail(10)
    watch.add(CHARLIE, -0.5, watch.vessels[ALFA].position.imag / NM - 0.2, 12)
    said = watch.run(200).advisories(ALFA)[-1]
    assert said.text.startswith("ADVICE. Keep to the advised route. CHARLIE must keep out of your way.")
    assert said.rules == ("15", "17")


def test_a_ship_is_not_kept_waiting_for_ever_nor_told_that_a_foul_way_is_clear(monkeypatch):
    monkeypatch.setattr("advisor.advice.ending.LONGEST_WAIT_S", 60.0)
    last = next(each for each in held_by_a_ship_at_anchor().run(200).advisories(ALFA) if each.ended)
    assert last.reason == "way_back_not_clear"
    assert "may resume" not in last.text

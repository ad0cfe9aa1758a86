"""The call for the radio, and the text for the desk."""

import re

import pytest

from advisor.advice.settings import AdviceSettings
from advisor.sea.geometry import course_of
from ingest.reckoning import degrees_apart
from ingest.reports import StaticReport
from tests.advice.watch import ALFA, BRAVO, CHARLIE, Watch, crossing, listener


def test_a_call_has_the_warning_then_the_result_wanted_then_the_order():
    call = crossing(station="Gdansk Traffic").run_until_advised(ALFA).call
    assert re.fullmatch(
        r"ALFA, this is Gdansk Traffic\. WARNING\. Risk of collision with BRAVO, bearing 045 degrees, \d\.\d miles\. "
        r"ADVICE\. Pass astern of her\. At 12:\d\d:\d\d UTC alter to starboard, make good 0\d\d degrees\.",
        call,
    )


def test_the_text_says_what_when_for_whom_under_which_rule_and_what_it_gains():
    text = crossing().run_until_advised(ALFA).text
    assert re.match(r"ADVICE\. At 12:[\d:]+ (UTC )?alter course to starboard .*, to pass astern of BRAVO\.", text)
    assert "Rules 15 and 16." in text and "0.00 without." in text and "Expect to resume" in text


def test_it_says_when_the_chart_has_no_land_and_when_a_size_is_assumed():
    text = crossing(sized=False).run_until_advised(ALFA).text
    assert "The chart has no land" in text and "The size of your ship and BRAVO is assumed." in text


def test_an_overtaking_ship_is_told_on_which_side_to_pass():
    watch = Watch().add(ALFA, -1.6j, 0, 18, listener()).add(BRAVO, 0.05, 0, 9)
    side = re.search("Overtake her on her (port|starboard) side", watch.run_until_advised(ALFA).call)[1]
    assert (watch.run(1200).passing(BRAVO, ALFA).to_starboard_m > 0) is (side == "starboard")


def test_the_longest_names_still_leave_a_call_of_forty_words_with_its_order():
    watch = crossing(station="The Traffic Centre of the Southern Baltic Sea")
    for mmsi in (ALFA, BRAVO):
        watch.core.hear(StaticReport(None, mmsi, "A B C D E F G H I J"), watch.now)
    first = watch.run_until_advised(ALFA)
    assert len(first.call.split()) <= 40 and f"{first.orders[0].course_deg:03.0f}" in first.call


def standing_calls(watch, mmsi, ahead_s=0):
    current = watch.core.publication.to_read_out(watch.now + ahead_s)
    calls = {call.text for each in current if each.type == "encounter" for call in each.calls if call.mmsi == mmsi}
    return calls | {each.call for each in current if each.type == "advisory" and each.mmsi == mmsi}


@pytest.mark.parametrize("advice", [None, AdviceSettings()], ids=["warnings", "advice"])
def test_a_ship_has_one_call_at_a_time_and_it_names_her_gravest_danger(advice):
    """Faults 55 and 57."""
    watch = crossing(miles=2.4, advice=advice).run(60).add(CHARLIE, -0.6 - 1.6j, 90)
    for _ in range(12):
        (call,) = standing_calls(watch.run(10), ALFA)
        published = {c.text for each in watch.core.current() for c in getattr(each, "calls", ()) if c.mmsi == ALFA}
        assert all("WARNING. Risk of collision with CHARLIE" in each for each in (call, *published))
    assert len([each for each in watch.core.current() if each.type == "encounter" and ALFA in each.mmsis]) == 2


def test_bearings_are_those_of_the_moment_of_reading():
    """Fault 57."""
    watch, worst = Watch().add(ALFA, -0.1j, 0).add(BRAVO, 0.2 + 1.5j, 180).run(100), {}
    for _ in range(12):
        own, other = (each.hull for each in watch.run(10).vessels.values())
        for ahead_s, calls in ((0, [watch.of_type("encounter")[-1].calls[0].text]), (5, None)):
            true_deg = course_of(other.position - own.position + (other.velocity - own.velocity) * ahead_s)
            (call,) = calls or standing_calls(watch, ALFA, ahead_s)
            off_deg = degrees_apart(int(re.search(r"bearing (\d+)", call)[1]), true_deg)
            worst[ahead_s] = max(worst.get(ahead_s, 0), off_deg)
    assert worst[0] < 8 and worst[5] < 1


def test_a_time_in_a_call_is_that_of_the_order_and_never_past():
    timed = [each for each in crossing(listener(80)).run(600).manoeuvres(ALFA) if " UTC" in each.call]
    assert timed and all(f"At {each.orders[0].time:%H:%M:%S} UTC" in each.call for each in timed)
    assert all(each.orders[0].time > each.time for each in timed)


def test_a_stand_on_ships_advice_is_acceptable_while_the_give_way_order_is_sound():
    """Fault 57."""
    watch = crossing(miles=2).run(240)
    sound = {each.time for each in watch.manoeuvres(ALFA) if each.acceptable}
    standing_on = [each for each in watch.advisories(BRAVO) if each.action == "stand_on" and each.time <= max(sound)]
    assert standing_on and all(each.acceptable for each in standing_on)


@pytest.mark.parametrize("name", [None, "Łódź @ Ærø ~ÅSE", "W" * 60])
@pytest.mark.parametrize("miles", [0.5, 2.8])
def test_a_brief_fits_an_ais_safety_text_and_has_the_order(name, miles):
    watch = crossing(listener(), miles=miles)
    for mmsi in (ALFA, BRAVO):
        watch.core.hear(StaticReport(None, mmsi, name), watch.now)
    said = watch.run(1400).of_type("advisory")
    assert any(each.ended for each in said) and all(re.fullmatch(r"[ -?A-_]{20,156}", each.brief) for each in said)
    for each in said:
        if each.orders and each.orders[0].course_deg is not None:
            assert f"MAKE GOOD {each.orders[0].course_deg:03.0f}" in each.brief
        assert not {"may", "should", "heading"}.intersection(each.call.split())

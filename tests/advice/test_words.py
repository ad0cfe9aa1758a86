"""The call for the radio, and the text for the desk."""

import re

from ingest.reports import StaticReport
from tests.advice.watch import ALFA, BRAVO, Watch, crossing, listener


def test_a_call_has_the_warning_then_the_result_wanted_then_the_order():
    call = crossing(station="Gdansk Traffic").run_until_advised(ALFA).call
    assert re.fullmatch(
        r"ALFA, this is Gdansk Traffic\. WARNING\. Risk of collision with BRAVO, bearing 045 degrees, \d\.\d miles\. "
        r"ADVICE\. Pass astern of her\. At 12:\d\d UTC alter to starboard, make good 0\d\d degrees\.",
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

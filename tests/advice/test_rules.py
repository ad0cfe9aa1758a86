"""The rules by their letter: 12, 13 by heading, 17(a)(ii) and 17(c). Fault 56."""

import pytest

from advisor.sea.geometry import heading_of
from ingest.reckoning import degrees_apart
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, Watch, listener, seconds, turn_of


def yachts(alfa_deg, bravo_deg, from_deg=None):
    watch = Watch()
    for mmsi, course in ((ALFA, alfa_deg), (BRAVO, bravo_deg)):
        watch.add(mmsi, -1.1 * heading_of(course), course, 6, listener(), length_m=14, status=NavStatus.SAILING)
    if from_deg is not None:
        blows(watch, from_deg)
    return watch


def blows(watch, from_deg, speed_kn=15):
    assert watch.core.take_input({"type": "wind", "from_deg": from_deg, "speed_kn": speed_kn}, watch.now)[0].ok
    return watch


@pytest.mark.parametrize(
    ("alfa_deg", "bravo_deg", "from_deg", "give_way"),
    [
        (55, 305, 0, (ALFA,)),  # port tack, to starboard tack
        (55, 305, 180, (BRAVO,)),
        (55, 130, 0, (BRAVO,)),  # both on port tack: the windward ship
        (305, 230, 0, (BRAVO,)),  # both on starboard tack
        (55, 180, 0, (ALFA, BRAVO)),  # BRAVO runs dead before the wind, so her tack is not known
        (305, 180, 0, (BRAVO,)),  # but to a leeward ship on starboard tack she gives way on either
    ],
)
def test_rule_12_gives_the_roles_and_no_order_heads_into_the_wind(alfa_deg, bravo_deg, from_deg, give_way):
    watch = yachts(alfa_deg, bravo_deg, from_deg).run(900)
    assert watch.of_type("encounter")[0].give_way == give_way
    courses = [order.course_deg for each in watch.of_type("advisory") for order in each.orders]
    assert all(degrees_apart(course, from_deg) >= 49 for course in courses if course is not None)
    assert all("12" in each.rules and "15" not in each.rules for each in watch.of_type("advisory")[:2])
    assert courses and watch.passing().factor > 1


@pytest.mark.parametrize("calm", [False, True])
def test_with_no_wind_known_both_are_warned_and_neither_has_a_role_or_an_order(calm):
    watch = yachts(55, 305)
    last = (blows(watch, 0, 0.5) if calm else watch).run(600).of_type("encounter")[-1]
    assert (last.level, last.give_way) == ("alarm", ()) and not watch.of_type("advisory")
    assert all("under sail" in each.text for each in last.calls) and "wind" in last.notes[0]


def test_a_wind_that_becomes_known_settles_the_roles_and_goes_stale():
    watch = blows(yachts(55, 305).run(200), 0).run(30)
    assert watch.of_type("encounter")[-1].give_way == (ALFA,) and watch.manoeuvres(ALFA)
    assert not watch.run(1830).core.desk.in_force and not watch.core.detector.conflicts.wind_from


def test_an_order_to_a_ship_under_sail_says_when_the_wind_is_not_known():
    watch = Watch().add(ALFA, -1.1j, 0, 6, length_m=14, status=NavStatus.SAILING)
    first = watch.add(BRAVO, 0.55, 270, 3, length_m=20, status=NavStatus.FISHING).run_until_advised(ALFA)
    assert "if the wind allows" in first.call and "The wind is not known" in first.text


@pytest.mark.parametrize("side", [1, -1], ids=["to starboard", "to port"])
def test_a_trawler_stands_on_until_the_ship_is_seen_not_to_act_and_then_turns_away(side):
    watch = Watch().add(ALFA, -0.75j, 0, 3, listener(), length_m=25, status=NavStatus.FISHING)
    first = watch.add(BRAVO, 3.5 * side, 180 + 90 * side, 14, length_m=200).run_until_advised(ALFA)
    assert seconds(first.time, watch.manoeuvres(BRAVO)[0].orders[0].time) >= 0 and "17(a)(ii)" in first.rules
    assert first.acceptable and (first.orders[0].course_deg is None or side * turn_of(first, 0) < 0)

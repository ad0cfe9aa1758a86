"""Context sets what is close, and never switches the watch off: faults 60 to 62."""

from itertools import pairwise
from random import Random

import pytest

from advisor.chart.model import Chart, Kind
from advisor.risk.settings import RiskSettings
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, Watch
from tests.risk.traffic import A, B, C, Sea, Vessel, box, unknown, waters_of

SHORE = box(Kind.OBSTACLE, -9, -9, -0.3, 9)
LAUNCH, TRAWLER = {"length_m": 12, "ship_type": 37}, {"length_m": 22, "ship_type": 30, "status": NavStatus.FISHING}


def berths():
    return [unknown(C + k, -0.2 + 0.06j * (k - 8)) for k in range(30)]


def sounds(sea):
    return [each for each in sea.said if each.level != "caution" and not each.ended]


def rises(sea):
    levels = [0, *(each.level.rank for each in sea.said)]
    return sum(after > before for before, after in pairwise(levels))


@pytest.mark.parametrize("marked_by", ["the chart", "berthed ships"])
@pytest.mark.parametrize(("apart_nm", "is_danger"), [(0.1, False), (0, True)])
def test_in_confined_water_a_close_passing_is_silent_and_a_collision_course_sounds(marked_by, apart_nm, is_danger):
    def ships():
        return [unknown(A, -0.4j, 0, 8), unknown(B, apart_nm + 1j, 180, 8)]

    sea = Sea(ships(), waters_of(SHORE)) if marked_by == "the chart" else Sea([*berths(), *ships()])
    assert bool(sounds(sea.run(310))) == is_danger and sounds(Sea(ships()).run(310))
    assert {each.context for each in sea.said} <= {"confined"}
    assert not is_danger or (sounds(sea)[0].tcpa_s >= 60 and sounds(sea)[-1].level == "alarm")


def test_the_settings_move_what_sounds_in_confined_water():
    def first_sound(apart_nm, **settings):
        ships = [unknown(A, -1j, 0, 8), unknown(B, apart_nm + 1j, 180, 8)]
        return next(
            (each.tcpa_s for each in sounds(Sea(ships, waters_of(SHORE), RiskSettings(**settings)).run(440))), 0
        )

    assert first_sound(0, confined_warning_min=3) > 150 > first_sound(0)
    assert first_sound(0.1, confined_margin_deg=60) > first_sound(0.1) == 0


@pytest.mark.parametrize(("knots", "is_harmful"), [(4, False), (12, True)])
def test_two_launches_sound_only_at_a_speed_that_does_harm(knots, is_harmful):
    ships = [Vessel(A, 0.1 - 1j * knots / 20, 0, knots, **LAUNCH), Vessel(B, 0.1 + knots / 20, 270, knots, **LAUNCH)]
    assert bool(sounds(Sea(ships, waters_of(SHORE)).run(175))) == is_harmful


def test_two_merchant_ships_near_the_land_have_more_time_than_harbour_craft():
    sea = Sea([Vessel(A, -3j, 0, 12), Vessel(B, 3j, 180, 12)], waters_of(SHORE)).run(880)
    assert sea.said[0].context == "confined" and sea.said[0].tcpa_s >= 360 and sounds(sea)[0].tcpa_s >= 180


def fleet(count, **sort):
    chance = Random(1)
    places = (complex(chance.uniform(-1, 1), chance.uniform(-1, 1)) for _ in range(count))
    return [
        Vessel(C + k, place, chance.uniform(0, 360), chance.uniform(2, 3.5), **sort) for k, place in enumerate(places)
    ]


@pytest.mark.parametrize("sort", [TRAWLER, {"length_m": None, "ship_type": None}], ids=["known", "unknown"])
def test_a_fleet_is_one_group_and_nearly_silent(sort):
    sea = Sea(fleet(80, **sort)).run(300)
    assert len({each.id for each in sounds(sea)}) <= 10 and sea.said
    assert {each.context for each in sea.said} == {"fleet"} and len({each.group for each in sea.said}) == 1


@pytest.mark.parametrize("parts", [[], [box(Kind.OBSTACLE, -9, -9, -0.6, 9)]], ids=["at sea", "near the land"])
def test_a_ship_that_stands_into_an_anchorage_is_warned_as_on_the_open_sea(parts):
    anchored = [Vessel(B + k, 0.15 * k + 2j, status=NavStatus.AT_ANCHOR, length_m=30) for k in range(5)]
    assert sounds(Sea([Vessel(A, 0, 0, 12), *anchored], waters_of(*parts)).run(580))[0].tcpa_s >= 200


def test_a_ship_that_stands_into_a_fleet_is_warned_as_on_the_open_sea():
    sea = Sea([*fleet(30, **TRAWLER), Vessel(A, -3j, 0, 14), Vessel(B, -0.5, 90, 2.4, **TRAWLER)]).run(700)
    first = next(each for each in sounds(sea) if set(each.mmsis) == {A, B})
    assert first.context == "open" and first.tcpa_s >= 300


def test_no_orders_are_given_in_a_port_or_within_a_fleet():
    boat = {"length_m": 22, "status": NavStatus.FISHING}
    fishing = Watch().add(ALFA, -0.4j, 0, 6, **boat).add(BRAVO, 0.4, 270, 6, **boat)
    port = Watch(Chart("port", (SHORE,))).add(ALFA, -0.4j, 0, 6, sized=False, length_m=20)
    port.add(BRAVO, 0.4, 270, 6, length_m=20)
    for watch in (fishing.run(230), port.run(230)):
        assert watch.of_type("encounter")[-1].level == "alarm" and not watch.of_type("advisory")


@pytest.mark.parametrize("seed", range(4))
def test_an_encounter_sounds_once_at_each_level_though_the_reports_are_sparse_and_ragged(seed):
    ships = [Vessel(A, -3j, 0, 12, every_s=60, yaw_deg=2 + seed), Vessel(B, 3.05, 270, 12, every_s=180, yaw_deg=4)]
    assert 1 <= rises(Sea(ships).run(1100)) <= 2


def test_a_report_that_is_merely_late_does_not_sound_and_a_long_silence_does():
    late = Vessel(B, -0.19 + 4.5j, 180, 6, every_s=60)
    sea = Sea([Vessel(A, 0, 0, 12), late])
    sea.run_until_raised()
    sea.vessels.remove(late)
    assert sea.run(180).encounter.stale and not sounds(sea)
    assert sea.run(100).encounter.level == "warning"

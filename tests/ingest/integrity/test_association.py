from dataclasses import replace

import pytest

from ingest.integrity.association import KEY_STEP, MAX_TRACKS
from ingest.picture import TrafficPicture
from ingest.reports import NavStatus, StaticReport
from ingest.track import Outcome
from tests.ingest.sentences import ALFA, NOON
from tests.ingest.traffic import Watch, between, fault, metres_between, place, sail

TWIN_KEY = ALFA + KEY_STEP


def keeps_to_one_ship(watch):
    return all(
        len({target.sog_kn for target in targets if len(target.history) > 1}) == 1 for targets in watch.seen.values()
    )


def test_a_twin_that_is_heard_first_does_not_hide_a_ship():
    watch = Watch(fault("30-shared-mmsi.nmea"))
    assert [(each.key, each.name, each.sog_kn, each.shares_mmsi, each.doubt) for each in watch.targets] == [
        (200000101, "TEST TWIN", 11, True, None),
        (200000102, "TEST BRAVO", 12, False, None),
        (200000101 + KEY_STEP, "TEST ALFA", 14, True, None),
    ]


@pytest.mark.parametrize(("bearing", "metres"), [(218, 25_000), (38, 4_000), (218, 4_000), (128, 4_000), (90, 3e6)])
@pytest.mark.parametrize(("first_every", "second_every"), [(10, 10), (2, 30), (30, 6), (60, 60), (60, 10)])
@pytest.mark.parametrize("second_starts", [0, 4, 184])
def test_two_ships_with_one_number_are_two_tracks(bearing, metres, first_every, second_every, second_starts):
    first = sail(knots=9, every=first_every, end=420)
    second = sail(at=place(bearing, metres), knots=14, every=second_every, start=second_starts, end=420)
    watch = Watch(first, second)
    assert sorted((each.sog_kn, each.shares_mmsi) for each in watch.targets) == [(9, True), (14, True)]
    assert not any(target.doubt for target in watch.all_seen)
    assert keeps_to_one_ship(watch)


def test_a_twin_of_a_moored_ship_is_shown_before_the_moored_one_next_reports():
    moored = sail(knots=0, every=180, end=560, status=NavStatus.MOORED)
    watch = Watch(moored, sail(at=place(90, 20_000), start=370, end=560))
    twin = watch.seen[TWIN_KEY]
    assert twin[0].fix_time - NOON <= 430
    assert twin[0].doubt
    assert not twin[-1].doubt


def test_twins_that_cross_keep_their_own_tracks():
    watch = Watch(sail(course=90, knots=10), sail(at=place(135, 2200), course=0, knots=10.5, start=3))
    assert len(watch.seen) == 2
    assert keeps_to_one_ship(watch)


def test_a_twin_keeps_her_key_when_the_other_is_gone():
    watch = Watch(sail(end=100), sail(at=place(90, 30_000), knots=8, start=5, end=900))
    assert [(each.key, each.mmsi, each.shares_mmsi) for each in watch.targets] == [(TWIN_KEY, ALFA, False)]
    assert watch.picture.keys_of(ALFA) == [TWIN_KEY]
    assert watch.picture.expire(NOON + 2000) == [TWIN_KEY]
    assert watch.picture.keys_of(ALFA) == []


def test_a_lost_source_takes_only_the_twin_that_it_gave():
    picture = TrafficPicture()
    for near, far in zip(sail(end=60), sail(at=place(90, 30_000), start=5, end=65), strict=True):
        picture.update(near, near.time, "near")
        picture.update(far, far.time, "far")
    assert picture.lose_source("far") == [TWIN_KEY]
    assert list(picture) == [ALFA]


@pytest.mark.parametrize(("ships", "tracks"), [(5, 5), (MAX_TRACKS - 1, MAX_TRACKS - 1)])
def test_many_ships_may_share_a_number(ships, tracks):
    watch = Watch(*(sail(at=place(90, 20_000 * n), start=n, every=30, end=300) for n in range(ships)))
    assert len(watch.targets) == tracks
    assert not any(target.doubt for target in watch.targets)


def test_the_tracks_of_one_number_are_bounded():
    watch = Watch(*(sail(at=place(90, 20_000 * n), start=20 * n, end=600) for n in range(MAX_TRACKS + 4)))
    assert len(watch.targets) == MAX_TRACKS


def test_twins_whose_static_reports_could_be_eithers_have_no_name_and_the_larger_size():
    statics = [StaticReport(NOON + 32, ALFA, "LARGE", 300, 45), StaticReport(NOON + 47, ALFA, "SMALL", 20, 5)]
    watch = Watch(sail(end=90), sail(at=place(90, 30_000), start=5, end=90), statics)
    assert [(target.name, target.length_m) for target in watch.targets] == [(None, 300)] * 2


@pytest.mark.parametrize("every", [10, 60, 180])
@pytest.mark.parametrize("gap", [700, 1800])
def test_a_number_that_turns_up_again_later_and_far_away_starts_afresh(every, gap):
    watch = Watch(sail(every=every), sail(at=place(90, 80_000), every=every, start=600 + gap, end=1200 + gap))
    assert watch.is_quiet
    assert list(watch.seen) == [ALFA]


def test_stray_positions_make_no_twin():
    strays = [replace(report, lat=56 + n / 10) for n, report in enumerate(sail(start=5, every=70))]
    assert Watch(sail(), strays).is_quiet


def test_a_first_report_that_is_astray_is_no_cause_for_doubt():
    watch = Watch(sail(at=place(90, 50_000), end=1), sail(start=10))
    assert watch.is_quiet
    assert metres_between(watch.targets[0], sail(start=10)[-1]) < 1


@pytest.mark.parametrize("prompt_from", [0, 300])
def test_one_ship_heard_both_promptly_and_minutes_late_is_one_ship(prompt_from):
    reports = sail(start=-400, end=900)
    late = [replace(report, time=report.time + 403) for report in between(reports, -400, 490)]
    watch = Watch(between(reports, prompt_from, 900), late)
    assert watch.is_quiet
    assert metres_between(watch.targets[0], reports[-1]) < 30


def test_a_ship_follows_at_once_when_her_feed_is_found_to_be_late():
    picture, outcomes = TrafficPicture(), []
    for report in sail(end=100):
        found_out = report.time >= NOON + 50
        outcomes.append(picture.update(report if found_out else replace(report, time=None), report.time + 120))
    assert outcomes.count(Outcome.LATE) == 1
    target = picture.target(ALFA, NOON + 210)
    assert (target.age_s, target.doubt) == (120, None)
    assert target.history[0].time == pytest.approx(NOON, abs=1)

from dataclasses import replace

import pytest

from ingest.reports import NavStatus, StaticReport
from ingest.track import Outcome
from tests.ingest.sentences import ALFA, NOON
from tests.ingest.traffic import KNOT, Watch, between, fault, metres_between, place, sail


def circling(mmsi=ALFA, knots=30.0, turn_deg_min=88.0, **more):
    return sail(mmsi, place(90, 9000), knots=knots, turn_deg_min=turn_deg_min, **more)


def doubted_from(watch, key=ALFA):
    """The second from which she is in doubt to the end."""
    targets = watch.seen[key]
    first = next(at for at, target in enumerate(targets) if target.doubt)
    assert all(target.doubt for target in targets[first:])
    return targets[first].fix_time - NOON


def test_no_false_position_of_ships_put_on_one_circle_is_ever_believed():
    watch = Watch(fault("34-false-positions.nmea"))
    assert len(watch.targets) == 4
    assert all("jumped" in target.doubt for target in watch.targets)
    assert all(bool(target.doubt) == (target.sog_kn == 30) for target in watch.all_seen)


@pytest.mark.parametrize("every", [2, 10, 30, 60, 180])
@pytest.mark.parametrize("knots", [0, 6, 40])
def test_a_jump_is_doubted_wherever_it_leads(every, knots):
    false = sail(at=place(120, 30_000), course=200, knots=knots, start=360, end=1000, every=every, heading_deg=None)
    watch = Watch(sail(end=360, every=every), false)
    assert list(watch.seen) == [ALFA]
    assert watch.targets[0].doubt
    assert all(bool(target.doubt) == (target.sog_kn == knots) for target in watch.all_seen)


def test_the_doubt_ends_when_she_is_back_where_she_should_be():
    true = sail(end=900)
    watch = Watch(between(true, 0, 100), circling(start=100, end=400, heading_deg=38), between(true, 400, 900))
    assert not any(target.doubt for target in watch.all_seen if target.fix_time >= NOON + 430)
    assert metres_between(watch.targets[0], true[-1]) < 1


def test_an_anchored_ship_that_is_put_on_a_circle_is_not_believed_there():
    anchored = sail(knots=0, every=180, end=400, status=NavStatus.AT_ANCHOR)
    watch = Watch(anchored, circling(start=400, end=800, heading_deg=None))
    assert {(target.sog_kn, bool(target.doubt)) for target in watch.all_seen} == {(0, False), (30, True)}


def test_a_jump_is_not_held_against_a_sound_track_for_ever():
    watch = Watch(sail(end=100), sail(at=place(120, 30_000), start=100, end=1300))
    assert not watch.targets[0].doubt


@pytest.mark.parametrize("turn_deg_min", [88, -50])
def test_a_track_that_circles_under_a_steady_heading_is_doubted_with_no_jump_seen(turn_deg_min):
    assert doubted_from(Watch(circling(turn_deg_min=turn_deg_min, heading_deg=38, end=1800))) <= 150


@pytest.mark.parametrize(("knots", "turn_deg_min"), [(30, 88), (8, -60)])
def test_ships_on_one_circle_are_doubted_with_no_jump_seen_and_no_heading(knots, turn_deg_min):
    ships = [circling(ALFA + n, knots, turn_deg_min, start=7 * n, end=1500, heading_deg=None) for n in range(3)]
    watch = Watch(*ships)
    assert all(doubted_from(watch, ALFA + n) <= 200 for n in range(3))
    assert Watch(*ships[:2]).is_quiet


@pytest.mark.parametrize("every", [2, 10, 60, 180])
@pytest.mark.parametrize(
    "how",
    [
        {},
        {"knots": 38},
        {"knots": 22, "turn_deg_min": 60},
        {"knots": 3.5, "turn_deg_min": -25, "status": NavStatus.FISHING},
        {"knots": 4, "turn_deg_min": 110, "heading_deg": None},
        {"knots": 16, "heading_deg": 218},
        {"knots": 0},
        {"sog_kn": None, "cog_deg": None},
    ],
    ids=["straight", "fast", "turning hard", "trawling in circles", "spinning", "double-ended", "still", "no motion"],
)
def test_honest_ships_are_not_doubted(how, every):
    watch = Watch(*(sail(ALFA + n, place(90, 400 * n), every=every, end=1500, **how) for n in range(3)))
    assert not any(each.doubt or each.shares_mmsi or each.only_drifts or each.stale for each in watch.all_seen)
    assert Outcome.JUMP not in watch.picture.outcomes


def test_a_ship_that_is_stopped_dead_and_spun_by_a_collision_is_not_doubted():
    before = sail(knots=16, end=301)
    after = sail(at=(before[-1].lat, before[-1].lon), knots=1.5, turn_deg_min=200, start=305, every=3, heading_deg=38)
    assert Watch(before, after).is_quiet


@pytest.mark.parametrize("per_knot", [KNOT, 1.852, 0.1])
def test_a_speed_that_her_positions_belie_is_doubted_and_not_reckoned_by(per_knot):
    watch = Watch(sail(knots=14, sog_kn=14 * per_knot))
    assert doubted_from(watch) <= 210
    assert "her positions show 14 kn" in watch.targets[0].doubt
    assert watch.targets[0].sog_kn == pytest.approx(14, abs=0.1)


def test_a_gap_that_an_archive_filled_with_a_straight_line_is_sailed_as_it_lies():
    watch = Watch(sail(knots=2, sog_kn=7, every=60))
    assert watch.is_quiet
    assert watch.targets[0].sog_kn == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(("length_m", "doubted"), [(250, True), (30, False)])
def test_a_large_ship_cannot_make_sixty_knots(length_m, doubted):
    [target] = Watch(sail(knots=60, end=60), [StaticReport(NOON, ALFA, length_m=length_m)]).targets
    assert bool(target.doubt) == doubted


def test_a_verdict_does_not_depend_on_what_came_over_twenty_minutes_before():
    true = sail(end=4000)
    reports = [*between(true, 0, 300), *circling(start=300, end=2400, heading_deg=38), *between(true, 2400, 2410)]
    whole, later = Watch(reports), Watch(between(reports, 1000, 4000))
    assert whole.seen[ALFA][-15:] == later.seen[ALFA][-15:]


def test_a_frozen_fix_is_no_new_fix_and_she_is_reckoned_on_from_the_last_real_one():
    reports = fault("33-frozen-position.nmea")
    frozen, other = Watch(reports).targets
    assert (frozen.stale, other.stale) == (True, False)
    assert frozen.fix_time == reports[0].time + 60
    assert metres_between(frozen, frozen.history[-1]) == pytest.approx(14 * KNOT * frozen.age_s, rel=0.01)


@pytest.mark.parametrize(
    "says",
    [
        {},
        {"gnss_lost": True},
        {"gnss_lost": True, "sog_kn": 0.0},
        {"gnss_lost": True, "sog_kn": 0.0, "lat": 55.0039},
        {"sog_kn": None, "cog_deg": None},
        {"heading_deg": 41},
    ],
)
def test_a_frozen_ship_stays_stale_and_in_the_picture_for_as_long_as_she_is_heard(says):
    sound = sail(end=81)
    frozen = [replace(sound[-1], time=NOON + second, **says) for second in range(90, 3000, 10)]
    watch = Watch(sound, frozen)
    assert all(target.stale for target in watch.seen[ALFA][-270:])
    assert watch.picture.expire(watch.now) == []
    [target] = watch.targets
    assert "frozen" in target.doubt
    assert metres_between(target, sound[-1]) == 0


def test_a_frozen_ship_is_believed_again_with_her_next_real_fix():
    true = sail(end=1500)
    frozen = [replace(true[8], time=NOON + second, gnss_lost=True) for second in range(90, 1400, 10)]
    [target] = Watch(true[:9], frozen, between(true, 1400, 1500)).targets
    assert (target.stale, target.doubt, target.age_s) == (False, None, 0)


def test_a_ship_that_says_that_she_has_stopped_is_believed():
    sound = sail(end=81)
    watch = Watch(sound, [replace(sound[-1], time=NOON + second, sog_kn=0.0) for second in range(90, 900, 10)])
    assert watch.is_quiet

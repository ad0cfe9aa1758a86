import pytest
from pyproj import Geod

from ingest.backlog import Backlog
from ingest.particulars import ASSUMED_CLASS_B_SIZE_M, ASSUMED_SIZE_M
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport
from ingest.target import Box
from ingest.track import Outcome
from tests.ingest.sentences import ALFA, ALFA_1, ALFA_2, BRAVO, NOON, G, decoded, position, sailed

WGS84 = Geod(ellps="WGS84")


@pytest.fixture
def picture():
    return TrafficPicture()


def hear(picture, line, seconds=0, source=""):
    [report] = decoded(line)
    return picture.update(report, NOON + seconds, source)


def metres_from(target, lat, lon):
    return WGS84.inv(target.lon, target.lat, lon, lat)[2]


def test_ships_heard_at_different_times_are_shown_at_one_instant_along_their_courses_not_their_headings(picture):
    hear(picture, position(ALFA, course=270, heading=0))
    hear(picture, position(BRAVO, course=180), 100)
    alfa, bravo = picture.targets(NOON + 120)
    for target, course, seconds in ((alfa, 270, 120), (bravo, 180, 20)):
        lon, lat, _ = WGS84.fwd(1.5, 51, course, 12 * 1852 / 3600 * seconds)
        assert metres_from(target, lat, lon) < 0.5


def test_a_ship_sails_across_the_date_line(picture):
    hear(picture, position(lon=179.999, course=90))
    [target] = picture.targets(NOON + 60, Box(179, 50, -179, 52))
    assert -180 < target.lon < -179.99
    assert hear(picture, position(lon=target.lon, course=90), 60) is Outcome.ACCEPTED


def test_a_ship_of_unknown_size_is_given_a_cautious_one_until_she_tells_hers(picture):
    hear(picture, G)
    hear(picture, position(BRAVO, type=18))
    alfa, bravo = picture.targets(NOON)
    assert (alfa.length_m, alfa.size_assumed, bravo.length_m) == (ASSUMED_SIZE_M[0], True, ASSUMED_CLASS_B_SIZE_M[0])
    picture.update(*decoded(ALFA_1, ALFA_2), NOON)
    alfa = picture.target(ALFA, NOON)
    assert (alfa.name, alfa.length_m, alfa.beam_m, alfa.size_assumed) == ("TEST ALFA", 180, 25, False)


def test_motion_that_she_does_not_report_is_worked_out_from_her_positions(picture):
    for seconds in (0, 10, 20, 30):
        hear(picture, position(**sailed(seconds), speed=102.3, course=360), seconds)
    target = picture.target(ALFA, NOON + 30)
    assert (target.sog_kn, target.cog_deg) == (pytest.approx(12, abs=0.1), pytest.approx(45, abs=0.5))


def test_a_long_range_report_does_not_displace_a_precise_one(picture):
    hear(picture, "!AIVDM,1,1,,A,12vg20@01p06oM0M;e<QhQJD0000,0*5A")
    assert hear(picture, "!AIVDM,1,1,,A,Kjvg20@03Q3g462l,0*0E") is Outcome.COARSE
    assert picture.target(ALFA, NOON).lat == pytest.approx(51.00083, abs=1e-5)


def test_one_report_far_away_is_held_back(picture):
    hear(picture, G)
    assert hear(picture, "!AIVDM,1,1,,A,12vg20@01p06oM0ON:@1hQJ`0000,0*4A", 10) is Outcome.JUMP
    assert picture.target(ALFA, NOON + 10).lat == pytest.approx(51, abs=0.001)
    assert hear(picture, "!AIVDM,1,1,,A,12vg20@01p06olLM;e6QhQJt0000,0*3D", 20) is Outcome.ACCEPTED


def test_a_jump_is_believed_when_her_next_report_agrees_but_not_for_being_heard_twice(picture):
    hear(picture, G)
    assert [hear(picture, position(lat=52), 10, source) for source in "ab"] == [Outcome.JUMP] * 2
    assert hear(picture, position(lat=52.0004), 20) is Outcome.ACCEPTED


def test_own_ship_is_one_ship_however_she_is_heard_and_no_other_is_taken_for_her(picture):
    for report in decoded(
        "!AIVDO,1,1,,A,12vg20@01p06oM0M;c@1hQJD0000,0*42",
        G,
        "!AIVDO,1,1,,A,12vg20P01p06oM0MhC01hQJD0000,0*51",
        "!AIVDM,1,1,,A,100000001p06oM0NDrh1hQJD0000,0*64",
    ):
        picture.update(report, NOON)
    assert [(target.mmsi, target.lat) for target in picture.targets(NOON)] == [(ALFA, 51), (BRAVO, 52)]


def test_after_three_minutes_an_anchored_ship_is_current_and_one_under_way_is_stale(picture):
    hear(picture, position(ALFA, speed=0.1, status=1))
    hear(picture, position(BRAVO))
    assert [target.stale for target in picture.targets(NOON + 185)] == [False, True]
    assert picture.expire(NOON + 601) == [BRAVO]
    assert picture.expire(NOON + 1081) == [ALFA]


def test_a_report_heard_twice_counts_once(picture):
    assert [hear(picture, G, 0, "a"), hear(picture, G, 4, "b")] == [Outcome.ACCEPTED, Outcome.DUPLICATE]
    assert picture.target(ALFA, NOON + 4).fix_time == NOON


@pytest.mark.parametrize("clock", [None, NOON, NOON - 7200], ids=["unstamped", "stamped", "stamped hours out"])
@pytest.mark.parametrize("delay", [15, 200, 900])
def test_a_slow_feed_never_moves_a_ship_backwards(picture, clock, delay):
    if delay > 600 and clock is None:
        delay = 590  # with nothing to date them by, reports from beyond her wake are a jump
    for now in range(0, 100, 10):
        for seconds in (now, now - delay, now - delay + 5):
            stamp = f"{clock + seconds} " if clock else ""
            hear(picture, stamp + position(**sailed(seconds)), now)
            assert metres_from(picture.target(ALFA, NOON + now), **sailed(now)) < 2


def test_a_late_copy_does_not_undo_a_turn(picture):
    hear(picture, G)
    hear(picture, position(**sailed(30, course=75), course=105), 30)
    assert hear(picture, G, 32) is Outcome.LATE


def test_a_ship_that_turns_about_is_followed(picture):
    hear(picture, G)
    assert hear(picture, position(**sailed(-20), course=225), 120) is Outcome.ACCEPTED


@pytest.mark.parametrize("error", [-7200, 7200])
def test_a_station_hours_out_neither_wipes_nor_freezes_the_picture(picture, error):
    for seconds in range(0, 60, 10):
        stamp = NOON + seconds + error * (seconds % 20 == 0)
        assert hear(picture, f"{stamp} {position(**sailed(seconds))}", seconds) is Outcome.ACCEPTED
        assert picture.expire(NOON + seconds) == []
        assert picture.target(ALFA, NOON + seconds).age_s == 0


def test_losing_a_source_loses_only_what_it_alone_gave(picture):
    for mmsi, source in ((ALFA, "a"), (ALFA, "b"), (BRAVO, "a")):
        hear(picture, position(mmsi), 0, source)
    assert picture.lose_source("a") == [BRAVO]
    assert list(picture) == [ALFA]


@pytest.mark.parametrize("mmsi", [2190064, 111219501, 970010001, 992191001])
def test_stations_aircraft_beacons_and_buoys_are_no_ships(picture, mmsi):
    assert hear(picture, position(mmsi)) is Outcome.NOT_A_SHIP


def test_past_the_limit_the_longest_silent_ship_makes_room():
    picture = TrafficPicture(max_ships=2)
    for seconds, mmsi in enumerate((ALFA, BRAVO, ALFA, BRAVO + 1)):
        hear(picture, position(mmsi, **sailed(seconds)), seconds)
    assert (sorted(picture), picture.evicted) == ([ALFA, BRAVO + 1], 1)


def test_under_overload_each_ships_newest_position_and_her_name_are_kept():
    backlog = Backlog(kept_whole=3)
    backlog.put(*decoded(ALFA_1, ALFA_2), NOON)
    for seconds in range(10):
        backlog.put(*decoded(position(**sailed(seconds))), NOON + seconds)
    assert [waiting.arrival for waiting in backlog.drain()] == [NOON, NOON + 9]
    assert (backlog.shed, len(backlog)) == (9, 0)


def test_a_ship_that_is_heard_every_three_minutes_is_not_stale_between_her_reports():
    picture = TrafficPicture()
    for k in range(3):
        picture.update(PositionReport(None, 200000001, 51 + 0.01 * k, 1.5, 12.0, 0.0), 180.0 * k)
    assert picture.shortest_interval_s() == 180
    assert not picture.target(200000001, 360 + 200).stale
    assert picture.target(200000001, 360 + 420).stale


@pytest.mark.parametrize(("delay", "stale"), [(100, False), (125, False), (145, False), (150, True), (170, True)])
def test_a_late_feed_does_not_flicker_between_fresh_and_stale(picture, delay, stale):
    seen = set()
    for now in range(600):
        if now % 30 == 0:
            jitter = 3 if now % 60 == 0 else -3
            hear(picture, f"{NOON + now - delay - jitter} {position(**sailed(now - delay - jitter))}", now)
        seen.add(picture.target(ALFA, NOON + now).stale)
    assert seen == {stale}

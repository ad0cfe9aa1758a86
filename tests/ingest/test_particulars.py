import json

import pytest

from ingest import particulars
from ingest.errors import IngestError
from ingest.particulars import Override
from ingest.picture import TrafficPicture
from ingest.reports import NavStatus, PositionReport, StaticReport
from tests.ingest.sentences import ALFA, BRAVO, NOON
from tests.ingest.traffic import Watch, fault

STATIC = StaticReport(None, ALFA, "TEST ALFA", 330, 48, 71, "PORT ALFA", 12, -120, 4)


@pytest.fixture
def picture():
    picture = TrafficPicture()
    picture.update(STATIC, NOON)
    return picture


def seen(picture, now=NOON):
    picture.update(PositionReport(None, ALFA, 51, 1.5, 0, 0, status=NavStatus.UNDER_WAY), now)
    return picture.target(ALFA, now)


def restarted(records, now):
    picture = TrafficPicture()
    picture.restore_particulars(json.loads(json.dumps(records)), now)
    return picture


def test_a_target_has_her_antennas_place():
    ship = Watch(fault("31-antenna-offset.nmea")).targets[0]
    assert (ship.length_m, ship.antenna_ahead_m, ship.antenna_starboard_m) == (362, -129, -0.5)


def test_a_new_size_does_not_keep_the_old_antenna(picture):
    picture.update(StaticReport(None, ALFA, length_m=90), NOON)
    assert (seen(picture).name, seen(picture).antenna_ahead_m) == ("TEST ALFA", 0)


def test_particulars_outlive_a_restart(picture):
    assert seen(restarted(picture.export_particulars(), NOON + 60), NOON + 60) == seen(picture, NOON + 60)


def test_after_hours_only_her_hull_is_still_believed_and_after_days_nothing(picture):
    later = restarted(picture.export_particulars(), NOON + 7200)
    later.expire(NOON + 7200)
    assert (seen(later, NOON + 7200).length_m, seen(later, NOON + 7200).destination) == (330, None)
    assert restarted(picture.export_particulars(), NOON + 200_000).export_particulars() == []


def test_what_is_restored_does_not_displace_what_has_been_heard(picture):
    [record] = picture.export_particulars()
    assert picture.restore_particulars([record | {"name": "OLD"}, record | {"mmsi": BRAVO}], NOON) == 1
    assert seen(picture).name == "TEST ALFA"


@pytest.mark.parametrize("damage", [{"mmsi": None}, {"heard": "noon"}, {"length_m": "long"}, {"name": 7}, {"mmsi": -1}])
def test_a_damaged_record_is_left_out(picture, damage):
    [record] = picture.export_particulars()
    assert TrafficPicture().restore_particulars([record | damage, {}, [], record], NOON) == 1


def test_only_what_has_changed_is_due_to_be_stored_but_for_the_time_of_hearing_now_and_then(picture):
    def due(report, seconds):
        picture.update(report, NOON + seconds)
        return [(record["destination"], record["heard"] - NOON) for record in picture.take_changed_particulars()]

    assert due(STATIC, 0) == [("PORT ALFA", 0)]
    assert due(STATIC, 360) == []
    assert due(StaticReport(None, ALFA, destination="ELSEWHERE"), 720) == [("ELSEWHERE", 720)]
    assert due(StaticReport(None, ALFA, destination="ELSEWHERE"), 2600) == [("ELSEWHERE", 2600)]


def test_particulars_last_while_she_is_tracked_and_an_hour_otherwise(picture):
    picture.update(StaticReport(None, BRAVO, "TEST BRAVO"), NOON)
    seen(picture, NOON + 3700)
    picture.expire(NOON + 3700)
    assert [record["mmsi"] for record in picture.export_particulars()] == [ALFA]


def test_the_watchs_word_is_laid_over_what_ais_goes_on_saying_until_it_is_undone(picture):
    before = seen(picture)
    picture.take_reported()
    picture.set_override(ALFA, Override(length_m=110))
    picture.set_override(ALFA, Override(ship_type=30, status=NavStatus.FISHING))
    assert picture.take_reported() == {ALFA}
    picture.update(STATIC, NOON)
    ship = seen(picture)
    assert (ship.length_m, ship.beam_m, ship.ship_type, ship.status) == (110, 48, 30, NavStatus.FISHING)
    assert ship.antenna_ahead_m == -40
    assert picture.export_particulars()[0]["length_m"] == 330
    picture.clear_override(ALFA)
    assert (seen(picture), picture.overrides) == (before, {})


def test_an_override_may_come_before_the_ship_and_their_number_is_bounded(monkeypatch):
    monkeypatch.setattr(particulars, "MAX_OVERRIDES", 1)
    picture = TrafficPicture()
    picture.set_override(ALFA, Override(length_m=300))
    assert (seen(picture).length_m, seen(picture).size_assumed) == (300, False)
    with pytest.raises(IngestError, match="undo some first"):
        picture.set_override(BRAVO, Override(length_m=300))

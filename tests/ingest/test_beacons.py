import json

import pytest

from ingest.beacons import KEPT_S, MAX_BEACONS, Beacon
from ingest.formats.json_reports import as_document
from ingest.picture import TrafficPicture
from ingest.reports import BeaconKind, PositionReport, StaticReport
from tests.ingest.formats.test_json import GPSD, aisstream
from tests.ingest.sentences import ALFA, NOON, decoded, encoded, position
from tests.ingest.traffic import Watch, fault

SART, MOB, EPIRB = 970010001, 972010001, 974010001
ACTIVE, TEST = 14, 15


def heard(*lines):
    picture = TrafficPicture()
    for second, report in enumerate(decoded(*lines)):
        picture.update(report, NOON + second)
    return picture


def fix(mmsi, status, **more):
    return position(mmsi, status=status, **{"speed": 0.5} | more)


def text(mmsi, words):
    return encoded(type=14, mmsi=mmsi, text=words)[0]


def states(picture):
    return [beacon.active for beacon in picture.beacons(NOON + 10)]


def test_a_beacon_in_a_table_is_there_from_its_first_report_and_is_no_ship():
    watch = Watch(fault("50-distress-beacon.csv")[:1])
    assert watch.picture.beacons(NOON) == [Beacon(970001234, BeaconKind.SART, 55.236129, 14.432743, NOON, True)]
    assert not watch.targets


@pytest.mark.parametrize(("mmsi", "kind"), [(SART, "sart"), (MOB, "mob"), (EPIRB, "epirb")])
@pytest.mark.parametrize("status", [ACTIVE, TEST])
@pytest.mark.parametrize("speed", [0.5, 14])
def test_its_number_gives_its_kind_and_its_status_tells_a_test(mmsi, kind, status, speed):
    picture = heard(fix(mmsi, status, speed=speed), fix(mmsi, status, speed=speed, lat=51.001))
    [beacon] = picture.beacons(NOON + 1)
    assert (beacon.kind, beacon.active, beacon.lat, len(picture)) == (kind, status == ACTIVE, 51.001, 0)


@pytest.mark.parametrize(
    "says",
    [
        text,
        lambda mmsi, words: json.dumps(GPSD | {"type": 14, "mmsi": mmsi, "text": words}),
        lambda mmsi, words: aisstream("SafetyBroadcastMessage", UserID=mmsi, Text=words),
    ],
)
def test_its_safety_text_tells_a_test_whatever_its_status_goes_on_saying(says):
    assert states(heard(fix(MOB, ACTIVE), says(MOB, "MOB TEST"), fix(MOB, ACTIVE))) == [False]
    assert states(heard(fix(MOB, TEST), says(MOB, "MOB ACTIVE"), fix(MOB, TEST))) == [True]
    assert states(heard(says(ALFA, "GUNNERY RANGE ACTIVE"))) == []


def test_a_beacon_that_was_tested_can_then_be_in_distress():
    assert states(heard(fix(SART, TEST), text(SART, "SART TEST"), fix(SART, ACTIVE))) == [True]


@pytest.mark.parametrize("line", [fix(SART, ACTIVE, lat=91, lon=181), text(SART, "SART ACTIVE")])
def test_a_beacon_with_no_fix_yet_is_still_in_distress_and_decode_reads_it_back(line):
    [beacon] = heard(json.dumps(as_document(*decoded(line)))).beacons(NOON)
    assert (beacon.active, beacon.lat) == (True, None)


def test_a_beacon_keeps_its_last_position_when_it_loses_its_fix():
    assert heard(fix(SART, ACTIVE), fix(SART, ACTIVE, lat=91, lon=181)).beacons(NOON)[0].lat == 51


def test_status_14_under_another_number_is_a_beacon_unless_the_sender_is_plainly_a_ship():
    assert states(heard(fix(ALFA, ACTIVE))) == [True]
    hull = encoded(type=5, mmsi=ALFA, to_bow=90, to_stern=20)
    for lines in ([fix(ALFA, ACTIVE, speed=12)], [fix(ALFA, ACTIVE), *hull, fix(ALFA, ACTIVE)]):
        picture = heard(*lines)
        assert (states(picture), picture.target(ALFA, NOON).status) == ([], None)


def test_a_moored_ship_with_a_beacons_number_is_not_in_distress():
    assert states(heard(fix(SART, 5), position(MOB, type=18, speed=0))) == []
    picture = TrafficPicture()
    picture.update(StaticReport(NOON, SART, length_m=80), NOON)
    picture.update(PositionReport(NOON, SART, 51, 1), NOON)
    assert states(picture) == []


def test_beacons_expire_and_tests_make_room_before_one_in_distress():
    picture = heard(fix(SART, ACTIVE))
    for number in range(MAX_BEACONS + 5):
        picture.update(PositionReport(NOON, MOB + number, 51, 1, beacon_active=False), NOON)
    assert (len(states(picture)), states(picture)[0]) == (MAX_BEACONS, True)
    assert picture.beacons(NOON + KEPT_S + 1) == []
    picture.expire(NOON + KEPT_S + 1)
    assert picture.beacons(NOON) == []

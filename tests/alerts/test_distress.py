import pytest

from advisor.sea.units import NM
from ingest.reports import PositionReport
from tests.alerts.rig import PLANE, STRAIT, Sea, replayed

SART, MOB, EPIRB = 970_001_234, 972_001_234, 974_001_234


def send(sea, mmsi, where, active=True):
    lat, lon = (None, None) if where is None else PLANE.lat_lon(complex(where) * NM)
    sea.core.hear(PositionReport(sea.now, mmsi, lat, lon, beacon_active=active), sea.now)
    sea.messages += sea.core.tick(sea.now)
    return sea


def test_a_beacon_is_an_alarm_at_its_first_report():
    (alert,) = replayed("50-distress-beacon.csv").raised
    assert (alert.kind, alert.level, alert.mmsi, f"{alert.time:%H:%M:%S}") == ("distress", "alarm", SART, "12:00:00")


@pytest.mark.parametrize(("mmsi", "words"), [(SART, "search and rescue"), (MOB, "man-overboard"), (EPIRB, "EPIRB")])
@pytest.mark.parametrize("features", [STRAIT, ()])
def test_each_kind_is_named_in_a_scheme_or_in_open_water(mmsi, words, features):
    assert words in send(Sea([], *features), mmsi, 0.5).standing[mmsi].text


def test_a_test_is_no_distress_until_it_is_switched_on():
    sea = send(Sea([], *STRAIT), SART, 0, active=False)
    assert not sea.kinds
    assert send(sea.run(60), SART, 0).kinds == ["distress"]


@pytest.mark.parametrize(("miles_off", "kinds"), [(25, ["distress"]), (60, [])])
def test_one_near_the_watched_area_counts_and_one_far_from_it_does_not(miles_off, kinds):
    assert send(Sea([], *STRAIT), SART, miles_off).kinds == kinds


def test_it_does_not_wait_for_a_fix_and_gives_the_position_as_soon_as_there_is_one():
    sea = send(Sea([], *STRAIT), MOB, None)
    assert "not yet given its position" in sea.standing[MOB].text
    alert = send(sea.run(5), MOB, 3j).messages[-1]
    assert alert.id == sea.raised[0].id and alert.lat == pytest.approx(55.05, abs=0.001) and "not yet" not in alert.text


def test_it_stands_through_minutes_of_silence_and_a_lost_feed():
    sea = send(Sea([], *STRAIT), SART, 0)
    sea.core.lose_source("", sea.now)
    assert sea.run(900).standing and not sea.run(300).standing

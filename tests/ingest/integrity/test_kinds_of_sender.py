import pytest

from ingest.reports import StaticReport
from tests.ingest.sentences import ALFA, NOON
from tests.ingest.traffic import Watch, between, fault, sail

ODD = 109000123


def afloat(mmsi, knots, **static):
    reports = sail(mmsi, knots=knots, every=60, class_b=True, heading_deg=None, status=None)
    return Watch(reports, [StaticReport(NOON, mmsi, **static)] if static else []).targets[0]


def test_a_net_buoy_only_drifts():
    watch = Watch(fault("32-net-buoy.nmea"))
    assert {(target.mmsi, target.only_drifts) for target in watch.all_seen} == {(ODD, True), (200000102, False)}


@pytest.mark.parametrize(
    ("mmsi", "static"),
    [
        (ODD, {}),
        (941003388, {"name": "12345-07"}),
        (ODD, {"name": "BUOY 4", "ship_type": 30, "length_m": 10}),
        (ALFA, {"name": "MARIA-03 7.9V", "ship_type": 30}),
        (ALFA, {"name": "HX 88 8V2"}),
        (ALFA, {"name": "NET12"}),
    ],
)
def test_gear_is_known_by_two_signs_while_it_only_drifts(mmsi, static):
    assert afloat(mmsi, 1.5, **static).only_drifts
    assert not afloat(mmsi, 7, **static).only_drifts


@pytest.mark.parametrize(
    ("mmsi", "static"),
    [
        (ODD, {"name": "MARIA", "ship_type": 30, "length_m": 14}),
        (ALFA, {}),
        (ALFA, {"name": "NET PROFIT", "ship_type": 37, "length_m": 12}),
        (ALFA, {"name": "JANET"}),
        (ODD, {"name": "BUOY TENDER 100%", "length_m": 60}),
    ],
)
def test_a_slow_boat_with_an_odd_number_or_name_is_still_a_boat(mmsi, static):
    assert not afloat(mmsi, 1, **static).only_drifts


def test_what_has_lately_made_way_is_no_gear():
    fast = sail(ODD, knots=8, end=61, heading_deg=None, status=None)
    slow = sail(ODD, (fast[-1].lat, fast[-1].lon), knots=1, start=60, end=500, heading_deg=None, status=None)
    assert Watch(fast, slow).is_quiet


def test_a_ship_with_a_base_stations_number_is_seen_from_her_second_report_with_her_name():
    reports = fault("36-station-number.nmea")
    first = Watch(reports).seen[4120123][0]
    assert (first.name, first.fix_time, first.doubt) == ("TEST ALFA", reports[0].time + 10, None)


@pytest.mark.parametrize("mmsi", [2190064, 111219501, 979010001, 992191001])
@pytest.mark.parametrize("how", [{}, {"every": 180}, {"every": 2}, {"sog_kn": None, "cog_deg": None}])
def test_whatever_makes_way_is_a_ship(mmsi, how):
    assert [target.mmsi for target in Watch(sail(mmsi, knots=7, **how)).targets] == [mmsi]


def test_a_ship_with_a_beacons_number_is_a_ship_and_not_in_distress():
    watch = Watch(sail(970010001))
    assert (len(watch.targets), watch.picture.beacons(watch.now)) == (1, [])


@pytest.mark.parametrize("how", [{"knots": 0}, {"knots": 0, "sog_kn": 9}, {"knots": 0.6}, {"knots": 110}])
def test_a_station_a_buoy_adrift_and_an_aircraft_are_no_ships(how):
    assert not Watch(sail(2190064, **how), sail(111219501, **how), sail(992191001, **how)).targets


def test_a_helicopter_that_slows_to_search_is_no_ship():
    assert not Watch(sail(111219501, knots=120, end=60), between(sail(111219501, knots=25), 60, 500)).targets

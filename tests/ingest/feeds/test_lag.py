import json

import pytest

from ingest.decoder import LineDecoder
from ingest.feeds.lag import LagEstimator
from ingest.recording import Heard, record_line
from ingest.reports import PositionReport, StaticReport
from ingest.tally import Tally
from tests.ingest.formats.test_json import aisstream
from tests.ingest.sentences import ALFA, NOON, base_station, decoded, position


def listen(late=0, slow=None, station=None, seconds=True, lag=None, start=0, end=45, ships=2):
    """Ships report every 10 s. `slow` is the error of the feed's clock, and `station` that of a base station's.

    Gives the estimator, and the error in the time that it gave to the last report.
    """
    lag = lag or LagEstimator()
    for arrival in range(NOON + start, NOON + end):
        sent = arrival - late
        if station is not None and arrival % 10 == 5:
            lag.observe_station(2190001, sent - station, arrival + 0.3)
        for ship in range(arrival % 10, ships, 10):
            second = sent % 60 if seconds is True else seconds
            report = PositionReport(None if slow is None else sent - slow, ALFA + ship, 51, 1, second=second)
            error = lag.observe(report, arrival + 0.3) - sent
    return lag, error


@pytest.mark.parametrize(
    ("feed", "lag_s", "clock_error_s", "time_error_s"),
    [
        ({"slow": 0}, 0, 0, 0),
        ({}, 0, None, 0),
        ({"seconds": None}, None, None, 0),
        ({"seconds": 0}, None, None, 0),
        ({"late": 170, "slow": 0}, 170, 0, 0),
        ({"late": 170, "slow": 0, "seconds": None}, 170, 0, 0),
        ({"late": 170, "slow": 0, "seconds": 0, "ships": 200}, 170, 0, 0),
        ({"late": 180, "slow": 0}, 180, 0, 0),
        ({"late": 900, "slow": 0}, 900, 0, 900),
        ({"slow": 100}, 0, 100, 0),
        ({"slow": 200, "ships": 500}, 0, 200, 0),
        ({"slow": -100}, 0, -100, 0),
        ({"slow": 7200}, 0, 7200, 0),
        ({"slow": 7200, "seconds": None}, None, None, 0),
        ({"slow": 120}, 120, 0, -120),
        ({"slow": 120, "station": 0}, 0, 120, 0),
        ({"slow": 100, "station": 0, "seconds": None}, 0, 100, 0),
        ({"late": 90}, 30, None, 60),
        ({"late": 90, "station": 0}, 90, None, 0),
        ({"late": 90, "slow": -90, "station": 0}, 90, -90, 0),
        ({"late": 140, "slow": 15}, 140, 15, 0),
        ({"station": 200}, 0, None, 0),
        ({"station": 86400 * 365, "seconds": None}, None, None, 0),
        ({"late": 25, "ships": 1, "end": 200}, None, None, 25),
    ],
    ids=str,
)
def test_a_late_feed_is_told_from_a_slow_clock_as_far_as_the_evidence_goes(feed, lag_s, clock_error_s, time_error_s):
    lag, error = listen(**feed)
    assert (lag.lag_s, lag.clock_error_s, error) == pytest.approx((lag_s, clock_error_s, time_error_s), abs=0.5)


@pytest.mark.parametrize("ships", [1, 2, 300])
@pytest.mark.parametrize("station", [None, 0])
def test_a_feed_that_falls_behind_shows_it_within_45_s_and_so_does_its_catching_up(ships, station):
    feed = {"slow": 0, "ships": ships, "station": station, "lag": LagEstimator()}
    listen(end=300, **feed)
    assert listen(late=170, start=300, end=345, **feed)[0].lag_s == pytest.approx(170, abs=0.5)
    assert listen(start=345, end=390, **feed)[0].lag_s == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize("station", [None, 0])
def test_a_feed_that_falls_behind_is_never_taken_meanwhile_for_a_prompt_one(station):
    feed = {"slow": 0, "station": station, "lag": LagEstimator()}
    listen(end=300, **feed)
    errors = [listen(late=170, start=start, end=start + 10, **feed)[1] for start in range(300, 400, 10)]
    assert errors == pytest.approx([0] * 10, abs=0.5)


def test_one_slow_station_among_others_is_corrected_and_a_report_that_really_is_late_is_not():
    lag, _ = listen(slow=0, ships=30, end=60)
    assert lag.observe(PositionReport(NOON - 40, ALFA, 51, 1, second=0), NOON + 60) == NOON + 60
    assert lag.observe(PositionReport(NOON - 40, ALFA, 51, 1, second=20), NOON + 60) == NOON - 40


def test_old_particulars_that_a_broker_has_kept_are_no_lag():
    lag = LagEstimator()
    lag.observe(StaticReport(NOON - 300, ALFA, "A"), NOON)
    assert lag.lag_s is None


def test_a_step_of_our_own_clock_leaves_no_lag_behind():
    lag, _ = listen(late=100, slow=0, start=7200, end=7300)
    assert listen(slow=0, lag=lag, end=5)[0].lag_s == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize(
    "line",
    [
        base_station(NOON),
        f"{NOON + 5} {base_station(NOON)}",
        json.dumps({"class": "AIS", "type": 4, "mmsi": 2190001, "timestamp": "2024-05-01T12:00:00Z"}),
        aisstream("BaseStationReport", UserID=2190001, UtcYear=2024, UtcMonth=5, UtcDay=1, UtcHour=12, UtcMinute=0),
    ],
)
def test_a_base_stations_time_is_passed_on_from_every_format_that_has_it(line):
    shown = []
    decoder = LineDecoder(Tally(), on_station=lambda *heard: shown.append(heard))
    decoder.decode(line.encode())
    assert (shown, decoder.messages) == ([(2190001, NOON)], 1)


def test_a_recording_of_a_late_feed_is_timed_as_the_daemon_timed_it():
    heard = [("late", base_station(NOON - 90)), ("late", position()), ("prompt", position())]
    reports = decoded(*(record_line(Heard(NOON, source, "", line.encode())) for source, line in heard))
    assert [report.time - NOON for report in reports] == [-90, 0]


def test_a_quiet_feed_that_falls_behind_is_not_taken_for_one_with_a_slow_clock():
    lag = LagEstimator()
    for count in range(30):
        sent, late = NOON + 31 * count, 170 * (count > 20)
        report = PositionReport(sent, ALFA + count % 2, 51, 1, second=sent % 60)
        assert lag.observe(report, sent + late) == sent
    assert lag.lag_s == 170

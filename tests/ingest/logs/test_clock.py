import pytest

from ingest.errors import IngestError
from ingest.logs.reading import decode_logs
from ingest.logs.rollover import ROLLOVER_S
from tests.ingest.sentences import ALFA, FAULTS, NOON, G, base_station, position, rmc, summed, tags


def traffic(seconds, **clocks):
    """Five ships, of which one reports every 2 s, and a base station every `every` s for each (every, error)."""
    lines = []
    for now in range(0, seconds, 2):
        for number, (every, error) in enumerate(clocks.values()):
            if now % every == 0:
                lines.append(base_station(NOON + now + error, 2190001 + number))
        lines.append(position(ALFA + now % 10, second=now % 60))
    return lines


def worst_error(reports):
    """After the first ten seconds, in which no ship has yet been heard twice."""
    return max(abs(report.time - NOON - 2 * number) for number, report in enumerate(reports) if number >= 5)


@pytest.mark.parametrize(
    "reading",
    [
        base_station(NOON),
        rmc(),
        rmc("120000.00"),
        "2024-05-01 12:00:00",
        "$" + summed("GNZDA,120000,01,05,2024,-02,00"),
        '{"class":"TPV","time":"2024-05-01T12:00:00.000Z"}',
    ],
)
def test_reports_take_their_time_from_a_reading_before_or_after_them(read, reading):
    assert [report.time for report in read([G, reading, G, G])] == [NOON] * 3


def test_a_line_with_no_stamp_takes_the_time_of_those_round_it(read):
    assert [report.time - NOON for report in read([tags(f"c:{NOON}") + G, G, tags(f"c:{NOON + 1}") + G])] == [0, 0, 1]


def test_the_clock_runs_over_midnight(read):
    before, after = read([rmc("235959"), G, rmc("000001", "020524"), G])
    assert after.time - before.time == 2


def test_a_receiver_with_no_fix_does_not_tell_the_time(read):
    assert read([rmc("000000", "060100", fix="V"), G, rmc()])[0].time == NOON


def test_the_receivers_own_clock_is_trusted_over_a_base_station(read):
    assert read([rmc(), base_station(NOON + 100), G])[0].time == NOON


@pytest.mark.parametrize("every", [10, 60, 1200])
def test_between_readings_the_clock_runs_by_the_ships_seconds(read, every):
    assert worst_error(read(traffic(2400, station=(every, 0)))) == 0


def test_reports_long_before_the_first_reading_are_timed_back_from_it(read):
    assert worst_error(read(traffic(900, station=(600, 0))[1:])) == 0


@pytest.mark.parametrize("error", [-3 * 3600, -120, 120, 3 * 3600])
@pytest.mark.parametrize("wrong_first", [True, False])
def test_a_station_whose_clock_is_out_is_outvoted(read, error, wrong_first):
    clocks = {"wrong": (10, error), "right": (10, 0), "also_right": (10, 0)}
    lines = traffic(600, **(clocks if wrong_first else dict(reversed(clocks.items()))))
    assert worst_error(read(lines, reader=decode_logs)) == 0


def test_a_long_log_keeps_time_from_one_window_to_the_next(read):
    assert worst_error(read(traffic(8000, right=(10, 0), wrong=(20, 200), also_right=(10, 0)))) == 0


def test_a_ship_whose_clock_is_out_does_not_move_the_logs(read):
    lines = traffic(600, station=(300, 0))
    for now in range(580, 20, -10):
        lines.insert(now // 2 + 1 + (now >= 300), position(ALFA + 99, second=(now + 25) % 60))
    assert worst_error([report for report in read(lines) if report.mmsi != ALFA + 99]) == 0


def test_a_log_that_was_switched_off_for_hours_resumes_at_the_right_time(read):
    reports = read([base_station(NOON), G, base_station(NOON + 10), G, base_station(NOON + 7200), G])
    assert [report.time - NOON for report in reports] == [0, 10, 7200]


def test_a_log_with_no_time_is_decoded_with_a_note_and_replayed_only_from_a_given_start(read, tally):
    lines = traffic(600)
    assert {report.time for report in read(lines, reader=decode_logs)} == {None}
    assert "no time" in tally.notices[0]
    with pytest.raises(IngestError, match=r"log1: it has no time.*--start.*--record"):
        read(lines)
    assert worst_error(read(lines, start=NOON)) == 0


def test_a_start_is_of_no_use_where_the_ships_give_no_seconds_and_the_summary_says_so(read, tally):
    read([position()] * 3, start=NOON)
    assert "no seconds" in tally.notices[0]


def test_a_receiver_that_is_1024_weeks_behind_the_base_stations_gets_the_later_date(read, tally):
    assert read((FAULTS / "38-week-rollover.nmea").read_bytes())[0].time == NOON + 365 * 86400 + 2
    assert "shows 2005-09-15 when another shows 2025-05-01" in tally.notices[0]


def test_stamps_from_such_a_receiver_are_mended_too_long_after_the_last_base_station(read, tally):
    lines = [f"{NOON - ROLLOVER_S} {base_station(NOON)}", *(f"{NOON - ROLLOVER_S + 60 * n} {G}" for n in range(6000))]
    assert [report.time - NOON for report in read(lines)] == [60 * n for n in range(6000)]
    assert "rollover" in tally.notices[0]


def test_base_stations_that_have_rolled_over_do_not_outvote_one_that_has_not(read):
    assert worst_error(read(traffic(600, old=(10, -ROLLOVER_S), also_old=(10, -ROLLOVER_S), new=(30, 0)))) == 0


def test_a_station_that_is_years_out_for_another_reason_does_not_move_the_date(read, tally):
    assert read([rmc(), base_station(NOON + ROLLOVER_S + 10 * 86400), G])[0].time == NOON
    assert not tally.notices

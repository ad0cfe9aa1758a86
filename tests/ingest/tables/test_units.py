import random
from math import radians

import pytest

from ingest.reports import PositionReport
from tests.ingest.sentences import ALFA, FAULTS
from tests.ingest.tables.writers import as_csv, as_parquet
from tests.ingest.traffic import KNOT, place, sail


def rows(speed=lambda knots: knots, course=lambda degrees: degrees, every=10, title="sog", knots=(14, 6.5, 0)):
    ships = [sail(ALFA + n, place(0, 900 * n), 128, each, 2, every=every, end=900) for n, each in enumerate(knots)]
    return [
        {"mmsi": each.mmsi, "time": each.time, "lat": each.lat, "lon": each.lon}
        | {title: round(speed(each.sog_kn), 3), "cog": round(course(each.cog_deg), 4)}
        for ship in ships
        for each in ship
    ]


def speeds(reports):
    return {round(report.sog_kn, 1) for report in reports if isinstance(report, PositionReport)}


@pytest.mark.parametrize(
    ("log", "knots", "unit"),
    [
        ("37-speed-in-tenths.csv", {9.5, 8.2}, "tenths of a knot"),
        ("37-speed-in-metres.csv", {18, 10}, "metres a second"),
    ],
)
def test_speeds_in_another_unit_are_read_rightly_and_it_is_said(read, tally, log, knots, unit):
    assert speeds(read((FAULTS / log).read_bytes())) == knots
    assert f"were read as {unit}" in tally.notices[0]


@pytest.mark.parametrize("per_knot", [1, 10, 100, KNOT, 1.852, 1.150779])
@pytest.mark.parametrize("every", [2, 60, 180])
@pytest.mark.parametrize("write", [as_csv, as_parquet])
def test_the_unit_is_found_from_rows_in_any_order(read, tally, per_knot, every, write):
    table = rows(lambda knots: knots * per_knot, every=every)
    random.Random(0).shuffle(table)
    assert speeds(read(write(table))) == {14, 6.5, 0}
    assert len(tally.notices) == (per_knot != 1)


def test_the_positions_count_before_a_header_that_names_the_wrong_unit(read, tally):
    assert speeds(read(as_csv(rows(title="speed (m/s)")))) == {14, 6.5, 0}
    assert "read as knots" in tally.notices[0]


@pytest.mark.parametrize("course", [lambda degrees: 10 * degrees, radians])
def test_so_is_the_unit_of_courses(read, tally, course):
    assert read(as_csv(rows(course=course)))[0].cog_deg == pytest.approx(128, abs=0.1)
    assert "the courses under cog were read as" in tally.notices[0]


def test_speeds_that_no_unit_explains_are_left_and_it_is_said(read, tally):
    assert speeds(read(as_csv(rows(lambda knots: knots * 3)))) == {42, 19.5, 0}
    assert "move 0.33 times as fast" in tally.notices[0]


def test_ships_at_rest_do_not_tell(read, tally):
    assert speeds(read(as_csv(rows(lambda knots: 0.2, knots=(0, 0.4))))) == {0.2}
    assert not tally.notices


def test_marinetraffics_columns_are_in_tenths_where_there_is_no_track_to_tell(read, tally):
    assert speeds(read((FAULTS / "37-speed-in-tenths.csv").read_text().splitlines()[:3])) == {9.5, 8.2}
    assert "as MarineTraffic gives them" in tally.notices[0]

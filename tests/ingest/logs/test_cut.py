"""Reading by columns, and in parts, gives what the tolerant reader gives."""

import gzip
import pickle
import random
import sys
from dataclasses import replace
from time import gmtime, strftime

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from ingest.errors import IngestError
from ingest.logs import files, log
from ingest.logs.cut import Cut
from ingest.logs.files import LogPart
from ingest.logs.log import LogOptions
from ingest.logs.parts import split_log
from ingest.logs.reading import decode_logs, read_logs
from ingest.reports import PositionReport, StaticReport
from ingest.tables import csv_blocks, rows
from ingest.tally import Cause, Tally
from ingest.target import Box
from tests.ingest.logs.test_logs import zipped
from tests.ingest.sentences import ALFA, ALFA_1, ALFA_2, NOON, position
from tests.ingest.tables.test_csv import DANISH
from tests.ingest.tables.writers import as_csv, as_parquet, traffic
from tests.ingest.test_any_bytes import damaged

BOX = Box(14, 55, 15, 56)
CUTS = [Cut(BOX), Cut(BOX, NOON + 100, NOON + 300), Cut(start=NOON + 500), Cut(Box(179, -90, 14.5, 90), end=NOON + 400)]


def danish_row(number):
    """Ten ships, of which the first two are in the box, and the third on its edge."""
    ship, chance = number % 10, random.Random(number)
    lat, lon = 55 + chance.random(), 15 if ship == 2 else 14 + chance.random() - 5 * (ship > 2)
    row = DANISH[1].replace("01/05/2024 12:00:00", strftime("%d/%m/%Y %H:%M:%S", gmtime(NOON + number // 2)))
    return row.replace(f"{ALFA},55.25,14.5", f"{ALFA + ship},{lat:.6f},{lon:.6f}")


LINES = [DANISH[0], *map(danish_row, range(1500)), *DANISH[2:]]
TEXT = "\n".join(LINES) + "\n"
OLD_DANISH = TEXT.partition("\n")[2].replace('"PORT, ALFA"', "A").replace(",", ";").replace(".", ",")


def with_line(line, at=700):
    return "\n".join([*LINES[:at], line, *LINES[at:]])


SAVED = {
    "plain": TEXT,
    "no last line end": TEXT.strip(),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "gzip": gzip.compress(TEXT.encode()),
    "zip": zipped(day=TEXT),
    "UTF-16": TEXT.encode("utf-16"),
    "cp1252": TEXT.replace("TEST ALFA", "SØBY").encode("cp1252"),
    "a title": "A day\n\n" + TEXT,
    "no header, and decimal commas": OLD_DANISH,
    "a date column": TEXT.replace("# Timestamp", "Date,Time").replace("2024 12", "2024,12"),
    "an empty line": with_line(""),
    "the header again": with_line(DANISH[0]),
    "a short row": with_line(LINES[9][:60]),
    "a long line": with_line(LINES[9] + "0" * 70_000),
    "a word for a number": with_line(LINES[1].replace(",6.3,", ",fast,")),
    "a word for a number, outside": with_line(LINES[9].replace(",6.3,", ",fast,")),
    "a bad time": with_line(LINES[1].replace("01/05/2024", "never")),
    "degrees and minutes": with_line(DANISH[1].replace("55.25", "55°15'N")),
    "no position": with_line(DANISH[1].replace("55.25,14.5", "0,0")),
    "a line break in a cell": with_line(LINES[9].replace("PORT, ", "PORT\n")),
    "an open quotation mark": with_line(LINES[9].replace('ALFA"', "ALFA")),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that a small table is read as a large one is."""
    monkeypatch.setattr(csv_blocks, "BLOCK_BYTES", 20_000)
    monkeypatch.setattr(csv_blocks, "SMALLEST_BLOCK_BYTES", 100)
    monkeypatch.setattr(files, "CHUNK_BYTES", 7_000)
    monkeypatch.setattr(log, "SAMPLE_BYTES", 1_000)


def read_cut(path, cut, by_columns=True, reader=read_logs):
    with pytest.MonkeyPatch.context() as patch:
        if not by_columns:
            patch.setitem(sys.modules, "pyarrow", None)
        return list(reader([path], tally := Tally(), LogOptions(cut=cut))), tally


def positions(reports):
    return [report for report in reports if isinstance(report, PositionReport)]


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("cut", CUTS)
def test_columns_give_the_same_reports_counts_and_messages_as_the_tolerant_reader(save, saved, cut):
    path = save(SAVED[saved])
    reports, tally = read_cut(path, cut)
    assert (reports, tally) == read_cut(path, cut, by_columns=False)
    assert positions(reports) == [each for each in positions(read_cut(path, None)[0]) if not cut.excludes(each)]
    assert 100 < len(reports) < 1400


@settings(max_examples=60)
@given(line=damaged([LINES[1], LINES[9]]), cut=st.sampled_from(CUTS))
def test_so_they_do_whatever_has_happened_to_a_row(save, line, cut):
    path = save("\n".join(LINES[:400]).encode() + b"\n" + line + b"\n" + "\n".join(LINES[1000:1100]).encode())
    assert read_cut(path, cut) == read_cut(path, cut, by_columns=False)


@pytest.mark.parametrize("saved", ["plain", "CRLF", "gzip", "no header, and decimal commas", "a date column"])
def test_rows_outside_the_cut_do_not_reach_the_row_decoder(save, monkeypatch, saved):
    decoded, decode = [], rows.RowDecoder.decode
    monkeypatch.setattr(rows.RowDecoder, "decode", lambda self, row: decoded.append(row) or decode(self, row))
    reports, tally = read_cut(save(SAVED[saved]), CUTS[1])
    assert (len(positions(reports)), tally.outside) == (120, 1382)
    assert len(decoded) < 400  # those kept, the head of the file, and one row at each end of a block


def test_particulars_come_with_a_ships_first_row_in_the_cut_and_then_only_now_and_then(save):
    reports, _ = read_cut(save(TEXT), Cut(BOX, start=NOON + 100))
    told = [report.time - NOON for report in reports if isinstance(report, StaticReport) and report.mmsi == ALFA]
    assert told == [100, 460]


PARQUET_CUTS = [Cut(Box(1, 50, 2, 51.01)), Cut(Box(2, 52, 3, 53), NOON + 100, NOON + 300), Cut(end=NOON + 10)]
TRAFFIC = traffic(600)
PARQUET = {
    "plain": {},
    "text": {name: [str(row[name]) for row in TRAFFIC] for name in ("time", "lat", "lon")},
    "decimal commas": {"lat": [str(row["lat"]).replace(".", ",") for row in TRAFFIC]},
    "points": {"lat": None, "lon": None, "geo": {}}
    | {"place": shapely.to_wkb(shapely.points([(row["lon"], row["lat"]) for row in TRAFFIC]))},
}


@pytest.mark.parametrize("saved", PARQUET)
@pytest.mark.parametrize("cut", PARQUET_CUTS)
def test_parquet_is_cut_as_the_same_csv_is(save, saved, cut):
    reports, tally = read_cut(save(as_parquet(TRAFFIC, row_group_size=50, **PARQUET[saved])), cut)
    expected, csv_tally = read_cut(save(as_csv(TRAFFIC)), cut, by_columns=False)
    assert (reports, tally.outside) == (expected, csv_tally.outside)
    assert 0 < tally.outside < len(TRAFFIC)


@pytest.mark.parametrize("reader", [read_logs, decode_logs])
def test_sentences_are_cut_too_and_particulars_with_no_position_are_kept(save, reader):
    lines = [
        f"{NOON} {ALFA_1}",
        f"{NOON} {ALFA_2}",
        f"{NOON} {position()}",
        f"{NOON + 1} {position(lat=55.5, lon=14.5)}",
    ]
    (static, moving), tally = read_cut(save(lines), Cut(BOX), reader=reader)
    assert (static.name, moving.lat, tally.reports, tally.outside) == ("TEST ALFA", 55.5, 2, 1)


def test_a_cut_that_leaves_nothing_is_no_error(save):
    reports, tally = read_cut(save(TEXT), Cut(end=NOON))
    assert (reports, tally.notices) == ([], [])


@pytest.mark.parametrize("saved", ["plain", "CRLF", "a title", "no header, and decimal commas", "no last line end"])
@pytest.mark.parametrize("part_bytes", [len(LINES[0]) + 1, 9_999, 100_000])
@pytest.mark.parametrize("cut", [None, CUTS[0]])
def test_the_parts_of_a_csv_file_give_each_row_once(save, saved, part_bytes, cut):
    text = SAVED[saved] if part_bytes > 1000 else SAVED[saved][:6000].rpartition("\n")[0]
    parts = pickle.loads(pickle.dumps(split_log(path := save(text), part_bytes)))
    read = [read_cut(part, cut, reader=decode_logs) for part in parts]
    whole, tally = read_cut(path, cut, reader=decode_logs)
    assert len(parts) > 2
    assert [report for reports, _ in read for report in positions(reports)] == positions(whole)
    assert sum(each.lines for _, each in read) == tally.lines
    assert not any(each.rejects or each.notices for _, each in read)


def test_the_parts_of_a_parquet_file_are_its_row_groups(save):
    parts = split_log(path := save(as_parquet(TRAFFIC, row_group_size=50)), part_bytes=1)
    assert parts == [LogPart(path, group, group + 1) for group in range(3)]
    assert [each for part in parts for each in positions(read_cut(part, None)[0])] == positions(read_cut(path, None)[0])


def test_every_part_is_read_in_the_units_that_the_start_of_the_file_shows(save):
    last = split_log(save(as_csv([row | {"sog": 125} for row in TRAFFIC])), part_bytes=5_000)[-1]
    assert {report.sog_kn for report in positions(read_cut(last._replace(start=last.start - 100), None)[0])} == {12.5}


def test_a_bad_row_in_a_part_is_named_by_where_the_part_begins(save):
    _, tally = read_cut(LogPart(save(with_line("x,y", at=3)), start := TEXT.index(LINES[2])), None)
    assert f"log from byte {start}, line 2" in tally.first_rejects[Cause.BAD_ROW]


@pytest.mark.parametrize("content", [SAVED["gzip"], SAVED["UTF-16"], SAVED["CR"], f"{NOON} {position()}\n" * 99])
def test_what_can_only_be_read_from_its_start_is_one_part(save, content):
    assert split_log(path := save(content), part_bytes=1_000) == [LogPart(path)]


def test_a_part_of_a_packed_file_is_refused(save):
    with pytest.raises(IngestError, match="can be read in parts"):
        read_cut(LogPart(save(SAVED["gzip"]), 100, 200), replace(CUTS[0], start=NOON))

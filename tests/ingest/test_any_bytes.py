"""No bytes, cut at any place, crash a reader or lose the good line that follows."""

import gzip
import json
from contextlib import suppress
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from ingest.decoder import LineDecoder
from ingest.errors import IngestError
from ingest.formats.json_reports import as_document
from ingest.lines import LineSplitter
from ingest.logs.files import Log
from ingest.logs.log import LogOptions, read_log
from ingest.picture import TrafficPicture
from ingest.recording import Heard, record_line
from ingest.tally import Tally
from tests.ingest.formats.test_json import GPSD, LOCATION, MOTION, aisstream
from tests.ingest.logs.test_logs import SAVED
from tests.ingest.sentences import ALFA_1, ALFA_2, NOON, G, base_station, position, rmc, summed, tags
from tests.ingest.tables.test_csv import DANISH

GOOD_MMSI = 211999999
GOOD = position(GOOD_MMSI).encode()
SOUND = [
    *(G, ALFA_1, ALFA_2, rmc(), base_station(NOON), tags(f"g:1-2-7,s:rx,c:{NOON}") + ALFA_1, f"{G},r003,{NOON}"),
    *(f"2024-05-01T12:00:00+02:00 {G}", "$PGHP,1,2024,5,1,12,0,0,390,219,,1,1,40", "$GPZDA,120000,01,05,2024,,"),
    *(aisstream("PositionReport", **MOTION), json.dumps(GPSD), f"vessels-v2/1/location {json.dumps(LOCATION)}"),
    record_line(Heard(NOON, "a", "", json.dumps({"nmea": [G]}).encode())),
]
KEYS = [*GPSD, *LOCATION, "speed", "turn", "scaled", "rxtime", "nmea", "name", "refA", "Message", "MessageType"]
KEYS += ["received", "source", "origin", "line", "shipname", "shiptype", "to_bow", "timestamp"]


@st.composite
def damaged(draw, samples):
    line = draw(st.sampled_from(samples))
    line = line.encode() if isinstance(line, str) else line
    start = draw(st.integers(0, len(line)))
    end = draw(st.integers(start, start + 3) | st.just(len(line)))
    return (
        line[:start] + draw(st.binary(max_size=4) | st.sampled_from([b"9" * 30, b"nan", b"-", b'"', b","])) + line[end:]
    )


scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=9)
values = st.recursive(
    scalars | st.sampled_from([1, 5, 27, NOON, 10**400, "position", "static", G]), st.lists, max_leaves=3
)
documents = st.dictionaries(st.sampled_from(KEYS), values).map(lambda each: json.dumps(GPSD | each).encode())
payloads = st.builds(
    lambda kind, rest, fill: ("!" + summed(f"AIVDM,1,1,,A,{kind}{rest},{fill}")).encode(),
    st.sampled_from("12345BCHK"),
    st.sampled_from([0, 12, 15, 26, 27, 51, 70]).flatmap(
        lambda n: st.text("0123456789:?@AW`aw", min_size=n, max_size=n)
    ),
    st.integers(0, 5),
)
rubbish = st.lists(st.binary() | damaged(SOUND) | documents | payloads, max_size=6).map(b"\n".join)


def cut_up(data, cuts):
    return [data[start:end] for start, end in pairwise([0, *sorted(cut % len(data) for cut in cuts), None])]


def mmsis_in(chunks):
    batches = read_log(Log("log", filter(None, chunks)), Tally(), LogOptions())
    return [report.mmsi for batch in batches for report in batch.reports]


@settings(max_examples=150)
@given(rubbish, st.lists(st.integers(0)))
def test_a_feed_survives_anything_and_all_that_it_gives_can_be_plotted_and_printed(before, cuts):
    splitter, decoder, picture = LineSplitter(), LineDecoder(Tally()), TrafficPicture()
    for chunk in cut_up(before + b"\n" + GOOD + b"\r\n", cuts):
        for report in (report for line in splitter.feed(chunk) for report in decoder.decode(line, 0)):
            json.dumps(as_document(report), allow_nan=False)
            picture.update(report, NOON)
    assert GOOD_MMSI in [target.mmsi for target in picture.targets(NOON + 1)]


@given(st.sampled_from(SOUND), st.integers(0, 300))
def test_a_line_that_breaks_off_with_no_line_end_does_not_take_the_next_with_it(line, cut):
    assert GOOD_MMSI in [report.mmsi for report in LineDecoder(Tally()).decode(line.encode()[:cut] + GOOD)]


@settings(max_examples=200)
@given(rubbish, st.lists(st.integers(0)))
def test_a_log_survives_anything(before, cuts):
    assert mmsis_in(cut_up(before + b"\n" + GOOD, cuts))[-1] == GOOD_MMSI


@settings(max_examples=300)
@given(st.lists(st.binary() | damaged(DANISH), max_size=4), st.lists(st.integers(0)))
def test_a_table_survives_anything(rows, cuts):
    good = DANISH[3].replace("200000002", str(GOOD_MMSI))
    assert mmsis_in(cut_up(b"\n".join([DANISH[0].encode(), *rows, good.encode()]), cuts))[-1] == GOOD_MMSI


@given(damaged([json.dumps({"class": "AIS", "nmea": [G], "about": {"a": "}"}}, indent=2)]))
def test_json_over_many_lines_survives_anything(before):
    good = json.dumps({"nmea": [GOOD.decode()]}, indent=2).encode()
    assert mmsis_in([b"\n".join([good, before, good, before, GOOD])]).count(GOOD_MMSI) == 3


@settings(max_examples=300)
@given(content=damaged([*SAVED.values(), gzip.compress("\n".join(DANISH).encode())]))
def test_a_damaged_file_is_read_or_refused_in_words(read, content):
    with suppress(IngestError):
        assert all(report.time for report in read(content))

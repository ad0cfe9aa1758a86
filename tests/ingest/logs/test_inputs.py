import json

import pytest

from ingest.errors import IngestError
from ingest.logs.reading import read_logs
from ingest.recording import INPUT_TYPES, Heard, Input, record_input, record_line
from ingest.tally import Cause
from tests.ingest.sentences import ALFA, NOON, G, base_station, rejects

REPLY = {"type": "reply", "mmsi": ALFA, "advisory": "a1", "revision": 1, "answer": "accepted"}


def told(seconds, **fields):
    return json.dumps(REPLY | {"time": f"2024-05-01T12:00:{seconds:02}Z"} | fields)


def read_with_inputs(paths, tally, options):
    return read_logs(paths, tally, options, inputs=True)


def order(items):
    return [(item.time - NOON, isinstance(item, Input)) for item in items]


LOGS = {
    "NMEA": ([], lambda seconds: f"{NOON + seconds} {G}"),
    "NMEA timed by a base station": ([], lambda seconds: f"{base_station(NOON + seconds)}\n{G}"),
    "JSON": ([], lambda seconds: json.dumps({"rxuxtime": NOON + seconds, "nmea": [G]})),
    "CSV": (["mmsi,time,lat,lon,sog,cog"], lambda seconds: f"{ALFA},{NOON + seconds},51,1.5,0,0"),
    "a recording": ([], lambda seconds: record_line(Heard(NOON + seconds, "feed", "", G.encode()))),
}


@pytest.mark.parametrize("log", LOGS)
def test_inputs_come_in_order_of_time_among_the_reports_of_any_log_but_only_if_asked_for(read, tally, log):
    header, line = LOGS[log]
    lines = [told(50), *header, line(0), told(10), line(10), line(20), told(5), line(30)]
    items = read(lines, reader=read_with_inputs)
    assert order(items) == [(0, False), (5, True), (10, False), (10, True), (20, False), (30, False), (50, True)]
    assert items[1] == Input(NOON + 5, json.loads(told(5)), None)
    assert read(lines) == [item for item in items if not isinstance(item, Input)]
    assert (tally.rejects, tally.notices) == ({}, [])


@pytest.mark.parametrize("kind", INPUT_TYPES)
def test_inputs_of_every_type_may_have_a_file_of_their_own(read, tally, kind):
    assert order(read([told(5, type=kind)], [f"{NOON} {G}"], reader=read_with_inputs)) == [(0, False), (5, True)]
    assert not tally.notices


@pytest.mark.parametrize("mmsi_of_topic", [None, ALFA])
def test_a_recorded_input_comes_back_as_it_was_at_the_time_that_it_was_received(read, mmsi_of_topic):
    given = Input(NOON + 1.25, {"type": "route", "time": "1999", "by": "Sø\nren", "waypoints": []}, mmsi_of_topic)
    lines = [record_line(Heard(NOON, "feed", "", G.encode())), record_input(given)]
    assert read(lines, reader=read_with_inputs)[1:] == [given]
    assert not rejects(*lines)


def test_what_a_feed_sent_or_the_advisor_published_is_never_an_input(read, tally):
    lines = [record_line(Heard(NOON, "feed", "", line.encode())) for line in (G, told(1))]
    lines += [json.dumps({"published": NOON, "topic": "tss/x/results", "message": REPLY}), told(2, schema=1)]
    assert order(read([*lines, told(3, type="tick")], reader=read_with_inputs)) == [(0, False)]
    assert not tally.rejects


def test_an_input_with_no_time_is_rejected_by_its_line(read, tally):
    assert len(read([f"{NOON} {G}", json.dumps(REPLY)], reader=read_with_inputs)) == 1
    assert 'line 2: an input needs a "time"' in tally.first_rejects[Cause.BAD_VALUE]


def test_an_input_too_long_to_be_read_back_is_not_recorded():
    with pytest.raises(IngestError, match="the limit is 65,536"):
        record_input(Input(NOON, {"type": "route", "rtz": "x" * 70_000}))

import json

import pytest

from ingest.formats.json_reports import as_document
from ingest.recording import Heard, record_line
from ingest.reports import NavStatus
from ingest.tally import Cause
from tests.ingest.sentences import ALFA, ALFA_1, ALFA_2, BRAVO_1, BRAVO_2, FAULTS, NOON, G, decoded, position, rejects

GPSD = {"class": "AIS", "type": 1, "mmsi": ALFA, "status": 0, "heading": 45}
LOCATION = {"time": NOON, "sog": 12, "cog": 45, "navStat": 0, "rot": 0, "heading": 45, "lon": 1.5, "lat": 51}
MOTION = {"Latitude": 51, "Longitude": 1.5, "Sog": 12, "Cog": 45, "TrueHeading": 45, "NavigationalStatus": 0}
SIZE = {"A": 150, "B": 30, "C": 10, "D": 15}


def aisstream(kind, **fields):
    about = {"MMSI": ALFA, "time_utc": "2024-05-01 12:00:00.000000123 +0000 UTC"}
    return json.dumps(
        {"MessageType": kind, "Message": {kind: {"UserID": ALFA, "Valid": True} | fields}, "MetaData": about}
    )


@pytest.mark.parametrize(
    ("line", "time"),
    [
        (json.dumps(GPSD | {"scaled": True, "lat": 51, "lon": 1.5, "speed": 12, "course": 45}), None),
        (json.dumps(GPSD | {"scaled": False, "lat": 30600000, "lon": 900000, "speed": 120, "course": 450}), None),
        (json.dumps(GPSD | {"type": "1", "lat": "51.0", "lon": "1.5", "speed": "12", "course": "45"}), None),
        (json.dumps({"class": "AIS", "rxtime": "20240501120000", "nmea": [G]}), NOON),
        (json.dumps({"class": "AIS", "rxuxtime": NOON, "nmea": [G]}), NOON),
        (aisstream("PositionReport", **MOTION), NOON),
        (f"vessels-v2/{ALFA}/location {json.dumps(LOCATION)}", NOON),
    ],
)
def test_each_service_gives_the_same_position(line, time):
    [report] = decoded(line)
    assert (report.mmsi, report.lat, report.lon, report.sog_kn, report.cog_deg) == (ALFA, 51, 1.5, 12, 45)
    assert (report.heading_deg, report.status, report.time) == (45, NavStatus.UNDER_WAY, pytest.approx(time, abs=1e-3))


@pytest.mark.parametrize(
    "line",
    [
        json.dumps({"class": "AIS", "nmea": [ALFA_1, ALFA_2]}),
        json.dumps(GPSD | {"type": 5, "shipname": "TEST ALFA", "to_bow": 150, "to_stern": 30, "to_port": 25}),
        aisstream("ShipStaticData", Name="TEST ALFA   ", Dimension=SIZE),
        aisstream(
            "StaticDataReport", ReportA={"Valid": True, "Name": "TEST ALFA"}, ReportB={"Valid": True, "Dimension": SIZE}
        ),
        f"vessels-v2/{ALFA}/metadata "
        + json.dumps({"name": "TEST ALFA", "type": 70} | {f"ref{k}": SIZE[k] for k in SIZE}),
    ],
)
def test_each_service_gives_the_same_particulars(line):
    [report] = decoded(line)
    assert (report.mmsi, report.name, report.length_m, report.beam_m) == (ALFA, "TEST ALFA", 180, 25)


def test_words_and_sentinels_in_gpsds_numbers_are_unknown():
    unknown = {"lat": 91.0, "lon": 181.0, "speed": "fast", "course": 360.0, "heading": 511, "turn": "fastleft"}
    [report] = decoded(json.dumps(GPSD | unknown))
    assert (report.lat, report.sog_kn, report.cog_deg, report.heading_deg, report.turn_deg_min) == (None,) * 5
    assert report.turn_side == -1


def test_digitraffic_without_its_topic_has_no_mmsi():
    assert rejects(json.dumps(LOCATION)) == {Cause.NO_MMSI: 1}


def test_what_decode_prints_is_read_back_the_same():
    for report in decoded(f"{NOON}.25 {position(turn=-20)}", position(type=18), position(type=27), ALFA_1, ALFA_2):
        printed = as_document(report)
        assert as_document(*decoded(json.dumps(printed))) == printed


def test_a_recording_keeps_its_sources_apart_and_passes_over_what_was_published():
    heard = [("a", ALFA_1), ("b", BRAVO_1), ("a", ALFA_2), ("b", BRAVO_2), ("a", f"{NOON + 7200} {G}")]
    lines = [record_line(Heard(NOON, source, "", line.encode())) for source, line in heard]
    lines.append(
        json.dumps({"published": NOON, "topic": "tss/x/traffic/1", "message": {"mmsi": 1, "lat": 5, "lon": 5}})
    )
    alfa, bravo, stamped_hours_out = decoded(*lines)
    assert (alfa.destination, bravo.destination) == ("PORT ALFA", "SOMEWHERE ELSE BRAVO")
    assert stamped_hours_out.time == NOON
    assert not rejects(*lines)


def test_ais_catchers_annotated_json_is_read():
    moving, static = decoded(*(FAULTS / "39-aiscatcher-annotated.jsonl").read_text().splitlines())
    assert (moving.time, moving.lat, static.mmsi, static.ship_type) == (NOON + 0.25, 51, ALFA, 70)
    fields = GPSD | {"lat": 51, "lon": 1.5}
    assert decoded(json.dumps({key: {"value": fields[key]} for key in fields})) == decoded(json.dumps(fields))


def test_barentswatch_gives_a_position_and_particulars_in_one_document():
    line = (FAULTS / "39-barentswatch.json").read_text().splitlines()[0]
    moving, static = decoded(line)
    assert (moving.lat, moving.sog_kn, moving.cog_deg, moving.heading_deg) == (55.269243, 9.5, 38, 38)
    assert (static.name, static.ship_type, static.time) == ("TEST 0", 70, pytest.approx(NOON + 365 * 86400, abs=0.2))
    fields = json.loads(line)
    point = {"type": "Point", "coordinates": [fields.pop("longitude"), fields.pop("latitude")]}
    assert decoded(json.dumps({"type": "Feature", "geometry": point, "properties": fields})) == [moving, static]


@pytest.mark.parametrize("other", [{"type": "Aton"}, {"type": "Position", "messageType": 9}])
def test_barentswatchs_buoys_and_aircraft_are_passed_over(other):
    line = json.dumps({"mmsi": ALFA, "msgtime": "2024-05-01T12:00:00Z", "latitude": 51, "longitude": 1} | other)
    assert (decoded(line), rejects(line)) == ([], {})


@pytest.mark.parametrize(("sent", "second", "gnss_lost"), [(17, 17, False), (60, None, False), (63, None, True)])
def test_the_second_of_a_fix_is_read_in_every_format_that_has_it(sent, second, gnss_lost):
    lines = position(second=sent), json.dumps(GPSD | {"second": sent}), aisstream("PositionReport", Timestamp=sent)
    for report in decoded(*lines):
        assert (report.second, report.gnss_lost) == (second, gnss_lost)
        assert decoded(json.dumps(as_document(report)))[0].gnss_lost == gnss_lost

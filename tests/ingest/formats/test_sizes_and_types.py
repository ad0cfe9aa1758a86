import json

import pytest

from ingest.formats import ship_types
from ingest.formats.json_reports import as_document
from tests.ingest.formats.test_json import GPSD, aisstream
from tests.ingest.sentences import ALFA, FAULTS, decoded, encoded, summed

DAUGHTER = 982000001


def nmea(mmsi, bow, stern, port, starboard, ship_type=70):
    size = {"to_bow": bow, "to_stern": stern, "to_port": port, "to_starboard": starboard}
    return encoded(type=5, mmsi=mmsi, ship_type=ship_type, **size)


def gpsd(mmsi, *offsets):
    size = dict(zip(("to_bow", "to_stern", "to_port", "to_starboard"), offsets, strict=True))
    return [json.dumps(GPSD | {"type": 24, "mmsi": mmsi} | size)]


def from_aisstream(mmsi, *offsets):
    return [aisstream("ShipStaticData", UserID=mmsi, Dimension=dict(zip("ABCD", offsets, strict=True)))]


def digitraffic(mmsi, *offsets):
    return [f"vessels-v2/{mmsi}/metadata " + json.dumps({f"ref{k}": n for k, n in zip("ABCD", offsets, strict=True)})]


def barentswatch(mmsi, *offsets):
    size = {f"dimension{k}": n for k, n in zip("ABCD", offsets, strict=True)}
    return [json.dumps({"type": "Staticdata", "mmsi": mmsi, "msgtime": "2024-05-01T12:00:00Z", "name": "A"} | size)]


FORMATS = [nmea, gpsd, from_aisstream, digitraffic, barentswatch]


def hull(report):
    return report.length_m, report.beam_m, report.antenna_ahead_m, report.antenna_starboard_m


@pytest.mark.parametrize("written", FORMATS)
@pytest.mark.parametrize(
    ("offsets", "expected"),
    [
        ((310, 52, 20, 45), (362, 65, -129, -12.5)),
        ((20, 0, 6, 0), (20, 6, None, None)),
        ((0, 90, 0, 15), (90, 15, None, None)),
        ((80, 20, 0, 16), (100, 16, -30, -8)),
        ((0, 100, 8, 8), (100, 16, 50, 0)),
        ((300, 188, 37, 37), (488, 74, -56, 0)),
    ],
)
def test_every_format_places_the_antenna_and_decode_reads_it_back(written, offsets, expected):
    [report] = decoded(*written(ALFA, *offsets))
    assert hull(report) == expected
    assert hull(*decoded(json.dumps(as_document(report)))) == expected


@pytest.mark.parametrize("written", FORMATS)
@pytest.mark.parametrize(
    ("mmsi", "offsets"),
    [
        (ALFA, (511, 511, 63, 63)),
        (ALFA, (400, 300, 20, 20)),
        (ALFA, (100, 50, 63, 63)),
        (ALFA, (5, 5, 30, 30)),
        (ALFA, (200, 200, 2, 2)),
        (DAUGHTER, (95, 188, 9, 37)),
    ],
)
def test_a_size_that_no_ship_has_is_no_size_in_any_format(written, mmsi, offsets):
    assert hull(*decoded(*written(mmsi, *offsets))) == (None,) * 4


def test_a_size_is_held_against_her_type_and_her_number():
    assert decoded(*nmea(ALFA, 200, 100, 20, 20, ship_type=37))[0].length_m is None
    assert decoded(*nmea(DAUGHTER, 5, 3, 1, 2))[0].length_m == 8
    [report] = decoded(*encoded(type=24, partno=1, mmsi=DAUGHTER, ship_type=53, mothership_mmsi=ALFA))
    assert (report.length_m, report.ship_type) == (None, 53)


@pytest.mark.parametrize("log", ["35-impossible-size.nmea", "35-daughter-craft.json"])
def test_the_rest_of_a_report_with_an_impossible_size_is_kept(log):
    report = decoded(*(FAULTS / log).read_text().splitlines())[0]
    assert hull(report) == (None,) * 4
    assert report.ship_type in (52, 53)


@pytest.mark.parametrize("code", [1, 19, 38, 39, 57, 67, 76, 85, 86, 98])
def test_the_newer_ship_types_come_out_as_they_were_sent(code):
    bits = f"{5:06b}00{ALFA:030b}".ljust(232, "0") + f"{code:08b}".ljust(426 - 232, "0")
    values = (int(bits[at : at + 6], 2) for at in range(0, len(bits), 6))
    payload = "".join(chr(value + (48 if value < 40 else 56)) for value in values)
    assert decoded("!" + summed(f"AIVDM,1,1,,A,{payload},2"))[0].ship_type == code


def test_each_of_the_coast_guards_codes_gives_a_type():
    assert all(ship_types.from_code(code) for code in range(1001, 1026))
    assert [ship_types.from_code(code) for code in (1001, 1004, 1012, 1024, 1025, 1026)] == [30, 70, 60, 80, 52, None]


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("Bulk Carrier", 70),
        ("Container Ship", 70),
        ("Vehicles Carrier", 70),
        ("Ro-Ro/Passenger Ship", 60),
        ("LNG Carrier", 80),
        ("Oil/Chemical Tanker", 80),
        ("Tanker - Hazard B", 82),
        ("Cargo, hazardous category A", 71),
        ("trawlers", 30),
        ("Fish Carrier", 70),
        ("Fishery Patrol Vessel", 55),
        ("Towing long/wide", 32),
        ("Sailing yacht", 36),
        ("Yacht", 37),
        ("HighSpeedCraft", 40),
        ("Tug/Supply Vessel", 52),
        ("Reserved", None),
    ],
)
def test_the_usual_words_give_a_type(words, code):
    assert ship_types.from_words(words) == code

import pytest

from ingest.errors import IngestError
from ingest.formats.times import DateOrder
from ingest.logs.reading import decode_logs
from ingest.reports import NavStatus, PositionReport, StaticReport
from ingest.tally import Cause
from tests.ingest.sentences import ALFA, BRAVO, FAULTS, NOON, G

DANISH = [
    "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,"
    "Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D",
    f"01/05/2024 12:00:00,Class A,{ALFA},55.25,14.5,Restricted maneuverability,-2.9,6.3,222.4,221,Unknown,OXAB,"
    'TEST ALFA,Cargo,,25,180,GPS,3.2,"PORT, ALFA",14/05/2024 06:00:00,AIS,150,30,10,15',
    "01/05/2024 12:00:01,Base Station,2190064,56.7,11.5,Unknown value,,,,,Unknown,Unknown,,Undefined,,,,GPS,,,,AIS,,,,",
    f"01/05/2024 12:00:02,Class B,{BRAVO},91.0,0.0,Unknown value,,,,,Unknown,,,Undefined,,,,GPS,,Unknown,,AIS,,,,",
]
HEADER, ROW = "mmsi,time,lat,lon,sog,cog", f"{ALFA},2024-05-01T12:00:00Z,51.25,-1.5,12.5,45.5"
CLEAN = f"{HEADER}\n{ROW}\n"
REPORT = PositionReport(NOON, ALFA, 51.25, -1.5, 12.5, 45.5)


def test_the_danish_maritime_authoritys_table_is_read_day_first(read, tally):
    assert read(DANISH) == [
        PositionReport(NOON, ALFA, 55.25, 14.5, 6.3, 222.4, 221, -2.9, NavStatus.RESTRICTED_MANOEUVRABILITY),
        StaticReport(NOON, ALFA, "TEST ALFA", 180, 25, 70, "PORT, ALFA", 3.2, -60, -2.5, "OXAB"),
        PositionReport(NOON + 2, BRAVO, None, None, class_b=True),
    ]
    assert (tally.lines, tally.skipped, tally.rejects, tally.notices) == (4, 2, {}, [])


@pytest.mark.parametrize(
    "table",
    [
        [
            "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,Length,Width,Draft,"
            "Cargo,TransceiverClass",
            f'{ALFA},2024-05-01T12:00:00,48.5,-123.5,12.1,-124.6,511.0,RAY "A" B,IMO1,WA,70,5,142,21,0,79,B',
        ],
        [
            "mmsi,base_date_time,longitude,latitude,sog,cog,heading,vessel_name,imo,call_sign,vessel_type,status,"
            "length,width,draft,cargo,transceiver",
            f'{ALFA},2024-05-01 12:00:00,-123.5,48.5,12.1,285.0,,RAY "A" B,IMO1,WA,70,5,142,21,,79,B',
        ],
    ],
    ids=["older, with its negative courses", "newer"],
)
def test_marine_cadastres_tables_are_read(read, table):
    assert read(table) == [
        PositionReport(NOON, ALFA, 48.5, -123.5, 12.1, 285.0, status=NavStatus.MOORED, class_b=True),
        StaticReport(NOON, ALFA, 'RAY "A" B', 142, 21, 70, call_sign="WA"),
    ]


SAVED = {
    "a byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons and decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": [HEADER, f'{ALFA},{NOON},"51,25","-1,5","12,5","45,5"'],
    "capitals, spaces and units": ["MMSI, Date Time (UTC), Latitude [°], LONGITUDE_deg, Speed (kn), Course", ROW],
    "a title and empty rows": ["Ships, by MMSI,,,,", "", ",,,,,", HEADER, ",,,,,", ROW, ""],
    "a delimiter after each row": [HEADER, ROW + ","],
    "an index column": [f",{HEADER}", f"0,{ROW}"],
    "the header again": [HEADER, ROW, "\ufeff" + HEADER],
    "a date column and a time column": ["MMSI,Date,Time,Lat,Lon,SOG,COG", ROW.replace("T", ",")],
    "degrees and minutes": [HEADER, f"{ALFA},{NOON},51°15.0'N,001 30.0 W,12.5,45.5"],
    "km/h": ["mmsi,time,lat,lon,speed_kmh,cog", ROW.replace("12.5", "23.15")],
    "a decimal MMSI": CLEAN.replace(str(ALFA), f"{ALFA}.0"),
    "a grouped MMSI": CLEAN.replace(str(ALFA), '"200,000,001"'),
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_table_is_read_however_it_was_saved(read, tally, saved):
    assert read(SAVED[saved]) == [REPORT]
    assert (tally.rejects, tally.notices) == ({}, [])


@pytest.mark.parametrize(
    "time",
    [
        "2024/05/01 12:00:00",
        "01.05.2024 12:00:00",
        "01-May-24 12:00:00",
        '"May 1, 2024 12:00:00 PM"',
        "2024-05-01 07:00:00-05:00",
        "20240501T120000Z",
        f"{NOON}000",
        "45413.5",
    ],
)
def test_a_time_is_read_however_it_is_spelled(read, time):
    assert read(CLEAN.replace("2024-05-01T12:00:00Z", time)) == [REPORT]


@pytest.mark.parametrize(
    ("time", "advice", "order"),
    [
        ("05/01/2024 12:00:00", "--date-order mdy", DateOrder.MONTH_FIRST),
        ("24-05-01 12:00:00", "--date-order ymd", DateOrder.YEAR_FIRST),
        ("2024-05-01 14:00:00 CEST", "with an offset", None),
    ],
)
def test_a_time_that_could_be_read_two_ways_is_not_guessed(read, time, advice, order):
    table = CLEAN.replace("2024-05-01T12:00:00Z", time)
    with pytest.raises(IngestError, match=f"log1, line 2: .*{time}.*{advice}"):
        read(table)
    assert not order or read(table, date_order=order) == [REPORT]


def test_dates_in_two_orders_are_refused(read):
    with pytest.raises(IngestError, match=r"line 8: .*not in the order dmy"):
        read([HEADER, *(f"{ALFA},{date}/2024 12:00:00,51,1,1,1" for date in ["13/05"] * 4 + ["05/14"] * 3)])


def test_one_damaged_date_does_not_stop_a_table(read, tally):
    assert read([HEADER, ROW, ROW.replace("2024", "24"), ROW]) == [REPORT] * 2
    assert tally.rejects == {Cause.BAD_VALUE: 1}


@pytest.mark.parametrize(
    ("row", "cause", "detail"),
    [
        (ROW.replace("51.25", "#VALUE!"), Cause.BAD_VALUE, '"#VALUE!" under lat'),
        (ROW.replace("51.25", "5125000"), Cause.BAD_VALUE, "no latitude"),
        (ROW.replace(str(ALFA), "2E+08"), Cause.BAD_VALUE, '"2E+08" under mmsi'),
        (ROW.replace("2024-05-01T", ""), Cause.BAD_VALUE, "not a date and a time"),
        (ROW.replace(".", ","), Cause.BAD_ROW, "10 cells under 6 columns"),
        (ROW[:-10], Cause.BAD_ROW, "4 cells"),
        (f'"{ROW}', Cause.BAD_ROW, "quotation mark"),
    ],
)
def test_a_bad_row_is_named_and_the_next_is_read(read, tally, row, cause, detail):
    assert read([HEADER, row, ROW]) == [REPORT]
    assert tally.rejects == {cause: 1}
    assert detail in tally.first_rejects[cause]


@pytest.mark.parametrize(
    ("table", "notice"),
    [
        (CLEAN.replace("12:00:00Z", "12:00"), "no seconds"),
        (CLEAN.replace("12.5,45.5", "125,2455"), "in tenths"),
        (CLEAN.replace("sog", "speed (mph)"), "no SOG"),
        (f"{HEADER},name\n{ROW},SØBY".encode("cp1252"), "not UTF-8"),
    ],
)
def test_what_may_have_been_misread_is_said(read, tally, table, notice):
    read(table)
    assert notice in tally.notices[0]


def test_a_cell_may_hold_a_line_break(read):
    assert read([f"name,{HEADER}", '"TEST', f'ALFA",{ROW}'])[1].name == "TEST ALFA"


def test_particulars_are_passed_on_as_often_as_a_ship_sends_them(read):
    reports = read([f"{HEADER},name", *(f"{ALFA},{NOON + seconds},51,1,1,1,A" for seconds in range(0, 800, 10))])
    assert [report.time - NOON for report in reports if isinstance(report, StaticReport)] == [0, 360, 720]


def test_rows_in_any_order_keep_their_own_times(read):
    seconds = [0, 40000, 10, 40010, 20, 40020, 30]
    reports = read([HEADER, *(f"{ALFA},{NOON + each},51,1,1,1" for each in seconds)])
    assert [report.time - NOON for report in reports] == sorted(seconds)


def test_a_missing_column_is_named(read):
    with pytest.raises(IngestError, match=r"line 1: the table has no column named MMSI. Its columns are: ship, time"):
        read(CLEAN.replace("mmsi", "ship"))
    with pytest.raises(IngestError, match="no time column"):
        read(CLEAN.replace("time", "when"), start=NOON)
    assert read(CLEAN.replace("time", "when"), reader=decode_logs)[0].time is None


def test_a_table_of_raw_sentences_is_a_log_of_sentences(read):
    [report] = read(["Time;MMSI;Type;Message", f'2024-05-01 12:00:00;{ALFA};1;"{G}"'])
    assert (report.time, report.lat) == (NOON, 51)


def test_the_danish_tables_from_before_2016_have_no_header(read, tally):
    moving, static, _ = read((FAULTS / "39-danish-before-2016.csv").read_bytes())
    assert moving == PositionReport(1264982400, 219000001, 55.2, 14.2, 12.1, 45, 44, -1.1, NavStatus.UNDER_WAY)
    assert static == StaticReport(1264982400, 219000001, "ALFA", 120, 20, 70, "SEGOT", 6.5, call_sign="OX1")
    assert read([DANISH[2], DANISH[1], DANISH[3]]) == read(DANISH)
    assert (tally.rejects, tally.notices) == ({}, [])


def test_marine_cadastres_own_codes_give_a_type_and_its_negative_draughts_are_corrected(read):
    reports = read((FAULTS / "39-marinecadastre-types.csv").read_bytes())
    assert [(each.ship_type, each.draught_m) for each in reports[1::2]] == [(30, None), (52, None), (80, 15), (52, 3)]
    assert [each.status for each in reports[2::4]] == [NavStatus.PUSHING_OR_TOWING_ALONGSIDE, NavStatus.TOWING_ASTERN]


def test_a_class_and_a_type_may_be_in_words(read):
    moving, static = read([f"{HEADER},vessel_class,vessel_type", f"{ROW},B,Bulk Carrier"])
    assert (moving.class_b, static.ship_type) == (True, 70)


@pytest.mark.parametrize(
    ("titles", "cells", "hull"),
    [
        ("dimensionA,dimensionB,dimensionC,dimensionD", "150,30,10,15", (180, 25, -60, -2.5)),
        ("bow,stern,port,starboard", "150,30,10,15", (180, 25, -60, -2.5)),
        ("length,port", "180,Kiel", (180, None, None, None)),
        ("length_m,beam_m,antenna_ahead_m,antenna_starboard_m", "180,25,-60,-2.5", (180, 25, -60, -2.5)),
        ("length,width", "1022,126", (None,) * 4),
    ],
)
def test_her_size_and_her_antenna_are_read_from_whichever_columns_give_them(read, titles, cells, hull):
    _, static = read([f"{HEADER},name,{titles}", f"{ROW},A,{cells}"])
    assert (static.length_m, static.beam_m, static.antenna_ahead_m, static.antenna_starboard_m) == hull


@pytest.mark.parametrize(("status", "active"), [("AIS-SART (active)", True), ("Unknown value", False), ("", None)])
def test_a_beacons_row_is_read_with_its_status(read, status, active):
    row = DANISH[3].replace(f"Class B,{BRAVO}", "Man Overboard Device,972000001").replace("Unknown value", status)
    assert read([DANISH[0], row])[0].beacon_active is active


@pytest.mark.parametrize("prefix", ["", f"{NOON}000;N;"])
def test_an_instruments_sentence_is_no_header(read, prefix):
    heel = "$IIXDR,C,C,,C,AIRTEMP,A,13.4,D,HEEL,A,2.8,D,TRIM,P,,B,BARO,A,A,0.7,D,RUDDER*10"
    assert len(read([prefix + heel] * 60 + [f"{NOON} {G}"])) == 1


def test_a_damaged_first_row_of_a_table_with_no_header_is_counted(read, tally):
    assert len(read(["A day", DANISH[1].replace(str(ALFA), "x"), DANISH[1].replace("Class A", "")])) == 2
    assert "line 2" in tally.first_rejects[Cause.BAD_VALUE]


def test_particulars_that_are_only_spelled_in_another_way_are_not_passed_on_again(read):
    assert len(read([f"{HEADER},name", f"{ROW},A B", f"{ROW}, A\xa0B "])) == 3


@pytest.mark.parametrize("cell", ['"1,004"', "1.004", "1 004", "1004.0", "\uff17\uff10"])
def test_a_types_code_is_read_however_a_spreadsheet_shows_it(read, cell):
    assert read([f"{HEADER},type", f"{ROW},{cell}"])[1].ship_type == 70


def test_full_width_digits_are_digits(read):
    assert read(CLEAN.replace("51.25", "\uff15\uff11\uff0e\uff12\uff15")) == [REPORT]

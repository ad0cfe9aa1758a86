import gzip
import sys
from datetime import UTC
from decimal import Decimal

import pyarrow as pa
import pyproj
import pytest
import shapely

from ingest.errors import IngestError
from ingest.formats.json_reports import as_document
from ingest.logs.reading import decode_logs, read_logs
from ingest.reports import PositionReport
from ingest.tally import Cause
from tests.ingest.logs.test_logs import zipped
from tests.ingest.sentences import ALFA, encoded, position
from tests.ingest.tables.writers import as_cells, as_csv, as_parquet, as_xlsx, traffic

ROWS = traffic()
TIMES = [row["time"] for row in ROWS]
EPOCHS = [time.replace(tzinfo=UTC).timestamp() for time in TIMES]
POINTS = shapely.points([(row["lon"], row["lat"]) for row in ROWS])


def column(name, kind=None, change=lambda value: value):
    return pa.array([change(row[name]) for row in ROWS], kind)


def as_nmea(rows):
    lines = []
    for at, row in enumerate(rows):
        sentences = [position(row["mmsi"], row["lat"], row["lon"], row["sog"], row["cog"], heading=row["heading"])]
        if at < 2:
            particulars = {key: row[key] for key in row if key.startswith(("to_", "ship_", "mmsi"))}
            sentences += encoded(type=5, shipname=row["name"], **particulars)
        lines += [f"{row['time']} {sentence}" for sentence in sentences]
    return lines


def test_the_same_traffic_as_nmea_csv_parquet_and_xlsx_gives_the_same_reports(read, tally):
    reports = read(as_nmea(ROWS))
    assert len(reports) == len(ROWS) + 2
    assert reports == read(as_csv(ROWS)) == read(as_parquet(ROWS)) == read(as_xlsx(as_cells(ROWS)))
    assert (tally.rejects, tally.notices) == ({}, [])


SAVED = {
    "nanoseconds": {"time": pa.array(TIMES, pa.timestamp("ns"))},
    "a time zone": {"time": pa.array(TIMES, pa.timestamp("ms", "UTC")).cast(pa.timestamp("ms", "Europe/Oslo"))},
    "times as text": {"time": [time.strftime("%d.%m.%Y %H:%M:%S") for time in TIMES]},
    "epoch seconds": {"time": EPOCHS},
    "epoch milliseconds as floats": {"time": [1000 * each for each in EPOCHS]},
    "epoch nanoseconds": {"time": [10**9 * int(each) for each in EPOCHS]},
    "a date and a time": {"date": [time.date() for time in TIMES], "time": [time.time() for time in TIMES]},
    "a date as a timestamp": {"date": TIMES, "time": [str(time.time()) for time in TIMES]},
    "an unnamed index of times": {"time": None, "__index_level_0__": TIMES},
    "MMSIs as floats": {"mmsi": column("mmsi", pa.float64())},
    "MMSIs as text": {"mmsi": column("mmsi", pa.large_string(), str)},
    "single precision": {name: column(name, pa.float32()) for name in ("sog", "cog", "heading", "to_bow")},
    "decimals": {"lat": column("lat", pa.decimal128(9, 6), lambda value: Decimal(str(value)))},
    "decimal commas": {"lat": column("lat", None, lambda value: str(value).replace(".", ","))},
    "categories": {
        "name": column("name").dictionary_encode(),
        "status": pa.array(["Under way"] * 12).dictionary_encode(),
    },
    "names as bytes": {"name": column("name", pa.binary())},
    "empty and nested columns": {"draught": pa.nulls(12), "rot": [float("nan")] * 12, "destination": [[1]] * 12},
    "small row groups": {"row_group_size": 5},
    "GeoParquet": {"lat": None, "lon": None, "place": shapely.to_wkb(POINTS), "geo": {}},
    "big-endian points": {"lat": None, "lon": None, "place": shapely.to_wkb(POINTS, byte_order=0), "geo": {}},
    "points with a height": {"lat": None, "lon": None, "place": shapely.to_wkb(shapely.force_3d(POINTS)), "geo": {}},
    "points with no metadata": {"lat": None, "lon": None, "geometry": shapely.to_wkt(POINTS)},
    "GeoArrow points, with latitude first in the CRS": {
        "lat": None,
        "lon": None,
        "place": [{"x": row["lon"], "y": row["lat"]} for row in ROWS],
        "geo": {"encoding": "point", "crs": pyproj.CRS(4326).to_json_dict()},
    },
}


@pytest.mark.parametrize("saved", SAVED)
def test_parquet_is_read_however_it_was_saved(read, tally, saved):
    assert read(as_parquet(ROWS, **SAVED[saved])) == read(as_csv(ROWS))
    assert (tally.rejects, tally.notices) == ({}, [])


def test_projected_points_are_turned_into_degrees_and_their_x_and_y_are_not_taken_for_degrees(read):
    x, y = pyproj.Transformer.from_crs(4326, 32631, always_xy=True).transform(*shapely.get_coordinates(POINTS).T)
    projected = {"x": x, "y": y, "place": shapely.to_wkb(shapely.points(x, y))}
    table = as_parquet(ROWS, {"crs": pyproj.CRS(32631).to_json_dict()}, lat=None, lon=None, **projected)
    assert read(table) == read(as_csv(ROWS))


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(day=content)], ids=["gzip", "zip"])
def test_parquet_may_be_packed(read, pack):
    assert read(pack(as_parquet(ROWS))) == read(as_csv(ROWS))


def test_a_dataset_may_give_a_column_by_its_folders(read, tally, tmp_path):
    for mmsi in (ALFA, ALFA + 1):
        (folder := tmp_path / "dataset" / f"MMSI={mmsi}").mkdir(parents=True)
        (folder / "part-0.parquet").write_bytes(as_parquet([row for row in ROWS if row["mmsi"] == mmsi], mmsi=None))
    (tmp_path / "dataset" / "_SUCCESS").touch()
    assert list(read_logs([str(tmp_path / "dataset")], tally)) == read(as_csv(ROWS))
    assert not tally.notices


def test_what_decode_prints_may_be_kept_as_parquet(read):
    reports = read(as_nmea(ROWS))
    documents = list(map(as_document, reports))
    table = as_parquet([dict.fromkeys(documents[0] | documents[1]) | each for each in documents])
    assert [each for each in read(table) if not isinstance(each, PositionReport) or each.lat] == reports


def test_a_bad_row_is_named_and_a_row_with_no_point_has_no_position(read, tally):
    points = [None, *shapely.to_wkb(POINTS[1:])]
    reports = read(as_parquet(ROWS, {}, lat=None, lon=None, place=points, time=[*TIMES[:-1], None]), reader=decode_logs)
    assert (reports[0].lat, len(reports), tally.rejects) == (None, 13, {Cause.BAD_VALUE: 1})
    assert "log1, row 12: " in tally.first_rejects[Cause.BAD_VALUE]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_parquet(ROWS, lat=None), "no column named latitude. Its columns are: mmsi, time, lon"),
        (as_parquet(ROWS, mmsi=column("mmsi").cast(pa.float32(), safe=False)), "lost their last digits"),
        (as_parquet(ROWS, {}, lat=None, place=shapely.to_wkb(shapely.buffer(POINTS, 1))), "other things than points"),
        (as_parquet(ROWS, {"crs": "nowhere"}, lat=None, place=shapely.to_wkb(POINTS)), "metadata cannot be used"),
        (as_parquet(ROWS)[:-40], "damaged or cut short"),
        (b"PAR1" + bytes(200) + as_parquet(ROWS)[204:], "damaged or cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_name_and_the_cause(read, content, cause):
    with pytest.raises(IngestError, match=f"log1: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("module", "content", "extra"),
    [("pyarrow", as_parquet(ROWS), "parquet"), ("python_calamine", as_xlsx(as_cells(ROWS)), "excel")],
    ids=["parquet", "excel"],
)
def test_a_missing_extra_is_named_with_the_command_that_installs_it(read, monkeypatch, module, content, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(IngestError, match=rf'log1: .*pip install "\.\[{extra}\]"'):
        read(content)


def test_a_name_that_is_not_utf_8_does_not_stop_a_file(read):
    assert read(as_parquet(ROWS, name=["SØBY".encode("cp1252")] * len(ROWS)))[1].name == "SØBY"

"""Writes made-up traffic as the kinds of table that people have."""

import io
import json
from datetime import UTC, datetime, time, timedelta
from xml.sax.saxutils import escape

import pyarrow as pa
import pyarrow.parquet

from tests.ingest.logs.test_logs import zipped
from tests.ingest.sentences import ALFA, NOON, sailed

_SCHEMAS = "http://schemas.openxmlformats.org"
_STYLES = '<xf numFmtId="0"/><xf numFmtId="22"/>'  # a plain number, and a date with a time
_MAIN, _RELATIONS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"


def traffic(seconds=60):
    """Rows as dicts: two ships, every 10 s, at positions that AIS can carry exactly."""
    return [
        {
            "mmsi": ALFA + ship,
            "time": datetime.fromtimestamp(NOON + second, UTC).replace(tzinfo=None),
            **{axis: round(degrees + ship, 5) for axis, degrees in sailed(second, 12.5).items()},
            "sog": 12.5,
            "cog": 45.5,
            "heading": 44,
            "status": 0,
            "name": f"TEST {ship}",
            "ship_type": 70,
            "to_bow": 150,
            "to_stern": 30,
            "to_port": 10,
            "to_starboard": 15,
        }
        for second in range(0, seconds, 10)
        for ship in range(2)
    ]


def as_cells(rows):
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def as_csv(rows):
    return [",".join(map(str, cells)) for cells in as_cells(rows)]


def as_parquet(rows, geo=None, row_group_size=None, **columns):
    """`columns` replace those of the rows, or remove them if None."""
    given = pa.Table.from_pylist(rows).to_pydict() | columns
    table = pa.table({name: column for name, column in given.items() if column is not None})
    if geo is not None:
        described = {"version": "1.1.0", "primary_column": "place", "columns": {"place": {"encoding": "WKB"} | geo}}
        table = table.replace_schema_metadata({"geo": json.dumps(described)})
    pa.parquet.write_table(table, file := io.BytesIO(), row_group_size=row_group_size)
    return file.getvalue()


def as_xlsx(*sheets, extent="A1:A1"):
    """Each sheet is a list of rows of cells. Dates and times are stored as Excel stores them, as formatted numbers."""
    numbers = range(1, len(sheets) + 1)
    listed = "".join(f'<sheet name="Sheet{n}" sheetId="{n}" r:id="r{n}"/>' for n in numbers)
    members = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"/>',
        "_rels/.rels": _relations([("r1", "officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _relations((f"r{n}", "worksheet", f"worksheets/sheet{n}.xml") for n in numbers),
        "xl/styles.xml": f'<styleSheet xmlns="{_MAIN}"><cellXfs>{_STYLES}</cellXfs></styleSheet>',
    }
    for number, rows in enumerate(sheets, 1):
        data = "".join(
            f'<row r="{at}">{"".join(_cell(f"{chr(65 + n)}{at}", value) for n, value in enumerate(row))}</row>'
            for at, row in enumerate(rows, 1)
        )
        sheet = f'<worksheet xmlns="{_MAIN}"><dimension ref="{extent}"/><sheetData>{data}</sheetData></worksheet>'
        members[f"xl/worksheets/sheet{number}.xml"] = sheet
    return zipped(**members)


def _relations(targets):
    listed = "".join(
        f'<Relationship Id="{key}" Type="{_RELATIONS}/{kind}" Target="{to}"/>' for key, kind, to in targets
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _cell(place, value):
    day_zero = datetime.fromisoformat("1899-12-30")
    if isinstance(value, time):
        value = datetime.combine(day_zero, value)
    if isinstance(value, datetime):
        return f'<c r="{place}" s="1"><v>{(value - day_zero) / timedelta(days=1):.15g}</v></c>'
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'

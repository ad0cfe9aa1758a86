from datetime import timedelta

import pytest

from ingest.errors import IngestError
from ingest.logs.reading import decode_logs
from ingest.tally import Cause
from tests.ingest.logs.test_logs import zipped
from tests.ingest.sentences import NOON, G, decoded
from tests.ingest.tables.writers import as_cells, as_csv, as_xlsx, traffic

ROWS = traffic()
CELLS = as_cells(ROWS)


def changed(change):
    return as_cells([row | change(row) for row in ROWS])


def midnight(row):
    return row["time"].replace(hour=0, minute=0, second=0)


SAVED = {
    "a title and empty rows": [[["Ships, by MMSI"], [], CELLS[0], [], *CELLS[1:], [], ["Exported by the watch"]]],
    "a margin": [[[], [], *([None, None, *row] for row in CELLS)]],
    "times as text": [changed(lambda row: {"time": f"{row['time']}Z"})],
    "numbers as text": [changed(lambda row: {"mmsi": str(row["mmsi"]), "lat": str(row["lat"]).replace(".", ",")})],
    "a date cell and a time cell": [changed(lambda row: {"date": midnight(row), "time": row["time"].time()})],
    "a time of day left as a number": [
        changed(lambda row: {"date": midnight(row), "time": (row["time"] - midnight(row)) / timedelta(days=1)})
    ],
    "a line break in a cell": [changed(lambda row: {"name": row["name"].replace(" ", "\n")})],
    "notes on other sheets": [[["Read me"], ["name", "type", "status", "length"]], [], CELLS],
    "a sheet for each half": [CELLS[:1] + CELLS[1::2], CELLS[:1] + CELLS[2::2]],
    "CSV pasted into one column": [[[line] for line in as_csv(ROWS)]],
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_workbook_is_read_however_it_was_laid_out(read, tally, saved):
    assert read(as_xlsx(*SAVED[saved]), reader=decode_logs) == read(as_csv(ROWS))
    assert (tally.rejects.total(), tally.notices) == ("title" in saved, [])


def test_a_workbook_may_lie_in_an_archive(read):
    assert read(zipped(day=as_xlsx(CELLS))) == read(as_csv(ROWS))


def test_a_time_at_midnight_is_a_time(read):
    assert read(as_xlsx(as_cells([ROWS[0] | {"time": midnight(ROWS[0])}])))[0].time == NOON - 12 * 3600


def test_a_sheet_of_sentences_is_a_log_of_sentences(read):
    assert read(as_xlsx([["Time", "Message"], [ROWS[0]["time"], G]])) == decoded(f"{NOON} {G}")


def test_a_bad_cell_is_named_by_its_sheet_and_its_row(read, tally):
    read(as_xlsx([[], [], *as_cells([ROWS[0], ROWS[1] | {"lat": "north"}])]))
    assert 'log1, sheet Sheet1, line 5: "north" under lat' in tally.first_rejects[Cause.BAD_VALUE]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_xlsx([["Notes"]], [row[1:] for row in CELLS]), "sheet Sheet2, line 1: the table has no column named MMSI"),
        (as_xlsx([]), "it is empty"),
        (as_xlsx(CELLS, extent="A1:XFD1048576"), "Save it as CSV"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "no workbook that can be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_name_and_the_cause(read, content, cause):
    with pytest.raises(IngestError, match=f"log1.*{cause}"):
        read(content)

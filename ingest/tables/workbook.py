"""Reads the sheets of a workbook (xlsx, xlsb, xls or ods) as the CSV that they would be, with nothing rounded.

Needs python-calamine, which holds a whole sheet in memory.
"""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import IO, Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from ingest.errors import DamageError, IngestError
from ingest.formats.nmea import AIS_SENTENCE_START
from ingest.tables.columns import HEADER_LINES, find_header

MAX_UNPACKED_BYTES = 500 * 2**20  # about 500,000 rows of a national archive
MAX_CELLS = 20_000_000  # from a sheet's first to its last, empty or not; each takes 32 bytes
ROWS_A_CHUNK = 500
_EXTENT = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,7})"')
_EXTENT_WITHIN_BYTES = 4_096


def check_size(name: str, archive: zipfile.ZipFile) -> None:
    """Raises IngestError for a workbook that would not fit in memory."""
    too_large = sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES
    for member in archive.infolist():
        if member.filename.startswith("xl/worksheets/") and not member.flag_bits & 1 and not too_large:
            with archive.open(member) as sheet:
                extent = _EXTENT.search(sheet.read(_EXTENT_WITHIN_BYTES))
            if extent:
                columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(extent[1])))
                too_large = columns * int(extent[2]) > MAX_CELLS
    if too_large:
        raise IngestError(
            f"{name}: a workbook may unpack to {MAX_UNPACKED_BYTES >> 20} MiB, with {MAX_CELLS:,} cells in a sheet, "
            "and this one is larger. Save it as CSV"
        )


def read_sheets(name: str, stream: IO[bytes]) -> Iterator[tuple[str, Iterator[bytes]]]:
    """The name and the text of each sheet that holds AIS, or failing those of the largest, to say what is wrong."""
    with _naming_damage(name):
        workbook = CalamineWorkbook.from_filelike(stream)
        titles = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        largest, found = None, False
        for sheet in map(workbook.get_sheet_by_name, titles):
            if sheet.start is None:
                continue
            if _holds_ais(sheet):
                found = True
                yield f"{name}, sheet {sheet.name}", _chunks(sheet)
            elif largest is None or sheet.height > largest.height:
                largest = sheet
        if largest and not found:
            yield f"{name}, sheet {largest.name}", _chunks(largest)


def _holds_ais(sheet: CalamineSheet) -> bool:
    lines = next(_chunks(sheet)).splitlines()
    try:
        return any(map(AIS_SENTENCE_START.search, lines)) or find_header("", lines[:HEADER_LINES]) is not None
    except IngestError:
        return False


def _chunks(sheet: CalamineSheet) -> Iterator[bytes]:
    """One line for each row, so that a line's number is its row's. A sheet of one column holds whole lines."""
    rows: Iterator[list[Any]] = sheet.iter_rows()
    while some := list(islice(rows, ROWS_A_CHUNK)):
        cells = ([_text(value) for value in row] for row in some)
        yield _lines(cells, whole=sheet.width == 1).encode(errors="replace")


def _lines(rows: Iterable[list[str]], whole: bool) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        if whole or not any(row[1:]):  # a title, a note or a pasted line
            text.write(f"{''.join(row)}\n")
        else:
            writer.writerow(row)
    return text.getvalue()


def _text(value: object) -> str:
    match value:
        case str():
            return " ".join(value.splitlines())
        case float() if value.is_integer():
            return str(int(value))
        case datetime():  # a cell holds days as a float, so a whole second may come out a hair short
            return (value + timedelta(microseconds=500)).isoformat(" ", "milliseconds").removesuffix(".000")
        case date():  # which is also how a time at midnight comes out
            return f"{value} 00:00:00"
        case time():
            return _text(datetime.combine(date.min, value)).partition(" ")[2]
    return str(value)


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except CalamineError as error:
        if "password" in str(error).lower():
            raise IngestError(f"{name}: the workbook needs a password. Save it without one") from None
        raise DamageError(f"{name}: it is no workbook that can be read, or is damaged ({error})") from None

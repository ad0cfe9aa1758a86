"""Applies a cut to whole columns at once, so that the rows outside it never become Python objects. Needs pyarrow.

Only rows that are surely outside are taken out here. `RowDecoder` judges the rest, so it has the last word.
"""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from ingest.lines import MAX_LINE_BYTES, as_text
from ingest.logs.cut import Cut
from ingest.tables.columns import Header
from ingest.tables.row_times import RowTimes
from ingest.target import Box

MARGIN_DEG = 1e-4  # more than a single-precision float is out
_NEWLINE = ord("\n")

Numbers = NDArray[np.float64]
Indices = NDArray[np.intp]


def rows_near(box: Box, lat: Numbers, lon: Numbers) -> Indices:
    """The rows whose positions are in the box, on its edge, or not known."""
    past_west, short_of_east = lon >= box.west - MARGIN_DEG, lon <= box.east + MARGIN_DEG
    inside = past_west & short_of_east if box.west <= box.east else past_west | short_of_east
    inside &= (lat >= box.south - MARGIN_DEG) & (lat <= box.north + MARGIN_DEG)
    known = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
    return np.flatnonzero(inside | ~known)


def rows_in_span(times: RowTimes, rows: Indices, time: Any, date: Any) -> Indices:
    """Those of `rows` that may be within the span. `time` and `date` are Arrow arrays of their cells, or None.

    Each distinct time is read once, by the same code as ever.
    """
    (time_codes, time_cells), (date_codes, date_cells) = _encoded(time, len(rows)), _encoded(date, len(rows))
    pairs, pair_of_row = np.unique(time_codes * len(date_cells) + date_codes, return_inverse=True)
    codes = (divmod(pair, len(date_cells)) for pair in pairs.tolist())
    outside = np.array([times.is_outside(time_cells[first], date_cells[second]) for first, second in codes], dtype=bool)
    return np.delete(rows, outside[pair_of_row])


def _encoded(column: Any, count: int) -> tuple[NDArray[np.int64], list[str]]:
    """A code for each row, and the text that each code stands for."""
    if column is None:
        return np.zeros(count, dtype=np.int64), [""]
    encoded = column.cast(pa.binary()).fill_null(b"").dictionary_encode()
    return encoded.indices.to_numpy().astype(np.int64), list(map(as_text, encoded.dictionary.to_pylist()))


class CsvCutter:
    """Finds the lines in a block of CSV that a cut may keep, by parsing only their positions and times."""

    def __init__(self, header: Header, cut: Cut, times: RowTimes) -> None:
        self._cut, self._times = cut, times
        self._names = [str(place) for place in range(len(header.titles))]
        fields = (("lat", "lon") if cut.box else ()) + (("time", "date") if cut.has_span else ())
        self._columns = {field: str(header.places[field]) for field in fields if field in header.places}
        self._parsing = pa.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False)
        self._decimal_marks = [".", ","]  # the one that last worked first

    def cut(self, block: memoryview) -> tuple[int, list[tuple[int, bytes]]] | None:
        """The count of the lines in a block of whole lines, and the number from 0 and the text of each that is kept.

        None if anything in the block is irregular: the tolerant reader must then read all of it.
        """
        ends = np.flatnonzero(np.frombuffer(block, np.uint8) == _NEWLINE)
        starts = np.concatenate(([0], ends[:-1] + 1))
        if not (self._columns and len(ends)) or (ends - starts).max() > MAX_LINE_BYTES:
            return None
        table = self._parse(block)
        if table is None or table.num_rows != len(ends):
            return None
        column = {field: table[name].combine_chunks() for field, name in self._columns.items()}
        rows = np.arange(len(ends))
        if self._cut.box and "lat" in column:
            rows = rows_near(self._cut.box, *(column[field].to_numpy(zero_copy_only=False) for field in ("lat", "lon")))
        if self._cut.has_span:
            time, date = (column[field].take(rows) if field in column else None for field in ("time", "date"))
            rows = rows_in_span(self._times, rows, time, date)
        places = zip(rows.tolist(), starts[rows].tolist(), ends[rows].tolist(), strict=True)
        return len(ends), [(row, bytes(block[start:end]).removesuffix(b"\r")) for row, start, end in places]

    def _parse(self, block: memoryview) -> Any:
        reading = pa.csv.ReadOptions(column_names=self._names, use_threads=False, block_size=len(block) + 1)
        types = {
            name: pa.float64() if field in ("lat", "lon") else pa.binary() for field, name in self._columns.items()
        }
        for _ in self._decimal_marks:
            converting = pa.csv.ConvertOptions(
                column_types=types, include_columns=list(types), decimal_point=self._decimal_marks[0]
            )
            try:
                return pa.csv.read_csv(pa.BufferReader(pa.py_buffer(block)), reading, self._parsing, converting)
            except pa.ArrowException:
                self._decimal_marks = self._decimal_marks[::-1]
        return None

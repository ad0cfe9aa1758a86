"""Reads Parquet and GeoParquet by columns, a batch at a time. Only the rows that a cut keeps go on. Needs pyarrow."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from pathlib import PurePath
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from ingest.errors import DamageError, IngestError
from ingest.formats.times import DateOrder
from ingest.lines import as_text
from ingest.logs.cut import Cut
from ingest.reports import Report
from ingest.tables.columnar import Indices, rows_in_span, rows_near
from ingest.tables.columns import Header, header_of, places_of
from ingest.tables.geometry import PointColumn
from ingest.tables.rows import Row, RowDecoder
from ingest.tally import Tally

BATCH_ROWS = 16_384  # some 20 MB as Python objects, if the cut keeps them all
READ_BYTES = 2**20  # of a column at a time, however large its row group
_MICROSECONDS = 1e6
_POINT_TITLES = ("latitude", "longitude")


def row_group_sizes(path: str) -> list[int]:
    """The unpacked size in bytes of each row group in a file."""
    with _naming_damage(path):
        metadata = pa.parquet.read_metadata(path)
        return [metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups)]


class ParquetTable:
    """Reads one file. A column that a folder's name gives, as in `mmsi=219000001/part-0.parquet`, counts too."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self._name = name
        with _naming_damage(name):
            self._file = pa.parquet.ParquetFile(stream, buffer_size=READ_BYTES, pre_buffer=False)
            schema = self._file.schema_arrow
        self._partition = dict(part.split("=", 1) for part in PurePath(name).parts[:-1] if "=" in part)
        self._stored = {field.name: field.name for field in schema if not pa.types.is_nested(field.type)}  # by title
        times = [field.name for field in schema if pa.types.is_timestamp(field.type)]
        if len(times) == 1 and not places_of(list(self._stored))[0].keys() & {"time", "date"}:
            self._stored["timestamp"] = self._stored.pop(times[0])
        titles = [*self._stored, *(title for title in self._partition if title not in self._stored)]
        has_degrees = {"lat", "lon"} <= places_of([title for title in titles if len(title) > 1])[0].keys()  # not x, y
        self._points = None if has_degrees else PointColumn.find(name, schema)
        whole = header_of(name, [*_POINT_TITLES, *titles] if self._points else titles)
        self._titles = {field: whole.titles[place] for field, place in whole.places.items()}  # of the columns read
        places = {field: place for place, field in enumerate(self._titles)}
        self._header = Header(-1, "", [*self._titles.values(), *whole.titles], places, whole.scales)
        if "mmsi" in self._titles and self._titles["mmsi"] in schema.names:
            self._check_mmsi(schema.field(self._titles["mmsi"]).type)

    def read(
        self, tally: Tally, order: DateOrder | None, cut: Cut | None, groups: range | None
    ) -> Iterator[list[Report]]:
        """The reports of each batch, from all the row groups or from some."""
        sample = next((self._rows(columns, np.arange(count)) for count, columns in self._batches(None)), [])
        decoder = RowDecoder(self._header, tally, sample, order, cut)
        del sample
        for count, columns in self._batches(groups):
            kept = self._cut(columns, count, cut, decoder) if cut else np.arange(count)
            reports: list[Report] = []
            lines_before = tally.lines
            for number, row in zip(kept.tolist(), self._rows(columns, kept), strict=True):
                tally.lines = lines_before + number + 1  # so that a reject names its own row
                reports += decoder.decode(row)
            tally.lines = lines_before + count
            tally.outside += count - len(kept)
            yield reports

    def _check_mmsi(self, kind: Any) -> None:
        if pa.types.is_float32(kind):
            raise IngestError(f"{self._name}: its MMSIs are single-precision floats, which have lost their last digits")

    def _batches(self, groups: range | None) -> Iterator[tuple[int, dict[str, Any]]]:
        """The count of rows in each batch, and an Arrow array for each field."""
        stored = {field: self._stored[title] for field, title in self._titles.items() if title in self._stored}
        if self._points:
            stored |= {"lat": self._points.name, "lon": self._points.name}
        every = range(self._file.num_row_groups)
        with _naming_damage(self._name):
            for group in every[groups.start : groups.stop] if groups is not None else every:
                for batch in self._file.iter_batches(BATCH_ROWS, [group], sorted(set(stored.values())), False):
                    columns = {field: batch.column(name) for field, name in stored.items()}
                    if self._points:
                        degrees = self._points.lat_lon(self._name, columns["lat"])
                        columns["lat"], columns["lon"] = (pa.array(each, from_pandas=True) for each in degrees)
                    for field in self._titles.keys() - stored.keys():
                        columns[field] = pa.repeat(self._partition[self._titles[field]], batch.num_rows)
                    yield batch.num_rows, columns

    def _cut(self, columns: dict[str, Any], count: int, cut: Cut, decoder: RowDecoder) -> Indices:
        rows = np.arange(count)
        if cut.box and "lat" in columns:
            try:
                lat, lon = (
                    columns[field].cast(pa.float64()).to_numpy(zero_copy_only=False) for field in ("lat", "lon")
                )
                rows = rows_near(cut.box, lat, lon)
            except pa.ArrowException:  # they are text such as 55°14.13'N, and are left to the decoder
                pass
        if not cut.has_span:
            return rows
        if "time" in columns and pa.types.is_timestamp(columns["time"].type):
            seconds = _microseconds(columns["time"].take(rows)).to_numpy(zero_copy_only=False) / _MICROSECONDS
            start, end = -np.inf if cut.start is None else cut.start, np.inf if cut.end is None else cut.end
            return np.delete(rows, (seconds < start) | (seconds >= end))
        time, date = (self._text(columns, field, rows) if field in columns else None for field in ("time", "date"))
        return rows_in_span(decoder.times, rows, time, date)

    def _rows(self, columns: dict[str, Any], rows: Indices) -> list[Row]:
        cells = [_strings(self._text(columns, field, rows)) for field in self._titles]
        return list(zip(*cells, repeat(""), strict=False))

    def _text(self, columns: dict[str, Any], field: str, rows: Indices) -> Any:
        """Some cells of a column as they would be in CSV. A float gets the fewest digits that give it back."""
        column = columns[field]
        try:
            if pa.types.is_timestamp(column.type):
                column = column.cast(pa.date32()) if field == "date" and "time" in columns else _microseconds(column)
            elif field == "time" and pa.types.is_float64(column.type):  # which Arrow would write as 1.7e+12
                return pa.array(np.char.mod("%.9f", column.take(rows).to_numpy(zero_copy_only=False)), pa.string())
            elif str(column.type) == "string_view":  # from which Arrow cannot take rows
                column = column.cast(pa.string())
            return column.take(rows).cast(pa.string(), safe=False).fill_null("")
        except pa.ArrowException as error:
            raise IngestError(f"{self._name}: its column {self._titles[field]} cannot be read ({error})") from None


def _strings(column: Any) -> list[str]:
    try:
        return list(column.to_numpy(zero_copy_only=False))
    except pa.ArrowException:  # it is not all UTF-8
        return list(map(as_text, column.cast(pa.binary()).to_pylist()))


def _microseconds(timestamps: Any) -> Any:
    """Timestamps as microseconds since the epoch. One with no zone is taken for UTC, as a written time is."""
    return timestamps.cast(pa.timestamp("us", timestamps.type.tz), safe=False).cast(pa.int64())


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except IngestError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise DamageError(f"{name}: this Parquet file is damaged or cut short ({str(error).strip()[:200]})") from None

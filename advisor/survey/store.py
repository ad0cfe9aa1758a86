"""The reports of the area as Parquet files, from which any span of time can be read back in order."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import islice
from operator import attrgetter
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pyarrow as pa
import pyarrow.compute
import pyarrow.parquet

from advisor.files.errors import InputError
from advisor.survey.workspace import Workspace, replacing
from ingest.reports import NavStatus, PositionReport, Report, StaticReport

HOUR_S = 3600
GROUP_ROWS = 10_000  # the least that is read at once

Rows = Any  # an Arrow table with SCHEMA

_ARROW_TYPES = {float: pa.float64(), int: pa.int64(), bool: pa.bool_(), str: pa.string(), NavStatus: pa.string()}
POSITION_FIELDS, STATIC_FIELDS = ([field.name for field in fields(kind)] for kind in (PositionReport, StaticReport))
SCHEMA = pa.schema(
    {"is_static": pa.bool_()}
    | {
        field.name: _ARROW_TYPES[(get_args(field.type) or (field.type,))[0]]
        for field in (*fields(PositionReport), *fields(StaticReport))
    }
)
_STATUSES = {status.value: status for status in NavStatus}


def write_reports(path: Path, reports: Iterable[Report]) -> None:
    """Write reports that come in order of time."""
    remaining = iter(reports)
    with replacing(path) as unfinished, pa.parquet.ParquetWriter(unfinished, SCHEMA, compression="zstd") as writer:
        while some := list(islice(remaining, GROUP_ROWS)):
            writer.write_table(_as_rows(some))


def read_rows(path: Path, start: float = 0.0, end: float = float("inf")) -> Rows:
    """The rows of a stored file from one time up to another."""
    try:
        with pa.parquet.ParquetFile(path) as file:
            column, groups = SCHEMA.get_field_index("time"), range(file.num_row_groups)
            times = {group: file.metadata.row_group(group).column(column).statistics for group in groups}
            wanted = [group for group in groups if times[group].max >= start and times[group].min < end]
            return (
                between(file.read_row_groups(wanted, use_threads=False), start, end) if wanted else SCHEMA.empty_table()
            )
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot be read ({error}). Delete {path.parent} to start afresh") from None


def between(rows: Rows, start: float, end: float) -> Rows:
    """The rows from one time up to another, out of some that are in order of time."""
    first, last = rows["time"].to_numpy().searchsorted([start, end])
    return rows.slice(first, last - first)


def as_reports(rows: Rows) -> Iterator[Report]:
    for start in range(0, len(rows), GROUP_ROWS):
        some = rows.slice(start, GROUP_ROWS)
        static = some["is_static"]
        columns = some.filter(pa.compute.invert(static)).select(POSITION_FIELDS).to_pydict()
        columns["status"] = map(_STATUSES.get, columns["status"])
        positions = map(PositionReport, *columns.values())
        statics = map(StaticReport, *some.filter(static).select(STATIC_FIELDS).to_pydict().values())
        for is_static in static.to_pylist():
            yield next(statics) if is_static else next(positions)


@dataclass(frozen=True)
class Store:
    """The files of some hours. Reports of the same time come in the order of their files, as `replay` has them."""

    workspace: Workspace
    keys: Mapping[int, Sequence[str]]  # of the files that have reports in each hour, by its start

    @classmethod
    def of(cls, workspace: Workspace, hours: Mapping[str, Iterable[int]]) -> "Store":
        """`hours` has, by key and in order, the hours in which each file has reports."""
        keys = defaultdict(list)
        for key, its_hours in hours.items():
            for hour in its_hours:
                keys[hour].append(key)
        return cls(workspace, dict(sorted(keys.items())))

    def during(self, start: float, end: float) -> "Store":
        """Only the files that a span of time needs."""
        hours = (hour for hour in self.keys if start - HOUR_S < hour < end)
        return Store(self.workspace, {hour: self.keys[hour] for hour in hours})

    def by_hour(self, start: float, end: float) -> Iterator[Rows]:
        """The rows from one time up to another, in order and an hour at a time."""
        for hour, keys in self.during(start, end).keys.items():
            span = max(start, hour), min(end, hour + HOUR_S)
            rows = pa.concat_tables(read_rows(self.workspace.table(key), *span) for key in keys)
            yield rows.sort_by("time") if len(keys) > 1 else rows

    def reports(self, start: float, end: float) -> Iterator[Report]:
        return (report for rows in self.by_hour(start, end) for report in as_reports(rows))

    def positions_of(self, mmsis: Collection[int], start: float, end: float) -> Rows:
        """The position reports of some ships, in order of time."""
        theirs = (
            rows.filter(np.isin(rows["mmsi"].to_numpy(), list(mmsis)) & ~rows["is_static"].to_numpy())
            for rows in self.by_hour(start, end)
        )
        return pa.concat_tables([SCHEMA.empty_table(), *theirs])


def _as_rows(reports: list[Report]) -> Rows:
    """Each kind is made by columns, and the two are then put back in order."""
    kinds, places = [], []
    for kind, names in ((PositionReport, POSITION_FIELDS), (StaticReport, STATIC_FIELDS)):
        its_places = [k for k, report in enumerate(reports) if type(report) is kind]
        values = zip(*map(attrgetter(*names), map(reports.__getitem__, its_places)), strict=True)
        columns = dict(zip(names, values, strict=False)) | {"is_static": [kind is StaticReport] * len(its_places)}
        arrays = [
            pa.array(columns[field.name], field.type)
            if field.name in columns
            else pa.nulls(len(its_places), field.type)
            for field in SCHEMA
        ]
        kinds.append(pa.Table.from_arrays(arrays, schema=SCHEMA))
        places += its_places
    return pa.concat_tables(kinds).take(pa.compute.sort_indices(pa.array(places)))

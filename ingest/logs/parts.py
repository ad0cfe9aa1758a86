"""Splits a large table into parts that can each be read alone, as by the workers of a cluster."""

from itertools import pairwise
from pathlib import Path

from ingest.errors import IngestError
from ingest.logs.files import PARQUET_MARK, LogPart, is_plain, size_of
from ingest.logs.text import HEAD_BYTES, is_wide
from ingest.tables.columns import find_header
from ingest.tables.extras import need_extra

PART_BYTES = 256 * 2**20  # about a million rows, and a few seconds' work


def split_log(path: str, part_bytes: int = PART_BYTES) -> list[LogPart]:
    """The parts of a file, for `read_logs`. Together they give each of its rows once.

    A CSV file is split into byte ranges, and a Parquet file into runs of row groups. Any other log is one part, as is
    a packed one: it can only be read from its start. A row with a line break in a cell is lost if it lies across two.
    """
    try:
        size = size_of(path)
        with Path(path).open("rb") as file:
            head = file.read(HEAD_BYTES) if size else b""
    except OSError as error:
        raise IngestError(f"{path}: cannot read it: {str(error.strerror).lower()}") from None
    bounds = []
    if head.startswith(PARQUET_MARK):
        bounds = _row_group_bounds(path, part_bytes)
    elif is_plain(head) and b"\n" in head and not is_wide(head) and find_header(path, head.splitlines()):
        bounds = [*range(0, size, part_bytes), size]
    return [LogPart(path, *each) for each in pairwise(bounds)] if len(bounds) > 2 else [LogPart(path)]


def _row_group_bounds(path: str, part_bytes: int) -> list[int]:
    need_extra("parquet", path, "a Parquet file")
    from ingest.tables.parquet import row_group_sizes

    sizes, bounds, held = row_group_sizes(path), [0], 0
    for group, size in enumerate(sizes):
        if held and held + size > part_bytes:
            bounds, held = [*bounds, group], 0
        held += size
    return [*bounds, len(sizes)]

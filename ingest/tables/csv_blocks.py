"""Reads CSV in blocks: by columns where there is a cut to apply and the block is regular, and else line by line."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ingest.lines import LineSplitter
from ingest.logs.cut import Cut
from ingest.reports import Report
from ingest.tables.columns import Header
from ingest.tables.csv_rows import CsvDecoder
from ingest.tables.extras import has_extra
from ingest.tables.row_times import RowTimes
from ingest.tally import Tally

if TYPE_CHECKING:
    from ingest.tables.columnar import CsvCutter

BLOCK_BYTES = 2**20  # stays in the processor's cache, and one odd row sends no more than this the slow way
SMALLEST_BLOCK_BYTES = 2**18  # a smaller table is read before pyarrow could be loaded


def blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Chunks joined up to `BLOCK_BYTES`. An empty one, which says that a live feed has paused, is passed on."""
    held: list[bytes] = []
    size = 0
    for chunk in chunks:
        held.append(chunk)
        size += len(chunk)
        if size >= BLOCK_BYTES or (size and not chunk):
            yield b"".join(held)
            held, size = [], 0
        if not chunk:
            yield b""
    if size:
        yield b"".join(held)


class CsvBlockReader:
    """Reads one table, from blocks of its text that may end anywhere."""

    def __init__(self, header: Header, decoder: CsvDecoder, times: RowTimes, cut: Cut | None, tally: Tally) -> None:
        self._header, self._decoder, self._times, self._cut, self._tally = header, decoder, times, cut, tally
        self._splitter = LineSplitter()
        self._cutter: CsvCutter | None = None

    @property
    def unfinished(self) -> bytes:
        """The line that the last block ended within."""
        return self._splitter.unfinished

    def feed(self, block: bytes) -> list[Report]:
        """The reports in the rows that a block completes."""
        if len(block) < SMALLEST_BLOCK_BYTES or not (cutter := self._load_cutter()):
            return self._by_lines(block)
        start, end = block.find(b"\n") + 1, block.rfind(b"\n") + 1
        reports = self._by_lines(block[:start])
        if not (self._decoder.is_between_rows and (found := cutter.cut(memoryview(block)[start:end]))):
            return reports + self._by_lines(block[start:])
        (count, kept), tally, decode = found, self._tally, self._decoder.decode
        lines_before = tally.lines
        for number, line in kept:
            tally.lines = lines_before + number  # so that a reject names its own line
            reports += decode(line)
        tally.lines = lines_before + count
        tally.outside += count - len(kept)
        return reports + self._by_lines(block[end:])

    def finish(self) -> list[Report]:
        """The reports in a last line that has no end."""
        reports = [report for line in self._splitter.finish() for report in self._decoder.decode(line)]
        self._decoder.finish()
        return reports

    def _by_lines(self, text: bytes) -> list[Report]:
        return [report for line in self._splitter.feed(text) for report in self._decoder.decode(line)]

    def _load_cutter(self) -> "CsvCutter | None":
        if self._cut and not self._cutter and has_extra("parquet"):
            from ingest.tables.columnar import CsvCutter

            self._cutter = CsvCutter(self._header, self._cut, self._times)
        return self._cutter

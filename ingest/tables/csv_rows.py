"""The tolerant reader of CSV: it splits lines into rows one at a time, and counts those that it cannot use."""

from collections.abc import Sequence

from ingest.decoder import LineDecoder
from ingest.lines import MAX_LINE_BYTES, as_text
from ingest.reports import Report
from ingest.tables.columns import INPUT_LINE, Header, split_row
from ingest.tables.rows import Row, RowDecoder
from ingest.tally import Cause, RejectError, Tally


def sample_rows(header: Header, lines: list[bytes]) -> list[Row]:
    """The rows in the first lines of a table that have a cell for each of the columns that are read."""
    rows = (split_row(as_text(line), header.delimiter) for line in lines[header.line + 1 :])
    last_place = max(header.places.values())
    return [[*row, ""] for row in rows if len(row) > last_place]


class CsvDecoder:
    """Decodes the lines of one table, after the first `above_rows`. `others` reads an input among the rows."""

    def __init__(self, header: Header, above_rows: int, rows: RowDecoder, others: LineDecoder, tally: Tally) -> None:
        self._header, self._above_rows, self._rows, self._others, self._tally = header, above_rows, rows, others, tally
        self._delimiter, self._width = header.delimiter, len(header.titles)
        self._open_row = ""  # so far, of one with a line break in a cell

    @property
    def is_between_rows(self) -> bool:
        """Whether the next line will begin a row."""
        return not (self._above_rows or self._open_row)

    def decode(self, line: bytes) -> Sequence[Report]:
        """The reports in the row that a line completes."""
        if line[:1] == b"{" and INPUT_LINE.match(line):
            self._above_rows = max(0, self._above_rows - 1)
            return self._others.decode(line)
        self._tally.lines += 1
        try:
            row = self._row(line)
        except RejectError as reject:
            self._tally.reject(reject.cause, reject.detail)
            return ()
        if row is None:
            self._tally.skipped += 1
            return ()
        row.append("")
        return self._rows.decode(row)

    def finish(self) -> None:
        """Count a row that is still open."""
        if self._open_row:
            self._tally.reject(Cause.BAD_ROW, "a quotation mark is not closed")
        self._open_row = ""

    def _row(self, line: bytes) -> list[str] | None:
        if self._above_rows:
            self._above_rows -= 1
            return None
        if len(line) > MAX_LINE_BYTES:
            raise RejectError(Cause.TOO_LONG)
        text, width = as_text(line), self._width
        row = split_row(text, self._delimiter)
        if self._open_row:
            if len(self._open_row) < MAX_LINE_BYTES and (len(row) < width or text.count('"') % 2):
                text, self._open_row = f"{self._open_row} {text}", ""
                row = split_row(text, self._delimiter)
            self.finish()
        if len(row) != width:
            if text.count('"') % 2 and len(row) < width:
                self._open_row = text
                return None
            if not "".join(row).strip() or text.startswith("#"):
                return None
            if any(cell.strip() for cell in row[width:]) or any(self._header.titles[len(row) :]):
                raise RejectError(Cause.BAD_ROW, f"{len(row)} cells under {width} columns")
        return row

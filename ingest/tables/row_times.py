"""Reads the times of a table's rows, holding all its dates to one order of day, month and year."""

from collections.abc import Sequence
from functools import lru_cache

from ingest.errors import IngestError
from ingest.formats.times import AmbiguousTimeError, DateOrder, date_order_shown, usual_date_order
from ingest.logs.cut import Cut
from ingest.tables import cells
from ingest.tables.columns import Header
from ingest.tally import Cause, RejectError, Tally

AMBIGUOUS_IN_A_ROW = 2  # so few ambiguous dates after a sound one are damaged rows, not the way of the table
VOTING_ROWS = 1_000  # spread over the sample
REMEMBERED_TIMES = 4_096  # a busy table has hundreds of rows for each second, nearly in order


class RowTimes:
    """The times of one table. Each method takes a row's time cell, and its date cell if dates have a column."""

    def __init__(
        self, header: Header, tally: Tally, sample: Sequence[tuple[str, ...]], order: DateOrder | None, cut: Cut | None
    ) -> None:
        self._tally, self._span = tally, cut if cut and cut.has_span else None
        self._has_times = bool(header.places.keys() & {"time", "date"})
        voting = sample[:: 1 + len(sample) // VOTING_ROWS]
        usual = DateOrder.DAY_FIRST if header.is_titled("typeofmobile") else None  # in the Danish tables
        self._order = order or usual_date_order(_written(*each) for each in voting) or usual
        self._ambiguous_allowed = 0
        self.read = lru_cache(maxsize=REMEMBERED_TIMES)(self._read)
        self.peek = lru_cache(maxsize=REMEMBERED_TIMES)(self._peek)

    def is_outside(self, time: str, date: str) -> bool:
        """Whether the row is known to lie outside the span of the cut."""
        return self._span is not None and self._span.excludes_time(self.peek(time, date))

    def _peek(self, time: str, date: str) -> float | None:
        """The time, if it can be read beyond doubt. Nothing is counted, said or learnt."""
        try:
            if date_order_shown(_written(time, date)) in (None, self._order):
                return cells.moment(time or date, date, self._order)
        except ValueError:
            pass
        return None

    def _read(self, time: str, date: str) -> float | None:
        """The time, or None if the table has no times. Raises RejectError, or IngestError if it would be a guess."""
        if not self._has_times:
            return None
        if time.count(":") == 1 and "." not in time.partition(":")[2]:
            self._tally.notice(f"{self._tally.log}: times have no seconds. A spreadsheet drops them when it saves CSV")
        written = _written(time, date)
        try:
            self._hold_to_one_order(written)
            found = cells.moment(time or date, date, self._order)
        except AmbiguousTimeError as error:
            self._ambiguous_allowed -= 1
            if self._ambiguous_allowed < 0:
                raise IngestError(f"{self._tally.place}: {error}") from None
            raise RejectError(Cause.BAD_VALUE, str(error)) from None
        except ValueError:
            raise RejectError(Cause.BAD_VALUE, f'"{written}" is not a date and a time since 2000') from None
        self._ambiguous_allowed = AMBIGUOUS_IN_A_ROW
        return found

    def _hold_to_one_order(self, written: str) -> None:
        shown = date_order_shown(written)
        if shown and self._order and shown is not self._order:
            raise AmbiguousTimeError(
                f'"{written}" is not in the order {self._order}, in which the other dates are read. '
                f"If all are in its order, give --date-order {shown}"
            )
        if shown and not self._order:
            self._order = shown
            self.peek.cache_clear()


def _written(time: str, date: str) -> str:
    return f"{date.strip()} {time.strip()}".strip()[:60]

"""One log to its reports, in the log's own order, with times wherever it has them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from ingest.decoder import LineDecoder
from ingest.errors import IngestError
from ingest.formats.times import DateOrder, date_order_shown
from ingest.logs.clock import LogClock, Reading
from ingest.logs.columns import find_header
from ingest.logs.files import DamageError, Log
from ingest.logs.table import TableDecoder
from ingest.logs.text import read_lines
from ingest.reports import Report
from ingest.tally import Tally


@dataclass(frozen=True)
class LogOptions:
    date_order: DateOrder | None = None  # for dates such as 01/02/2024
    start: float | None = None  # when a log that has no time of its own began


class Batch(NamedTuple):
    log: str
    reports: list[Report]
    as_heard: bool  # in the order of hearing, as a table's rows need not be
    paused: bool = False  # the log is a live feed, and nothing may be held back for what is to come
    last: bool = False


def read_log(log: Log, tally: Tally, options: LogOptions) -> Iterator[Batch]:
    batches = read_lines(_up_to_damage(log, tally))
    head = next(batches) or []
    tally.turn_to(log.name)
    clock = LogClock(options.start)
    decoder = _decoder(log.name, head, tally, options.date_order, clock)
    as_heard = isinstance(decoder, LineDecoder)
    for lines in chain([head], batches):
        for line in lines or ():
            clock.window += decoder.decode(line)
        if isinstance(decoder, LineDecoder) and decoder.ambiguity:
            raise IngestError(decoder.ambiguity)
        yield Batch(log.name, clock.take(to_the_end=lines is None), as_heard, paused=lines is None)
    decoder.finish()
    tally.heard_ais |= isinstance(decoder, TableDecoder) or decoder.messages > 0
    yield Batch(log.name, clock.take(to_the_end=True), as_heard, last=True)


def _decoder(
    name: str, head: list[bytes], tally: Tally, date_order: DateOrder | None, clock: LogClock
) -> LineDecoder | TableDecoder:
    if header := find_header(name, head):
        return TableDecoder(header, tally, date_order, head)
    shown = (date_order_shown(line[:200].decode("latin-1")) for line in head)
    date_order = date_order or next(filter(None, shown), None)
    return LineDecoder(tally, lambda time, station: clock.window.append(Reading(time, station)), date_order)


def _up_to_damage(log: Log, tally: Tally) -> Iterator[bytes]:
    try:
        yield from log.chunks
    except DamageError as error:
        tally.damage.append(f"{error}. What came before the damage was read")

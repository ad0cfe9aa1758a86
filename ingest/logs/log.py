"""One log to its reports, in the log's own order, with times wherever it has them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from ingest.decoder import LineDecoder
from ingest.errors import IngestError
from ingest.formats.times import DateOrder, iso_time, usual_date_order
from ingest.logs.clock import ClockReading, LogClock
from ingest.logs.columns import Header, find_header
from ingest.logs.files import DamageError, Log
from ingest.logs.table import TableDecoder
from ingest.logs.text import read_lines
from ingest.reports import Report, StaticReport
from ingest.tally import Tally

Lines = Iterable[list[bytes] | None]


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
    rest = read_lines(_up_to_damage(log, tally))
    head = next(rest) or []
    tally.turn_to(log.name)
    if header := find_header(log.name, head):
        return _table(header, head, rest, tally, options)
    return _lines(head, rest, tally, options)


def _table(header: Header, head: list[bytes], rest: Lines, tally: Tally, options: LogOptions) -> Iterator[Batch]:
    tally.heard_ais = True
    decoder = TableDecoder(header, tally, options.date_order, head)
    for lines in chain([head], rest):
        reports = [report for line in lines or () for report in decoder.decode(line)]
        _note_code_page(lines, reports, tally)
        yield Batch(tally.log, reports, as_heard=False, paused=lines is None)
    decoder.finish()


def _lines(head: list[bytes], rest: Lines, tally: Tally, options: LogOptions) -> Iterator[Batch]:
    clock = LogClock(options.start)
    date_order = options.date_order or usual_date_order(line[:200].decode("latin-1") for line in head)
    decoder = LineDecoder(tally, lambda time, station: clock.window.append(ClockReading(time, station)), date_order)
    for lines in chain([head], rest):
        held, reports = len(clock.window), tally.reports
        for line in lines or ():
            clock.window += decoder.decode(line)
        if (
            2 * len(decoder.ambiguous_times) > tally.reports - reports
        ):  # a few are damaged lines, and are timed by the rest
            raise IngestError(decoder.ambiguous_times[0])
        decoder.ambiguous_times.clear()
        _note_code_page(lines, clock.window[held:], tally)
        yield Batch(tally.log, clock.take(to_the_end=lines is None), as_heard=True, paused=lines is None)
    decoder.finish()
    tally.heard_ais |= decoder.messages > 0
    yield Batch(tally.log, clock.take(to_the_end=True), as_heard=True, last=True)
    if clock.rollover.mended:
        shown, true = (iso_time(time)[:10] for time in clock.rollover.mended)
        tally.notice(
            f"{tally.log}: one of its clocks shows {shown} when another shows {true}, as after a GPS week rollover. "
            "The later date was taken"
        )
    if clock.stood_still:
        tally.notice(f"{tally.log}: its ships give no seconds to run a clock by, so all its reports have one time")


def _note_code_page(lines: list[bytes] | None, reports: Iterable[object], tally: Tally) -> None:
    try:
        b"\n".join(lines or ()).decode()
    except UnicodeDecodeError:
        if any(isinstance(each, StaticReport) and not f"{each.name}{each.destination}".isascii() for each in reports):
            tally.notice(f"{tally.log}: it is not UTF-8, so names were read as Western European (cp1252)")


def _up_to_damage(log: Log, tally: Tally) -> Iterator[bytes]:
    try:
        yield from log.chunks
    except DamageError as error:
        tally.damage.append(f"{error}. What came before the damage was read")

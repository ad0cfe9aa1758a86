"""Reads one log into reports, in the log's own order, with times wherever it has them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import IO, NamedTuple

from ingest.decoder import LineDecoder
from ingest.errors import DamageError, IngestError
from ingest.formats.times import DateOrder, iso_time, usual_date_order
from ingest.logs.clock import ClockReading, LogClock
from ingest.logs.cut import Cut
from ingest.logs.files import SAMPLE_BYTES, Log
from ingest.logs.ordering import HELD_REPORTS
from ingest.logs.text import HEAD_BYTES, is_laid_out_json, is_utf8, read_head, read_text, split_lines
from ingest.recording import Input
from ingest.reports import Report, StaticReport
from ingest.tables.columns import Header, find_header
from ingest.tables.csv_blocks import CsvBlockReader, blocks
from ingest.tables.csv_rows import CsvDecoder, sample_rows
from ingest.tables.extras import need_extra
from ingest.tables.rows import RowDecoder
from ingest.tally import Tally


@dataclass(frozen=True)
class LogOptions:
    """How logs are to be read."""

    date_order: DateOrder | None = None  # for dates such as 01/02/2024
    start: float | None = None  # when a log that has no time of its own began
    cut: Cut | None = None  # the area and the span of time that are wanted
    held_reports: int = HELD_REPORTS  # in memory while they are put in order; more wait on disk


class Batch(NamedTuple):
    """The next reports of a log."""

    log: str
    reports: list[Report]
    as_heard: bool  # in the order of hearing, as a table's rows need not be; the cut has yet to be applied to these
    paused: bool = False  # the log is a live feed, and nothing may be held back for what is to come
    last: bool = False


def read_log(log: Log, tally: Tally, options: LogOptions, inputs: list[Input] | None = None) -> Iterator[Batch]:
    """The log's reports in batches. Its inputs are added to `inputs` as they are met, if that is given."""
    if log.parquet:
        return _parquet(log, log.parquet, tally, options)
    head, rest = read_text(_up_to_damage(log, tally))
    tally.turn_to(log.name)
    first = read_text(iter([log.sample]))[0] if log.sample else head
    if not is_laid_out_json(first) and (header := find_header(log.name, first[:HEAD_BYTES].splitlines())):
        return _csv(log, header, chain([head], rest), tally, options, inputs)
    return _lines(split_lines(head, rest), tally, options, inputs)


def _parquet(log: Log, stream: IO[bytes], tally: Tally, options: LogOptions) -> Iterator[Batch]:
    need_extra("parquet", log.name, "a Parquet file")
    from ingest.tables.parquet import ParquetTable

    table = ParquetTable(log.name, stream)
    part = f" from row group {log.span.start}" if log.span and log.span.start else ""
    tally.turn_to(log.name + part, "row")
    tally.heard_ais = True
    for reports in table.read(tally, options.date_order, options.cut, log.span):
        yield Batch(tally.log, reports, as_heard=False)


def _csv(
    log: Log, header: Header, text: Iterator[bytes], tally: Tally, options: LogOptions, inputs: list[Input] | None
) -> Iterator[Batch]:
    tally.heard_ais = True
    head, text = read_head(text, SAMPLE_BYTES)
    is_later_part = bool(log.span and log.span.start)
    if log.span and is_later_part:
        tally.turn_to(f"{log.name} from byte {log.span.start}")
    sample = sample_rows(header, (log.sample or head)[:SAMPLE_BYTES].splitlines())
    rows = RowDecoder(header, tally, sample, options.date_order, options.cut)
    del sample
    others = LineDecoder(tally, on_input=None if inputs is None else inputs.append)
    decoder = CsvDecoder(header, 0 if is_later_part else header.line + 1, rows, others, tally)
    reader = CsvBlockReader(header, decoder, rows.times, options.cut, tally)
    for block in chain(filter(None, [head[:HEAD_BYTES], head[HEAD_BYTES:]]), blocks(text) if options.cut else text):
        reports = reader.feed(block)
        _note_code_page([block], reports, tally)
        yield Batch(tally.log, reports, as_heard=False, paused=not block)
    unfinished = reader.unfinished
    _note_code_page([unfinished], reports := reader.finish(), tally)
    yield Batch(tally.log, reports, as_heard=False)


def _lines(
    batches: Iterator[list[bytes] | None], tally: Tally, options: LogOptions, inputs: list[Input] | None
) -> Iterator[Batch]:
    clock, head = LogClock(options.start), next(batches) or []
    decoder = LineDecoder(
        tally,
        lambda time, station: clock.window.append(ClockReading(time, station)),
        options.date_order or usual_date_order(line[:200].decode("latin-1") for line in head),
        on_input=None if inputs is None else inputs.append,
    )
    for lines in chain([head], batches):
        held, reports = len(clock.window), tally.reports
        for line in lines or ():
            clock.window += decoder.decode(line)
        # A few are damaged lines, and are timed by the rest.
        if 2 * len(decoder.ambiguous_times) > tally.reports - reports:
            raise IngestError(decoder.ambiguous_times[0])
        decoder.ambiguous_times.clear()
        _note_code_page(lines or [], clock.window[held:], tally)
        yield Batch(tally.log, clock.take(to_the_end=lines is None), as_heard=True, paused=lines is None)
    decoder.finish()
    tally.heard_ais |= decoder.messages > 0
    yield Batch(tally.log, clock.take(to_the_end=True), as_heard=True, last=True)
    _note_clock(clock, tally)


def _note_clock(clock: LogClock, tally: Tally) -> None:
    if clock.rollover.mended:
        shown, true = (iso_time(time)[:10] for time in clock.rollover.mended)
        tally.notice(
            f"{tally.log}: one of its clocks shows {shown} when another shows {true}, as after a GPS week rollover. "
            "The later date was taken"
        )
    if clock.stood_still:
        tally.notice(f"{tally.log}: its ships give no seconds to run a clock by, so all its reports have one time")


def _note_code_page(lines: Sequence[bytes], reports: Iterable[object], tally: Tally) -> None:
    """Say so if a name with letters beyond ASCII came from text that is not UTF-8."""
    for report in reports:
        if isinstance(report, StaticReport) and not f"{report.name}{report.destination}".isascii():
            if not is_utf8(b"\n".join(lines)):
                tally.notice(f"{tally.log}: it is not UTF-8, so names were read as Western European (cp1252)")
            return


def _up_to_damage(log: Log, tally: Tally) -> Iterator[bytes]:
    try:
        yield from log.chunks
    except DamageError as error:
        tally.damage.append(f"{error}. What came before the damage was read")

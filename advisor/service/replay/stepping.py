"""The input of `replay - --step`: log lines, inputs and ticks, each passed on as soon as its line is whole."""

import io
import json
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import structlog

from ingest.decoder import LineDecoder
from ingest.formats.json_reports import stated_time
from ingest.formats.times import DateOrder
from ingest.lines import LineSplitter
from ingest.recording import Input
from ingest.reports import Report
from ingest.tables.columns import find_header
from ingest.tables.csv_rows import CsvDecoder
from ingest.tables.rows import RowDecoder
from ingest.tally import Cause, Tally

NAME = "standard input"

log = structlog.get_logger()


class Tick(NamedTuple):
    """The word of the program that holds the clock: look and plan now."""

    time: float | None  # None if it states none that can be read. It is still answered, so that no one waits for ever
    line: str


def read_steps(
    stream: io.BufferedIOBase, tally: Tally, date_order: DateOrder | None
) -> Iterator[Report | Input | Tick]:
    """A table's header must be its first line that is not JSON."""
    told: list[Input] = []
    decoder, splitter = LineDecoder(tally, date_order=date_order, on_input=told.append), LineSplitter()
    decode: Callable[[bytes], Sequence[Report]] | None = None
    now = 0.0
    tally.turn_to(NAME)
    while True:
        chunk = stream.read1(65_536)
        for line in splitter.feed(chunk) if chunk else splitter.finish():
            if tick := _tick(line):
                tally.lines += 1
                now = tick.time or now
                if tick.time is None:
                    tally.reject(Cause.BAD_VALUE, 'a tick needs a "time", such as "2024-05-01T12:00:00Z"')
                yield tick
            elif line.lstrip().startswith(b"{") or not line.strip():
                yield from decoder.decode(line, now)
            else:
                if decode is None and (header := find_header(NAME, [line])):
                    decode = CsvDecoder(
                        header, header.line + 1, RowDecoder(header, tally, [], date_order, None), decoder, tally
                    ).decode
                decode = decode or (lambda line: decoder.decode(line, now))  # noqa: B023  (the time of the last tick)
                yield from decode(line)
            yield from told
            told.clear()
        if not chunk:
            return


def _tick(line: bytes) -> Tick | None:
    if b'"tick"' not in line:
        return None
    try:
        document = json.loads(line)
        is_tick = isinstance(document, dict) and document.get("type") == "tick"
        return Tick(stated_time(document), json.dumps(document)) if is_tick else None
    except (ValueError, RecursionError):
        return None

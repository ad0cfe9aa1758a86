"""What `decode` and `replay` share: the flags for logs, the progress bar and the closing summary."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Annotated, TypeVar, overload

import typer

from advisor.cli.output import tell
from ingest.errors import IngestError
from ingest.formats.times import AmbiguousTimeError, DateOrder, find_time
from ingest.logs.cut import Cut
from ingest.logs.log import LogOptions
from ingest.logs.reading import OnProgress, read_logs
from ingest.recording import Input
from ingest.reports import Report
from ingest.tally import Tally

LogsArgument = Annotated[
    list[str],
    typer.Argument(
        metavar="LOG",
        help="NMEA, JSON, CSV, Parquet or a workbook, plain or packed; a folder of them; or - for standard input.",
    ),
]
DateOrderFlag = Annotated[
    DateOrder | None,
    typer.Option("--date-order", case_sensitive=False, help="How to read a date such as 01/02/2024."),
]
StartFlag = Annotated[
    str | None,
    typer.Option("--start", metavar="TIME", help="When a log with no time of its own began: 2024-05-01T12:00Z."),
]

Item = TypeVar("Item")
Reader = Callable[[Sequence[str], Tally, LogOptions, OnProgress], Iterator[Item]]
_STAGES = {"reading": "Reading", "ordered": "Going through"}


def read_with_inputs(
    logs: Sequence[str], tally: Tally, options: LogOptions, on_progress: OnProgress
) -> Iterator[Report | Input]:
    """A reader for `open_logs` that also gives what the watch and the ships told the advisor."""
    return read_logs(logs, tally, options, on_progress, inputs=True)


@overload
def open_logs(
    logs: Sequence[str], date_order: DateOrder | None, start: str | None, *, bar: bool = True, cut: Cut | None = None
) -> AbstractContextManager[Iterator[Report]]: ...


@overload
def open_logs(
    logs: Sequence[str],
    date_order: DateOrder | None,
    start: str | None,
    read: Reader[Item],
    bar: bool = True,
    cut: Cut | None = None,
) -> AbstractContextManager[Iterator[Item]]: ...


def open_logs(
    logs: Sequence[str],
    date_order: DateOrder | None,
    start: str | None,
    read: Reader[object] = read_logs,
    bar: bool = True,
    cut: Cut | None = None,
) -> AbstractContextManager[Iterator[object]]:
    """Gives what `read` finds in the logs. On leaving it prints the summary, then raises IngestError for any damage."""
    return _reading(logs, LogOptions(date_order, start_time(start, date_order), cut), read, bar)


@contextmanager
def _reading(logs: Sequence[str], options: LogOptions, read: Reader[Item], bar: bool) -> Iterator[Iterator[Item]]:
    tally = Tally()
    with _progress_bar(bar) as on_progress:
        yield read(logs, tally, options, on_progress)
    outside = f"{tally.outside:,} outside the area or the time, " if tally.outside else ""
    tell(
        f"{_counted(tally.lines, 'line')} read, {_counted(tally.reports, 'report')} used, "
        f"{_counted(tally.skipped, 'line')} with no ship's report, {outside}"
        f"{tally.rejects.total():,} rejected{':' if tally.rejects else '.'}"
    )
    for line in tally.reject_lines():
        tell(f"  {line}")
    for notice in tally.notices:
        tell(f"note: {notice}")
    if tally.damage:
        raise IngestError("\n".join(tally.damage))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def start_time(text: str | None, date_order: DateOrder | None) -> float | None:
    try:
        time = None if text is None else find_time(text, date_order) or find_time(f"{text} 00:00", date_order)
    except AmbiguousTimeError as error:
        raise IngestError(f"--start: {error}") from None
    if text is not None and time is None:
        raise IngestError(f'--start: "{text}" is not a date and a time since 2000, such as 2024-05-01T12:00Z')
    return time


@contextmanager
def _progress_bar(wanted: bool) -> Iterator[OnProgress]:
    """A progress bar, on a terminal only. It stays below what is printed, and is gone at the end."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda stage, done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, soft_wrap=True, highlight=False)
    with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(_STAGES["reading"], total=None)
        yield lambda stage, done, total: bar.update(
            task, description=_STAGES[stage], completed=done, total=total or None
        )

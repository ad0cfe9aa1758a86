"""Reads logs, as people have them, into one stream of reports."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from operator import attrgetter
from typing import Literal, overload

from ingest.errors import DamageError, IngestError
from ingest.logs.cut import Cut
from ingest.logs.files import LogFile, LogPart, list_files, size_of
from ingest.logs.log import Batch, LogOptions, read_log
from ingest.logs.ordering import Sorter
from ingest.logs.wrong_clocks import WrongClocks
from ingest.recording import Input
from ingest.reports import Report
from ingest.tally import Cause, Tally

# Told the stage ("reading" in bytes, then "ordered" in reports), how much of it is done, and of how much (0: unknown).
OnProgress = Callable[[str, int, int], None]
Paths = Sequence[str | LogPart]

MAX_INPUTS = 100_000  # they are held in memory; a busy watch gives a few hundred in a day
_PROGRESS_EVERY = 500
_NOT_AIS = (Cause.UNRECOGNISED, Cause.TOO_LONG, Cause.BAD_JSON)


def _unwatched(stage: str, done: int, total: int) -> None:
    pass


@overload
def read_logs(
    paths: Paths, tally: Tally, options: LogOptions | None = None, on_progress: OnProgress = ...
) -> Iterator[Report]: ...


@overload
def read_logs(
    paths: Paths,
    tally: Tally,
    options: LogOptions | None = None,
    on_progress: OnProgress = ...,
    *,
    inputs: Literal[True],
) -> Iterator[Report | Input]: ...


def read_logs(
    paths: Paths,
    tally: Tally,
    options: LogOptions | None = None,
    on_progress: OnProgress = _unwatched,
    *,
    inputs: bool = False,
) -> Iterator[Report | Input]:
    """The reports in logs, each with a time and in order of it. Only after a live pipe has paused may time step back.

    A path is a file, a folder, "-", or a part that `split_log` gave. With `inputs`, what the watch and the ships told
    the advisor comes too, each after the reports of its time; a cut does not apply to it.
    A log with no time, or with no AIS in it, raises IngestError.
    """
    options = options or LogOptions()
    told: list[Input] = []
    files = list_files(paths)
    batches = _batches(files, tally, options, on_progress, told if inputs else None)
    return _in_order(_all_timed(batches, files, tally), told, options, tally, on_progress)


def decode_logs(
    paths: Paths, tally: Tally, options: LogOptions | None = None, on_progress: OnProgress = _unwatched
) -> Iterator[Report]:
    """The reports of one file as they stand, or of several merged in time. Any with no time come first, with a note."""
    files, options = list_files(paths), options or LogOptions()
    batches = _noting_untimed(_batches(files, tally, options, on_progress, None), tally)
    if len(files) > 1 or _holds_several(files[0]):
        ordered = _in_order(batches, [], options, tally, on_progress)
        return (report for report in ordered if not isinstance(report, Input))
    return (report for batch in batches for report in _within(options.cut, batch, batch.reports, tally))


def _holds_several(file: LogPart) -> bool:
    if not size_of(file.path):
        return False
    with closing(LogFile(file).logs()) as logs, suppress(DamageError):
        first = next(logs, None)
        return first is not None and first.name != file.path and next(logs, None) is not None
    return False


def _batches(
    files: list[LogPart], tally: Tally, options: LogOptions, on_progress: OnProgress, inputs: list[Input] | None
) -> Iterator[Batch]:
    sizes = [size_of(file.path) for file in files]
    done, total = 0, sum(sizes)
    for file, size in zip(map(LogFile, files), sizes, strict=True):
        try:
            for log in file.logs():
                found = tally.reports + tally.outside + tally.inputs
                for batch in read_log(log, tally, options, inputs):
                    on_progress("reading", done + min(file.bytes_read, size or file.bytes_read), total)
                    yield batch
                if tally.reports + tally.outside + tally.inputs == found and log.span is None:
                    tally.notice(f"{log.name}: no ship's report is in it")
        except DamageError as error:
            tally.damage.append(str(error))
        done += size
    if not (tally.reports or tally.heard_ais or tally.rejects.keys() - _NOT_AIS):
        raise IngestError("\n".join(tally.damage) or _no_ais(files, tally))


def _no_ais(files: list[LogPart], tally: Tally) -> str:
    name = LogFile(files[0]).name + (" and the others" if len(files) > 1 else "")
    if not tally.lines:
        return f"{name}: it is empty"
    cause, place = next(iter(tally.first_rejects.items()), (None, name))
    why = f" ({cause.words})" if cause else ""
    return f"{place}: no AIS found{why}. A log holds !AIVDM sentences, AIS as JSON, or a table with MMSI and position"


def _no_time(batch: Batch) -> str:
    if not batch.as_heard:
        return f'{batch.log}: the table has no time column. To replay it, title the one with the times "timestamp"'
    return (
        f"{batch.log}: it has no time: no time stamps, and no base station, RMC or ZDA. To replay it, say when it "
        "began, as in --start 2024-05-01T12:00Z: its clock is then run from the seconds in the ships' reports. "
        "Or record again with times: `tss-advisor run --record DIR`"
    )


def _all_timed(batches: Iterator[Batch], files: list[LogPart], tally: Tally) -> Iterator[Batch]:
    for batch in batches:
        if any(report.time is None for report in batch.reports):
            raise IngestError(_no_time(batch))
        yield batch
    if not (tally.reports or tally.outside) and all(file.is_whole for file in files):
        raise IngestError("\n".join([*tally.damage, *tally.notices, *tally.reject_lines()]))


def _noting_untimed(batches: Iterator[Batch], tally: Tally) -> Iterator[Batch]:
    for batch in batches:
        if batch.reports and batch.reports[0].time is None:
            tally.notice(_no_time(batch))
        yield batch


def _within(cut: Cut | None, batch: Batch, reports: list[Report], tally: Tally) -> list[Report]:
    """The reports that the cut keeps. A table's rows were cut as they were read."""
    if not (cut and batch.as_heard):
        return reports
    kept = [report for report in reports if not cut.excludes(report)]
    tally.reports -= len(reports) - len(kept)
    tally.outside += len(reports) - len(kept)
    return kept


def _in_order(
    batches: Iterator[Batch], inputs: list[Input], options: LogOptions, tally: Tally, on_progress: OnProgress
) -> Iterator[Report | Input]:
    """The reports in order of time, with the inputs that are added to `inputs` as the batches are read."""
    clocks, cut = WrongClocks(tally), options.cut
    with closing(Sorter(options.held_reports)) as sorter:
        for batch in batches:
            yield from _within(cut, batch, [report for report in batch.reports if report.time is None], tally)
            sorter.add(_within(cut, batch, clocks.mend(batch), tally))
            if len(inputs) > MAX_INPUTS:
                raise IngestError(f"{tally.place}: the logs hold over {MAX_INPUTS:,} inputs. Replay fewer at a time")
            if batch.paused:
                yield from _with_inputs(sorter.drain(), inputs)
        total = sorter.count
        for done, item in enumerate(_with_inputs(sorter.drain(), inputs)):
            if not done % _PROGRESS_EVERY:
                on_progress("ordered", done, total)
            yield item


def _with_inputs(reports: Iterable[Report], inputs: list[Input]) -> Iterable[Report | Input]:
    """The reports, with the inputs merged in by time and taken off their list."""
    time = attrgetter("time")
    told = sorted(inputs, key=time)
    inputs.clear()
    return heapq.merge(reports, told, key=time) if told else reports

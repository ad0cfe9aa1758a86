"""Logs, as people have them, to one stream of reports."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress

from ingest.errors import IngestError
from ingest.logs.files import DamageError, LogFile, list_files, size_of
from ingest.logs.log import Batch, LogOptions, read_log
from ingest.logs.ordering import Sorter
from ingest.logs.wrong_clocks import WrongClocks
from ingest.reports import Report
from ingest.tally import Cause, Tally

# Told the stage ("reading" in bytes, then "ordered" in reports), how much of it is done, and of how much (0: unknown).
OnProgress = Callable[[str, int, int], None]

_PROGRESS_EVERY = 500
_NOT_AIS = (Cause.UNRECOGNISED, Cause.TOO_LONG, Cause.BAD_JSON)


def _unwatched(stage: str, done: int, total: int) -> None:
    pass


def read_logs(
    paths: Sequence[str], tally: Tally, options: LogOptions | None = None, on_progress: OnProgress = _unwatched
) -> Iterator[Report]:
    """Every report has a time, and they come in order of it. Only after a live pipe has paused may time step back.

    A path is a file, a folder or "-". A log with no time, or with no AIS in it, raises IngestError.
    """
    batches = _batches(list_files(paths), tally, options or LogOptions(), on_progress)
    return _in_order(_all_timed(batches, tally), tally, on_progress)


def decode_logs(
    paths: Sequence[str], tally: Tally, options: LogOptions | None = None, on_progress: OnProgress = _unwatched
) -> Iterator[Report]:
    """One file as it stands, or several merged in time. Reports with no time come first, and the tally says so."""
    files = list_files(paths)
    batches = _noting_untimed(_batches(files, tally, options or LogOptions(), on_progress), tally)
    if len(files) > 1 or _holds_several(files[0]):
        return _in_order(batches, tally, on_progress)
    return (report for batch in batches for report in batch.reports)


def _holds_several(file: str) -> bool:
    if not size_of(file):
        return False
    with closing(LogFile(file).logs()) as logs, suppress(DamageError):
        first = next(logs, None)
        return first is not None and first.name != file and next(logs, None) is not None
    return False


def _batches(files: list[str], tally: Tally, options: LogOptions, on_progress: OnProgress) -> Iterator[Batch]:
    sizes = [size_of(file) for file in files]
    done, total = 0, sum(sizes)
    for file, size in zip(map(LogFile, files), sizes, strict=True):
        try:
            for log in file.logs():
                reports = tally.reports
                for batch in read_log(log, tally, options):
                    on_progress("reading", done + file.bytes_read, total)
                    yield batch
                if tally.reports == reports:
                    tally.notice(f"{log.name}: no ship's report is in it")
        except DamageError as error:
            tally.damage.append(str(error))
        done += size
    if not (tally.reports or tally.heard_ais or tally.rejects.keys() - _NOT_AIS):
        raise IngestError("\n".join(tally.damage) or _no_ais(files, tally))


def _no_ais(files: list[str], tally: Tally) -> str:
    name = LogFile(files[0]).name + (" and the others" if len(files) > 1 else "")
    if not tally.lines:
        return f"{name}: it is empty"
    cause, place = next(iter(tally.first_rejects.items()), (None, name))
    why = f" ({cause.words})" if cause else ""
    return f"{place}: no AIS found{why}. A log holds !AIVDM sentences, AIS as JSON, or CSV with MMSI and position"


def _no_time(batch: Batch) -> str:
    if not batch.as_heard:
        return f'{batch.log}: the table has no time column. To replay it, title the one with the times "timestamp"'
    return (
        f"{batch.log}: it has no time: no time stamps, and no base station, RMC or ZDA. To replay it, say when it "
        "began, as in --start 2024-05-01T12:00Z: its clock is then run from the seconds in the ships' reports. "
        "Or record again with times: `tss-advisor run --record DIR`"
    )


def _all_timed(batches: Iterator[Batch], tally: Tally) -> Iterator[Batch]:
    for batch in batches:
        if any(report.time is None for report in batch.reports):
            raise IngestError(_no_time(batch))
        yield batch
    if not tally.reports:
        raise IngestError("\n".join([*tally.notices, *tally.reject_lines()]))


def _noting_untimed(batches: Iterator[Batch], tally: Tally) -> Iterator[Batch]:
    for batch in batches:
        if batch.reports and batch.reports[0].time is None:
            tally.notice(_no_time(batch))
        yield batch


def _in_order(batches: Iterator[Batch], tally: Tally, on_progress: OnProgress) -> Iterator[Report]:
    clocks = WrongClocks(tally)
    with closing(Sorter()) as sorter:
        for batch in batches:
            yield from (report for report in batch.reports if report.time is None)
            sorter.add(clocks.mend(batch))
            if batch.paused:
                yield from sorter.drain()
        total = sorter.count
        for done, report in enumerate(sorter.drain()):
            if not done % _PROGRESS_EVERY:
                on_progress("ordered", done, total)
            yield report

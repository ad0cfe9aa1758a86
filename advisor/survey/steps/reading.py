"""The first step of a survey: each part of each log is read once, cut to the area, and put in the store."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import BaseModel

from advisor.survey.store import HOUR_S, write_reports
from advisor.survey.workspace import Workspace, key_of
from ingest.errors import IngestError
from ingest.logs.files import LogFile, LogPart
from ingest.logs.log import LogOptions, read_log
from ingest.logs.parts import split_log
from ingest.logs.reading import read_logs
from ingest.recording import Input
from ingest.reports import Report
from ingest.tally import Tally

HELD_REPORTS = 250_000  # about 75 MB. A part that is put in order in memory is read a fifth sooner


class PartSummary(BaseModel):
    """What one part of a log held."""

    hours: dict[int, int] = {}  # how many reports of the area it has in each that has any, by its start
    span: tuple[float, float] | None = None  # the times of the first of them and the last
    inputs: list[Input] = []  # what the watch and the ships told the advisor, if it is a recording
    lines: int = 0
    reports: int = 0
    rejected: int = 0
    notes: list[str] = []
    problems: list[str] = []  # why some or all of it could not be read


@dataclass(frozen=True)
class ReadJob:
    """One part of a log to read."""

    workspace: Workspace
    part: LogPart
    options: LogOptions
    key: str

    def done_before(self) -> PartSummary | None:
        summary = self.workspace.load(self.key, PartSummary)
        return None if summary and summary.hours and not self.workspace.table(self.key).exists() else summary

    def run(self) -> PartSummary:
        """A part that cannot be read at all is not saved as done, since the cause may be put right."""
        summary, tally = PartSummary(), Tally()
        try:
            items = read_logs([self.part], tally, replace(self.options, held_reports=HELD_REPORTS), inputs=True)
            write_reports(self.workspace.table(self.key), _noted(items, summary))
        except IngestError as error:
            if tally.reports or not tally.inputs:
                return failed(self.part.path, str(error))
            summary.inputs = self._inputs_alone()
        summary.lines, summary.reports, summary.rejected = tally.lines, tally.reports, tally.rejects.total()
        summary.notes, summary.problems = [*tally.reject_lines(), *tally.notices], tally.damage
        self.workspace.save(self.key, summary)
        return summary

    def _inputs_alone(self) -> list[Input]:
        """Read a file that has the watch's commands and no AIS, which `read_logs` refuses by itself."""
        inputs: list[Input] = []
        for log in LogFile(self.part).logs():
            deque(read_log(log, Tally(), self.options, inputs), maxlen=0)
        return inputs


def read_jobs(workspace: Workspace, log: Path, options: LogOptions) -> list[ReadJob]:
    """A log is known by its path, size and time of change. Raises IngestError if it cannot be opened."""
    parts, status = split_log(str(log)), log.stat()
    return [
        ReadJob(workspace, part, options, key_of("reports", part, status.st_size, status.st_mtime_ns, options))
        for part in parts
    ]


def failed(path: str, cause: str) -> PartSummary:
    cause = "; ".join(cause.splitlines())
    return PartSummary(problems=[cause if path in cause else f"{path}: {cause}"])


def _noted(items: Iterable[Report | Input], summary: PartSummary) -> Iterator[Report]:
    """The reports, with their times and the inputs among them noted in the summary."""
    first = time = hour_ends = 0.0
    hour, hours = 0, summary.hours
    for item in items:
        if isinstance(item, Input):
            summary.inputs.append(item)
            continue
        time = item.time or time
        if time >= hour_ends:
            hour = int(time // HOUR_S * HOUR_S)
            first, hour_ends, hours[hour] = first or time, hour + HOUR_S, 0
        hours[hour] += 1
        yield item
    summary.span = (first, time) if summary.hours else None

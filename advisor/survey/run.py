"""A survey from start to finish: read the logs, run the cuts, measure the encounters, and write the results."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pyarrow as pa

from advisor.chart.model import Chart
from advisor.export.review.episode import Episode
from advisor.files.errors import InputError
from advisor.messages.published import utc
from advisor.risk.conflict import Ending
from advisor.service.config.settings import Settings
from advisor.survey import cut_times
from advisor.survey.cluster import Cluster, Job, Result
from advisor.survey.cuts import Cuts, joined
from advisor.survey.findings import Findings
from advisor.survey.logs import find_logs
from advisor.survey.report.document import document
from advisor.survey.setup import Setup
from advisor.survey.steps.detection import CutSummary
from advisor.survey.steps.episodes import episodes_of
from advisor.survey.steps.measuring import MeasureJob
from advisor.survey.steps.reading import PartSummary, ReadJob, failed, read_jobs
from advisor.survey.store import Store
from advisor.survey.table import Table, rows_in, write_csv, write_parquet
from advisor.survey.workspace import Workspace, replacing
from ingest.errors import IngestError
from ingest.logs.cut import Cut
from ingest.logs.log import LogOptions
from ingest.reports import PositionReport
from ingest.target import Box
from ingest.track import DROPPED_AT_REST_S, MAKING_WAY_KN

RESULTS = ("encounters.csv", "encounters.parquet", "report.html")
CLOSEST_SHOWN = 12
SPEEDS = ("speed_a_kn", "speed_b_kn")
KILLED = "it ended every worker that tried it, perhaps for want of memory"

# Told a step, how many of its jobs are finished, how many there are, and how many had been done before.
OnProgress = Callable[[str, int, int, int], None]


@dataclass(frozen=True)
class Request:
    """What the user has asked for."""

    logs: Sequence[str]
    out: Path
    settings: Settings
    chart_on: Callable[[date | None], Chart]  # as it is in force on a day, or today
    options: LogOptions
    cut_s: int | None = None  # by default, the time is shared evenly among the workers
    workers: int | None = None  # by default, one for each core
    scheduler: str | None = None


class Survey:
    """One run of `survey`: it reads the logs, finds their encounters, and writes the results. `tell` prints news."""

    def __init__(self, request: Request, on_progress: OnProgress, tell: Callable[[str], None]) -> None:
        self._request, self._on_progress = request, on_progress
        self._logs = find_logs(request.logs, [request.out / name for name in RESULTS])
        self._workspace = Workspace.under(request.out)
        self._cluster = Cluster(self._workspace, request.workers, request.scheduler, tell)
        self._findings = Findings(files=len(self._logs))
        self._keys: set[str] = set()  # of the files in the workspace that this survey uses

    def run(self) -> Findings:
        """Logs that cannot be read are named in the findings. If none can be, it raises InputError."""
        findings, chart = self._findings, self._request.chart_on(None)
        with self._cluster:
            parts = self._read(box := self._box_round(chart))
            if chart.depends_on_day and findings.span:
                chart = self._chart_for(*findings.span)
                parts = parts if self._box_round(chart) == box else self._read(self._box_round(chart))
            store = Store.of(self._workspace, {key: part.hours for key, part in parts.items()})
            findings.hours = list(store.keys)
            setup = Setup.of(self._request.settings, chart, self._workspace, None if chart.parts else _origin(store))
            if findings.span:
                inputs = sorted((each for part in parts.values() for each in part.inputs), key=lambda each: each.time)
                cuts = Cuts(setup, store, inputs, self._cut_starts(parts.values(), findings.span))
                self._measure(cuts, self._detect(cuts))
        self._write(chart)
        self._workspace.keep_only(self._keys)
        return findings

    def _box_round(self, chart: Chart) -> Box | None:
        return self._request.settings.core(chart).detector.area.box

    def _chart_for(self, first: float, last: float) -> Chart:
        """The chart as it stood on the logs' first day, as `replay` has it."""
        chart = self._request.chart_on(utc(first).date())
        if chart.next_change and chart.next_change <= utc(last).date():
            note = f"the chart changes on {chart.next_change}, and that of the first day was used throughout"
            self._findings.notes.append(f"{note}. Survey the days from then on by themselves")
        return chart

    def _read(self, box: Box | None) -> dict[str, PartSummary]:
        """Each part that could be read, by key and in order."""
        options, jobs, unopened = replace(self._request.options, cut=Cut(box) if box else None), list[ReadJob](), []
        for log in self._logs:
            try:
                jobs += read_jobs(self._workspace, log, options)
            except (IngestError, OSError) as error:
                unopened.append(failed(str(log), str(error)))
        results = zip(jobs, self._results("Reading logs", jobs, len(jobs)), strict=True)
        parts = {job.key: part or failed(job.part.path, KILLED) for job, part in results}
        findings, every = self._findings, [*unopened, *parts.values()]
        findings.problems = list(dict.fromkeys(problem for part in every for problem in part.problems))
        if not any(part.lines for part in every):
            raise InputError("\n".join(findings.problems) or "there is no log to read")
        findings.notes += [
            note for note in dict.fromkeys(n for part in every for n in part.notes) if note not in findings.notes
        ]
        findings.lines, findings.reports, findings.rejected = (
            sum(getattr(part, count) for part in every) for count in ("lines", "reports", "rejected")
        )
        times = [time for part in every for time in part.span or ()]
        findings.span = (min(times), max(times)) if times else None
        self._keys.update(parts)
        return parts

    def _cut_starts(self, parts: Iterable[PartSummary], span: cut_times.Span) -> list[int]:
        reports_by_hour = Counter[int]()
        for part in parts:
            reports_by_hour.update(part.hours)
        if self._request.cut_s:
            return cut_times.by_the_clock(reports_by_hour, span, self._request.cut_s)
        self._keys.add(cut_times.KEY)
        return cut_times.evenly_or_as_before(self._workspace, reports_by_hour, span, self._cluster.size)

    def _detect(self, cuts: Cuts) -> list[CutSummary]:
        summaries, step = [CutSummary()] * len(cuts.starts), "Finding encounters"
        numbers = list(range(len(summaries)))
        while numbers:
            for number, summary in zip(numbers, self._results(step, map(cuts.job, numbers), len(numbers)), strict=True):
                if summary is None:
                    raise InputError(f"the cut from {utc(cuts.starts[number]):%Y-%m-%d %H:%M}: {KILLED}")
                summaries[number] = summary
                self._keys.add(cuts.job(number).key)
            numbers, step = [k for k in cuts.in_dispute(summaries) if cuts.warm_up_longer(k)], "Settling overlaps"
        findings = self._findings
        for number in cuts.in_dispute(summaries):
            findings.notes.append(
                f"at {utc(cuts.starts[number]):%Y-%m-%d %H:%M} something had stood for over a day, "
                "so an encounter or an alert just after then may differ from a replay's"
            )
        for summary in summaries:
            findings.alerts += summary.alerts
            for hour, minutes in summary.ship_minutes.items():
                findings.ship_minutes[hour] = Counter(findings.ship_minutes.get(hour)) + Counter(minutes)
        self._keys.update(cuts.particulars_keys)
        return summaries

    def _measure(self, cuts: Cuts, summaries: list[CutSummary]) -> None:
        jobs = []
        for number, (summary, records) in enumerate(zip(summaries, joined(summaries), strict=True)):
            until = max([summary.followed_until, *(record.followed_until for record in records)])
            store = cuts.store.during(cuts.starts[number] - DROPPED_AT_REST_S, until)
            jobs.append(MeasureJob(cuts.setup, store, cuts.job(number).key, records))
        tables = self._results("Measuring passes", jobs, len(jobs))
        if any(table is None for table in tables):
            raise InputError(f"measuring a cut: {KILLED}. Try a smaller --cut-minutes")
        self._keys.update(job.key for job in jobs)
        self._findings.encounters = pa.concat_tables(tables)
        self._findings.closest = _closest(jobs, tables)

    def _results(self, step: str, jobs: Iterable[Job[Result]], count: int) -> list[Result | None]:
        """Run some jobs, and give their results in the order of the jobs."""
        results, before = list[Result | None]([None] * count), 0
        self._on_progress(step, 0, count, 0)
        for done, (number, result, done_before) in enumerate(self._cluster.results(jobs), 1):
            results[number], before = result, before + done_before
            self._on_progress(step, done, count, before)
        return results

    def _write(self, chart: Chart) -> None:
        as_csv, as_parquet, report = (self._request.out / name for name in RESULTS)
        write_csv(self._findings.encounters, as_csv)
        write_parquet(self._findings.encounters, as_parquet)
        with replacing(report) as unfinished:
            unfinished.write_text(document(self._findings, chart), encoding="utf-8", errors="replace")


def _origin(store: Store) -> tuple[float, float] | None:
    """The first place that the detector is asked about: that of the lowest MMSI in the first second."""
    first: dict[int, tuple[float, float]] = {}
    second = math.inf
    for report in store.reports(0, math.inf):
        if (report.time or 0.0) > second:
            break
        if isinstance(report, PositionReport) and report.lat is not None and report.lon is not None:
            first[report.mmsi], second = (report.lat, report.lon), min(second, math.ceil(report.time or 0.0))
    return first[min(first)] if first else None


def _closest(jobs: Sequence[MeasureJob], tables: Sequence[Table]) -> list[Episode]:
    """The episodes of the closest passes, of ships that both made way, were not in company, and were seen to pass."""
    passes = (
        (row["real_cpa_m"], row["id"], number)
        for number, table in enumerate(tables)
        for row in rows_in(table, "real_cpa_m", "id", "seen_past", "reason", *SPEEDS)
        if row["seen_past"]
        and row["reason"] != Ending.IN_COMPANY
        and min(row[name] or 0 for name in SPEEDS) >= MAKING_WAY_KN
    )
    closest, core = heapq.nsmallest(CLOSEST_SHOWN, passes), jobs[0].setup.core()
    episodes: dict[str, Episode | None] = dict.fromkeys(name for _, name, _ in closest)
    for number in {number for *_, number in closest}:
        records = [record for record in jobs[number].records() if record.first.id in episodes]
        episodes |= {record.first.id: episode for record, episode in episodes_of(records, jobs[number].store, core)}
    return [episode for episode in episodes.values() if episode]

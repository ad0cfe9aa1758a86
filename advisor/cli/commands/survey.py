"""`tss-advisor survey`: the encounters in days or months of logs."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TaskID

from advisor.chart.model import Chart
from advisor.chart.reading import read_chart
from advisor.cli import watch
from advisor.cli.logs import DateOrderFlag, StartFlag, start_time
from advisor.cli.output import tell
from advisor.files.errors import InputError, import_extra
from ingest.logs.log import LogOptions

LONGEST_CUT_MIN = 7 * 24 * 60
MOST_JOBS = 1024
MOST_NOTES = 20
TOLD_EVERY_S = 30.0  # progress, where there is no terminal for a bar
INTERRUPTED = 130  # the shell's status for Ctrl-C


def survey(
    logs: Annotated[
        list[str],
        typer.Argument(metavar="LOG", help="Files in any format that `replay` reads, folders of them, or globs."),
    ],
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="For encounters.csv, encounters.parquet and report.html.")
    ],
    chart: watch.ChartFlag = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", metavar="N", help="At most N workers. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Your own dask cluster, as tcp://host:8786."),
    ] = None,
    cut_minutes: Annotated[
        int | None,
        typer.Option(
            "--cut-minutes",
            metavar="N",
            help="The span of time that one worker takes at once. Default: an even share, of about 12 hours at most.",
        ),
    ] = None,
    bbox: watch.BboxFlag = None,
    safety_depth: watch.SafetyDepthFlag = None,
    feed_timeout: watch.FeedTimeoutFlag = None,
    date_order: DateOrderFlag = None,
    start: StartFlag = None,
    config: watch.ConfigFlag = None,
    no_advice: watch.IgnoredNoAdviceFlag = False,
) -> None:
    """Find every encounter in days or months of logs, in parallel, and write a table and a report.

    Example: tss-advisor survey "archive/*.zip" --chart bornholmsgat --out results
    """
    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"--jobs: it should be from 1 to {MOST_JOBS:,}")
    if cut_minutes is not None and not 1 <= cut_minutes <= LONGEST_CUT_MIN:
        raise InputError(f"--cut-minutes: it should be from 1 to {LONGEST_CUT_MIN:,}")
    for module in ("pyarrow", "distributed"):
        import_extra(module, "survey", "A survey")
    from advisor.survey.run import RESULTS, Request, Survey

    options = LogOptions(date_order, start_time(start, date_order))
    settings, today = watch.prepare(
        config, chart=chart, bbox=bbox, safety_depth=safety_depth, feed_timeout=feed_timeout, no_advice=True
    )

    def chart_on(day: date | None) -> Chart:
        if day is None:
            return today
        watch.log_doubts(then := read_chart(settings.chart, settings.bbox, settings.safety_depth_m, day))
        return then

    request = Request(logs, out, settings, chart_on, options, cut_minutes and 60 * cut_minutes, jobs, scheduler)
    try:
        with _progress() as on_progress:
            found = Survey(request, on_progress, tell).run()
    except KeyboardInterrupt:
        tell("Interrupted. Run the same command again to do the rest.")
        raise typer.Exit(INTERRUPTED) from None
    tell(f"Lines read: {found.lines:,}. Rejected: {found.rejected:,}. Reports in or near the area: {found.reports:,}.")
    for note in found.notes[:MOST_NOTES]:
        tell(f"note: {note}")
    tell(
        f"Encounters: {len(found.encounters):,}, in {found.ship_hours:,.0f} ship-hours. In {out}: {', '.join(RESULTS)}"
    )
    if found.problems:
        raise InputError("\n".join([*found.problems, "the results leave out what could not be read"]))


@contextmanager
def _progress() -> Iterator[Callable[[str, int, int, int], None]]:
    """A bar for each step on a terminal. Elsewhere a line now and then, and one as each step ends."""
    on_terminal, tasks, told = sys.stderr.isatty(), dict[str, TaskID](), time.monotonic()
    columns = *Progress.get_default_columns(), MofNCompleteColumn()

    def show(step: str, done: int, total: int, done_before: int) -> None:
        nonlocal told
        before = f", {done_before:,} done before" if done_before else ""
        if on_terminal:
            tasks[step] = tasks[step] if step in tasks else bars.add_task(step)
            bars.update(tasks[step], description=step + before, completed=done, total=total)
        elif done == total or time.monotonic() - told >= TOLD_EVERY_S:
            tell(f"{step}: {done:,} of {total:,}{before}")
            told = time.monotonic()

    bars = Progress(*columns, console=Console(stderr=True))
    if not on_terminal:
        yield show
        return
    with bars:
        yield show

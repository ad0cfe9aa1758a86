"""`tss-advisor replay`: the advisor on a log, or stepped by another program."""

import sys
from collections.abc import Iterator, Sequence
from io import BufferedIOBase
from pathlib import Path
from typing import Annotated, cast

import typer

from advisor.cli import watch
from advisor.cli.logs import DateOrderFlag, LogsArgument, StartFlag, open_logs, read_with_inputs
from advisor.cli.output import JsonFlag, tell
from advisor.cli.printing import MessagePrinter
from advisor.export.review import Review
from advisor.export.review.said import read_transcript
from advisor.files.errors import InputError
from advisor.service.replay.replayer import Replayer
from advisor.service.replay.stepping import Tick, read_steps
from ingest.logs.log import LogOptions
from ingest.logs.reading import OnProgress
from ingest.recording import Input
from ingest.reports import Report
from ingest.tally import Tally


def replay(
    logs: LogsArgument,
    chart: watch.ChartFlag = None,
    speed: Annotated[
        float | None,
        typer.Option("--speed", metavar="N", help="N times real time, with the chart page. Default: flat out."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option("--report", metavar="FILE.html", help="Write a review of the log, in one file.")
    ] = None,
    step: Annotated[
        bool, typer.Option("--step", help="With - as the log: another program holds the clock, and sends ticks.")
    ] = False,
    no_advice: watch.NoAdviceFlag = False,
    bbox: watch.BboxFlag = None,
    safety_depth: watch.SafetyDepthFlag = None,
    area: watch.AreaFlag = None,
    broker: watch.BrokerFlag = None,
    http: watch.HttpFlag = None,
    feed_timeout: watch.FeedTimeoutFlag = None,
    date_order: DateOrderFlag = None,
    start: StartFlag = None,
    config: watch.ConfigFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Run the advisor over logs, on their own clock, and print every encounter, advisory and alert.

    Example: tss-advisor replay traffic.nmea.gz --chart gdansk --report review.html
    """
    if speed is not None and not speed > 0:
        raise InputError("--speed: it should be greater than 0")
    if step and (logs != ["-"] or speed or start):
        raise InputError(
            "--step: it reads standard input by its ticks, so give - as the only log, and no --speed or --start"
        )
    if report:
        _check_report(report, logs)
    settings, waters = watch.prepare(
        config,
        chart=chart,
        bbox=bbox,
        safety_depth=safety_depth,
        area=area,
        broker=broker,
        http=http,
        feed_timeout=feed_timeout,
        no_advice=no_advice,
    )
    with open_logs(logs, date_order, start, _read_steps if step else read_with_inputs, bar=not step) as items:
        waters, items = watch.on_the_day_of(items, settings, waters)
        core = settings.core(waters)
        review = Review(core) if report else None
        replayer = Replayer(settings, core, MessagePrinter(as_json or step).show, speed, review)
        if step:
            replayer.step_by(items, lambda tick: print(tick.line, flush=True))
        else:
            replayer.play(item for item in items if not isinstance(item, Tick))
        if review and report:
            review.write(report, read_transcript(logs))
            tell(f"The review is in {report}")


def _read_steps(
    logs: Sequence[str], tally: Tally, options: LogOptions, on_progress: OnProgress
) -> Iterator[Report | Input | Tick]:
    return read_steps(cast(BufferedIOBase, sys.stdin.buffer), tally, options.date_order)


def _check_report(path: Path, logs: list[str]) -> None:
    """Refuse a report that could not be written, before a replay that may be long."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"--report: {path} should be a file in a folder that exists")
    if path.resolve() in (Path(log).resolve() for log in logs):
        raise InputError(f"--report: {path} is a log, and would be overwritten")

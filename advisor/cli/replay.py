"""`tss-advisor replay`."""

from pathlib import Path
from typing import Annotated

import typer

from advisor.cli import watch
from advisor.cli.bulletins import Bulletins
from advisor.cli.logs import DateOrderFlag, LogsArgument, StartFlag, open_logs
from advisor.cli.output import JsonFlag, tell
from advisor.export.review import Review
from advisor.files.errors import InputError
from advisor.service.replayer import Replayer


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
    )
    core = settings.core(waters)
    review = Review(core) if report else None
    replayer = Replayer(settings, core, Bulletins(as_json).show, speed, review)
    with open_logs(logs, date_order, start) as reports:
        replayer.play(reports)
        if review and report:
            review.write(report)
            tell(f"The review is in {report}")


def _check_report(path: Path, logs: list[str]) -> None:
    """Before the replay, which may be long."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"--report: {path} should be a file in a folder that exists")
    if path.resolve() in (Path(log).resolve() for log in logs):
        raise InputError(f"--report: {path} is a log, and would be overwritten")

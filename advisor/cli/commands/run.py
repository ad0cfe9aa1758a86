"""`tss-advisor run`: the live daemon."""

import asyncio
from pathlib import Path
from typing import Annotated

import structlog
import typer

from advisor.chart.model import Chart
from advisor.cli import watch
from advisor.cli.output import JsonFlag
from advisor.cli.printing import printing_in_background
from advisor.files.errors import InputError
from advisor.service.config.settings import Settings
from advisor.service.daemon import Daemon
from advisor.service.tasks import run_stoppable

SourceFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--source",
        metavar="URL",
        help="tcp://host:port, udp://host:port, serial:///dev/ttyUSB0?baud=38400, mqtt://host:port/topic, "
        "gpsd://host, aisstream:// or - for standard input. Give it once for each feed.",
    ),
]

log = structlog.get_logger()


def run(
    more_sources: Annotated[
        list[str] | None, typer.Argument(metavar="URL", help="More sources, as after --source.")
    ] = None,
    source: SourceFlag = None,
    chart: watch.ChartFlag = None,
    bbox: watch.BboxFlag = None,
    safety_depth: watch.SafetyDepthFlag = None,
    area: watch.AreaFlag = None,
    broker: watch.BrokerFlag = None,
    embedded_broker: watch.EmbeddedBrokerFlag = None,
    http: watch.HttpFlag = None,
    feed_timeout: watch.FeedTimeoutFlag = None,
    record: watch.RecordFlag = None,
    state: Annotated[
        Path | None,
        typer.Option(
            "--state", metavar="DIR", help="Keep here what must outlive a restart. Default: the user's state folder."
        ),
    ] = None,
    logins: Annotated[
        Path | None, typer.Option("--logins", metavar="FILE", help="Who may command from the page: see `login`.")
    ] = None,
    no_advice: watch.NoAdviceFlag = False,
    config: watch.ConfigFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Watch live AIS and publish advice on MQTT, until stopped.

    Example: tss-advisor run --source udp://127.0.0.1:10110 --chart gdansk
    """
    settings, waters = watch.prepare(
        config,
        source=[*(source or ()), *(more_sources or ())],  # --source URL URL is taken as well
        chart=chart,
        bbox=bbox,
        safety_depth=safety_depth,
        area=area,
        broker=broker,
        embedded_broker=embedded_broker,
        http=http,
        feed_timeout=feed_timeout,
        record=record,
        state=state,
        logins=logins,
        no_advice=no_advice,
    )
    if waters.depends_on_day:
        watch.log_doubts(waters)
    if not settings.source:
        raise InputError("no source of AIS is named: give --source, such as tcp://host:port or udp://127.0.0.1:10110")
    run_stoppable(lambda stop: _run(settings, waters, as_json, stop))


async def _run(settings: Settings, chart: Chart, as_json: bool, stop: asyncio.Event) -> None:
    with printing_in_background(as_json, lambda: log.warning("standard output is closed; the advice goes on")) as out:
        daemon = Daemon(settings, chart, out.put)
        daemon.metrics.shed["printed_messages"] = lambda: out.shed
        await daemon.run(stop.wait)

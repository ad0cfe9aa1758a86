"""What `run`, `replay` and `demo` share: their flags, and the way from those to settings and a chart."""

from pathlib import Path
from typing import Annotated

import structlog
import typer

from advisor.chart.model import Chart
from advisor.chart.reading import read_chart
from advisor.files.errors import InputError
from advisor.sea.compiled import cache_trouble
from advisor.service.configuration import gather_settings
from advisor.service.logs import start_logging
from advisor.service.settings import Settings

ChartFlag = Annotated[
    list[str] | None,
    typer.Option("--chart", metavar="CHART", help="A file, or gdansk or bornholmsgat. Several combine."),
]
BboxFlag = Annotated[str | None, typer.Option("--bbox", metavar="W,S,E,N", help="Cut the chart to this box.")]
SafetyDepthFlag = Annotated[
    str | None,
    typer.Option(
        "--safety-depth", metavar="METRES", help="In an S-57 cell, shallower water is an obstacle. Default: 10."
    ),
]
AreaFlag = Annotated[
    str | None, typer.Option("--area", metavar="NAME", help="The topics are tss/NAME/... Default: the chart's name.")
]
BrokerFlag = Annotated[
    str | None, typer.Option("--broker", metavar="URL", help="Publish to mqtt://host:port or mqtts://user@host:port.")
]
EmbeddedBrokerFlag = Annotated[
    str | None,
    typer.Option("--embedded-broker", metavar="HOST:PORT", help="Used without --broker. Default: 127.0.0.1:1883."),
]
HttpFlag = Annotated[
    str | None,
    typer.Option("--http", metavar="HOST:PORT|off", help="The page, /healthz and /metrics. Default: 127.0.0.1:8080."),
]
FeedTimeoutFlag = Annotated[
    str | None,
    typer.Option("--feed-timeout", metavar="S", help="A feed that is silent this long is lost. Default: 120."),
]
RecordFlag = Annotated[
    Path | None, typer.Option("--record", metavar="DIR", help="Keep the feed and every message, for `replay`.")
]
ConfigFlag = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="Settings, as in config/advisor.toml. Flags beat it.")
]

log = structlog.get_logger()


def prepare(config: Path | None, **flags: object) -> tuple[Settings, Chart]:
    settings = gather_settings(config, **flags)
    start_logging(settings.log_level)
    if trouble := cache_trouble():
        log.warning("no lasting cache for compiled code", cause=trouble)
    if not settings.chart:
        raise InputError("no chart is named: give --chart with a file, or with gdansk or bornholmsgat")
    chart = read_chart(settings.chart, settings.bbox, settings.safety_depth_m)
    for doubt in chart.doubts:
        log.warning("doubt about the chart", doubt=doubt)
    return settings, chart

"""What `run`, `replay` and `demo` share: their flags, and the way from those to settings and a chart."""

from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import Annotated, Protocol, TypeVar

import structlog
import typer

from advisor.chart.model import Chart
from advisor.sea.compiled import cache_trouble
from advisor.service.config.configuration import gather_settings
from advisor.service.config.settings import Settings
from advisor.service.logs import start_logging

ChartFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--chart", metavar="CHART", help="A file, or gdansk or bornholmsgat. Several combine. Default: open water."
    ),
]
BboxFlag = Annotated[
    str | None, typer.Option("--bbox", metavar="W,S,E,N", help="Cut the chart to this box, or with no chart watch it.")
]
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

NoAdviceFlag = Annotated[
    bool, typer.Option("--no-advice", help="Encounters and alerts only. The planner is not loaded.")
]
IgnoredNoAdviceFlag = Annotated[bool, typer.Option("--no-advice", hidden=True)]  # so that one set of flags serves all


class _HasTime(Protocol):
    @property
    def time(self) -> float | None: ...


Timed = TypeVar("Timed", bound=_HasTime)

log = structlog.get_logger()


def prepare(config: Path | None, **flags: object) -> tuple[Settings, Chart]:
    """Gather the settings, start the log, and read today's chart."""
    settings = gather_settings(config, **flags)
    start_logging(settings.log_level)
    if trouble := cache_trouble():
        log.warning("no lasting cache for compiled code", cause=trouble)
    chart = settings.read_chart()
    if not settings.chart:
        log.info("no chart is named, so this is open water", watched=settings.bbox or "everywhere")
    if not chart.depends_on_day:
        log_doubts(chart)
    return settings, chart


def on_the_day_of(items: Iterator[Timed], settings: Settings, chart: Chart) -> tuple[Chart, Iterator[Timed]]:
    """The chart as it was in force when a log begins, and the whole of the log."""
    if not chart.depends_on_day:
        return chart, items
    head = []
    for item in items:
        head.append(item)
        if item.time:
            day = datetime.fromtimestamp(item.time, UTC).date()
            chart = settings.read_chart(day)
            break
    log_doubts(chart)
    return chart, chain(head, items)


def log_doubts(chart: Chart) -> None:
    """Warn of what was left out of a chart, or looks wrong in it."""
    for doubt in chart.doubts:
        log.warning("doubt about the chart", doubt=doubt)

"""The live advisor: feeds in, the core ticked on the system's clock, plans made in the worker."""

import asyncio
import gc
import socket
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack

import structlog

from advisor.chart.model import Chart
from advisor.messages.published import FeedStatus
from advisor.service.broker import advisor_address, embedded_broker
from advisor.service.clock import STEP_S, Clock
from advisor.service.listening import listen
from advisor.service.metrics import Metrics
from advisor.service.recorder import Recorder
from advisor.service.settings import Settings
from advisor.service.station import STARTING, STOPPED, Said, Station
from advisor.service.tasks import until_one_ends
from advisor.service.web import http_listener, serving_http
from ingest.backlog import Backlog
from ingest.feeds.feed import Feed
from ingest.feeds.sources import parse_sources
from ingest.mqtt_address import MqttAddress
from ingest.tally import Tally

TICK_S = 0.5
PLAN_TIME_LIMIT_S = 1.0  # unless the settings give one

log = structlog.get_logger()


class Daemon:
    """Making one claims its ports and folder, or raises for what is wrong. `run` does the rest."""

    def __init__(
        self,
        settings: Settings,
        chart: Chart,
        on_messages: Callable[[list[Said]], object],
        *,
        any_broker_port: bool = False,
    ) -> None:
        self._core = settings.core(chart, PLAN_TIME_LIMIT_S)
        self._tiles, self._topic_prefix = settings.tiles, settings.topic_prefix
        self._clock, self._backlog, tally = Clock(), Backlog(), Tally()
        sources = parse_sources(settings.source, self._core.detector.area.box)
        self.broker, self._embedded = _choose_broker(settings, any_broker_port)
        self.http = http_listener(settings)
        self._recorder = Recorder(settings.record, settings.record_limit_mb * 1e6) if settings.record else None
        on_line = self._recorder.heard if self._recorder else None
        self._feeds = [
            Feed(
                source,
                tally,
                settings.feed_timeout_s,
                self._backlog.put,
                self._feed_changed,
                on_line,
                self._clock.utc,
                self._feed_lost,
            )
            for source in sources
        ]
        self._station = Station(
            self._core,
            settings,
            self.broker,
            now=self.now,
            feeds=lambda: [_feed_status(feed) for feed in self._feeds],
            on_messages=on_messages,
            recorder=self._recorder,
        )
        self.metrics = Metrics(self._station, tally)
        self.metrics.shed["reports"] = lambda: self._backlog.shed
        self._detecting, self._dispatcher = asyncio.Event(), None
        self._station.planner_trouble = STARTING
        if self._core.advising:
            from advisor.service.dispatcher import Dispatcher

            self._dispatcher = Dispatcher(self._station, self._core.advising, self.metrics, settings.worker_timeout_s)
        self.ready = self._dispatcher.ready if self._dispatcher else self._detecting

    def now(self) -> float:
        return self._clock.now()

    async def run(self, until: Callable[[], Awaitable[object]]) -> None:
        """Until `until()` returns. All advice is then ended."""
        async with AsyncExitStack() as stack:
            if self._recorder:
                stack.callback(self._recorder.close)
            for feed in self._feeds:
                feed.open()
            await stack.enter_async_context(serving_http(self.http, self._station, self.metrics, self._tiles))
            if self._embedded:
                await stack.enter_async_context(embedded_broker(self._embedded, self._topic_prefix))
            await self._station.keep_watch(self._work(until))

    async def _work(self, until: Callable[[], Awaitable[object]]) -> str:
        feeds = (feed.run() for feed in self._feeds)
        planning = [self._dispatcher.run(self._detecting)] if self._dispatcher else []
        await until_one_ends(until(), self._keep_ticking(), *planning, *feeds)
        return STOPPED

    async def _keep_ticking(self) -> None:
        compiling = asyncio.create_task(asyncio.to_thread(self._core.warm_up))
        compiling.add_done_callback(lambda _: self._begin_detecting())
        spent = 0.0
        while True:
            await asyncio.sleep(max(TICK_S - spent, spent))  # under overload, half the time is left for all else
            began = time.monotonic()
            self._tick()
            spent = time.monotonic() - began

    def _begin_detecting(self) -> None:
        gc.freeze()  # the libraries and the compiler are here to stay, and each full collection would pause for them
        self._detecting.set()
        if not self._dispatcher:
            self._station.planner_trouble = None

    def _tick(self) -> None:
        self._take_reports()
        if step := self._clock.follow_system():
            self._core.set_utc_offset(self._clock.utc_offset_s)
        if abs(step) >= STEP_S:
            log.warning("the system clock has stepped", seconds=round(step, 1))
            self.metrics.faults["clock_stepped"] += 1
        if self._detecting.is_set():
            with self.metrics.detection.time():
                self._station.announce(self._core.tick(self.now()))
            if self._dispatcher:
                self._dispatcher.wake.set()
        self._station.report_status()
        self._station.report_traffic()

    def _take_reports(self) -> None:
        for report, arrival, source in self._backlog.drain():
            self._station.hear(report, arrival - self._clock.utc_offset_s, source)

    def _feed_changed(self, feed: Feed) -> None:
        """Advice stands through a short drop, for as long as its ships are fresh."""
        if feed.health.up:
            log.info("feed up", feed=feed.name)
        self._station.report_status()

    def _feed_lost(self, feed: Feed) -> None:
        self.metrics.faults["feed_lost"] += 1
        self._station.report_status()  # first, so that no subscriber takes the ending of advice for an all-clear
        self._take_reports()
        if self._detecting.is_set():
            self._station.announce(self._core.lose_source(feed.name, self.now()))
        else:
            self._core.picture.lose_source(feed.name)


def _feed_status(feed: Feed) -> FeedStatus:
    """A new connection has until the feed timeout to give its first message. After a failure it must prove itself."""
    health = feed.health
    live = health.up or (health.connected and not health.failures)
    age_s = None if health.age_s is None else round(health.age_s, 1)
    return FeedStatus(name=feed.name, live=live, age_s=age_s, reason=None if live else health.reason)


def _choose_broker(settings: Settings, any_port: bool) -> tuple[MqttAddress, socket.socket | None]:
    """The one that is named, or else our own, with the socket that it is to serve on."""
    if named := settings.broker_address():
        return named, None
    remedy = (
        "If a broker or another advisor is there, use --broker mqtt://HOST:PORT; "
        "else choose another port with --embedded-broker HOST:PORT"
    )
    listener = listen(settings.embedded_broker, "the embedded broker", remedy, or_any_port=any_port)
    return advisor_address(listener), listener

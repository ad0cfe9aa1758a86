"""The live advisor: takes AIS and inputs, ticks the core on the system's clock, and has its plans made in a worker."""

import asyncio
import gc
import socket
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from typing import Any

import structlog

from advisor.chart.model import Chart
from advisor.messages.summary import Said
from advisor.service.chart_watch import next_chart
from advisor.service.clock import STEP_S, Clock
from advisor.service.config.settings import Settings
from advisor.service.feeds import Feeds
from advisor.service.input_gate import InputGate
from advisor.service.listening import listen
from advisor.service.mqtt.embedded_broker import advisor_address, embedded_broker
from advisor.service.recorder import Recorder
from advisor.service.state.keeper import StateKeeper
from advisor.service.station import STARTING, STOPPED, Station
from advisor.service.tasks import until_one_ends
from advisor.service.web.metrics import Metrics
from advisor.service.web.server import http_listener, serving_http
from advisor.watch.memory import hand_over
from ingest.addresses.mqtt_address import MqttAddress
from ingest.feeds.feed import Feed

TICK_S = 0.5  # between looks at the picture: a quarter of the quickest AIS rate
PLAN_TIME_LIMIT_S = 1.0  # unless the settings give one

log = structlog.get_logger()


class Daemon:
    """One area's advisor. Making one claims its ports and folders, or raises InputError. `run` does the rest."""

    def __init__(
        self,
        settings: Settings,
        chart: Chart,
        on_messages: Callable[[list[Said]], object],
        *,
        any_broker_port: bool = False,
    ) -> None:
        self._settings, self._clock, core = settings, Clock(), settings.core(chart, PLAN_TIME_LIMIT_S)
        self.broker, self._embedded = _choose_broker(settings, any_broker_port)
        self.http = http_listener(settings)
        recorder = Recorder(settings.record, settings.record_limit_mb * 1e6) if settings.record else None
        self._feeds = Feeds(
            settings,
            core.detector.area.box,
            self._clock,
            on_change=self._feed_changed,
            on_lost=self._feed_lost,
            on_line=recorder.heard if recorder else None,
            on_wind=self._take_wind,
        )
        self._state = StateKeeper(settings)
        self._state.restore_picture(core, self.now())
        self._station = station = Station(
            core,
            settings,
            self.broker,
            now=self.now,
            feeds=self._feeds.statuses,
            on_messages=on_messages,
            recorder=recorder,
            state=self._state,
        )
        self.inputs = InputGate(station)
        if station.publisher:
            station.publisher.on_input = self.inputs.from_topic
        self.metrics = Metrics(station, self._feeds.tally, self.inputs)
        self.metrics.shed["reports"] = lambda: self._feeds.backlog.shed
        self._dispatcher, station.failing["planner"] = None, STARTING
        if core.advising:
            from advisor.service.planner.dispatcher import Dispatcher  # which loads the planner

            self._dispatcher = Dispatcher(station, self.metrics, settings.worker_timeout_s)
        self.ready = self._dispatcher.ready if self._dispatcher else station.settled

    def now(self) -> float:
        """The time on the core's clock."""
        return self._clock.now()

    def utc(self) -> float:
        """The time by which messages are dated."""
        return self._clock.utc()

    async def run(self, until: Callable[[], Awaitable[object]]) -> None:
        """Keep watch until `until()` returns, and then end all advice."""
        async with AsyncExitStack() as stack:
            stack.callback(self._state.close)
            if self._station.recorder:
                stack.callback(self._station.recorder.close)
            for feed in self._feeds.all:
                feed.open()
            serving = serving_http(self.http, self._station, self._settings, self.metrics, self.inputs)
            await stack.enter_async_context(serving)
            if self._embedded:
                await stack.enter_async_context(embedded_broker(self._embedded, self._settings.topic_prefix))
            await self._station.keep_watch(self._work(until))

    async def _work(self, until: Callable[[], Awaitable[object]]) -> str:
        feeds = (feed.run() for feed in self._feeds.all)
        await until_one_ends(until(), self._keep_ticking(), self._keep_chart_and_planner(), *feeds)
        return STOPPED

    async def _keep_chart_and_planner(self) -> None:
        """A new chart needs a new core and a new worker. They take over the picture and all that stands."""
        station = self._station
        while True:
            planning = [self._dispatcher.run()] if self._dispatcher else []
            chart = await until_one_ends(next_chart(station, self._settings), *planning)
            new = await asyncio.to_thread(self._settings.core, chart, PLAN_TIME_LIMIT_S, station.core.picture)
            if not station.settled.is_set():
                await station.settled.wait()
            old, station.core = station.core, new
            station.announce(hand_over(old, new, self.now(), "the chart has changed"))

    async def _keep_ticking(self) -> None:
        compiling = asyncio.create_task(asyncio.to_thread(self._station.core.warm_up))
        spent = 0.0
        while True:
            await asyncio.sleep(max(TICK_S - spent, spent))  # under overload, half the time is left for all else
            began = time.monotonic()
            self._take_reports()
            self._follow_clock()
            if self._station.settled.is_set():
                self._look()
            elif compiling.done():
                compiling.result()
                self._settle()
            self._station.report_status()
            self._station.report_traffic()
            self._state.save_what_is_due(self._station.core, self.now())
            spent = time.monotonic() - began

    def _settle(self) -> None:
        """Take up what stood before a restart, and look for the first time."""
        gc.freeze()  # the libraries and the compiler are here to stay, and each full collection would pause for them
        self._state.restore_watch(self._station.core, self.now())
        self._look()
        for feed in (each for each in self._feeds.all if each.health.lost):
            self._station.announce(self._station.core.lose_source(feed.name, self.now()))
        self._station.settled.set()
        if not self._dispatcher:
            self._station.failing["planner"] = None

    def _look(self) -> None:
        with self.metrics.detection.time():
            self._station.announce(self._station.core.tick(self.now()))
        if self._dispatcher:
            self._dispatcher.wake.set()
            self._dispatcher.report_delay()

    def _follow_clock(self) -> None:
        if step := self._clock.follow_system():
            self._station.core.set_utc_offset(self._clock.utc_offset_s)
        if abs(step) >= STEP_S:
            log.warning("the system clock has stepped", seconds=round(step, 1))
            self.metrics.faults["clock_stepped"] += 1

    def _take_reports(self) -> None:
        for report, arrival, source in self._feeds.take_reports():
            self._station.hear(report, arrival, source)

    def _take_wind(self, wind: dict[str, Any]) -> None:
        """It is no command, so no result is published or logged."""
        if self._station.settled.is_set():
            self._station.announce(self._station.core.take_input(wind, self.now())[1])

    def _feed_changed(self, feed: Feed) -> None:
        """Note that a feed has dropped or come back.

        Only the status changes: advice stands through a short drop, for as long as its ships are fresh.
        """
        if feed.health.up:
            log.info("feed up", feed=feed.name)
        self._station.report_status()

    def _feed_lost(self, feed: Feed) -> None:
        station = self._station
        self.metrics.faults["feed_lost"] += 1
        station.report_status()  # first, so that no subscriber takes the ending of advice for an all-clear
        self._take_reports()
        if station.settled.is_set():
            station.announce(station.core.lose_source(feed.name, self.now()))
        else:
            station.core.picture.lose_source(feed.name)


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

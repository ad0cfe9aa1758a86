"""Runs the advisor on a log's clock, or another program's. It plans in line, so a log always gives the same advice."""

import asyncio
import gc
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from itertools import chain

import structlog

from advisor.export.review import Review
from advisor.files.errors import InputError
from advisor.messages.published import FeedStatus
from advisor.messages.summary import Said
from advisor.service.config.settings import Settings
from advisor.service.input_gate import InputGate
from advisor.service.replay.stepping import Tick
from advisor.service.station import STARTING, Station
from advisor.service.tasks import run_stoppable, until_one_ends
from advisor.service.web.metrics import Metrics
from advisor.service.web.server import http_listener, serving_http
from advisor.watch.core import Core
from advisor.watch.log_clock import SOURCE, LogClock
from ingest.recording import Input
from ingest.reports import PositionReport, Report
from ingest.tally import Tally

SLOW_START_S = 3.0
KEEPALIVE_S = 600  # a long plan, or a pipe that pauses, keeps us from answering the broker
MOST_WAITING = 1_000_000  # reports between two ticks
BREATHES_EVERY_S = 0.05  # flat out, signals and the page are attended to this often

log = structlog.get_logger()


class Replayer:
    """Plays reports and inputs through a core, flat out or at `speed` times real time. It keeps no state."""

    def __init__(
        self,
        settings: Settings,
        core: Core,
        on_messages: Callable[[list[Said]], object],
        speed: float | None = None,
        review: Review | None = None,
    ) -> None:
        self._settings, self._core, self._on_messages = settings, core, on_messages
        self._speed, self._review = speed, review
        self._clock = LogClock(core, settings.feed_timeout_s, every_second=speed is not None)
        self._due = 0.0  # when the next step is, on the monotonic clock
        self._was_silent: bool | None = None
        self._station = Station(
            core,
            settings,
            settings.broker_address(),
            now=lambda: self._clock.now,
            feeds=self._feeds,
            on_messages=self._tell,
        )
        if self._station.publisher:
            self._station.publisher.keepalive_s = KEEPALIVE_S
        self._http = http_listener(settings) if speed or "http" in settings.model_fields_set else None

    def play(self, items: Iterator[Report | Input]) -> None:
        """Play reports and inputs that have times, and come in their order."""
        if first := next(items, None):
            self._clock.start(first.time or 0.0)
            self._core.desk.replaying = True
            self._run(lambda: self._play(chain([first], items)))

    def step_by(self, items: Iterator[Report | Input | Tick], on_tick: Callable[[Tick], object]) -> None:
        """Look and plan at each tick, and only then. `on_tick` is called when all has been said."""
        self._run(lambda: self._step_by(items, on_tick))

    def _run(self, play: Callable[[], Awaitable[None]]) -> None:
        async def serve(stop: asyncio.Event) -> None:
            async def work() -> str:
                await until_one_ends(stop.wait(), self._once_connected(play))
                return "the replay was stopped" if stop.is_set() else "the log has ended"

            inputs = InputGate(self._station)
            metrics = Metrics(self._station, Tally(), inputs)
            self._station.settled.set()
            async with serving_http(self._http, self._station, self._settings, metrics, inputs):
                await self._station.keep_watch(work())

        notice = threading.Timer(SLOW_START_S, log.info, [STARTING])
        notice.start()
        try:
            self._core.warm_up()  # now, so that a replay at a speed does not stand still at its first encounter
        finally:
            notice.cancel()
        gc.freeze()  # the libraries and the compiler are here to stay, and each full collection would walk through them
        run_stoppable(serve)

    async def _once_connected(self, play: Callable[[], Awaitable[None]]) -> None:
        if publisher := self._station.publisher:
            await publisher.tried.wait()
            if not publisher.connected:
                raise InputError(f"{publisher.name}: cannot reach the broker: {publisher.failure}")
        self._due = time.monotonic()
        await play()

    async def _play(self, items: Iterator[Report | Input]) -> None:
        clock = self._clock
        for item in items:
            if (item.time or 0.0) > clock.now:
                for _ in clock.steps_until(item.time or 0.0):
                    await self._step()
            self._take(item, clock.now)
        await self._step()

    async def _step_by(self, items: Iterator[Report | Input | Tick], on_tick: Callable[[Tick], object]) -> None:
        clock, waiting = self._clock, list[Report | Input]()
        for item in items:
            if not isinstance(item, Tick):
                waiting.append(item)
            if isinstance(item, Tick) and item.time is not None:
                clock.start(max(item.time, clock.now), whole_second=False)  # a tick that steps back is taken for now
                for each in waiting:
                    self._take(
                        each, min(each.time or clock.now, clock.now) if isinstance(each, PositionReport) else clock.now
                    )
                waiting.clear()
                await self._step()
            elif len(waiting) > MOST_WAITING:
                raise InputError(f"standard input: over {MOST_WAITING:,} reports have come with no tick after them")
            if isinstance(item, Tick):
                on_tick(item)

    def _take(self, item: Report | Input, arrival: float) -> None:
        if isinstance(item, Input):
            self._station.take_input(item.document, item.mmsi_of_topic)
        else:
            self._clock.heard = max(self._clock.heard, item.time or arrival)
            self._station.hear(item, arrival, SOURCE)

    async def _step(self) -> None:
        station, silent = self._station, self._clock.is_silent()
        if station.publisher or silent != self._was_silent:
            self._was_silent = silent
            station.report_status()
        station.announce(self._clock.step())
        if self._review:
            self._review.note(self._clock.now, [])
        if station.publisher:
            station.report_traffic()
            await station.publisher.outbox.all_sent()
        if self._speed:
            self._due = max(self._due + 1 / self._speed, time.monotonic() - 1)
            await asyncio.sleep(self._due - time.monotonic())
        elif time.monotonic() >= self._due:
            self._due = time.monotonic() + BREATHES_EVERY_S
            await asyncio.sleep(0.001)

    def _tell(self, messages: list[Said]) -> None:
        if self._review:
            self._review.note(self._clock.now, messages)
        self._on_messages(messages)

    def _feeds(self) -> list[FeedStatus]:
        clock = self._clock
        reason = f"silent for {self._settings.feed_timeout_s:g} s" if clock.is_silent() else None
        return [FeedStatus(name=SOURCE, live=not reason, age_s=round(clock.now - clock.heard, 1), reason=reason)]

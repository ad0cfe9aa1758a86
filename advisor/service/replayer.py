"""The same advisor on a log's own clock. It plans in line, so that a log always gives the same advice."""

import asyncio
import math
import threading
import time
from collections.abc import Callable, Iterator
from itertools import chain

import structlog

from advisor.export.review import Review
from advisor.files.errors import InputError
from advisor.messages.published import FeedStatus, Message
from advisor.planning import planner
from advisor.risk import detector
from advisor.service.dispatcher import STARTING
from advisor.service.metrics import Metrics
from advisor.service.settings import Settings
from advisor.service.station import Station
from advisor.service.tasks import run_stoppable, until_one_ends
from advisor.service.web import http_listener, serving_http
from advisor.watch.core import Core
from ingest.reports import Report
from ingest.tally import Tally

STEP_S = 1.0
SOURCE = "log"
SLOW_START_S = 3.0
KEEPALIVE_S = 600  # a long plan, or a pipe that pauses, keeps us from answering the broker

log = structlog.get_logger()


class Replayer:
    def __init__(
        self,
        settings: Settings,
        core: Core,
        on_messages: Callable[[list[Message]], object],
        speed: float | None = None,
        review: Review | None = None,
        step_s: float = STEP_S,
    ) -> None:
        self._settings, self._core, self._on_messages = settings, core, on_messages
        self._speed, self._review, self._step_s = speed, review, step_s
        self._now = self._heard = 0.0
        self._due = 0.0  # when the next step is, on the monotonic clock
        self._station = Station(
            core, settings, settings.broker_address(), now=lambda: self._now, feeds=self._feeds, on_messages=self._tell
        )
        if self._station.publisher:
            self._station.publisher.keepalive_s = KEEPALIVE_S
        self._http = http_listener(settings) if speed or "http" in settings.model_fields_set else None

    def play(self, reports: Iterator[Report]) -> None:
        """The reports have times, and come in their order."""
        if first := next(reports, None):
            self._now = self._heard = math.ceil(first.time or 0)
            _warm_up()
            run_stoppable(lambda stop: self._serve(chain([first], reports), stop))

    async def _serve(self, reports: Iterator[Report], stop: asyncio.Event) -> None:
        async def work() -> str:
            await until_one_ends(stop.wait(), self._play(reports))
            return "the replay was stopped" if stop.is_set() else "the log has ended"

        async with serving_http(self._http, self._station, Metrics(self._station, Tally()), self._settings.tiles):
            await self._station.keep_watch(work())

    async def _play(self, reports: Iterator[Report]) -> None:
        if publisher := self._station.publisher:
            await publisher.tried.wait()
            if not publisher.connected:
                raise InputError(f"{publisher.name}: cannot reach the broker: {publisher.trouble}")
        self._due = time.monotonic()
        for report in reports:
            heard = report.time or self._now
            while self._now < heard:
                await self._step()
                self._now = math.ceil(heard) if self._is_silent() else self._now + self._step_s
            self._heard = max(self._heard, heard)
            self._station.hear(report, self._now, SOURCE)
        await self._step()

    async def _step(self) -> None:
        station = self._station
        station.report_status()
        if self._is_silent():
            station.announce(self._core.lose_source(SOURCE, self._now))
        station.announce(self._core.step(self._now))
        self._note([])
        station.report_traffic()
        if station.publisher:
            await station.publisher.outbox.all_sent()
        self._due = max(self._due + self._step_s / (self._speed or math.inf), time.monotonic() - 1)
        await asyncio.sleep(self._due - time.monotonic())

    def _tell(self, messages: list[Message]) -> None:
        self._note(messages)
        self._on_messages(messages)

    def _note(self, messages: list[Message]) -> None:
        if self._review:
            self._review.note(self._now, messages)

    def _is_silent(self) -> bool:
        """A gap in the log counts as a silent feed: what rests on it is withdrawn, and the gap is skipped."""
        return self._now - self._heard > self._settings.feed_timeout_s

    def _feeds(self) -> list[FeedStatus]:
        reason = f"silent for {self._settings.feed_timeout_s:g} s" if self._is_silent() else None
        return [FeedStatus(name=SOURCE, live=not reason, age_s=round(self._now - self._heard, 1), reason=reason)]


def _warm_up() -> None:
    """Now, so that a replay at a speed does not stand still at its first encounter."""
    notice = threading.Timer(SLOW_START_S, log.info, [STARTING])
    notice.start()
    try:
        detector.warm_up()
        planner.warm_up()
    finally:
        notice.cancel()

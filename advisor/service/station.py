"""What the daemon and a replay have in common: the core, its health, and all who are told what it says."""

import time
from collections.abc import Callable, Coroutine, Iterable, Sequence
from typing import Any

import structlog

from advisor.files.errors import InputError
from advisor.messages.inputs import ResultMessage
from advisor.messages.published import FeedStatus, Message, Published, StatusMessage, utc
from advisor.service.claim import HEARTBEAT_S, new_instance
from advisor.service.outbox import Letter, letters_of
from advisor.service.publisher import Publisher
from advisor.service.recorder import Recorder
from advisor.service.settings import Settings
from advisor.service.tasks import until_one_ends
from advisor.service.traffic import TrafficReporter
from advisor.watch.core import Core
from ingest.errors import IngestError
from ingest.mqtt_address import MqttAddress
from ingest.reports import Report
from ingest.track import Outcome

STOPPED = "the advisor has stopped"
STARTING = "starting (the very first start compiles the planner, which takes half a minute or so)"

Said = Message | ResultMessage

log = structlog.get_logger()


class Station:
    def __init__(
        self,
        core: Core,
        settings: Settings,
        broker: MqttAddress | None,
        *,
        now: Callable[[], float],
        feeds: Callable[[], Sequence[FeedStatus]],
        on_messages: Callable[[list[Said]], object],
        recorder: Recorder | None = None,
    ) -> None:
        self.core, self.now, self.recorder = core, now, recorder
        self.instance = new_instance()
        self.planner_trouble: str | None = None
        self.publisher = Publisher(broker, settings.topic_prefix, self) if broker else None
        self._prefix, self._feeds, self._on_messages = settings.topic_prefix, feeds, on_messages
        self._traffic = TrafficReporter(core.picture, settings.traffic_interval_s)
        self._health: tuple[str, str | None] | None = None
        self._heartbeat_due = 0.0

    async def keep_watch(self, work: Coroutine[Any, Any, str]) -> None:
        """Publish for as long as `work` runs. When it ends, so does all advice, with the reason that it returns."""

        async def work_then_sign_off() -> None:
            try:
                reason = await work
            except Exception as error:
                expected = isinstance(error, BrokenPipeError | InputError | IngestError)
                await self._sign_off(STOPPED if expected else "the advisor has failed")
                raise
            await self._sign_off(reason)

        await until_one_ends(work_then_sign_off(), *([self.publisher.run()] if self.publisher else []))

    def utc_now(self) -> float:
        """`now` is on the core's clock, which never steps."""
        return self.core.utc(self.now())

    def hear(self, report: Report, arrival: float, source: str) -> None:
        if self.core.hear(report, arrival, source) is Outcome.ACCEPTED and self.publisher:
            self._traffic.note(report.mmsi)

    def take_input(self, document: dict[str, Any], sender: int | None = None) -> ResultMessage:
        """A reply or a command. `sender` is the ship on whose own topic it came."""
        result, changed = self.core.take_input(document, self.now(), sender)
        self.announce([result, *changed])
        return result

    def announce(self, messages: Sequence[Said]) -> None:
        if messages:
            self._publish(messages)
            self._on_messages(list(messages))

    def report_traffic(self) -> None:
        if self.publisher:
            self._publish(self._traffic.due(self.now(), self.utc_now()))

    def report_status(self) -> None:
        """When it changes, and as a heartbeat."""
        status = self.status()
        health = status.state, status.reason
        if health != self._health:
            self._log(status)
        elif time.monotonic() < self._heartbeat_due:
            return
        self._health, self._heartbeat_due = health, time.monotonic() + HEARTBEAT_S
        self._publish([status])

    def post(self, letters: Iterable[Letter]) -> None:
        for letter in letters:
            if self.publisher:
                self.publisher.send(letter)
            if self.recorder and letter.payload:
                self.recorder.published(self.utc_now(), self._prefix + letter.topic, letter.payload)

    def standing(self) -> list[Message]:
        return self.core.current()

    def status(self) -> StatusMessage:
        feeds = tuple(self._feeds())
        troubles = [f"feed {feed.name}: {feed.reason}" for feed in feeds if not feed.live]
        if self.planner_trouble:
            troubles.append(self.planner_trouble)
        if self.publisher and self.publisher.trouble:
            troubles.append(f"broker {self.publisher.name}: {self.publisher.trouble}")
        return StatusMessage(
            time=utc(self.utc_now()),
            state="degraded" if troubles else "online",
            reason="; ".join(troubles) or None,
            instance=self.instance,
            feeds=feeds,
            broker_connected=self.publisher.connected if self.publisher else None,
            recording=self.recorder.recording if self.recorder else None,
        )

    def offline(self, reason: str) -> StatusMessage:
        return StatusMessage(time=utc(self.utc_now()), state="offline", reason=reason, instance=self.instance)

    async def _sign_off(self, reason: str) -> None:
        try:
            self.announce(self.core.end_all(self.now(), reason))
        finally:
            self._publish([self.offline(reason)])
            log.info("offline", reason=reason)
            if self.publisher:
                await self.publisher.flush()

    def _log(self, status: StatusMessage) -> None:
        if status.reason:
            log.warning(status.state, reason=status.reason)
        else:
            log.info(status.state)

    def _publish(self, messages: Sequence[Published]) -> None:
        if self.publisher:
            self.post(letters_of(messages))

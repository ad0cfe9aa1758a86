"""What the daemon and a replay have in common: the core, its health, and all who are told what it says."""

import asyncio
import time
from collections.abc import Callable, Coroutine, Iterable, Sequence
from typing import Any

import structlog

from advisor.files.errors import InputError
from advisor.messages.inputs import ResultMessage
from advisor.messages.published import FeedStatus, Message, Published, StatusMessage, utc
from advisor.messages.summary import Said
from advisor.service.config.settings import Settings
from advisor.service.mqtt.claim import HEARTBEAT_S, new_instance
from advisor.service.mqtt.outbox import Packet, packets_of
from advisor.service.mqtt.publisher import Publisher
from advisor.service.mqtt.traffic import TrafficReporter
from advisor.service.recorder import Recorder
from advisor.service.state.keeper import StateKeeper
from advisor.service.tasks import until_one_ends
from advisor.watch.core import Core
from ingest.addresses.mqtt_address import MqttAddress
from ingest.errors import IngestError
from ingest.reports import Report
from ingest.track import Outcome

STOPPED = "the advisor has stopped"
STARTING = "starting (the very first start compiles the planner, which takes half a minute or so)"

log = structlog.get_logger()


class Station:
    """Feeds a core, and hands what it says to the broker, the recording, the state database and `on_messages`."""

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
        state: StateKeeper | None = None,
    ) -> None:
        self.core, self.now, self.recorder, self.state = core, now, recorder, state
        self.instance = new_instance()
        self.failing: dict[str, str | None] = {}  # by part, such as "planner": why it makes the status degraded
        self.settled = asyncio.Event()  # the core has recalled what stood before a restart, and has looked once
        self.publisher = Publisher(broker, settings.topic_prefix, self) if broker else None
        self._prefix, self._feeds, self._on_messages = settings.topic_prefix, feeds, on_messages
        self._traffic = TrafficReporter(core.picture, settings.traffic_interval_s)
        self._health: tuple[object, ...] = ()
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
        """The time in UTC. `now` is the same on the core's clock, which never steps."""
        return self.core.utc(self.now())

    def hear(self, report: Report, arrival: float, source: str) -> None:
        """Take an AIS report into the picture."""
        if self.core.hear(report, arrival, source) is Outcome.ACCEPTED:
            if self.publisher:
                self._traffic.note(report.mmsi)
            if self.state:
                self.state.traffic.note(report.mmsi)

    def take_input(self, document: dict[str, Any], sender: int | None = None) -> ResultMessage:
        """Carry out a reply or a command, and announce its result. `sender` is the ship on whose own topic it came."""
        result, changed = self.core.take_input(document, self.now(), sender)
        self.announce([result, *changed])
        return result

    def announce(self, messages: Sequence[Said]) -> None:
        """Hand on what the core has said."""
        if messages:
            if self.state:
                self.state.note(messages, self.core, self.now())
            self._publish(messages)
            self._on_messages(list(messages))

    def report_traffic(self) -> None:
        """Publish the ships that are due."""
        if self.publisher:
            self._publish(self._traffic.due(self.now(), self.utc_now()))

    def report_status(self) -> None:
        """Publish the status if it has changed, or a heartbeat is due."""
        status = self.status()
        health = status.state, status.reason, status.notes
        if health[:2] != self._health[:2]:
            self._log(status)
        elif health == self._health and time.monotonic() < self._heartbeat_due:
            return
        self._health, self._heartbeat_due = health, time.monotonic() + HEARTBEAT_S
        self._publish([status])

    def post(self, packets: Iterable[Packet]) -> None:
        """Send to the broker, and record."""
        for packet in packets:
            if self.publisher:
                self.publisher.send(packet)
            if self.recorder and packet.payload:
                self.recorder.published(self.utc_now(), self._prefix + packet.topic, packet.payload)

    def standing(self) -> list[Message]:
        """Each encounter, advisory and alert that stands."""
        return self.core.current()

    def status(self) -> StatusMessage:
        """The health of every part, as it is now."""
        feeds = tuple(self._feeds())
        reasons = [f"feed {feed.name}: {feed.reason}" for feed in feeds if feed.reason]
        reasons += filter(None, self.failing.values())
        if self.publisher and self.publisher.failure:
            reasons.append(f"broker {self.publisher.name}: {self.publisher.failure}")
        return StatusMessage(
            time=utc(self.utc_now()),
            state="degraded" if reasons else "online",
            reason="; ".join(reasons) or None,
            instance=self.instance,
            feeds=feeds,
            broker_connected=self.publisher.connected if self.publisher else None,
            recording=self.recorder.recording if self.recorder else None,
            saving_state=self.state.writer.saving if self.state else None,
            notes=self.state.writer.notes if self.state else (),
        )

    def offline(self, reason: str) -> StatusMessage:
        """The status of an advisor that has gone."""
        return StatusMessage(time=utc(self.utc_now()), state="offline", reason=reason, instance=self.instance)

    async def _sign_off(self, reason: str) -> None:
        """What stands is saved before it is ended, so that a prompt restart can take it up again."""
        try:
            if self.state:
                self.state.save_for_the_last_time(self.core, self.now())
            self.announce(self.core.end_all(self.now(), reason))
        finally:
            self._log(offline := self.offline(reason))
            self._publish([offline])
            if self.publisher:
                await self.publisher.flush()

    def _log(self, status: StatusMessage) -> None:
        say = log.warning if status.state == "degraded" else log.info
        say(status.state, **({"reason": status.reason} if status.reason else {}))
        if self.state:
            self.state.note([status], self.core, self.now())

    def _publish(self, messages: Sequence[Published]) -> None:
        if self.publisher:
            self.post(packets_of(messages))

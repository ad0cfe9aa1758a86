"""The advisor's connection to its broker: publishes its messages, and hands on the inputs that come.

Each connection begins with the present state, never with a backlog.
"""

import asyncio
import json
import socket
import ssl
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Protocol

import aiomqtt
import structlog
from aiomqtt import ProtocolVersion
from paho.mqtt.subscribeoptions import SubscribeOptions

from advisor.files.errors import InputError
from advisor.messages.published import Message, StatusMessage, utc
from advisor.service.mqtt.claim import SILENT_S, Claim, read_payload
from advisor.service.mqtt.outbox import Outbox, Packet, packets_of
from advisor.service.tasks import until_one_ends
from ingest.addresses.mqtt_address import MqttAddress

STANDING_TOPICS = ("advisories/+", "encounters/+", "alerts/+")
INPUT_TOPICS = ("commands", "from/+")
RETAINED_INPUT = "a retained input is ignored: send it again without the retain flag"
KEEPALIVE_S = 10  # the broker sends the last will after one and a half times this in silence
ANSWER_S = 10.0
FIRST_RETRY_S, LONGEST_RETRY_S = 0.5, 5.0
LAST_WORDS_S = 2.0
AT_ONCE = 50  # packets on their way before we wait for the broker's answers
LOGIN_REFUSED = (134, 135)  # MQTT's "bad user name or password" and "not authorized"

log = structlog.get_logger()


class MessageSource(Protocol):
    """What a publisher needs of the station whose messages it sends."""

    instance: str
    settled: asyncio.Event  # set once `standing` has all that has outlived a restart

    def utc_now(self) -> float: ...
    def post(self, packets: Iterable[Packet]) -> None: ...
    def standing(self) -> list[Message]: ...
    def status(self) -> StatusMessage: ...
    def offline(self, reason: str) -> StatusMessage: ...


class Publisher:
    """Connects, and reconnects for as long as it runs. Set `on_input` before that to be given the inputs."""

    def __init__(self, address: MqttAddress, prefix: str, source: MessageSource) -> None:
        self.name = address.name
        self.failure: str | None = "connecting"  # why it is not connected
        self.tried = asyncio.Event()  # the first attempt to connect has ended, one way or the other
        self.outbox = Outbox()
        self.keepalive_s = KEEPALIVE_S
        self.on_input: Callable[[str, bytes, bool], object] | None = None  # a topic, a payload, and whether retained
        self._protocol = ProtocolVersion.V5
        self._address, self._prefix, self._source = address, prefix, source
        self._claim = Claim(f"{prefix}status", source.instance, address.name)
        self._ever_connected = self._echoed = self._leftovers_sought = False

    @property
    def connected(self) -> bool:
        return self.failure is None

    def send(self, packet: Packet) -> None:
        """Queue a packet. With no connection it is dropped: what still stands will be sent when there is one."""
        if self.connected:
            self.outbox.put(packet)

    async def flush(self) -> None:
        """Give what waits a last chance to go."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self.outbox.all_sent(), LAST_WORDS_S)

    async def run(self) -> None:
        """Publish until cancelled. Raises InputError if the area is taken, or if our first login is refused."""
        retry_s = FIRST_RETRY_S
        while True:
            try:
                await self._connection_in_either_protocol()
            except aiomqtt.MqttError as error:
                retry_s = FIRST_RETRY_S if self.connected else min(2 * retry_s, LONGEST_RETRY_S)
                self._note_loss(error)
            finally:
                self.failure = self.failure or "disconnected"
                self.outbox.empty()
            self.tried.set()
            await asyncio.sleep(retry_s)

    async def _connection_in_either_protocol(self) -> None:
        """MQTT 5 comes first, as only it tells a retained input from another while we are subscribed."""
        self._protocol = ProtocolVersion.V5
        try:
            await self._connection()
        except aiomqtt.MqttError as error:
            unreachable = getattr(error.__context__, "errno", None) is not None
            if self.connected or unreachable or _refusal(error):
                raise
            self._protocol = ProtocolVersion.V311
            await self._connection()

    async def _connection(self) -> None:
        will = Packet.of(self._source.offline("the broker lost its connection to the advisor"))
        async with self._address.client(
            identifier=f"tss-{self._source.instance}",
            will=aiomqtt.Will(self._prefix + will.topic, will.payload, will.qos, will.retain),
            protocol=self._protocol,
            keepalive=self.keepalive_s,
            timeout=ANSWER_S,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        ) as client:
            client.pending_calls_threshold = 2 * AT_ONCE
            if not self._ever_connected:
                await self._claim.stake(client)
            if self.on_input:
                await self._subscribe_to_inputs(client)
            self.failure, self._ever_connected = None, True
            log.info("broker connected", broker=self.name, topics=f"{self._prefix}#")
            await self._start_afresh(client)
            self.tried.set()
            await until_one_ends(
                self._listen(client), self._deliver(client), self._expect_echo(), self._seek_leftovers_later(client)
            )

    async def _subscribe_to_inputs(self, client: aiomqtt.Client) -> None:
        for topic in INPUT_TOPICS:
            if self._protocol is ProtocolVersion.V5:
                await client.subscribe(self._prefix + topic, options=SubscribeOptions(1, retainAsPublished=True))
            else:
                await client.subscribe(self._prefix + topic, qos=1)

    async def _start_afresh(self, client: aiomqtt.Client) -> None:
        """Send all that stands, and subscribe, so that the broker shows what else it has retained."""
        self.outbox.empty()
        self._source.post(packets_of([*self._source.standing(), self._source.status()]))
        await client.subscribe(f"{self._prefix}status")
        self._leftovers_sought = False
        if self._source.settled.is_set():
            await self._seek_leftovers(client)

    async def _seek_leftovers_later(self, client: aiomqtt.Client) -> None:
        """What an earlier run left is let be until the core has said which of it still stands."""
        await self._source.settled.wait()
        if not self._leftovers_sought:
            await self._seek_leftovers(client)
        await asyncio.Future()

    async def _seek_leftovers(self, client: aiomqtt.Client) -> None:
        self._leftovers_sought = True
        for topic in STANDING_TOPICS:
            await client.subscribe(self._prefix + topic)

    async def _deliver(self, client: aiomqtt.Client) -> None:
        while True:
            packets = await self.outbox.take(AT_ONCE)
            if self.outbox.overflowed:
                await self._start_afresh(client)
                continue
            await asyncio.gather(
                *(client.publish(self._prefix + it.topic, it.payload, it.qos, it.retain) for it in packets)
            )
            if len(packets) == AT_ONCE and not packets[0].qos:
                # Traffic is not acknowledged, and would fill the socket's buffers ahead of the next advisory.
                await client.unsubscribe(f"{self._prefix}traffic/+")  # does nothing, but is answered in its turn

    async def _listen(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            topic = message.topic.value.removeprefix(self._prefix)
            if topic == "status":
                self._echoed |= not message.retain
                if self._claim.is_overwritten(message):
                    await self._start_afresh(client)
            elif topic == "commands" or topic.startswith("from/"):
                if self.on_input:
                    self.on_input(topic, message.payload, message.retain)
                    await asyncio.sleep(0)  # a flood of them must not hold up the watch
            elif message.retain and all(topic != standing.topic for standing in self._source.standing()):
                self._clear(topic, message)

    async def _expect_echo(self) -> None:
        """A broker does not tell a client that it may not publish: it just drops what it sends."""
        await asyncio.sleep(SILENT_S)
        if not self._echoed:
            log.error("our status does not come back: the broker must let us read and write", topics=f"{self._prefix}#")
        await asyncio.Future()

    def _clear(self, topic: str, leftover: aiomqtt.Message) -> None:
        if (content := read_payload(leftover)).get("state") == "active":
            time = utc(self._source.utc_now()).strftime("%Y-%m-%dT%H:%M:%SZ")
            ending = {"time": time, "state": "ended", "reason": "left over from before a restart or an outage"}
            self._source.post([Packet(topic, json.dumps(content | ending))])
        self._source.post([Packet(topic, "")])

    def _note_loss(self, error: aiomqtt.MqttError) -> None:
        if (refusal := _refusal(error)) and not self._ever_connected:
            raise InputError(f"{self.name}: {refusal}") from None
        failure = refusal or self._in_words(error)
        if failure != self.failure:
            log.warning("broker unreachable; the advisor goes on and will try again", broker=self.name, cause=failure)
        self.failure = failure

    def _in_words(self, error: aiomqtt.MqttError) -> str:
        if self.connected:
            return "the connection was lost"
        if isinstance(cause := error.__context__, OSError) and cause.strerror:
            return cause.strerror.lower()
        return "it did not accept the connection: see that the scheme (mqtt or mqtts) and any client certificate fit it"


def _refusal(error: aiomqtt.MqttError) -> str | None:
    """What trying again would not mend."""
    if isinstance(error, aiomqtt.MqttCodeError) and getattr(error.rc, "value", None) in LOGIN_REFUSED:
        return "the broker refused the login (not authorised): check the user name and the password"
    if isinstance(cause := error.__context__, ssl.SSLCertVerificationError):
        return f"the broker's certificate is not trusted ({cause.verify_message}): check the CA file and the host name"
    return None

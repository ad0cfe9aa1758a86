"""The embedded MQTT broker, for one machine: amqtt, with its faults mended and the advisor's topics guarded.

Any client may connect and subscribe, with no login. Under the advisor's prefix it may publish only the inputs.
"""

import asyncio
import re
import secrets
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any, NamedTuple

import structlog
from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter
from amqtt.broker import Broker
from amqtt.errors import AMQTTError, MQTTError, NoDataError
from amqtt.mqtt.connect import ConnectPacket

from advisor.service.listening import Address
from advisor.service.mqtt.publisher import RETAINED_INPUT
from ingest.addresses.mqtt_address import MqttAddress

STALLED_S = 10.0  # a client that reads nothing for this long, or does not say who it is, is disconnected
LAST_DELIVERIES_S = 0.5  # at shutdown: enough on loopback, and well within the time that the daemon has to exit
MAX_MESSAGE_BYTES = 2**20  # over twice the largest RTZ route; a client that sends more is disconnected

_INPUT_TOPICS = re.compile(r"commands|from/[0-9]+")
_PASSWORD = secrets.token_urlsafe()  # the advisor's, which never leaves this process but to its own broker
_PROTOCOL_REJECTED, _IDENTIFIER_REJECTED = b"\x20\x02\x00\x01", b"\x20\x02\x00\x02"  # CONNACK packets
_MQTT_5 = re.compile(rb"\x10[\x80-\xff]{0,3}[\x00-\x7f]\x00\x04MQTT\x05")  # how its CONNECT packet begins
_CONNECT_HEAD_BYTES = 12  # enough to hold that, and less than any whole CONNECT

log = structlog.get_logger()


def advisor_address(listener: socket.socket) -> MqttAddress:
    """Where the advisor reaches the broker on this socket, with the login that lets it publish."""
    address = Address.to_reach(listener)
    return MqttAddress(f"mqtt://{address}", *address, username="advisor", password=_PASSWORD)


@asynccontextmanager
async def embedded_broker(listener: socket.socket, topic_prefix: str) -> AsyncIterator[None]:
    """Serve MQTT on a socket for as long as the block runs. `topic_prefix` is the advisor's, such as "tss/gdansk/"."""
    broker = _GuardedBroker(topic_prefix)
    connections = _Connections(broker)
    await broker.start()
    server = await asyncio.start_server(connections.serve, sock=listener)
    try:
        yield
    finally:
        server.close()
        with suppress(TimeoutError):
            await asyncio.wait_for(broker.deliver_the_rest(), LAST_DELIVERIES_S)
        connections.abort()
        await broker.shutdown()


def _is_advisor(password: str | None) -> bool:
    return secrets.compare_digest((password or "").encode(errors="replace"), _PASSWORD.encode())


class _GuardedBroker(Broker):  # type: ignore[misc]
    """Drops what a client may not publish. amqtt's own topic filter would let a last will through."""

    def __init__(self, topic_prefix: str) -> None:
        super().__init__(
            {
                "listeners": {"default": {"type": "external"}},
                "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
            }
        )
        self._topic_prefix = topic_prefix

    def _is_input(self, topic: str) -> bool:
        return topic.startswith(self._topic_prefix) and bool(_INPUT_TOPICS.fullmatch(topic, len(self._topic_prefix)))

    def _may_publish(self, session: Any, topic: str) -> bool:
        return not topic.startswith(self._topic_prefix) or self._is_input(topic) or _is_advisor(session.password)

    async def _handle_message_delivery(self, session: Any, handler: Any, delivered: asyncio.Future[Any]) -> bool:
        """Drop an input that is to be retained. MQTT 3.1.1 would hand it to the advisor as if it were not."""
        message = delivered.result()
        if message and message.publish_packet and message.publish_packet.retain_flag and self._is_input(message.topic):
            log.warning(RETAINED_INPUT, topic=message.topic[:100])
            return True
        return bool(await super()._handle_message_delivery(session, handler, delivered))

    async def retain_message(self, session: Any, topic: str, data: bytes, qos: int | None = None) -> None:
        if self._may_publish(session, topic):
            await super().retain_message(session, topic, data, qos)

    async def _broadcast_message(self, session: Any, topic: str, data: bytes, force_qos: int | None = None) -> None:
        """Send a message on, and traffic at QoS 0: amqtt would raise it to the QoS that was subscribed to."""
        if self._may_publish(session, topic):
            await super()._broadcast_message(session, topic, data, 0 if "/traffic/" in topic else force_qos)

    async def _publish_retained_messages_for_subscription(self, subscription: tuple[str, int], session: Any) -> None:
        """Send a client what is retained for its own filters. amqtt would send one ship another's advice."""
        if any(holder is session for holder, _ in self.subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)

    async def deliver_the_rest(self) -> None:
        """Wait for what is on the way, such as the end of every advisory: amqtt's shutdown would drop it."""
        while not (self._broadcast_queue.empty() and all(task.done() for task in self._tasks_queue)):  # noqa: ASYNC110
            await asyncio.sleep(0.01)


class _Client(NamedTuple):
    writer: asyncio.StreamWriter
    is_advisor: bool
    gone: asyncio.Event


class _Connections:
    """Hands each connection to the broker, once any other with its client id has gone.

    amqtt would leave the old client connected, but send it nothing more.
    """

    def __init__(self, broker: _GuardedBroker) -> None:
        self._broker = broker
        self._writers: set[asyncio.StreamWriter] = set()
        self._by_id: dict[str, _Client] = {}

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._writers.add(writer)
        try:
            # asyncio would log any of these with a traceback.
            with suppress(OSError, EOFError, ValueError, asyncio.CancelledError, AMQTTError, MQTTError, NoDataError):
                await self._admit(_RewindingReader(reader, writer), writer)
        finally:
            self._writers.discard(writer)
            writer.close()

    def abort(self) -> None:
        for writer in list(self._writers):
            writer.transport.abort()

    async def _admit(self, reader: "_RewindingReader", writer: asyncio.StreamWriter) -> None:
        async with asyncio.timeout(STALLED_S):
            if _MQTT_5.match(await reader.read(_CONNECT_HEAD_BYTES)):  # amqtt would hang up, with no reason given
                writer.write(_PROTOCOL_REJECTED)
                return
            reader.rewind(again=True)
            connect = await ConnectPacket.from_stream(reader)
        reader.rewind(again=False)
        client = _Client(writer, _is_advisor(connect.password), asyncio.Event())
        while old := self._by_id.get(connect.client_id):
            if old.is_advisor and not client.is_advisor:  # its id can be worked out from its status
                writer.write(_IDENTIFIER_REJECTED)
                return
            old.writer.transport.abort()
            await old.gone.wait()
        self._by_id[connect.client_id] = client
        try:
            await self._broker.external_connected(reader, _ImpatientWriter(writer), "default")
        finally:
            del self._by_id[connect.client_id]
            client.gone.set()


class _RewindingReader(StreamReaderAdapter):  # type: ignore[misc]
    """Lets the first packet be read by us and then by amqtt, and holds each packet to the limit."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        super().__init__(reader)
        self._transport, self._keeping = writer.transport, True
        self._kept = self._unread = b""

    def rewind(self, again: bool) -> None:
        """Go back to the first byte. `again` says whether this will be called once more."""
        self._unread, self._kept, self._keeping = self._kept + self._unread, b"", again

    async def read(self, n: int = -1) -> bytes:
        if n > MAX_MESSAGE_BYTES:
            self._transport.abort()
            raise ConnectionResetError
        data, self._unread = self._unread[:n], self._unread[n:]
        if len(data) < n:
            data += await super().read(n - len(data))
        if self._keeping:
            self._kept += data
        return data


class _ImpatientWriter(StreamWriterAdapter):  # type: ignore[misc]
    """Disconnects a subscriber that has stopped reading, for which amqtt would queue without end."""

    async def drain(self) -> None:
        try:
            async with asyncio.timeout(STALLED_S):
                await super().drain()
        except TimeoutError:
            self._writer.transport.abort()

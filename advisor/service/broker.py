"""The embedded MQTT broker: amqtt, with its faults mended. It takes no logins, so it is for one machine."""

import asyncio
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter
from amqtt.broker import Broker

STALLED_S = 10.0
LAST_DELIVERIES_S = 0.5


class _MendedBroker(Broker):  # type: ignore[misc]
    async def _publish_retained_messages_for_subscription(self, subscription: tuple[str, int], session: Any) -> None:
        """amqtt hands a new client the retained messages of everyone's filters: one ship would get another's advice."""
        if any(holder is session for holder, _ in self.subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)

    async def _broadcast_message(self, session: Any, topic: str, data: bytes, force_qos: int | None = None) -> None:
        """amqtt delivers at the QoS subscribed to, even when that is more than the QoS published at."""
        await super()._broadcast_message(session, topic, data, 0 if "/traffic/" in topic else force_qos)

    async def deliver_the_rest(self) -> None:
        """Its shutdown drops what is on the way, which would be the end of every advisory."""
        while not (self._broadcast_queue.empty() and all(task.done() for task in self._tasks_queue)):  # noqa: ASYNC110
            await asyncio.sleep(0.01)


class _ImpatientWriter(StreamWriterAdapter):  # type: ignore[misc]
    async def drain(self) -> None:
        """amqtt would queue without end for a subscriber that has stopped reading."""
        try:
            async with asyncio.timeout(STALLED_S):
                await super().drain()
        except TimeoutError:
            self._writer.transport.abort()


@asynccontextmanager
async def embedded_broker(listener: socket.socket) -> AsyncIterator[None]:
    broker = _MendedBroker(
        {
            "listeners": {"default": {"type": "external"}},
            "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
        }
    )
    clients: set[asyncio.StreamWriter] = set()

    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        clients.add(writer)
        try:
            with suppress(OSError, asyncio.CancelledError):  # asyncio would log either with a traceback
                await broker.external_connected(StreamReaderAdapter(reader), _ImpatientWriter(writer), "default")
        finally:
            clients.discard(writer)
            writer.close()

    await broker.start()
    server = await asyncio.start_server(serve, sock=listener)
    try:
        yield
    finally:
        server.close()
        with suppress(TimeoutError):
            await asyncio.wait_for(broker.deliver_the_rest(), LAST_DELIVERIES_S)
        for client in list(clients):
            client.transport.abort()
        await broker.shutdown()

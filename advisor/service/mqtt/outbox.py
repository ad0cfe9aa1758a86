"""Queues what waits to go to the broker. It is bounded, and advice goes before traffic."""

import asyncio
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from advisor.messages.published import Published

MAX_RELIABLE = 10_000  # messages at QoS 1: two for each conflict that the core can hold
MAX_TRAFFIC = 50_000  # one for each ship that the picture can hold


class Packet(NamedTuple):
    """One MQTT message, ready to be published."""

    topic: str  # below tss/<area>/
    payload: str
    qos: int = 1
    retain: bool = True

    @classmethod
    def of(cls, message: Published) -> "Packet":
        return cls(message.topic, message.to_json(), message.qos, message.retained)


def packets_of(messages: Iterable[Published]) -> Iterator[Packet]:
    """Messages as packets. After one that ends something, an empty packet clears its topic."""
    for message in messages:
        yield Packet.of(message)
        if getattr(message, "ended", False):
            yield Packet(message.topic, "")


class Outbox:
    """The queue for the broker. Packets at QoS 1 keep their order, and of traffic only each topic's newest is kept."""

    def __init__(self) -> None:
        self.shed = 0
        self.overflowed = False  # packets at QoS 1 were lost: only sending the present state afresh mends that
        self._reliable: deque[Packet] = deque()
        self._traffic: dict[str, Packet] = {}
        self._filled = asyncio.Event()
        self._sent = asyncio.Event()
        self._sent.set()

    def put(self, packet: Packet) -> None:
        if packet.qos:
            if len(self._reliable) >= MAX_RELIABLE:
                self.shed += len(self._reliable)
                self._reliable.clear()
                self.overflowed = True
            self._reliable.append(packet)
        elif packet.topic in self._traffic or len(self._traffic) < MAX_TRAFFIC:
            self.shed += packet.topic in self._traffic
            self._traffic[packet.topic] = packet
        else:
            self.shed += 1
        self._filled.set()
        self._sent.clear()

    def empty(self) -> None:
        self._reliable.clear()
        self._traffic.clear()
        self.overflowed = False
        self._sent.set()

    async def take(self, most: int) -> list[Packet]:
        """Wait for packets. Asking again says that the last ones have been sent."""
        while not (self._reliable or self._traffic):
            self._sent.set()
            self._filled.clear()
            await self._filled.wait()
        if self._reliable:
            return [self._reliable.popleft() for _ in range(min(most, len(self._reliable)))]
        return [self._traffic.pop(topic) for topic in list(islice(self._traffic, most))]

    async def all_sent(self) -> None:
        """Wait until the queue is empty, and the last packets have gone."""
        await self._sent.wait()

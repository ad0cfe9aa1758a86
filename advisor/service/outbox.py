"""What waits to go to the broker. It is bounded, and advice goes before traffic."""

import asyncio
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from advisor.messages.published import Published

MAX_RETAINED = 10_000
MAX_TRAFFIC = 50_000


class Letter(NamedTuple):
    topic: str  # below tss/<area>/
    payload: str
    qos: int = 1
    retain: bool = True

    @classmethod
    def of(cls, message: Published) -> "Letter":
        return cls(message.topic, message.to_json(), message.qos, message.retained)


def letters_of(messages: Iterable[Published]) -> Iterator[Letter]:
    """After a message that ends something, an empty one clears its topic."""
    for message in messages:
        yield Letter.of(message)
        if getattr(message, "ended", False):
            yield Letter(message.topic, "")


class Outbox:
    """Retained letters keep their order. Of the others, only the newest on each topic is kept."""

    def __init__(self) -> None:
        self.shed = 0
        self.overflowed = False  # retained letters were lost: only sending the present state afresh mends that
        self._retained: deque[Letter] = deque()
        self._traffic: dict[str, Letter] = {}
        self._filled = asyncio.Event()
        self._sent = asyncio.Event()
        self._sent.set()

    def put(self, letter: Letter) -> None:
        if letter.retain:
            if len(self._retained) >= MAX_RETAINED:
                self.shed += len(self._retained)
                self._retained.clear()
                self.overflowed = True
            self._retained.append(letter)
        elif letter.topic in self._traffic or len(self._traffic) < MAX_TRAFFIC:
            self.shed += letter.topic in self._traffic
            self._traffic[letter.topic] = letter
        else:
            self.shed += 1
        self._filled.set()
        self._sent.clear()

    def empty(self) -> None:
        self._retained.clear()
        self._traffic.clear()
        self.overflowed = False
        self._sent.set()

    async def take(self, most: int) -> list[Letter]:
        """Wait for letters. Asking again says that the last ones have been sent."""
        while not (self._retained or self._traffic):
            self._sent.set()
            self._filled.clear()
            await self._filled.wait()
        if self._retained:
            return [self._retained.popleft() for _ in range(min(most, len(self._retained)))]
        return [self._traffic.pop(topic) for topic in list(islice(self._traffic, most))]

    async def all_sent(self) -> None:
        await self._sent.wait()

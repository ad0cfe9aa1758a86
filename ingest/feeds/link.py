"""What a source is, and what it may tell the feed that runs it."""

from abc import ABC, abstractmethod
from typing import Protocol


class SourceError(Exception):
    """A connection has failed or ended. The message is fit to show, and holds no secret."""


class Link(Protocol):
    """The feed, as its source sees it."""

    def connected(self) -> None: ...

    def hear(self, lines: list[bytes], origin: str = "") -> None:
        """Take lines. `origin` tells apart the streams of one source: an MQTT topic, or the sender of a datagram."""

    def overflowed(self, count: int) -> None:
        """Count datagrams that came faster than they could be read."""


class Source(ABC):
    """Somewhere that lines of AIS come from: a socket, a port, a broker or a service."""

    name: str  # safe to show
    first_retry_s = 0.5
    reconnects_when_silent = True  # false where there is no connection that could have gone dead

    def open(self) -> None:  # noqa: B027
        """Claim what must be had at the start, or raise IngestError."""

    def close(self) -> None:  # noqa: B027
        """Give up what `open` claimed."""

    @abstractmethod
    async def listen(self, link: Link) -> None:
        """Connect, and pass on lines until the connection ends."""

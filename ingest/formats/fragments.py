"""Joins the sentences of a multipart message, without ever joining two ships' messages."""

from collections.abc import Hashable
from dataclasses import dataclass

from ingest.tally import Cause, Tally

MAX_PENDING = 1_000  # a national network has a few dozen messages half received at any moment
# The parts are sent together, and there are only ten sequence ids: one that waits longer would meet a stranger.
LONGEST_WAIT_S = 10.0
LONGEST_WAIT_LINES = 500  # the same, for a log with no times


@dataclass(slots=True)
class Message:
    """The payloads of a multipart message, as far as they have come."""

    parts: list[bytes]
    time: float | None  # as stated with the first part
    arrival: float | None
    line: int


class Fragments:
    """The half-received messages of one stream. Those that are given up are counted as rejects."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._pending: dict[Hashable, Message] = {}

    def add(self, key: Hashable, number: int, count: int, part: Message) -> Message | None:
        """Take part `number` of `count`. Returns the message once it is whole."""
        message = self._pending.pop(key, None)
        if message and number == len(message.parts) + 1 and not _too_far_apart(message, part):
            message.parts += part.parts
        else:
            if message:
                self._give_up(message)
            if number > 1:
                self._give_up(part)
                return None
            message = part
        if number == count:
            return message
        self._pending[key] = message
        if len(self._pending) > MAX_PENDING:
            self._give_up(self._pending.pop(next(iter(self._pending))))
        return None

    def finish(self) -> None:
        """Give up all that still wait."""
        while self._pending:
            self._give_up(self._pending.popitem()[1])

    def _give_up(self, message: Message) -> None:
        self._tally.reject(Cause.LONE_FRAGMENT, lines=len(message.parts))


def _too_far_apart(first: Message, part: Message) -> bool:
    return part.line - first.line > LONGEST_WAIT_LINES or any(
        start is not None and end is not None and abs(end - start) > LONGEST_WAIT_S
        for start, end in ((first.time, part.time), (first.arrival, part.arrival))
    )

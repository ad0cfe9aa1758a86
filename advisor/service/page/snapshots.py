"""The picture as JSON: made only when it is asked for, once for all viewers, and in the daemon's spare time."""

import asyncio
import gzip
import time
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from pydantic_core import to_json

from advisor.messages.published import StatusMessage
from advisor.service.page.picture import future_entries, ship_entries
from advisor.watch.core import Core

FRESH_S = 0.5
SHARE_OF_TIME = 0.05  # a picture that is dear to make is made less often
SHIPS_AT_A_TIME, FUTURES_AT_A_TIME = 400, 20  # each a few milliseconds' work


class Snapshots:
    def __init__(self, core: Core, now: Callable[[], float], status: Callable[[], StatusMessage]) -> None:
        self._core, self._now, self._status = core, now, status
        self._making = asyncio.Lock()
        self._latest, self._fresh_until, self._spent_s = b"", 0.0, 0.0

    async def latest(self) -> bytes:
        """Gzipped."""
        async with self._making:
            if time.monotonic() >= self._fresh_until:
                self._spent_s = 0.0
                self._latest = await asyncio.to_thread(gzip.compress, await self._make(), 1)
                self._fresh_until = time.monotonic() + max(FRESH_S, self._spent_s / SHARE_OF_TIME)
            return self._latest

    async def _make(self) -> bytes:
        core, now = self._core, self._now()
        messages = core.current()
        head = to_json({"time": core.utc(now), "status": self._status(), "messages": messages}, by_alias=True)
        futures = await self._array(future_entries(core, messages, now) if messages else (), FUTURES_AT_A_TIME)
        ships = await self._array(ship_entries(core, now), SHIPS_AT_A_TIME)
        return b'%b,"futures":%b,"ships":%b}' % (head[:-1], futures, ships)

    async def _array(self, entries: Iterable[Any], at_a_time: int) -> bytes:
        """A JSON array, made a little at a time so that reports and advice never wait for all of it."""
        remaining, pieces = iter(entries), []
        began = time.thread_time()
        while batch := list(islice(remaining, at_a_time)):
            pieces.append(to_json(batch, inf_nan_mode="null")[1:-1])
            self._spent_s += time.thread_time() - began
            await asyncio.sleep(0)
            began = time.thread_time()
        return b"[%b]" % b",".join(pieces)

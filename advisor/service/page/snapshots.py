"""The traffic as JSON for the page: made only when it is asked for, once for all viewers, and a little at a time."""

import asyncio
import time
from collections.abc import Iterable
from itertools import islice
from typing import Any

from pydantic_core import to_json

from advisor.service.page.picture import future_entries, ship_entries
from advisor.service.station import Station

FRESH_S = 0.5  # the daemon's own tick
SHARE_OF_TIME = 0.05  # a snapshot that is dear to make is made less often
SHIPS_AT_A_TIME, FUTURES_AT_A_TIME = 400, 20  # each a few milliseconds' work


class Snapshots:
    """Keeps the latest snapshot of a station's traffic. `number` rises with each, so that none is sent twice."""

    def __init__(self, station: Station) -> None:
        self.number = 0
        self._station, self._making = station, asyncio.Lock()
        self._latest, self._fresh_until, self._spent_s = b"", 0.0, 0.0

    async def latest(self) -> bytes:
        """The members `traffic_time`, `futures` and `ships`, to be put within a JSON object."""
        async with self._making:
            if time.monotonic() >= self._fresh_until:
                self._spent_s = 0.0
                self._latest, self.number = await self._make(), self.number + 1
                self._fresh_until = time.monotonic() + max(FRESH_S, self._spent_s / SHARE_OF_TIME)
            return self._latest

    async def _make(self) -> bytes:
        core, now = self._station.core, self._station.now()
        futures = await self._array(future_entries(core, now), FUTURES_AT_A_TIME)
        ships = await self._array(ship_entries(core, now), SHIPS_AT_A_TIME)
        return b'"traffic_time":%.1f,"futures":%b,"ships":%b' % (core.utc(now), futures, ships)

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

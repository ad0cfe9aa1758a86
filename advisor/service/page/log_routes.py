"""Serves the log of the watch to the page: a search of it, the same as CSV, and the playback of an entry."""

import asyncio
import sqlite3
import zlib
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from aiohttp import web
from pydantic_core import to_json

from advisor.messages.published import utc
from advisor.service.page.responses import json_response, numbers_in
from advisor.service.state import database, watch_log
from advisor.service.state.playback import playback_of
from advisor.service.station import Station
from advisor.service.web.access import Access, refusal

ENTRIES_SHOWN, ENTRIES_EXPORTED = 100, 2000  # at a time
MOST_WORDS, LONGEST_SEARCH = 10, 200  # of one search; the second is in characters

Found = TypeVar("Found")


class LogRoutes:
    """Each reads the state database in a thread, and only one at a time, so that the watch keeps its processor."""

    def __init__(self, station: Station, access: Access) -> None:
        self._station, self._access, self._reading = station, access, asyncio.Lock()

    async def entries(self, request: web.Request) -> web.Response:
        """The newest entries that hold the words `q`, from before the one numbered `before`."""
        before = next(iter(numbers_in(request, "before")), None)
        found = await self._read(
            request, partial(watch_log.search, words=_words(request), before=before, most=ENTRIES_SHOWN)
        )
        return await json_response(request, to_json({"entries": found, "more": len(found) == ENTRIES_SHOWN}))

    async def export(self, request: web.Request) -> web.StreamResponse:
        """Every entry that holds the words `q`, as CSV, the newest first."""
        search = partial(watch_log.search, words=_words(request), most=ENTRIES_EXPORTED)
        found = await self._read(request, partial(search, before=None))
        name = f"watch-log-{utc(self._station.utc_now()):%Y%m%dT%H%MZ}.csv"
        response = web.StreamResponse(
            headers={"Content-Type": "text/csv; charset=utf-8", "Content-Disposition": f'attachment; filename="{name}"'}
        )
        await response.prepare(request)
        await response.write(watch_log.as_csv([], with_header=True))
        while found:
            await response.write(await asyncio.to_thread(watch_log.as_csv, found, False))
            found = await self._read(request, partial(search, before=found[-1]["number"]))
        return response

    async def playback(self, request: web.Request) -> web.Response:
        """The traffic and the messages of the minutes round one entry."""

        def play(rows: sqlite3.Connection) -> bytes | None:
            entry = watch_log.entry_numbered(rows, int(request.match_info["number"]))
            return to_json(playback_of(rows, entry)) if entry else None

        if not (played := await self._read(request, play, up_to_now=True)):
            raise refusal(web.HTTPNotFound, "this entry is no longer kept")
        return await json_response(request, played)

    async def _read(
        self, request: web.Request, read: Callable[[sqlite3.Connection], Found], up_to_now: bool = False
    ) -> Found:
        self._access.reader(request)
        if not (state := self._station.state):
            raise refusal(web.HTTPNotFound, "a replay keeps no log")

        def in_thread() -> Found:
            state.writer.wait_until_written()
            with database.reading(state.writer.path) as rows:
                return read(rows)

        async with self._reading:
            if up_to_now:
                state.save_what_is_due(self._station.core, self._station.now(), whole_frame=True)
            try:
                return await asyncio.to_thread(in_thread)
            except (sqlite3.Error, zlib.error) as error:
                if database.is_damage(error) and state.writer.saving:
                    state.writer.report_damage(str(error))
                raise refusal(web.HTTPServiceUnavailable, f"the log cannot be read: {error}") from None


def _words(request: web.Request) -> str:
    words = request.query.get("q", "").encode(errors="replace").decode()
    if len(words) > LONGEST_SEARCH or len(words.split()) > MOST_WORDS:
        raise refusal(web.HTTPBadRequest, f"a search has up to {MOST_WORDS} words and {LONGEST_SEARCH} characters")
    return words

"""Writes the state database in a thread, and carries on through a full disk, a read-only one and a damaged file."""

import json
import sqlite3
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import structlog

from advisor.files.errors import InputError
from advisor.service.spool import Spool
from advisor.service.state import database
from advisor.service.state.database import DamagedError, Saved
from advisor.service.state.playback import Frame
from advisor.service.state.watch_log import LogEntry
from advisor.watch.memory import Memory
from ingest.particulars import RESTORED_WITHIN_S

RETRY_S = 30.0  # after the disk has failed
PRUNES_EVERY_S = 600.0
PRUNED_AT_ONCE = 500  # rows, between looks at the file's size
MOST_WAITING = 1000  # batches for the thread: minutes of them, should the disk hang
MOST_HELD_ENTRIES, MOST_HELD_FRAMES = 20_000, 60  # while the disk fails: days of the log, and ten minutes of playback
DAMAGE_SHOWN_S = 3600.0  # the status tells of a damaged file for this long

log = structlog.get_logger()


@dataclass
class Changes:
    """What is to be written in one transaction. `time` is the present, in UTC."""

    time: float
    memory: Memory | None = None
    particulars: list[dict[str, Any]] = field(default_factory=list)
    entries: list[LogEntry] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)


class StateWriter:
    """Making one claims the folder and reads `saved` from it. It raises InputError for a file of a newer version.

    With `shared` a folder that another advisor has is done without; otherwise that is an InputError too.
    """

    def __init__(self, folder: Path, keep_s: float, limit_bytes: float, *, shared: bool = False) -> None:
        self.path, self.saved = folder / database.FILE_NAME, Saved()
        self.failure: str | None = None  # why nothing is being saved
        self.begun_anew = False  # the file has been replaced, and wants every ship's particulars again
        self.damaged = 0  # files set aside
        self._keep_s, self._limit_bytes, self._shared = keep_s, limit_bytes, shared
        self._lock: sqlite3.Connection | None = None
        self._database: sqlite3.Connection | None = None
        self._damage_found: str | None = None
        self._damage_note: tuple[str, float] = ("", 0.0)  # and until when it is shown
        self._retry_at = self._prune_at = 0.0
        self._memory: Memory | None = None
        self._facts_written: dict[str, object] | None = None
        self._particulars: dict[int, dict[str, Any]] = {}
        self._entries: deque[LogEntry] = deque(maxlen=MOST_HELD_ENTRIES)
        self._frames: deque[Frame] = deque(maxlen=MOST_HELD_FRAMES)
        self._dropped = 0
        try:
            self._open(first=True)
        except (OSError, sqlite3.Error) as error:
            self._fail(error)
        self._spool = Spool(self._take, MOST_WAITING)

    @property
    def saving(self) -> bool:
        return self.failure is None

    @property
    def notes(self) -> tuple[str, ...]:
        """What an operator should know of the state database."""
        note, until = self._damage_note
        failure = f"the state is not being saved ({self.failure}), so a restart would forget it"
        return (failure,) * (not self.saving) + (note,) * (time.monotonic() < until)

    @property
    def shed(self) -> int:
        """Batches, entries and frames that were never written."""
        return self._spool.shed + self._dropped

    def put(self, changes: Changes) -> None:
        """Hand changes to the thread. This never waits."""
        self._spool.put(changes)

    def wait_until_written(self) -> None:
        """Block until the thread has dealt with all that was put, or plainly hangs."""
        self._spool.wait_until_taken(timeout_s=5.0)

    def report_damage(self, cause: str) -> None:
        """A reader has found the file damaged. It is set aside at the next write."""
        self._damage_found = cause

    def close(self) -> None:
        """Write what waits, with one more try if the disk has failed, and let go of the folder."""
        self._retry_at = 0.0
        self._spool.close()
        self._disconnect()
        if self._lock:
            self._lock.close()

    def _open(self, first: bool = False) -> None:
        folder = self.path.parent
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            self._lock = self._lock or database.take_lock(folder, database.LOCK_WAIT_S * first)
        except (OSError, sqlite3.Error):
            with suppress(DamagedError, OSError, sqlite3.Error):  # a disk that cannot be written may still be read
                self.saved = database.read_saved(self.path) if first else self.saved
            raise
        if not self._lock:
            if first and not self._shared:
                raise InputError(f"{folder}: another advisor is already running on this state: name another --state")
            raise OSError("another advisor has its folder: name another with --state")
        try:
            saved = database.read_saved(self.path)
            self.saved = saved if first else self.saved
        except DamagedError as error:
            self._set_aside(str(error))
        self._database, self._facts_written = database.open_for_writing(self.path), None
        self.begun_anew = not first

    def _set_aside(self, cause: str) -> None:
        self._disconnect()
        aside, self._damage_found = database.set_aside(self.path), None
        self.damaged += 1
        note = f"the state database was damaged ({cause}): it is set aside as {aside.name}, and a new one is begun"
        self._damage_note = note, time.monotonic() + DAMAGE_SHOWN_S
        log.error(note, folder=str(self.path.parent))

    def _take(self, batches: list[Changes]) -> None:
        held = len(self._entries) + len(self._frames)
        for changes in batches:
            self._memory = changes.memory or self._memory
            self._particulars.update((record["mmsi"], record) for record in changes.particulars)
            self._entries += changes.entries
            self._frames += changes.frames
            held += len(changes.entries) + len(changes.frames)
        self._dropped += held - len(self._entries) - len(self._frames)
        if time.monotonic() < self._retry_at:
            self._particulars.clear()  # all are asked for again once the file is open
            return
        try:
            self._write(batches[-1].time, any(changes.memory for changes in batches) or not self.saving)
        except (OSError, sqlite3.Error, InputError) as error:
            if database.is_damage(error) and not self._damage_found:
                self._damage_found = str(error)
            else:
                self._fail(error)
        else:
            if self.failure:
                log.info("saving the state again", file=str(self.path))
            self.failure = None

    def _write(self, now: float, with_memory: bool) -> None:
        if self._damage_found:
            self._set_aside(self._damage_found)
        if self._database is None or not self.path.exists():
            self._disconnect()
            self._open()
        assert self._database
        if time.monotonic() >= self._prune_at:
            self._prune(self._database, now)
        with self._database as rows:
            facts = self._facts_written
            if self._memory and (with_memory or facts is None):
                facts = self._write_memory(rows, self._memory)
            records = ((mmsi, each["heard"], json.dumps(each)) for mmsi, each in self._particulars.items())
            rows.executemany("REPLACE INTO particulars VALUES (?, ?, ?)", records)
            rows.executemany("INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", self._entries)
            rows.executemany(
                "INSERT INTO playback VALUES (?, ?)", ((each.time, each.packed()) for each in self._frames)
            )
        self._facts_written = facts
        for written in (self._particulars, self._entries, self._frames):
            written.clear()

    def _write_memory(self, rows: sqlite3.Connection, memory: Memory) -> dict[str, object]:
        """Save the core's memory. Each command in force has its own row, written once, as a route may be 50 kB."""
        facts: dict[str, object] = {fact.id: fact.since for fact in memory.in_force}
        if (before := self._facts_written) is None:
            rows.execute("DELETE FROM in_force")
            before = {}
        rows.executemany("DELETE FROM in_force WHERE id = ?", [(name,) for name in before.keys() - facts.keys()])
        changed = ((each.id, each.model_dump_json()) for each in memory.in_force if before.get(each.id) != each.since)
        rows.executemany("REPLACE INTO in_force VALUES (?, ?)", changed)
        rows.execute("REPLACE INTO memory VALUES (1, ?)", [memory.model_dump_json(exclude={"in_force"})])
        return facts

    def _prune(self, rows: sqlite3.Connection, now: float) -> None:
        """Delete what is past its time. Past the limit of size the oldest playback goes, and only then the log."""
        with rows:
            rows.execute("DELETE FROM particulars WHERE heard < ?", [now - RESTORED_WITHIN_S])
            for table in ("playback", "log"):
                rows.execute(f"DELETE FROM {table} WHERE time < ?", [now - self._keep_s])
                oldest = f"DELETE FROM {table} WHERE rowid IN (SELECT rowid FROM {table} ORDER BY time LIMIT ?)"
                while _used_bytes(rows) > self._limit_bytes and rows.execute(oldest, [PRUNED_AT_ONCE]).rowcount:
                    pass
        self._prune_at = time.monotonic() + PRUNES_EVERY_S

    def _fail(self, error: Exception) -> None:
        cause = (getattr(error, "strerror", None) or str(error)).replace(f"{self.path}: ", "")
        if self.saving:
            log.error("the state is not being saved; the advice goes on", file=str(self.path), cause=cause)
        self.failure, self._retry_at = cause[:1].lower() + cause[1:], time.monotonic() + RETRY_S
        self._disconnect()

    def _disconnect(self) -> None:
        connection, self._database = self._database, None
        if connection:
            with suppress(sqlite3.Error):
                connection.close()


def _used_bytes(rows: sqlite3.Connection) -> int:
    pages, free, size = (
        rows.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * size)

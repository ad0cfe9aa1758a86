"""The state database's file: its tables, its version, and the checks that it passes before it is used."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from advisor.files.errors import InputError
from advisor.watch.memory import Memory

FILE_NAME, LOCK_NAME = "state.sqlite3", "state.lock"
VERSION = 1  # SQLite's `user_version`. Raise it, with a migration, for any change to the tables or to `Memory`
APPLICATION_ID = 0x54535341  # "TSSA", which tells our file from another program's
CHECKED_WHOLE_BYTES = 100_000_000  # about a second's work. Damage in a larger file is found when it is met
LOCK_WAIT_S = 5.0  # an advisor that is stopping has let go by then
COMPANIONS = ("", "-wal", "-shm")  # the file, and those that SQLite keeps beside it

# Times are seconds since 1970, in UTC.
TABLES = f"""
BEGIN;
CREATE TABLE memory (id INTEGER PRIMARY KEY CHECK (id = 1), document TEXT NOT NULL);
CREATE TABLE in_force (id TEXT PRIMARY KEY, document TEXT NOT NULL);
CREATE TABLE particulars (mmsi INTEGER PRIMARY KEY, heard REAL NOT NULL, document TEXT NOT NULL);
CREATE TABLE log (
    number INTEGER PRIMARY KEY AUTOINCREMENT, time REAL NOT NULL, kind TEXT NOT NULL, level TEXT, ships TEXT NOT NULL,
    given_by TEXT NOT NULL, text TEXT NOT NULL, call TEXT NOT NULL, id TEXT NOT NULL, lat REAL, lon REAL
);
CREATE INDEX log_by_time ON log (time);
CREATE TABLE playback (time REAL NOT NULL, packed BLOB NOT NULL);
CREATE INDEX playback_by_time ON playback (time);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
COMMIT;
"""


class DamagedError(Exception):
    """The file is no sound state database."""


class Saved(NamedTuple):
    """What an earlier run left."""

    memory: Memory | None = None
    particulars: tuple[dict[str, Any], ...] = ()  # as the picture exports them, but with `heard` in UTC


def read_saved(path: Path) -> Saved:
    """Read a state database without changing it.

    Raises InputError for a newer version, DamagedError for damage, and OSError or sqlite3.Error if it is out of reach.
    """
    if not path.exists():
        return Saved()
    try:
        with reading(path) as database:
            return _saved(database, path) if _is_ours(database, path) else Saved()
    except sqlite3.Error as error:
        if is_damage(error):
            raise DamagedError(str(error)) from None
        raise
    except InputError:  # which is a ValueError too
        raise
    except (ValueError, TypeError, RecursionError):
        raise DamagedError("a record in it cannot be read") from None


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection that cannot write, for the calling thread."""
    address = f"{path.absolute().as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True)) as database:
        try:
            database.execute("PRAGMA user_version")
        except sqlite3.OperationalError:  # on a full or read-only disk, SQLite cannot make its files beside this one
            with closing(sqlite3.connect(f"{address}&immutable=1", uri=True)) as frozen:
                yield frozen
        else:
            yield database


def open_for_writing(path: Path) -> sqlite3.Connection:
    """Open a file that `read_saved` has passed, or make it. Each commit is on the disk when it returns."""
    database = sqlite3.connect(path, check_same_thread=False)
    try:
        database.execute("PRAGMA journal_mode = WAL")  # so that a search of the log never holds up a write
        database.execute("PRAGMA synchronous = FULL")
        if not database.execute("PRAGMA user_version").fetchone()[0]:
            database.executescript(TABLES)
    except sqlite3.Error:
        database.close()
        raise
    return database


def take_lock(folder: Path, wait_s: float) -> sqlite3.Connection | None:
    """Claim a folder for as long as the connection is open, or the process lives. None if another process has it."""
    lock = sqlite3.connect(folder / LOCK_NAME, wait_s, check_same_thread=False)
    try:
        lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        if _code_of(error) == sqlite3.SQLITE_BUSY:
            return None
        if is_damage(error):  # it should be empty
            (folder / LOCK_NAME).unlink()
            return take_lock(folder, wait_s)
        raise
    return lock


def set_aside(path: Path) -> Path:
    """Rename a damaged file, with its journal, and give the new name."""
    aside = path.with_name(f"{path.name}.damaged-{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}")
    for ending in COMPANIONS:
        with suppress(FileNotFoundError):
            Path(f"{path}{ending}").rename(f"{aside}{ending}")
    return aside


def is_damage(error: Exception) -> bool:
    """Whether SQLite blames the file's content, rather than the disk. A missing table is a plain SQLITE_ERROR."""
    return _code_of(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def _code_of(error: Exception) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF  # the low byte is the primary code


def _is_ours(database: sqlite3.Connection, path: Path) -> bool:
    """False if it is still empty."""
    version, application = (
        database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("user_version", "application_id")
    )
    if version > VERSION:
        raise InputError(
            f"{path}: it was written by a newer tss-advisor (its version is {version}, and this one reads {VERSION}). "
            "It is left as it is: run the newer one, or name another folder with --state"
        )
    if (version, application) == (VERSION, APPLICATION_ID):
        return True
    if version or database.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise DamagedError("it is another program's database")
    return False


def _saved(database: sqlite3.Connection, path: Path) -> Saved:
    if path.stat().st_size < CHECKED_WHOLE_BYTES and database.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise DamagedError("it fails SQLite's check of its pages")

    def documents(table: str) -> list[dict[str, Any]]:
        return [dict(json.loads(text)) for (text,) in database.execute(f"SELECT CAST(document AS BLOB) FROM {table}")]

    memories = [Memory.model_validate(each | {"in_force": documents("in_force")}) for each in documents("memory")]
    particulars = tuple(each | {"heard": float(each.get("heard", 0))} for each in documents("particulars"))
    return Saved(memories[0] if memories else None, particulars)

"""The log of the watch: an entry for each piece of news, reply and command, to be searched and exported."""

import csv
import io
import re
import sqlite3
from collections.abc import Iterable
from typing import Any, NamedTuple

from advisor.messages.inputs import ResultMessage
from advisor.messages.published import AdvisoryMessage, AlertMessage, StatusMessage, utc
from advisor.messages.summary import Said, level_of, name_and_number, news_in, subject_of
from advisor.watch.core import Core

ADVISOR = "the advisor"
CSV_COLUMNS = ("time_utc", "kind", "level", "ships", "by", "text", "call", "id")

_SEARCHED = " || ' ' || ".join(
    ("datetime(time, 'unixepoch')", "kind", "ifnull(level, '')", "ships", "given_by", "text", "call", "id")
)
# Where a spreadsheet would see a formula: at the start of a cell, and after a semicolon, at which many split a line.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


class LogEntry(NamedTuple):
    """One row of the log. `ships`, `given_by`, `text` and `call` are untrusted text."""

    time: float
    kind: str  # encounter, alert, advisory, reply, command or status
    level: str | None
    ships: str
    given_by: str
    text: str
    call: str  # the words for the radio, if any
    id: str  # of what it is about
    lat: float | None = None  # where to look in a playback
    lon: float | None = None


def entry_for(message: Said | StatusMessage, core: Core, now: float) -> LogEntry:
    """The entry for a message that the core has just given."""
    time = core.utc(now)
    if isinstance(message, StatusMessage):
        return LogEntry(time, "status", None, "", ADVISOR, news_in(message), "", "")
    if isinstance(message, ResultMessage):
        return _result_entry(message, core, now)
    text, call = news_in(message), ""
    if isinstance(message, AdvisoryMessage):
        call, place = message.call, _place_of(message.mmsi, core, now)
    else:
        text = f"{message.kind.replace('_', ' ')}: {text}" if isinstance(message, AlertMessage) else text
        place = message.lat, message.lon
    return LogEntry(time, message.type, level_of(message), subject_of(message), ADVISOR, text, call, message.id, *place)


def _result_entry(result: ResultMessage, core: Core, now: float) -> LogEntry:
    kind, ships, place = "reply" if result.input == "reply" else "command", "", _place_of(result.mmsi, core, now)
    if result.mmsi:
        target = core.picture.target(result.mmsi, now)
        ships = name_and_number(target.name if target else None, result.mmsi)
    elif subject := next((each for each in core.current() if result.id == each.id), None):
        ships, place = (
            subject_of(subject),
            place if isinstance(subject, AdvisoryMessage) else (subject.lat, subject.lon),
        )
    return LogEntry(core.utc(now), kind, None, ships, result.name, result.text, "", result.id, *place)


def _place_of(mmsi: int | None, core: Core, now: float) -> tuple[float | None, float | None]:
    target = core.picture.target(mmsi or 0, now)
    return (target.lat, target.lon) if target else (None, None)


def search(database: sqlite3.Connection, words: str, before: int | None, most: int) -> list[dict[str, Any]]:
    """The newest entries that hold all the words, each with its `number`. `before` is a number to page on from."""
    wanted = ["%" + re.sub(r"[%_\\]", r"\\\g<0>", word) + "%" for word in words.split()]
    conditions = "".join(f" AND {_SEARCHED} LIKE ? ESCAPE '\\'" for _ in wanted)
    rows = database.execute(
        f"SELECT * FROM log WHERE number < ?{conditions} ORDER BY number DESC LIMIT ?",
        [2**62 if before is None else before, *wanted, most],
    )
    return [dict(zip(("number", *LogEntry._fields), row, strict=True)) for row in rows]


def entry_numbered(database: sqlite3.Connection, number: int) -> LogEntry | None:
    """One entry, if it is still kept."""
    row = database.execute("SELECT * FROM log WHERE number = ?", [number]).fetchone()
    return LogEntry(*row[1:]) if row else None


def as_csv(entries: Iterable[dict[str, Any]], with_header: bool) -> bytes:
    """Entries as CSV in which no cell is a formula. The header comes with the byte-order mark that Excel needs."""
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_ALL)
    writer.writerows([CSV_COLUMNS] * with_header)
    for entry in entries:
        cells = (entry[name] or "" for name in ("kind", "level", "ships", "given_by", "text", "call", "id"))
        writer.writerow([f"{utc(entry['time']):%Y-%m-%dT%H:%M:%SZ}", *map(_as_text, cells)])
    return out.getvalue().encode("utf-8-sig" if with_header else "utf-8")


def _as_text(cell: str) -> str:
    return _FORMULA.sub(r"\1'", "".join(c if c.isprintable() else " " for c in cell))

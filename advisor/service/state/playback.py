"""Keeps the traffic and the messages of every few seconds, so that an entry of the log can be played back."""

import json
import math
import sqlite3
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic_core import to_json

from advisor.messages.inputs import ResultMessage
from advisor.messages.published import Published, StatusMessage
from advisor.service.state.watch_log import LogEntry
from advisor.watch.core import Core
from ingest.reckoning import signed_degrees
from ingest.track import STOPPED_KN

FRAME_S = 10.0  # and so the most playback that `kill -9` loses
NEWS_FRAME_S = 1.0  # news has a frame of its own, so that its ships are shown just as they were, but no more often
KEY_FRAME_S = 60.0  # all that stands is repeated this often, so that a playback can begin anywhere
# A ship at risk is kept in every frame. Others are kept this often, which is enough to draw their tracks.
UNDER_WAY_EVERY_S, STOPPED_EVERY_S = 30.0, 180.0
BEFORE_S, AFTER_S = 300.0, 600.0  # of an entry
LONGEST_AFTER_S = 1800.0  # if what the entry is about goes on
MOST_SHIPS = 300  # in one playback: the nearest to the entry

SHIP_FIELDS = "mmsi", "name", "call_sign", "length_m", "status"
FIX_FIELDS = "time", "lat", "lon", "sog_kn", "cog_deg", "heading_deg", "stale", "doubt"


class Frame(NamedTuple):
    """What was seen and said in the seconds up to `time`."""

    time: float
    ships: list[tuple[Any, ...]]  # a key, then SHIP_FIELDS, then FIX_FIELDS
    messages: list[tuple[float, Published]]  # each with when it was said or repeated

    def packed(self) -> bytes:
        return zlib.compress(to_json([self.ships, self.messages], by_alias=True, inf_nan_mode="null"))


class TrafficHistory:
    """Gathers frames from a running core. It keeps the ships in and near the watched area."""

    def __init__(self) -> None:
        self._reported: set[int] = set()
        self._next_due: dict[int, float] = {}  # by key
        self._messages: list[tuple[float, Published]] = []
        self._status: StatusMessage | None = None
        self._framed = self._key_framed = -math.inf

    def note(self, mmsi: int) -> None:
        """A ship has reported."""
        self._reported.add(mmsi)

    def note_message(self, message: Published, utc_now: float) -> None:
        """A message has been published."""
        if isinstance(message, StatusMessage):
            self._status = message
        if not isinstance(message, ResultMessage):
            self._messages.append((utc_now, message))

    def take_frames(self, core: Core, now: float, every_s: float = FRAME_S) -> list[Frame]:
        """A frame if the last is `every_s` old, or the advisor has stopped. Else none."""
        if now - self._framed < every_s and not (self._status and self._status.state == "offline"):
            return []
        if now - self._key_framed >= KEY_FRAME_S:
            self._key_framed = now
            self._messages += [(core.utc(now), each) for each in (*core.current(), self._status) if each]
            self._next_due = {key: due for key, due in self._next_due.items() if due > now}
        frame = Frame(core.utc(now), list(self._ships(core, now)), self._messages)
        self._framed, self._reported, self._messages = now, set(), []
        return [frame]

    def _ships(self, core: Core, now: float) -> Iterator[tuple[Any, ...]]:
        at_risk, near = {*core.detector.conflicts.ships, *core.alerts.followed}, core.detector.ships
        reported = {key for mmsi in self._reported for key in core.picture.keys_of(mmsi) if key in near}
        for key in at_risk | {key for key in reported if self._next_due.get(key, now) <= now + FRAME_S / 2}:
            if ship := core.picture.target(key, now):
                self._next_due[key] = now + (UNDER_WAY_EVERY_S if (ship.sog_kn or 0) >= STOPPED_KN else STOPPED_EVERY_S)
                known = ship.mmsi, ship.name, ship.call_sign, None if ship.size_assumed else ship.length_m, ship.status
                place = round(core.utc(now), 1), round(ship.lat, 5), round(ship.lon, 5)
                yield key, *known, *place, ship.sog_kn, ship.cog_deg, ship.heading_deg, ship.stale, ship.doubt


def playback_of(database: sqlite3.Connection, entry: LogEntry) -> dict[str, Any]:
    """The minutes round an entry: each ship's fixes, the messages, and the times at which the advisor was running."""
    start, latest = entry.time - BEFORE_S, entry.time + LONGEST_AFTER_S
    about = database.execute(
        "SELECT max(time) FROM log WHERE id = ? AND time BETWEEN ? AND ?", [entry.id, start, latest]
    )
    end = max(entry.time + AFTER_S, min((about.fetchone()[0] or 0) + KEY_FRAME_S, latest) if entry.id else 0)
    ships: dict[int, dict[str, Any]] = {}
    frames, messages = [], []
    span = start - STOPPED_EVERY_S, end + FRAME_S
    for time, packed in database.execute("SELECT * FROM playback WHERE time BETWEEN ? AND ? ORDER BY time", span):
        rows, said = json.loads(zlib.decompress(packed))
        frames.append(time)
        messages += said
        for key, *values in rows:
            ship = ships.setdefault(key, {"key": key, "fixes": []})
            ship.update(zip(SHIP_FIELDS, values, strict=False))
            ship["fixes"].append(values[len(SHIP_FIELDS) :])
    return {
        "start": max(start, frames[0]) if frames else start,
        "end": min(end, frames[-1]) if frames else end,
        "frames": frames,
        "messages": messages,
        "fix_fields": FIX_FIELDS,
        "ships": sorted(ships.values(), key=lambda ship: _degrees_off(ship["fixes"], entry))[:MOST_SHIPS],
    }


def _degrees_off(fixes: list[list[Any]], entry: LogEntry) -> float:
    if entry.lat is None or entry.lon is None:
        return 0.0
    _, lat, lon, *_ = min(fixes, key=lambda fix: abs(fix[0] - entry.time))
    return math.hypot(lat - entry.lat, signed_degrees(lon - entry.lon) * math.cos(math.radians(entry.lat)))

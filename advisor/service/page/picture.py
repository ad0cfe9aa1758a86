"""What the page shows at one instant: the ships, the standing messages, and the tracks of the ships in them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from advisor.messages.published import AdvisoryMessage, EncounterMessage, Message
from advisor.sea.plane import Plane
from advisor.sea.track import Track
from advisor.watch.core import Core
from ingest.target import Target
from ingest.track import STOPPED_KN

AHEAD_S = 1800.0  # as far as the page's slider goes
TRAIL_S, TRAIL_FIXES = 300.0, 6


def ship_entries(core: Core, now: float) -> Iterator[dict[str, Any]]:
    """One at a time, so that the caller may pause while the picture goes on changing."""
    for mmsi in core.picture:
        if target := core.picture.target(mmsi, now):
            yield _entry(target)


def future_entries(core: Core, messages: list[Message], now: float) -> Iterator[dict[str, Any]]:
    """The domain and the tracks of each ship that a message speaks of."""
    plane, advisories = core.waters.plane, core.advising.adviser.advisories if core.advising else {}
    for mmsi in sorted({mmsi for message in messages for mmsi in _ships_in(message)}):
        if ship := core.detector.ships.get(mmsi):
            advisory = advisories.get(mmsi)
            advised = advisory.expected if advisory and advisory.manoeuvres else None
            yield {
                "mmsi": mmsi,
                "domain_m": tuple(ship.domain),
                "predicted": _track_ahead(ship.likeliest.track, now, plane),
                "advised": _track_ahead(advised.likeliest.track, now, plane) if advised else None,
            }


def _ships_in(message: Message) -> tuple[int, ...]:
    if isinstance(message, EncounterMessage):
        return message.mmsis
    if isinstance(message, AdvisoryMessage):
        return message.mmsi, *(clearance.mmsi for clearance in message.clearances)
    return (message.mmsi,)


def _entry(target: Target) -> dict[str, Any]:
    return {
        "mmsi": target.mmsi,
        "name": target.name,
        "lat": round(target.lat, 6),
        "lon": round(target.lon, 6),
        "sog_kn": target.sog_kn,
        "cog_deg": target.cog_deg,
        "heading_deg": target.heading_deg,
        "status": target.status,
        "length_m": None if target.size_assumed else target.length_m,
        "age_s": int(target.age_s),
        "stale": target.stale,
        "trail": _trail(target) if (target.sog_kn or 0) >= STOPPED_KN else (),
    }


def _trail(target: Target) -> list[tuple[float, float]]:
    """A few of her last fixes, the newest first."""
    fixes = target.history
    fixes_a_second = (len(fixes) - 1) / max(fixes[-1].time - fixes[0].time, 1.0)
    stride = max(1, round(fixes_a_second * TRAIL_S / (TRAIL_FIXES - 1)))
    return [(fix.lat, fix.lon) for fix in fixes[::-stride][:TRAIL_FIXES]]


def _track_ahead(track: Track, sailed_s: float, plane: Plane) -> list[list[float]] | None:
    """Rows of seconds from now, latitude and longitude; None if she has sailed all of it."""
    end_s = min(track.duration_s, sailed_s + AHEAD_S)
    if end_s <= sailed_s + 1:
        return None
    times = track.fixes["time"]
    times = np.concatenate([[sailed_s], times[(times > sailed_s + 0.5) & (times < end_s - 0.5)], [end_s]])
    rows: list[list[float]] = (
        np.column_stack([times - sailed_s, *plane.lats_lons(track.positions(times))]).round(7).tolist()
    )
    return rows

"""The parts of what the page shows at one instant, as JSON: the ships, their futures, and what is in force."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from advisor.messages.published import place
from advisor.sea.plane import Plane
from advisor.sea.track import Track
from advisor.watch.core import Core
from ingest.target import Target
from ingest.track import STOPPED_KN

AHEAD_S = 1800.0  # as far as the page's slider goes
ERRORS_AT_S = (300, 600, 900)  # where the circles of a forecast's error are drawn
TRAIL_S, TRAIL_FIXES = 300.0, 6
SELDOM_SET = ("call_sign", "doubt", "shares_mmsi", "only_drifts")


def ship_entries(core: Core, now: float) -> Iterator[dict[str, Any]]:
    """Each ship of the picture, one at a time, so that the caller may pause while it goes on changing."""
    for key in core.picture:
        if target := core.picture.target(key, now):
            yield _entry(target)


def future_entries(core: Core, now: float) -> Iterator[dict[str, Any]]:
    """The domain, the likeliest track and any advised one, of each ship that a standing message speaks of."""
    advisories = core.advising.adviser.advisories if core.advising else {}
    threats = (key for advisory in advisories.values() for key in advisory.threats)
    alerts = (key for each in core.current() if each.type == "alert" for key in core.picture.keys_of(each.mmsi))
    for key in sorted({*core.detector.conflicts.ships, *advisories, *threats, *alerts}):
        if ship := core.detector.ships.get(key):
            advised = getattr(advisories.get(key), "expected", None)  # which only a manoeuvre has
            yield {
                "key": key,
                "mmsi": ship.target.mmsi,
                "domain_m": tuple(ship.domain),
                "predicted": _track_ahead(ship.likeliest.track, now, core.waters.plane),
                "advised": _track_ahead(advised.likeliest.track, now, core.waters.plane) if advised else None,
            }


def detail_entry(core: Core, key: int, now: float) -> dict[str, Any]:
    """All that is shown of one selected ship: the rest of her particulars, her futures, and any declared route."""
    target, ship, plane = core.picture.target(key, now), core.detector.ships.get(key), core.waters.plane
    route = core.desk.in_force.get(f"route-{target.mmsi}") if target else None
    return {
        "key": key,
        "beam_m": None if not target or target.size_assumed else round(target.beam_m, 1),
        "ship_type": target and target.ship_type,
        "destination": target and target.destination,
        "route": getattr(route.given, "waypoints", None) if route else None,
        "futures": [
            {
                "kind": future.kind,
                "weight": round(future.weight, 2),
                "track": _track_ahead(future.track, now, plane),
                "errors": [
                    {"ahead_s": ahead_s, **place(plane, future.track.at(now + ahead_s).position)}
                    | {"radius_m": round(ship.radius_m(future, now + ahead_s))}
                    for ahead_s in ERRORS_AT_S
                    if now + ahead_s <= future.track.duration_s
                ],
            }
            for future in ship.futures
        ]
        if ship
        else [],
    }


def in_force_entries(core: Core) -> list[dict[str, Any]]:
    """What the watch has told the advisor, the newest first."""
    return [
        {
            "id": name,
            "text": fact.text,
            "given": fact.given.model_dump(mode="json", exclude={"waypoints"}),
            "since": core.utc(fact.since),
            "until": core.utc(fact.until),
        }
        for name, fact in reversed(core.desk.in_force.items())
    ]


def _entry(target: Target) -> dict[str, Any]:
    """The fields that are seldom set are left out where they are not, as there may be thousands of ships."""
    return {
        "key": target.key,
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
    } | {name: value for name in SELDOM_SET if (value := getattr(target, name))}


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

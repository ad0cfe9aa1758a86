"""Detects circle spoofing: GNSS interference that has every ship in range sail round one and the same circle."""

from math import radians
from typing import NamedTuple

from ingest.reckoning import KNOT_M_S, advance, course_and_distance, signed_degrees
from ingest.target import Fix

LEAST_SHIPS = 3  # two may be a tug and her tow, or a pair of trawlers
LEAST_ARC_DEG = 120.0  # more than any bend of a lane, which ships do sail one after another
LEAST_SPEED_KN = 3.0  # slower, ships swing together at their moorings
TOLERANCE = 0.1  # as a share of the radius or the speed: no helmsman holds a turn so true
KEPT_S = 400.0  # two of the slowest intervals
MAX_CIRCLES = 1_000


class _Circle(NamedTuple):
    centre: Fix  # with the time at which a ship was last on the circle
    radius_m: float


class CircleDetector:
    """Remembers the ships that are sailing in true circles."""

    def __init__(self) -> None:
        self._circles: dict[int, _Circle] = {}  # by MMSI, the oldest first

    def shares_circle(self, mmsi: int, history: tuple[Fix, ...]) -> bool:
        """Whether this ship has been circling, and enough others have lately been on the same circle."""
        if not (circle := _circle_sailed(history)):
            return False
        self._circles.pop(mmsi, None)
        others = sum(_is_same(circle, other) for other in self._circles.values())
        self._circles[mmsi] = circle
        oldest = next(iter(self._circles))
        if len(self._circles) > MAX_CIRCLES or circle.centre.time - self._circles[oldest].centre.time > KEPT_S:
            del self._circles[oldest]
        return others + 1 >= LEAST_SHIPS


def _circle_sailed(history: tuple[Fix, ...]) -> _Circle | None:
    """The circle on which her latest fixes lie, if she has sailed enough of one at a steady speed."""
    fix = history[-1]
    if fix.cog_deg is None or fix.sog_kn is None or fix.sog_kn < LEAST_SPEED_KN:
        return None
    arc, turned, course = [fix], 0.0, fix.cog_deg
    for old in reversed(history[:-1]):
        if old.cog_deg is None or old.sog_kn is None or abs(old.sog_kn - fix.sog_kn) > TOLERANCE * fix.sog_kn:
            return None
        step = signed_degrees(course - old.cog_deg)
        if step * (turned or step) <= 0:
            return None
        arc.append(old)
        turned, course = turned + step, old.cog_deg
        if abs(turned) >= LEAST_ARC_DEG:
            radius_m = fix.sog_kn * KNOT_M_S * (fix.time - old.time) / radians(abs(turned))
            circles = [_Circle(_abeam(each, 90 if turned > 0 else -90, radius_m), radius_m) for each in arc]
            return circles[0] if all(_is_same(circles[0], each) for each in circles) else None
    return None


def _abeam(fix: Fix, relative_bearing_deg: float, metres: float) -> Fix:
    lat, lon = advance(fix.lat, fix.lon, (fix.cog_deg or 0.0) + relative_bearing_deg, metres)
    return fix._replace(lat=lat, lon=lon)


def _is_same(first: _Circle, second: _Circle) -> bool:
    tolerance_m = TOLERANCE * first.radius_m
    return (
        abs(first.radius_m - second.radius_m) <= tolerance_m
        and abs(first.centre.time - second.centre.time) <= KEPT_S
        and course_and_distance(first.centre, second.centre)[1] <= tolerance_m
    )

"""Pairs that go together, by the watch's word or by how they keep station; and which ship is whose tow."""

from bisect import bisect_left
from collections import OrderedDict
from functools import lru_cache

from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import is_merchant_ship, may_be_towing
from advisor.sea.geometry import angle_between
from advisor.sea.units import KNOT
from ingest.reckoning import course_and_distance, signed_degrees
from ingest.reports import NavStatus
from ingest.target import Fix

STEERAGE_SPEED = 1 * KNOT
LONGEST_TOW_M = 1000.0
MATCHED_SPEED = 1 * KNOT  # the difference of two velocities that noise and yaw account for
TOW_SWING_SPEED = 3 * KNOT  # the same, while a tow follows her tug round a turn
STATION_KEPT_M = 60.0  # the range between ships in company changes by less than this
STATION_SHOWN_S = 120.0  # a shorter time shows nothing
ROOM_TO_WAIT_M = 450.0
STILL_ATTENDING_S, SHIFTING_SPEED = 1200.0, 5 * KNOT
ASTERN_DEG = 25.0  # a tow lies within this of her tug's wake


class Companions:
    """Tells which pairs of ships are in company, such as a tug and her tow.

    Ships that have been seen to go together are still together as one shifts station, or a tow is shortened.
    """

    def __init__(self) -> None:
        self.declared: list[tuple[frozenset[int], float]] = []  # by the watch: MMSIs, and until when
        self._seen: OrderedDict[tuple[int, int], float] = OrderedDict()  # when last in company, the longest ago first

    def are_declared(self, a: Forecast, b: Forecast, now: float) -> bool:
        return any(now < until and {a.target.mmsi, b.target.mmsi} <= mmsis for mmsis, until in self.declared)

    def hold(self, a: Forecast, b: Forecast, now: float) -> bool:
        """Whether two ships are in company."""
        if self.are_declared(a, b, now):
            return True
        while self._seen and now - next(iter(self._seen.values())) > STILL_ATTENDING_S:
            self._seen.popitem(last=False)
        pair = min(a.key, b.key), max(a.key, b.key)
        if not _keep_station(a, b):
            shifting = _has_tug(a, b) and abs(a.velocity - b.velocity) <= SHIFTING_SPEED
            if not (shifting or _can_wait(a, b)):
                self._seen.pop(pair, None)
            return pair in self._seen
        if min(a.motion.tracked_s, b.motion.tracked_s) >= STATION_SHOWN_S:
            self._seen[pair] = now
            self._seen.move_to_end(pair)
        return True


def tows(tug: Forecast, other: Forecast, did: bool) -> bool:
    """Whether one ship is towing another astern. A tow that she `did` have a moment ago may swing in a turn."""
    says_so = tug.target.status is NavStatus.TOWING_ASTERN or (
        may_be_towing(tug.target) and other.target.status is not NavStatus.UNDER_WAY
    )
    astern = other.position_at(tug.reported) - (tug.position + tug.course * tug.tow_m / 2)
    follows = abs(angle_between(-tug.course, astern)) < ASTERN_DEG * (1 + did) and abs(astern) <= LONGEST_TOW_M
    matched = abs(tug.velocity - other.velocity) <= (TOW_SWING_SPEED if did else MATCHED_SPEED)
    return says_so and follows and matched and tug.makes_way and other.is_believed and not other.craft.attends


def are_at_rest(a: Forecast, b: Forecast) -> bool:
    return max(a.speed, b.speed) < STEERAGE_SPEED


@lru_cache(maxsize=256)  # a close pair is asked about every ten seconds, and may report once a minute
def _keep_station(a: Forecast, b: Forecast) -> bool:
    """Whether two ships are near, at one speed and a steady range. Many tugs never say what they are."""
    if _range_m(a, b) > LONGEST_TOW_M or not (a.speed and b.speed):
        return False
    towing = _has_tug(a, b)
    if not towing and is_merchant_ship(a.target) and is_merchant_ship(b.target):
        return False
    change_m = _change_of_range(a.target.history, b.target.history)
    difference = abs(a.velocity - b.velocity)
    if change_m is None:
        return difference <= MATCHED_SPEED or _can_wait(a, b)
    if change_m <= STATION_KEPT_M:
        return difference <= TOW_SWING_SPEED
    return towing and difference <= MATCHED_SPEED


def _range_m(a: Forecast, b: Forecast) -> float:
    time = max(a.reported, b.reported)
    return abs(a.position_at(time) - b.position_at(time))


def _has_tug(a: Forecast, b: Forecast) -> bool:
    return may_be_towing(a.target) or may_be_towing(b.target)


def _can_wait(a: Forecast, b: Forecast) -> bool:
    """Whether two ships cannot meet for some five minutes, which is time enough to see what they are about."""
    return _range_m(a, b) > ROOM_TO_WAIT_M and abs(a.velocity - b.velocity) <= TOW_SWING_SPEED


def _change_of_range(a: tuple[Fix, ...], b: tuple[Fix, ...]) -> float | None:
    """How the range of two ships has changed while both were tracked; None if that time is too short."""
    first, last = max(a[0].time, b[0].time), min(a[-1].time, b[-1].time)
    if last - first < STATION_SHOWN_S:
        return None
    ranges = [course_and_distance(_at(a, time), _at(b, time))[1] for time in (first, (first + last) / 2, last)]
    return max(ranges) - min(ranges)


def _at(history: tuple[Fix, ...], time: float) -> Fix:
    k = max(1, bisect_left(history, time, key=lambda fix: fix.time))
    before, after = history[k - 1], history[k]
    share = (time - before.time) / max(after.time - before.time, 1e-9)
    lat = before.lat + (after.lat - before.lat) * share
    return before._replace(lat=lat, lon=before.lon + signed_degrees(after.lon - before.lon) * share)

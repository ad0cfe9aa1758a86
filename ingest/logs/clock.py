"""Gives a time to the reports whose lines state none, from the readings of the clock round them."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from ingest.logs.outliers import find_outliers
from ingest.logs.rollover import WeekRollover
from ingest.logs.ship_seconds import SecondsClock
from ingest.reports import LONGEST_DELAY_S, PositionReport, Report

WINDOW = 4_000  # reports and readings that are judged together: minutes of a busy feed
WITNESSES = 100  # the later readings that are waited for, to bear one out
LONGEST_WAIT = 50_000  # for the first reading
LOOSE_END, LEAP_S = 3, 30.0  # so few readings at either end, beyond such a leap, are not relied on


class ClockReading(NamedTuple):
    """A time shown by a base station, or else by the receiver's own satellite clock."""

    time: float
    station: int | None


class _Anchor(NamedTuple):
    """A time that is believed, and its place in the window."""

    at: int
    time: float


class LogClock:
    """The clock of one log. Its reports and readings are added to `window` in the log's order, and taken out timed.

    `start` is for a log that has no time of its own. Without it, such a log's reports keep None.
    """

    def __init__(self, start: float | None = None) -> None:
        self.window: list[Report | ClockReading] = []
        self.rollover = WeekRollover()
        self._start = start
        self._now: float | None = None
        self._began: float | None = None  # if it was begun from `start`
        self._seconds = SecondsClock()

    @property
    def stood_still(self) -> bool:
        """Whether it was begun from `start`, and nothing in the log has moved it on."""
        return self._began is not None and self._now == self._began

    def take(self, to_the_end: bool) -> list[Report]:
        """The reports in `window` whose times are settled. The rest wait for later readings."""
        window = self.window
        if all(item.time is not None for item in window) and (reports := _reports(window)):
            self._mend_rollover()
            self._now, self.window = reports[-1].time, []
            return reports
        if len(window) < WINDOW and not to_the_end:
            return []
        self._mend_rollover()
        anchors = _trusted_anchors(window, self._now)
        if to_the_end or (len(anchors) < 2 and len(window) > LONGEST_WAIT):
            end = len(window)
        else:
            end = anchors[max(len(anchors) // 2, len(anchors) - WITNESSES)].at if len(anchors) > 1 else 0
        settled, self.window = window[:end], window[end:]
        if settled:
            self._set_times(settled, anchors)
        return _reports(settled)

    def _mend_rollover(self) -> None:
        if self.rollover.notice(item.time for item in self.window if item.time is not None):
            for at, item in enumerate(self.window):
                if isinstance(item, ClockReading):
                    self.window[at] = item._replace(time=self.rollover.mend(item.time))
                elif item.time is not None:
                    item.time = self.rollover.mend(item.time)
            self._now = self._now and self.rollover.mend(self._now)

    def _set_times(self, items: list[Report | ClockReading], anchors: list[_Anchor]) -> None:
        now = self._now
        if now is None and anchors:
            lead = _reports(items[: anchors[0].at])
            now = anchors[0].time - _seconds_spanned(lead, anchors[0].time)
        if now is None and self._start is not None:
            now = self._began = _first_second(_reports(items), self._start)
        if now is None:
            return
        upcoming = iter(anchors)
        anchor = next(upcoming, _Anchor(-1, inf))
        for at, item in enumerate(items):
            if at == anchor.at:
                now = max(now, anchor.time) if now - anchor.time <= LONGEST_DELAY_S else anchor.time
                anchor = next(upcoming, _Anchor(-1, inf))
            elif item.time is None:
                limit = max(now, anchor.time) if now - anchor.time <= LONGEST_DELAY_S else inf
                item.time = now = min(self._seconds.advance(now, item), limit)
        self._now = now


def _reports(items: Sequence[Report | ClockReading]) -> list[Report]:
    return [item for item in items if not isinstance(item, ClockReading)]


def _seconds_spanned(reports: list[Report], end: float) -> float:
    """How long before `end` the first of these reports came. Within a few seconds is taken for none."""
    seconds = SecondsClock()
    now = start = _first_second(reports, end)
    for report in reports:
        now = seconds.advance(now, report)
    return 0.0 if now == start else now - start + (end - now) % 60


def _first_second(reports: list[Report], earliest: float) -> float:
    """The first time from `earliest` on at which the first ship's second of the minute comes round."""
    seconds = (each.second for each in reports if isinstance(each, PositionReport) and each.second is not None)
    return earliest + (next(seconds, earliest) - earliest) % 60


def _trusted_anchors(items: list[Report | ClockReading], before: float | None) -> list[_Anchor]:
    """The receiver's own times if there are any, or else the base stations', less those that the rest belie."""
    own: list[_Anchor] = []
    stations: list[_Anchor] = []
    shown: dict[int | None, float] = {}
    for at, item in enumerate(items):
        station = item.station if isinstance(item, ClockReading) else None
        if item.time is not None and shown.get(station) != item.time:  # a stopped clock has one say
            shown[station] = item.time
            (own if station is None else stations).append(_Anchor(at, item.time))
    anchors = own or stations
    times = [anchor.time for anchor in anchors]
    if times == sorted(times):
        return anchors
    outliers = {outlier.at for group in find_outliers(times, before) for outlier in group}
    stretches: list[list[_Anchor]] = []
    for anchor in (anchor for at, anchor in enumerate(anchors) if at not in outliers):
        if not stretches or abs(anchor.time - stretches[-1][-1].time) > LONGEST_DELAY_S:
            stretches.append([])
        stretches[-1].append(anchor)
    trusted = [anchor for stretch in stretches for anchor in _most_in_order(stretch)]
    return _without_loose_ends(trusted) if len(trusted) < len(anchors) else trusted


def _without_loose_ends(anchors: list[_Anchor]) -> list[_Anchor]:
    """Leave out a few readings at either end that lie beyond a leap: nothing is there to belie a wrong station."""
    if len(anchors) < 4 * LOOSE_END:
        return anchors
    usual = median(later.time - earlier.time for earlier, later in pairwise(anchors))
    leaps = [at for at in range(1, len(anchors)) if anchors[at].time - anchors[at - 1].time > usual + LEAP_S]
    start = max((at for at in leaps if at <= LOOSE_END), default=0)
    return anchors[start : min((at for at in leaps if at >= len(anchors) - LOOSE_END), default=None)]


def _most_in_order(anchors: list[_Anchor]) -> list[_Anchor]:
    """The longest run, with gaps, in which time never goes back: stations that are fast or slow drop out of it."""
    ends: list[_Anchor] = []  # of the best run of each length
    previous: dict[_Anchor, _Anchor | None] = {}
    for anchor in anchors:
        length = bisect_right(ends, anchor.time, key=lambda end: end.time)
        previous[anchor] = ends[length - 1] if length else None
        ends[length : length + 1] = [anchor]
    run = [ends[-1]]
    while earlier := previous[run[-1]]:
        run.append(earlier)
    return run[::-1]

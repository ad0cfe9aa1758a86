"""Gives a time to the reports whose lines state none, from the readings of the clock round them."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from ingest.logs.second_hand import SecondHand
from ingest.logs.strays import find_strays
from ingest.reports import LONGEST_DELAY_S, PositionReport, Report

WINDOW = 4_000  # reports and readings that are judged together: minutes of a busy feed
WITNESSES = 100  # the later readings that are waited for, to bear one out
LONGEST_WAIT = 50_000  # for the first reading
LOOSE_END, LEAP_S = 3, 30.0  # so few readings at either end, beyond such a leap, are not relied on


class Reading(NamedTuple):
    """A time shown by a base station, or else by the receiver's own satellite clock."""

    time: float
    station: int | None


class _Mark(NamedTuple):
    at: int
    time: float


class LogClock:
    """`start` is for a log that has no time of its own. Without it, such a log's reports keep None."""

    def __init__(self, start: float | None = None) -> None:
        self.window: list[Report | Reading] = []
        self._start = start
        self._now: float | None = None
        self._began: float | None = None  # if it was begun from `start`
        self._hand = SecondHand()

    @property
    def stood_still(self) -> bool:
        return self._began is not None and self._now == self._began

    def take(self, to_the_end: bool) -> list[Report]:
        """The reports in `window` whose times are settled. The rest wait for later readings."""
        window = self.window
        if all(item.time is not None for item in window) and (reports := _reports(window)):
            self._now, self.window = reports[-1].time, []
            return reports
        if len(window) < WINDOW and not to_the_end:
            return []
        marks = _trusted_marks(window, self._now)
        if to_the_end or (len(marks) < 2 and len(window) > LONGEST_WAIT):
            end = len(window)
        else:
            end = marks[max(len(marks) // 2, len(marks) - WITNESSES)].at if len(marks) > 1 else 0
        settled, self.window = window[:end], window[end:]
        if settled:
            self._set_times(settled, marks)
        return _reports(settled)

    def _set_times(self, items: list[Report | Reading], marks: list[_Mark]) -> None:
        now = self._now
        if now is None and marks:
            lead = _reports(items[: marks[0].at])
            now = marks[0].time - _seconds_spanned(lead, marks[0].time)
        if now is None and self._start is not None:
            now = self._began = _first_second(_reports(items), self._start)
        if now is None:
            return
        upcoming = iter(marks)
        mark = next(upcoming, _Mark(-1, inf))
        for at, item in enumerate(items):
            if at == mark.at:
                now = max(now, mark.time) if now - mark.time <= LONGEST_DELAY_S else mark.time
                mark = next(upcoming, _Mark(-1, inf))
            elif item.time is None:
                limit = max(now, mark.time) if now - mark.time <= LONGEST_DELAY_S else inf
                item.time = now = min(self._hand.advance(now, item), limit)
        self._now = now


def _reports(items: Sequence[Report | Reading]) -> list[Report]:
    return [item for item in items if not isinstance(item, Reading)]


def _seconds_spanned(reports: list[Report], end: float) -> float:
    """How long before `end` the first of these reports came. Within a few seconds is taken for none."""
    hand = SecondHand()
    now = start = _first_second(reports, end)
    for report in reports:
        now = hand.advance(now, report)
    return 0.0 if now == start else now - start + (end - now) % 60


def _first_second(reports: list[Report], earliest: float) -> float:
    """The first time from `earliest` on at which the first ship's second of the minute comes round."""
    seconds = (each.second for each in reports if isinstance(each, PositionReport) and each.second is not None)
    return earliest + (next(seconds, earliest) - earliest) % 60


def _trusted_marks(items: list[Report | Reading], before: float | None) -> list[_Mark]:
    """The receiver's own times if there are any, or else the base stations', less those that the rest belie."""
    own: list[_Mark] = []
    stations: list[_Mark] = []
    shown: dict[int | None, float] = {}
    for at, item in enumerate(items):
        station = item.station if isinstance(item, Reading) else None
        if item.time is not None and shown.get(station) != item.time:  # a stopped clock has one say
            shown[station] = item.time
            (own if station is None else stations).append(_Mark(at, item.time))
    marks = own or stations
    times = [mark.time for mark in marks]
    if times == sorted(times):
        return marks
    strays = {stray.at for group in find_strays(times, before) for stray in group}
    stretches: list[list[_Mark]] = []
    for mark in (mark for at, mark in enumerate(marks) if at not in strays):
        if not stretches or abs(mark.time - stretches[-1][-1].time) > LONGEST_DELAY_S:
            stretches.append([])
        stretches[-1].append(mark)
    trusted = [mark for stretch in stretches for mark in _most_in_order(stretch)]
    return _without_loose_ends(trusted) if len(trusted) < len(marks) else trusted


def _without_loose_ends(marks: list[_Mark]) -> list[_Mark]:
    """Nothing comes after the last readings to belie a station that is fast, nor before the first for a slow one."""
    if len(marks) < 4 * LOOSE_END:
        return marks
    usual = median(later.time - earlier.time for earlier, later in pairwise(marks))
    leaps = [at for at in range(1, len(marks)) if marks[at].time - marks[at - 1].time > usual + LEAP_S]
    start = max((at for at in leaps if at <= LOOSE_END), default=0)
    return marks[start : min((at for at in leaps if at >= len(marks) - LOOSE_END), default=None)]


def _most_in_order(marks: list[_Mark]) -> list[_Mark]:
    """The longest run, with gaps, in which time never goes back: stations that are fast or slow drop out of it."""
    ends: list[_Mark] = []  # of the best run of each length
    previous: dict[_Mark, _Mark | None] = {}
    for mark in marks:
        length = bisect_right(ends, mark.time, key=lambda end: end.time)
        previous[mark] = ends[length - 1] if length else None
        ends[length : length + 1] = [mark]
    run = [ends[-1]]
    while earlier := previous[run[-1]]:
        run.append(earlier)
    return run[::-1]

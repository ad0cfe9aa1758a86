"""Finds the times that a station with a wrong clock has put among those of the others."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ingest.reports import LONGEST_DELAY_S

LEAST_MAIN_SHARE = 1 / 3  # with less agreement than this, the log is simply not in order


class Outlier(NamedTuple):
    """A wrong time, by its place in a list."""

    at: int
    true_time: float  # that of its neighbour


def find_outliers(times: list[float], before: float | None) -> list[list[Outlier]]:
    """The groups of times, far from most, that turn up while the main clock runs on unbroken.

    `before` is the main clock's last reading before these. A clock that jumps and stays there gives no outliers.
    """
    if not times or max(times) - min(times) <= LONGEST_DELAY_S or times == sorted(times):
        return []
    groups = _groups(times)
    main = max(groups, key=lambda group: (len(group) * (3 if _goes_on(times, group, before) else 1), -group[0]))
    if len(main) < LEAST_MAIN_SHARE * len(times) and not _goes_on(times, main, before):
        return []
    readings = [(-1, before)] * (before is not None) + [(at, times[at]) for at in main]
    amid = {
        at
        for (start, earlier), (end, later) in pairwise(readings)
        if earlier is not None and later is not None and abs(later - earlier) <= LONGEST_DELAY_S
        for at in range(start + 1, end)
    }
    true_times, members, latest = [], set(main), times[main[0]]
    for at, time in enumerate(times):
        latest = time if at in members else latest
        true_times.append(latest)
    return [[Outlier(at, true_times[at]) for at in group] for group in groups if not amid.isdisjoint(group)]


def _groups(times: Sequence[float]) -> list[list[int]]:
    """The places of the times, parted wherever none falls for a long while."""
    order = sorted(range(len(times)), key=times.__getitem__)
    groups = [[order[0]]]
    for earlier, later in pairwise(order):
        if times[later] - times[earlier] > LONGEST_DELAY_S:
            groups.append([])
        groups[-1].append(later)
    return [sorted(group) for group in groups]


def _goes_on(times: Sequence[float], group: list[int], before: float | None) -> bool:
    return before is not None and abs(times[group[0]] - before) <= LONGEST_DELAY_S

"""Chooses when a survey's cuts begin: at set times of the clock, or so that each worker has as much to do."""

import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np
from pydantic import BaseModel

from advisor.survey.store import HOUR_S
from advisor.survey.workspace import Workspace

WARM_UP_S = 2400  # ships are taken to be in company for 20 minutes, on 10 minutes of track; and 10 to spare
USUAL_CUT_S = 12 * HOUR_S  # no more is lost at an interruption, and the warm-up is a small share of it
KEY = "cut-times"  # of the choice, in the workspace

Span = tuple[float, float]  # the times of the first report and the last


class _Chosen(BaseModel):
    hours: list[int]  # those that had reports
    starts: list[int]


def by_the_clock(hours: Iterable[int], span: Span, length_s: int) -> list[int]:
    """The starts of cuts of one length. One in an hour with no report is joined to the one before."""
    first, last = span
    numbers = {
        number
        for hour in hours
        for number in range(int(max(hour, first) // length_s), int(min(hour + HOUR_S - 1, last) // length_s) + 1)
    }
    return [number * length_s for number in sorted(numbers)]


def evenly(reports_by_hour: Mapping[int, int], span: Span, workers: int) -> list[int]:
    """The starts of as many cuts for each worker, each with as many reports, those of its warm-up included.

    They are whole minutes. A short span gets fewer cuts, so that on average none is shorter than its warm-up.
    """
    first, last = span
    hours = sorted(hour for hour in reports_by_hour if hour + HOUR_S > first)
    edges = np.clip([(hour, hour + HOUR_S) for hour in hours], first, last)
    lengths_s = edges[:, 1] - edges[:, 0]
    covered_s = float(lengths_s.sum())
    count = min(workers * math.ceil(covered_s / USUAL_CUT_S / workers), int(covered_s // WARM_UP_S))
    starts = [first]
    if count > 1:
        reports = np.array([reports_by_hour[hour] for hour in hours])
        done = np.cumsum([(0, each) for each in reports]) / reports.sum()  # the share, by each of the edges
        warm_up = WARM_UP_S / covered_s  # as a share too. The first cut has none, and so can be that much longer
        starts += np.interp(np.linspace(warm_up, 1, count + 1)[1:-1], done, edges.ravel()).tolist()
    return sorted({int(start // 60 * 60) for start in starts})


def evenly_or_as_before(
    workspace: Workspace, reports_by_hour: Mapping[int, int], span: Span, workers: Callable[[], int]
) -> list[int]:
    """The starts that an earlier run chose, so that its finished cuts still count, however many workers there are now.

    Where later logs have been added, all from its last cut on is divided afresh.
    """
    hours, before = sorted(reports_by_hour), workspace.load(KEY, _Chosen)
    kept: list[int] = []
    if before and before.hours == hours[: len(before.hours)] and before.starts[0] <= span[0]:
        kept = [start for start in before.starts if start <= span[1]]
        if before.hours == hours:
            return kept
    starts = kept[:-1] + evenly(reports_by_hour, (kept[-1] if kept else span[0], span[1]), workers())
    workspace.save(KEY, _Chosen(hours=hours, starts=starts))
    return starts

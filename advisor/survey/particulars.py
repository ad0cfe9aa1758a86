"""Carries ships' names, types and sizes from one cut to the next, for just as long as a replay would keep them."""

import math
from collections.abc import Iterable
from dataclasses import asdict

import numpy as np

from advisor.survey.store import STATIC_FIELDS, Rows, Store, as_reports, between
from advisor.watch.core import EXPIRE_EVERY_S
from ingest.particulars import KEPT_S, ParticularsRegister
from ingest.picture import MAX_SHIPS
from ingest.reports import StaticReport
from ingest.track import DROPPED_AT_REST_S, DROPPED_UNDER_WAY_S, STOPPED_KN


def carried_over(known: Iterable[StaticReport], store: Store, start: float, end: float) -> list[StaticReport]:
    """What is known of ships at `end`, given what was known at `start`.

    Each report has the time from which the picture would count the hour for which it keeps it.
    """
    register, tracked = ParticularsRegister(MAX_SHIPS), _Tracked()
    for report in known:
        register.learn(report, report.time or start, report.time or start)
    for rows in store.by_hour(start - DROPPED_AT_REST_S, end):
        tracked.hear(rows)
        if len(rows := between(rows, start, end)):
            _go_through(rows, register, tracked)
    tracked.now = end - EXPIRE_EVERY_S
    register.expire(tracked.now, tracked)
    reports = (
        StaticReport(_kept_from(fields.pop("heard"), end), record["mmsi"], **fields)
        for record in register.export(changed_only=False)
        for fields in map(asdict, register.identities(record["mmsi"]))
    )
    return sorted(reports, key=lambda report: report.time or 0.0)


class _Tracked:
    """Answers whether an MMSI would be in the picture at the time `now`."""

    def __init__(self) -> None:
        self.now = 0.0
        self._hours: list[list[np.ndarray]] = []  # of the last two: the MMSIs, times and speeds of their positions

    def hear(self, rows: Rows) -> None:
        placed = rows.select(["mmsi", "time", "sog_kn"]).filter(rows["lat"].is_valid())
        self._hours = [*self._hours[-1:], [column.to_numpy() for column in placed.columns]]

    def __contains__(self, mmsi: object) -> bool:
        for mmsis, times, speeds_kn in reversed(self._hours):
            if len(hers := np.flatnonzero(mmsis[: times.searchsorted(self.now, "right")] == mmsi)):
                kept_s = DROPPED_AT_REST_S if speeds_kn[hers[-1]] <= STOPPED_KN else DROPPED_UNDER_WAY_S
                return bool(self.now - times[hers[-1]] <= kept_s)
        return False


def _go_through(rows: Rows, register: ParticularsRegister, tracked: _Tracked) -> None:
    """Give the register an hour's static reports, and let it forget when the core would."""
    reports = [report for report in as_reports(_without_repeats(rows)) if isinstance(report, StaticReport)][::-1]
    first, last = (math.ceil(rows["time"][k].as_py()) for k in (0, -1))
    for now in (first, *np.arange(_next_expiry(first + 1), last + EXPIRE_EVERY_S, EXPIRE_EVERY_S).tolist()):
        while reports and (time := reports[-1].time or 0.0) <= now:
            register.learn(reports.pop(), math.ceil(time), math.ceil(time))
        if now <= last:
            tracked.now = now
            register.expire(now, tracked)


def _without_repeats(rows: Rows) -> Rows:
    """The first and the last of equal static reports. Within an hour, those between them change nothing."""
    static = rows.filter(rows["is_static"])
    said = (static[name].combine_chunks() for name in STATIC_FIELDS if name != "time")
    codes = np.stack([column.dictionary_encode(null_encoding="encode").indices.to_numpy() for column in said], axis=1)
    firsts, lasts = (np.unique(each, axis=0, return_index=True)[1] for each in (codes, codes[::-1]))
    return static.take(np.union1d(firsts, len(static) - 1 - lasts))


def _next_expiry(time: float) -> float:
    return math.ceil(time / EXPIRE_EVERY_S) * EXPIRE_EVERY_S


def _kept_from(heard: float, now: float) -> float:
    """Each time that the hour runs out while she is still tracked, it begins again."""
    renewed = _next_expiry(heard + KEPT_S)
    return heard if renewed >= now else renewed + (now - 1 - renewed) // KEPT_S * KEPT_S

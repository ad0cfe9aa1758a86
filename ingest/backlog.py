"""Reports that wait for the traffic picture, when they come faster than it takes them."""

from itertools import chain
from typing import NamedTuple

from ingest.picture import MAX_SHIPS
from ingest.reports import PositionReport, Report, believed_time

KEPT_WHOLE = 20_000  # ten seconds of the heaviest feed that we are built for


class Waiting(NamedTuple):
    """A report that waits, with the other arguments of `TrafficPicture.update`."""

    report: Report
    arrival: float
    source: str


class Backlog:
    """Keeps every report up to a limit. Past it, only each ship's newest is kept, and `shed` counts the rest."""

    def __init__(self, kept_whole: int = KEPT_WHOLE, max_newest: int = 2 * MAX_SHIPS) -> None:
        self.shed = 0
        self._kept_whole, self._max_newest = kept_whole, max_newest
        self._whole: list[Waiting] = []
        self._newest: dict[tuple[int, str], Waiting] = {}

    def __len__(self) -> int:
        return len(self._whole) + len(self._newest)

    def put(self, report: Report, arrival: float, source: str = "") -> None:
        """Add a report that has just arrived."""
        waiting = Waiting(report, arrival, source)
        if not self._newest and len(self._whole) < self._kept_whole:
            self._whole.append(waiting)
            return
        for each in chain(self._whole, [waiting]):
            self._keep_newest(each)
        self._whole = []

    def drain(self) -> list[Waiting]:
        """Take out all that waits, in order of arrival."""
        waiting = self._whole or sorted(self._newest.values(), key=lambda each: each.arrival)
        self._whole, self._newest = [], {}
        return waiting

    def _keep_newest(self, waiting: Waiting) -> None:
        key = waiting.report.mmsi, _subject(waiting.report)
        if rival := self._newest.pop(key, None):
            waiting = max(waiting, rival, key=lambda each: believed_time(each.report.time, each.arrival))
            self.shed += 1
        elif len(self._newest) >= self._max_newest:
            del self._newest[next(iter(self._newest))]
            self.shed += 1
        self._newest[key] = waiting


def _subject(report: Report) -> str:
    """What a report is about. One displaces another only on the same subject, so a name never displaces a size."""
    if isinstance(report, PositionReport):
        return "position" if report.lat is not None else "no position"
    return "name" if report.name else "size"

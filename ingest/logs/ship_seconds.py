"""Keeps a log's clock going between its readings, by the second of the minute that each ship puts in her report."""

from ingest.picture import MAX_SHIPS
from ingest.reports import PositionReport, Report

BEHIND_S, AHEAD_S = 3.0, 10.0  # a ship is in step with the clock if her second is within these of it
LONGEST_STEP_S = 35  # class B reports every 30 s; what looks like more is mostly a late report, a minute wrong


class SecondsClock:
    """A clock run by ships' seconds. Only a ship that was in step at her last report may move it on."""

    def __init__(self) -> None:
        self._last_in_step: dict[int, float] = {}

    def advance(self, now: float, report: Report) -> float:
        """The time at `report`, if it was `now` just before."""
        if not isinstance(report, PositionReport) or report.second is None:
            return now
        last = self._last_in_step.pop(report.mmsi, None)
        if last is not None and (step := (report.second - last) % 60) <= LONGEST_STEP_S and last <= now + AHEAD_S:
            now = max(now, last + step) if step else now
        ahead = (report.second - now + BEHIND_S) % 60 - BEHIND_S
        if ahead <= AHEAD_S:
            if len(self._last_in_step) >= MAX_SHIPS:
                self._last_in_step.clear()
            self._last_in_step[report.mmsi] = round(now + ahead)
        return now

"""Gives the log's own time to the reports that a station has stamped hours out, as the daemon would have done."""

from ingest.logs.log import Batch
from ingest.logs.outliers import Outlier, find_outliers
from ingest.reports import Report
from ingest.tally import Tally

WINDOW = 1_000  # reports that are judged together
STEADY_S = 120.0  # a wrong clock is out by the same amount, give or take the delay of a feed
STEADY_REPORTS = 3  # fewer may agree by chance


class WrongClocks:
    """Mends the times in batches of reports, judging each by the reports round it."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._held: list[Report] = []
        self._before: float | None = None

    def mend(self, batch: Batch) -> list[Report]:
        """The timed reports that have been judged. The last few wait for the next batch."""
        timed = [report for report in batch.reports if report.time is not None]
        if not batch.as_heard:
            return timed
        self._held += timed
        judged: list[Report] = []
        while len(self._held) >= WINDOW:
            judged += self._judge(batch.log, WINDOW // 2)
        if batch.paused or batch.last:
            judged += self._judge(batch.log, WINDOW)
        if batch.last:
            self._before = None
        return judged

    def _judge(self, log: str, count: int) -> list[Report]:
        times = [report.time or 0.0 for report in self._held[:WINDOW]]
        judged, self._held = self._held[:count], self._held[count:]
        for group in find_outliers(times, self._before):
            if _is_a_wrong_clock(group, times):
                hours = (times[group[0].at] - group[0].true_time) / 3600
                self._tally.notice(
                    f"{log}: some reports are stamped {abs(hours):.1f} h {'ahead of' if hours > 0 else 'behind'} "
                    "those round them, and were given the time of the rest"
                )
                for at, true_time in group:
                    if at < count:
                        judged[at].time = true_time
        self._before = judged[-1].time if judged else self._before
        return judged


def _is_a_wrong_clock(group: list[Outlier], times: list[float]) -> bool:
    """Whether outliers are from a wrong clock. Satellites pass reports on late too, but not all equally late."""
    errors = [times[at] - true_time for at, true_time in group]
    return min(errors) > 0 or (len(errors) >= STEADY_REPORTS and max(errors) - min(errors) <= STEADY_S)

"""Mends the GPS week rollover: an old receiver counts weeks only up to 1,024, and then shows a date 19.6 years ago."""

from collections.abc import Iterable

from ingest.formats.times import DAY_S

ROLLOVER_S = 1024 * 7 * DAY_S
SAME_MOMENT_S = 2 * DAY_S  # two clocks this near, rollovers apart, show one moment: one may be in local time
MAX_DAYS = 100  # that are held against one another at once


class WeekRollover:
    """Finds a rollover in one log, where two of its clocks are a whole number of rollovers apart."""

    def __init__(self) -> None:
        self.mended: tuple[float, float] | None = None  # the first time that was mended: as shown, and as it is
        self._latest: float | None = None  # a recent time on the clock that is believed

    def notice(self, times: Iterable[float]) -> bool:
        """Take the times that the log shows next, and say whether any may need mending."""
        by_day = {time // DAY_S: time for time in times}
        while len(by_day) > MAX_DAYS:
            by_day.popitem()
        recent = [*by_day.values(), *filter(None, [self._latest])]
        if not recent:
            return False
        if max(recent) - min(recent) < ROLLOVER_S - SAME_MOMENT_S:
            self._latest = max(recent)
            return False
        later = [time for time in recent if any(_rollovers(time, other) for other in recent)]
        self._latest = max(later, default=self._latest)
        return bool(later)

    def mend(self, time: float) -> float:
        """The time, put forward if it is a whole number of rollovers behind."""
        if self._latest is None or not (rollovers := _rollovers(self._latest, time)):
            return time
        true_time = time + rollovers * ROLLOVER_S
        self._latest = max(self._latest, true_time)
        self.mended = self.mended or (time, true_time)
        return true_time


def _rollovers(later: float, earlier: float) -> int:
    """How many rollovers part two times that are otherwise the same, or else 0."""
    count = round((later - earlier) / ROLLOVER_S)
    return count if count > 0 and abs(later - earlier - count * ROLLOVER_S) <= SAME_MOMENT_S else 0

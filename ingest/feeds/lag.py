"""Measures how late a feed's reports are, and tells a late feed from one whose clock is wrong.

There are three witnesses. A report's stamp is by the feed's clock, which may be wrong. A ship's own second of the
minute is by satellite, but shows a delay only to within whole minutes. A base station's time is by satellite and
whole, but many feeds have none. Our own clock is taken to be right.
"""

from collections import deque
from statistics import median_low
from typing import NamedTuple

from ingest.reports import PositionReport, Report, believed_time

WINDOW_S = 40.0  # the median over this follows a change within half as long
OLDEST_S = 400.0  # a quiet feed is judged by reports up to two of the slowest intervals old
OUTVOTES_STAMPS_S = 70.0  # a base station heard longer ago may predate a delay that the stamps now show
LEAST_STAMPS, LEAST_SECONDS = 3, 6  # so many samples are kept past the window, for each kind of evidence
SAMPLES_A_SECOND = 5  # bounds the work on a heavy feed
TOLERANCE_S = 5.0  # between a fix and its arrival on a prompt feed; smaller errors are not corrected
PROMPT_S = 10.0  # if the ships' seconds show no more delay than this, stamps that disagree with them are wrong
AGREEING_SHARE = 0.6  # of the ships' seconds; in real traffic about a tenth are wrong
LONGEST_LAG_S = 3000.0  # more is a time zone, a wrong date or a log played back, and no delay
MAX_STATIONS = 100


class _Sample(NamedTuple):
    arrival: float
    mmsi: int
    stamp: float | None
    second: int | None


class LagEstimator:
    """Estimates the lag of one feed. Every arrival is a UTC time by our own clock.

    `lag_s` is how much older the reports really are than their arrival. `clock_error_s` is how far the feed's clock is
    slow, or fast if negative. Each is None where the reports do not tell.
    """

    def __init__(self) -> None:
        self.lag_s: float | None = None
        self.clock_error_s: float | None = None
        self._samples: deque[_Sample] = deque()
        self._stations: dict[int, tuple[float, float]] = {}  # the last arrival of each, and its delay
        self._second, self._taken = 0.0, 0

    def observe(self, report: Report, arrival: float) -> float:
        """Take a report as evidence, and return the best time for it. The report is not changed."""
        if not isinstance(report, PositionReport):
            return self._best_time(report.time, None, arrival)
        if arrival // 1 != self._second:
            self._second, self._taken = arrival // 1, 0
        if self._taken < SAMPLES_A_SECOND and not report.coarse:
            self._taken += 1
            self._samples.append(_Sample(arrival, report.mmsi, report.time, report.second))
            if self._taken == 1 or len(self._samples) <= 2 * LEAST_SECONDS:
                self._estimate(arrival)
        return self._best_time(report.time, report.second, arrival)

    def observe_station(self, mmsi: int, shown: float, arrival: float) -> None:
        """Take the time that a base station's report shows."""
        self._stations.pop(mmsi, None)
        self._stations[mmsi] = arrival, arrival - shown
        if len(self._stations) > MAX_STATIONS:
            del self._stations[next(iter(self._stations))]
        if arrival // 1 != self._second:
            self._estimate(arrival)

    def correct(self, report: Report, arrival: float) -> None:
        """Take a report as evidence, and set its time if the picture would not come to the best time by itself."""
        if (time := self.observe(report, arrival)) != believed_time(report.time, arrival):
            report.time = time

    def _best_time(self, stamp: float | None, second: int | None, arrival: float) -> float:
        lag_s = self.lag_s if self.lag_s and self.lag_s > TOLERANCE_S else 0.0
        by_lag = believed_time(arrival - lag_s, arrival)
        if stamp is None:
            return by_lag
        time = stamp + (self.clock_error_s or 0.0)
        if not -TOLERANCE_S <= arrival - time <= LONGEST_LAG_S:
            return by_lag
        if second is not None and not _agree(time, second) and _agree(by_lag, second) and time < by_lag - PROMPT_S:
            return by_lag  # from one station with a slow clock, among others
        return believed_time(time, arrival)

    def _estimate(self, now: float) -> None:
        samples = self._samples
        while samples and (
            not 0 <= now - samples[0].arrival <= OLDEST_S
            or (len(samples) > LEAST_SECONDS and now - samples[0].arrival > WINDOW_S)
        ):
            samples.popleft()
        recent = [
            each for at, each in enumerate(reversed(samples)) if at < LEAST_STAMPS or now - each.arrival <= WINDOW_S
        ]
        ages = [each.arrival - each.stamp for each in recent if each.stamp is not None]
        stamp_age_s = median_low(ages) if ages else None
        by_seconds = _delay_within_a_minute(samples)
        if by_seconds is not None and stamp_age_s is not None and _stamps_agree_with_seconds(recent):
            by_seconds = (stamp_age_s + TOLERANCE_S) % 60 - TOLERANCE_S  # the same evidence, from fewer old samples
        delay_s = self._delay_by_stations(now, OLDEST_S if stamp_age_s is None else OUTVOTES_STAMPS_S, by_seconds)
        if delay_s is None:
            delay_s = _delay_without_stations(stamp_age_s, by_seconds)
        self.lag_s = None if delay_s is None else max(0.0, delay_s)
        self.clock_error_s = None
        if delay_s is not None and stamp_age_s is not None:
            self.clock_error_s = error_s if abs(error_s := stamp_age_s - delay_s) > TOLERANCE_S else 0.0

    def _delay_by_stations(self, now: float, within_s: float, by_seconds: float | None) -> float | None:
        """The delay that most base stations show, leaving out those that the ships' seconds belie."""
        delays = [
            delay_s
            for arrival, delay_s in self._stations.values()
            if 0 <= now - arrival <= within_s
            and _is_a_delay(delay_s)
            and (by_seconds is None or _agree(delay_s, by_seconds))
        ]
        return median_low(delays) if delays else None


def _delay_without_stations(stamp_age_s: float | None, by_seconds: float | None) -> float | None:
    """The delay by the stamps and the seconds. A clock that is slow by whole minutes passes for a late feed."""
    if stamp_age_s is None or not _is_a_delay(stamp_age_s):
        return by_seconds
    if by_seconds is None or _agree(stamp_age_s, by_seconds):
        return stamp_age_s
    if by_seconds <= PROMPT_S:
        return by_seconds
    return by_seconds + 60 * max(0, round((stamp_age_s - by_seconds) / 60))


def _delay_within_a_minute(samples: deque[_Sample]) -> float | None:
    """The delay less its whole minutes, if most of the ships' seconds agree on it."""
    timed = [((each.arrival - each.second) % 60, each) for each in samples if each.second is not None]
    if len(timed) < LEAST_SECONDS:
        return None
    # Where most agree, the median is among them, unless they lie across the end of the minute.
    for turned_s in (0, 30):
        middle = median_low((delay + turned_s) % 60 for delay, _ in timed) - turned_s
        agreeing = [each for delay, each in timed if _agree(delay, middle)]
        # A second that never changes is an encoder's default, and one ship alone may have a wrong clock.
        varied = len({each.second for each in agreeing}) > 2 and len({each.mmsi for each in agreeing}) > 1
        if varied and len(agreeing) >= AGREEING_SHARE * len(timed):
            return (middle + TOLERANCE_S) % 60 - TOLERANCE_S
    return None


def _stamps_agree_with_seconds(samples: list[_Sample]) -> bool:
    agree = [_agree(stamp, second) for _, _, stamp, second in samples if stamp is not None and second is not None]
    return sum(agree) > AGREEING_SHARE * len(agree)


def _is_a_delay(seconds: float) -> bool:
    return -TOLERANCE_S <= seconds <= LONGEST_LAG_S


def _agree(first_s: float, second_s: float) -> bool:
    """Whether two times or delays are the same, but for whole minutes."""
    return abs((first_s - second_s + 30) % 60 - 30) <= TOLERANCE_S

"""Runs the core on a log's own clock, a whole second at a time, skipping the seconds in which nothing can change."""

import math
from collections.abc import Iterable, Iterator

from advisor.messages.published import Message
from advisor.watch.core import Core
from ingest.reports import Report

SOURCE = "log"
LATE_SHARE = 1.25  # of her usual interval: until then the most talkative ship is merely between her reports


class LogClock:
    """Steps a core by the times in a log.

    A gap in the log counts as a silent feed: what rests on it is withdrawn, and the gap is skipped.
    """

    def __init__(self, core: Core, feed_timeout_s: float, every_second: bool = False) -> None:
        self.now = self.heard = 0.0
        self._core, self._timeout_s, self._every_second = core, feed_timeout_s, every_second

    def start(self, time: float, whole_second: bool = True) -> None:
        self.now = self.heard = math.ceil(time) if whole_second else time

    def steps_until(self, time: float) -> Iterator[None]:
        """Pauses at each moment before `time` at which `step` is to be called."""
        while self.now < time:
            yield
            if self.is_silent():
                self.now = math.ceil(time)
            else:
                due = self.now + 1 if self._every_second else self._core.next_due(self.now)
                timed_out = math.floor(self.heard + self._timeout_s) + 1
                self.now = min(due, math.ceil(time), timed_out if timed_out > self.now else due)

    def step(self) -> list[Message]:
        withdrawn = self._core.lose_source(SOURCE, self.now) if self.is_silent() else []
        return withdrawn + self._core.step(self.now)

    def is_silent(self) -> bool:
        gap_s = self.now - self.heard
        return gap_s > self._timeout_s and gap_s > LATE_SHARE * self._core.picture.shortest_interval_s()

    def play(self, reports: Iterable[Report]) -> Iterator[list[Message]]:
        """The messages of each step, for reports that come in order of time."""
        for report in reports:
            time = report.time or self.now
            if not self.now:
                self.start(time)
            for _ in self.steps_until(time):
                yield self.step()
            self.heard = max(self.heard, time)
            self._core.hear(report, self.now, SOURCE)
        yield self.step()

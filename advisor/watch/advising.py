"""The part of the core that gives advice: it hands out planning jobs, takes their answers, and publishes advisories."""

from collections.abc import Callable, Collection, Iterable
from functools import partial

from advisor.advice.adviser import Adviser
from advisor.advice.advisory import Advisory
from advisor.advice.message import gist_of, message_of
from advisor.advice.resolution.jobs import Answer, Job, solve, warm_up
from advisor.advice.settings import AdviceSettings
from advisor.advice.words import farewell
from advisor.chart.waters import Waters
from advisor.messages.published import Message
from advisor.planning.situation import Settings
from advisor.risk.calls import address
from advisor.risk.detector import Detector
from advisor.watch.publication import Publication

RENEWED_AFTER_SHARE = 0.33  # of an advisory's validity, so that one renewal may be lost


class Advising:
    def __init__(
        self, waters: Waters, detector: Detector, publication: Publication, planning: Settings, settings: AdviceSettings
    ) -> None:
        self.adviser = Adviser(waters, detector, planning, settings)
        self._waters, self._publication, self._valid_for_s = waters, publication, settings.valid_for_s

    def warm_up(self) -> None:
        warm_up()

    def plan_all(self, now: float) -> list[Message]:
        """Make every plan that is wanted, here and now."""
        messages = []
        while job := self.adviser.next_job(now):
            messages += self.finish(job, solve(job, self._waters), now)
        return messages

    def finish(self, job: Job, answer: Answer, now: float) -> list[Message]:
        """Take the answer to a job from `adviser.next_job`."""
        self.adviser.finish(job, answer, now)
        self.post(now, lambda keys, reason: reason, ())
        return self._publication.take_news()

    def post(self, now: float, reason_for: Callable[[Iterable[int], str], str], keys: Collection[int] | None) -> None:
        """Publish the advice that has ended or been checked, and that of these ships; with None, of all."""
        publication, advisories, monitor = self._publication, self.adviser.advisories, self.adviser.monitor
        ended, checked, monitor.ended, monitor.checked = monitor.ended, monitor.checked, [], set()
        for advisory, outcome in ended:
            self._end(advisory, now, reason_for([advisory.key, *advisory.threats], outcome))
        every_s, offset_s = RENEWED_AFTER_SHARE * self._valid_for_s, publication.utc_offset_s
        for key in sorted(advisories if keys is None else advisories.keys() & {*keys, *checked}):
            if key in self.adviser.waiting.wanted and advisories[key].evaluated == now and not advisories[key].failing:
                continue  # the plan that she is about to get may change it again. But it must not hide her failure
            make = partial(
                message_of, advisories[key], self._waters, publication.station, self._valid_for_s, now, offset_s
            )
            topic = f"advisories/{advisories[key].ship.target.mmsi}"
            publication.post(topic, gist_of(advisories[key], now), every_s, now, make)

    def end_all(self, now: float, reason: str) -> None:
        for advisory in self.adviser.advisories.values():
            self._end(advisory, now, reason)
        self.adviser.clear()

    def _end(self, advisory: Advisory, now: float, reason: str) -> None:
        text, publication = farewell(reason), self._publication
        call = f"{address(advisory.ship, publication.station)} {text}"
        publication.end(f"advisories/{advisory.ship.target.mmsi}", now, reason, text=text, call=call)

"""The part of the core that gives advice: it hands out planning jobs, takes their answers, and publishes advisories."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

from advisor.advice.adviser import Adviser
from advisor.advice.message import call_of, gist_of, message_of
from advisor.advice.settings import AdviceSettings
from advisor.advice.state import Advice, Ended, Manoeuvre
from advisor.advice.step import Cue, Stop
from advisor.advice.words import farewell
from advisor.chart.waters import Waters
from advisor.messages.published import Message
from advisor.planning.live.jobs import Answer, Job, solve, warm_up
from advisor.planning.situation import Settings
from advisor.risk.detector import Detector
from advisor.watch.publication import Publication

RENEWED_AFTER_SHARE = 0.33  # of an advisory's validity, so that one renewal may be lost


class Advising:
    def __init__(
        self, waters: Waters, detector: Detector, publication: Publication, planning: Settings, settings: AdviceSettings
    ) -> None:
        self.adviser = Adviser(waters, detector, planning, settings)
        self._waters, self._publication = waters, publication
        self._renewed_after_s = RENEWED_AFTER_SHARE * settings.valid_for_s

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
        self._publication.post_encounters((), now)
        return self._publication.take_news()

    def post(self, now: float, reason_for: Callable[[Iterable[int], str], str], keys: Collection[int] | None) -> None:
        """Publish the advice that has changed, and renew that of these ships if it is due; with None, of all."""
        adviser, publication, calls = self.adviser, self._publication, self._publication.calls
        news, adviser.news, advisories = adviser.news, [], adviser.advisories
        for ended in (each for each in news if isinstance(each, Ended)):
            reason = reason_for([ended.ship.key, *ended.threats], ended.outcome)
            publication.end(_topic(ended), now, reason, **farewell(ended.ship, reason, publication.station))
            calls.advise(ended.ship.key, None, None)
        due = {*calls.changed, *(each.ship.key for each in news), *(advisories if keys is None else keys)}
        for key in sorted(advisories.keys() & due):
            advice, every_s = advisories[key], min(self._renewed_after_s, calls.fresh_for_s(key, now))
            if key in adviser.waiting and advice.checked == now and not advice.failing:
                continue  # the plan that she is about to get may change it again. But it must not hide her failure
            calls.advise(key, gist_of(advice, now), partial(self._worded, call_of, advice))
            publication.post(
                _topic(advice), calls.gist(key), every_s, now, partial(self._worded, message_of, advice, now)
            )

    def _worded(self, make: Callable[..., Any], advice: Advice, now: float) -> Any:
        whole, publication = advice if isinstance(advice, Manoeuvre) else advice.becoming(Manoeuvre), self._publication
        gravest = publication.calls.gravest.get(advice.ship.key)
        return make(whole, gravest, publication.station, self.adviser.view(now), publication.utc_offset_s)

    def reconsider(self, now: float) -> None:
        self.adviser.tell(sorted(self.adviser.advisories), Cue.CHANGE, now)

    def end_all(self, now: float, reason: str) -> None:
        self.adviser.drop_jobs()
        self.adviser.tell(list(self.adviser.states), Stop(reason), now)
        self.post(now, lambda keys, reason: reason, ())


def _topic(advice: Advice) -> str:
    return f"advisories/{advice.ship.target.mmsi}"

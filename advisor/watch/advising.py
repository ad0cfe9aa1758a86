"""The part of the core that gives advice: it hands out planning jobs, takes their answers, and publishes advisories."""

from collections.abc import Callable, Collection, Iterable
from functools import partial

from advisor.advice.adviser import Adviser
from advisor.advice.message import gist_of, message_of
from advisor.advice.resolution.jobs import Answer, Job, solve, warm_up
from advisor.advice.settings import AdviceSettings
from advisor.advice.state import Advice, Ended, Manoeuvre
from advisor.advice.step import Stop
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
        """Publish the advice that has changed, and renew that of these ships if it is due; with None, of all."""
        adviser, publication, valid_s = self.adviser, self._publication, self._valid_for_s
        news, adviser.news, advisories = adviser.news, [], adviser.advisories
        for ended in (each for each in news if isinstance(each, Ended)):
            reason = reason_for([ended.ship.key, *ended.threats], ended.outcome)
            call = f"{address(ended.ship, publication.station)} {farewell(reason)}"
            publication.end(_topic(ended), now, reason, text=farewell(reason), call=call)
        for key in sorted(advisories if keys is None else advisories.keys() & {*keys, *(a.ship.key for a in news)}):
            advice = advisories[key]
            if key in adviser.waiting and advice.checked == now and not advice.failing:
                continue  # the plan that she is about to get may change it again. But it must not hide her failure
            advice = advice if isinstance(advice, Manoeuvre) else advice.becoming(Manoeuvre)  # of no orders
            make = partial(
                message_of, advice, self._waters, publication.station, valid_s, now, publication.utc_offset_s
            )
            publication.post(_topic(advice), gist_of(advice, now), RENEWED_AFTER_SHARE * valid_s, now, make)

    def end_all(self, now: float, reason: str) -> None:
        self.adviser.drop_jobs()
        self.adviser.tell(list(self.adviser.states), Stop(reason), now)
        self.post(now, lambda keys, reason: reason, ())


def _topic(advice: Advice) -> str:
    return f"advisories/{advice.ship.target.mmsi}"

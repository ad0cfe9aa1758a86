"""The one core that the daemon, `replay` and `simulate` drive. It is handed the time, and returns messages."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from advisor.advice.adoption import Proposal, propose
from advisor.advice.advisories import Advisories
from advisor.advice.advisory import SEEN_WITHIN_S
from advisor.advice.briefing import brief
from advisor.advice.bulletin import Bulletin
from advisor.advice.concerns import Concerns
from advisor.advice.forecast import Forecast
from advisor.advice.jobs import Answer, Job
from advisor.advice.knots import Knot, Patience, due_knots
from advisor.advice.messages import Message
from advisor.advice.search import solve
from advisor.advice.settings import AdviceSettings
from advisor.advice.words import Withdrawal
from advisor.chart.model import Chart
from advisor.chart.waters import Waters
from advisor.planning.situation import Settings
from advisor.risk.detector import Detector
from advisor.risk.outlook import Outlook
from advisor.risk.settings import RiskSettings
from advisor.sea.domain import Domain
from advisor.sea.plane import Plane
from advisor.sea.track import Track
from ingest.picture import TrafficPicture

EXPIRE_EVERY_S = 30.0
LATE_JOB_S = 20.0  # an answer that took longer is of no use, and its ships are free to be planned again
REST_AFTER_FAILURE_S = 2.0  # so that a knot which breaks the planner does not keep the others from it


@dataclass
class _Out:
    """A job that is with the worker."""

    knot: Knot
    made: float
    revisions: dict[int, tuple[str, int] | None]  # of the actors' advisories then


class Core:
    """`plane` is for a chart with no parts, and `domains` for ships whose domains do not follow from their lengths."""

    def __init__(
        self,
        chart: Chart,
        risk: RiskSettings | None = None,
        planning: Settings | None = None,
        advice: AdviceSettings | None = None,
        *,
        plane: Plane | None = None,
        domains: Mapping[int, Domain] | None = None,
    ) -> None:
        risk, planning, self._settings = risk or RiskSettings(), planning or Settings(), advice or AdviceSettings()
        self._planning = replace(planning, restricted_visibility=risk.restricted_visibility)
        self.waters, self.picture = Waters(chart, plane), TrafficPicture()
        self.detector = Detector(self.waters, risk, domains or {})
        self.outlook = Outlook(-math.inf)
        self.counts: Counter[str] = Counter()
        self._concerns = Concerns(self.waters, risk)
        self._advisories = Advisories(
            self._concerns, self.waters, planning.decision_time_s, self._settings.helm_delay_s
        )
        self._bulletin = Bulletin(self.waters, self._settings.valid_for_s)
        self._forecast = Forecast(self.outlook, self._advisories.standing)
        helm_s = self._settings.helm_delay_s + SEEN_WITHIN_S
        self._patience = Patience(helm_s, planning.decision_time_s + 2 * helm_s)
        self._due: list[Knot] = []
        self._out: dict[int, _Out] = {}  # by job number
        self._resting: dict[int, float] = {}  # until when, by MMSI
        self._expired = -math.inf
        self._unsourced: set[int] = set()

    @property
    def waiting(self) -> int:
        """The knots that need a plan, and are not yet with the worker."""
        return len(self._due)

    def tick(self, now: float) -> list[Message]:
        """Look at the picture, and say what has changed. No planning is done here."""
        if abs(now - self._expired) >= EXPIRE_EVERY_S:
            self._expired = now
            self.picture.expire(now)
        self.outlook = self.detector.look(self.picture, now, self._advisories.intentions(now))
        self._forecast = Forecast(self.outlook, self._advisories.standing)
        self._concerns.update(self._forecast, self._advisories.follow(self._forecast))
        self._bulletin.post_outlook(self.outlook, self._reason_for)
        for number in [number for number, out in self._out.items() if now - out.made > LATE_JOB_S]:
            del self._out[number]
            self.counts["jobs_late"] += 1
        return self._take_stock()

    def next_job(self, now: float) -> Job | None:
        """The most urgent knot, as it was at the last tick. Hand it back to `finish` or `fail`."""
        forecast = self._forecast
        while self._due and now - forecast.time < LATE_JOB_S:
            knot = self._due.pop(0)
            if self._busy().isdisjoint(knot.ships):
                self.counts.update(jobs=1, knots_shed=knot.cut)
                job = brief(
                    self.counts["jobs"], knot, self._concerns, forecast, self._planning, self._settings, self.waters
                )
                self._out[job.number] = _Out(knot, forecast.time, self._revisions(knot.ships))
                return job
        return None

    def finish(self, job: Job, answer: Answer, now: float) -> list[Message]:
        """Check a plan against the newest picture, and publish it if it is better than what stands."""
        news = self.tick(now) if now != self.outlook.time else []
        if out := self._out.pop(job.number, None):
            self._weigh(answer, out)
        return news + self._take_stock()

    def fail(self, job: Job) -> None:
        """Its knot will be planned again."""
        self.counts["jobs_failed"] += 1
        if out := self._out.pop(job.number, None):
            self._resting |= dict.fromkeys(out.knot.actors, self.outlook.time + REST_AFTER_FAILURE_S)

    def step(self, now: float) -> list[Message]:
        """Tick, and do the planning here."""
        messages = self.tick(now)
        while job := self.next_job(now):
            messages += self.finish(job, solve(job, self.waters), now)
        return messages

    def lose_source(self, name: str, now: float) -> list[Message]:
        """Forget the ships that only this source gave, and withdraw what rests on them."""
        self._unsourced = set(self.picture.lose_source(name))
        messages, self._unsourced = self.tick(now), set()
        return messages

    def step_clock(self, seconds: float) -> None:
        """The caller's clock has been stepped. No age changes, and the next tick renews every message."""
        for part in (self.picture, self.detector, self._concerns, self._advisories):
            part.step_clock(seconds)
        self._due, self._out, self._resting = [], {}, {}
        self._bulletin.renew_all()

    def end_all(self, now: float, reason: str) -> list[Message]:
        self._due, self._out = [], {}
        self._advisories.standing.clear()
        self._concerns.clear()
        self._bulletin.end_all(now, reason)
        return self._bulletin.take_news()

    def current(self) -> list[Message]:
        """Each encounter, advisory and alert that stands, as it was last published."""
        return self._bulletin.current()

    def advised_tracks(self) -> dict[int, Track]:
        """What is left of each ship's advice, timed from the outlook."""
        return {mmsi: self._forecast.advised(mmsi).track for mmsi in self._advisories.standing}

    def _take_stock(self) -> list[Message]:
        forecast = self._forecast
        self._resting = {mmsi: until for mmsi, until in self._resting.items() if until > forecast.time}
        for advisory, reason in self._advisories.review(forecast):
            ships = [advisory.mmsi, *advisory.others]
            self._bulletin.end_advisory(advisory.mmsi, forecast.time, self._reason_for(ships, reason))
        self._due = due_knots(self._concerns, forecast, self._patience, self._busy())
        being_planned = self._busy().union(*(knot.ships for knot in self._due))
        for mmsi, advisory in self._advisories.standing.items():
            self._bulletin.post_advisory(advisory, forecast.time, mmsi in being_planned)
        return self._bulletin.take_news()

    def _busy(self) -> set[int]:
        return {mmsi for out in self._out.values() for mmsi in out.knot.ships} | self._resting.keys()

    def _reason_for(self, mmsis: Iterable[int], reason: str) -> str:
        return (
            Withdrawal.SOURCE_LOST if reason == Withdrawal.SHIP_LOST and self._unsourced.intersection(mmsis) else reason
        )

    def _revisions(self, mmsis: Iterable[int]) -> dict[int, tuple[str, int] | None]:
        standing = self._advisories.standing
        return {m: (each.id, each.revision) if (each := standing.get(m)) and each.manoeuvre else None for m in mmsis}

    def _weigh(self, answer: Answer, out: _Out) -> None:
        """A plan that events have overtaken is made again. That is done once only, lest a ship get no advice at all."""
        forecast, knot = self._forecast, out.knot
        if not self._still_holds(answer, out):
            self.counts["plans_outdated"] += 1
            return
        proposal = propose(answer, knot, out.made, self._advisories, self._concerns, forecast)
        overtaken = proposal.factor < 1 <= answer.factor and forecast.time > out.made
        if overtaken and not any(concern.overtaken for concern in knot.concerns):
            self.counts["plans_outdated"] += 1
        else:
            overtaken = False
            self._settle(proposal, knot)
        for concern in knot.concerns:
            concern.overtaken = overtaken

    def _still_holds(self, answer: Answer, out: _Out) -> bool:
        return (
            all(self._concerns.get(concern.pair) is concern for concern in out.knot.concerns)
            and self._revisions(out.knot.ships) == out.revisions
            and all(self._forecast.takes_advice(int(ship.id)) for ship in answer.ships)
        )

    def _settle(self, proposal: Proposal, knot: Knot) -> None:
        forecast, standing = self._forecast, self._advisories.standing
        if proposal.is_better:
            standing.update(proposal.advisories)
            for advisory in proposal.advisories.values():
                self._concerns.note_side(advisory)
            for mmsi in proposal.released:
                del standing[mmsi]
                self._bulletin.end_advisory(mmsi, forecast.time, Withdrawal.NO_LONGER_NEEDED)
        for concern in proposal.concerns:
            self._concerns.review(concern, forecast)
        for concern in knot.concerns:
            concern.settle(forecast.time, knot.actors, gained=proposal.is_better)
        for mmsi in knot.ships & standing.keys():
            self._advisories.list_others(mmsi, forecast, afresh=True)
            if mmsi in proposal.planned:
                standing[mmsi].replanned = forecast.time

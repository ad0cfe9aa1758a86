"""The one core that the daemon, `replay` and `simulate` drive. It is handed the time, and returns messages."""

import math
from collections import ChainMap, Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from advisor.advice.advisories import Advisories
from advisor.advice.advisory import SEEN_WITHIN_S, Advisory
from advisor.advice.briefing import brief
from advisor.advice.bulletin import Bulletin
from advisor.advice.concerns import WORSE_BY, Concern, Concerns, Pair
from advisor.advice.forecast import Forecast, passing
from advisor.advice.jobs import Answer, Job, solve
from advisor.advice.knots import Knot, Patience, due_knots
from advisor.advice.messages import Message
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
        self._advisories = Advisories(self._concerns, planning.decision_time_s, self._settings.helm_delay_s)
        self._bulletin = Bulletin(self.waters, self._settings.valid_for_s)
        self._forecast = Forecast(self.outlook, self._advisories.standing)
        helm_s = self._settings.helm_delay_s + SEEN_WITHIN_S
        self._patience = Patience(helm_s, planning.decision_time_s + 2 * helm_s)
        self._due: list[Knot] = []
        self._out: dict[int, _Out] = {}  # by job number
        self._resting: dict[int, float] = {}  # until when, by MMSI
        self._outdated: set[Pair] = set()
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
        self._advisories.follow(self._forecast)
        self._concerns.update(self._forecast)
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
                job = brief(self.counts["jobs"], knot, self._concerns, forecast, self._planning, self._settings)
                self._out[job.number] = _Out(knot, forecast.time, self._revisions(knot.ships))
                return job
        return None

    def finish(self, job: Job, answer: Answer, now: float) -> list[Message]:
        """Check a plan against the newest picture, and publish it if it is better than what stands."""
        news = self.tick(now) if now != self.outlook.time else []
        if out := self._out.pop(job.number, None):
            self._weigh(job, answer, out)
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
        for part in (self.picture, self.detector, self._concerns, *self._advisories.standing.values()):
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
        for advisory in self._advisories.standing.values():
            self._bulletin.post_advisory(advisory, forecast.time)
        self._due = due_knots(self._concerns, forecast, self._patience, self._busy())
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

    def _weigh(self, job: Job, answer: Answer, out: _Out) -> None:
        forecast, standing, knot = self._forecast, self._advisories.standing, out.knot
        planned = [int(name) for name in answer.trajectories]
        gone = any(self._concerns.get(concern.pair) is not concern for concern in knot.concerns)
        if gone or self._revisions(knot.ships) != out.revisions or not all(map(forecast.takes_advice, planned)):
            self.counts["plans_outdated"] += 1
            return
        ships = {ship.id: ship for ship in job.situation.ships}
        proposals: dict[int, Advisory] = {}
        for name, trajectory in answer.trajectories.items():
            if proposal := self._advisories.proposal(ships[name], trajectory, out.made, forecast):
                proposal.faults = answer.faults.get(name, ())
                proposal.acts_for |= {c.other_than(proposal.mmsi) for c in knot.concerns if proposal.mmsi in c.pair}
                proposals[proposal.mmsi] = proposal
        dropped = [m for m in planned if m not in proposals and m in standing and standing[m].manoeuvre]
        concerns = list({c.pair: c for mmsi in planned for c in self._concerns.of(mmsi)}.values())
        before = _least_factor(concerns, forecast, planned)
        unbegun = {
            m: replace(standing[m], progress=None)
            for m in dropped
            if not standing[m].begun and not standing[m].defaults
        }
        after = _least_factor(concerns, Forecast(self.outlook, ChainMap(proposals, unbegun, standing)), planned)
        pairs = {concern.pair for concern in knot.concerns}
        if after < 1 <= answer.factor and forecast.time > out.made and self._outdated.isdisjoint(pairs):
            self._outdated = pairs
            self.counts["plans_outdated"] += 1
            return
        self._outdated -= pairs
        first = any(
            m not in standing
            or not standing[m].manoeuvre
            or standing[m].spent_since
            or (standing[m].escalated or -math.inf) > standing[m].replanned
            for m in proposals
        )
        if first or after > before + WORSE_BY or before < 1 <= after:
            standing.update(proposals)
            for mmsi in unbegun:
                del standing[mmsi]
                self._bulletin.end_advisory(mmsi, forecast.time, Withdrawal.NO_LONGER_NEEDED)
        for concern in concerns:
            self._concerns.review(concern, forecast)
            if concern.pair in pairs:
                concern.planned, concern.promised, concern.actors = forecast.time, concern.approach.factor, knot.actors
        for mmsi in {mmsi for concern in concerns for mmsi in concern.pair} & standing.keys():
            self._advisories.list_others(mmsi, forecast, afresh=True)
            if mmsi in planned:
                standing[mmsi].replanned = forecast.time


def _least_factor(concerns: list[Concern], forecast: Forecast, planned: list[int]) -> float:
    def sailing(mmsi: int):
        spent = mmsi in forecast.advisories and forecast.advisories[mmsi].spent_since
        return forecast.advised(mmsi) if mmsi in planned and not spent else forecast.expected(mmsi)

    found = [passing(*map(sailing, concern.pair)) for concern in concerns]
    return min((each.factor for each in found if each.factor_s > 0), default=math.inf)

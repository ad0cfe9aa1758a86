"""Turns conflicts into advice: finds who needs a plan, hands out planning jobs, and takes in answers and replies."""

import math
from collections import Counter
from dataclasses import replace

import structlog

from advisor.advice.acceptance import NO_HAZARD, Acceptance
from advisor.advice.advisory import Advisory, Threat
from advisor.advice.lifecycle import Phase
from advisor.advice.monitor import Monitor
from advisor.advice.passages import Passages
from advisor.advice.receipt import LISTENS_FOR_S, Standing
from advisor.advice.resolution.jobs import Answer, Job
from advisor.advice.resolution.problem import pose
from advisor.advice.resolution.routes import follow_return, take_routes
from advisor.advice.settings import AdviceSettings
from advisor.advice.traffic import Traffic
from advisor.advice.waiting import WaitingList
from advisor.advice.when_to_act import is_danger, is_last_resort
from advisor.chart.waters import Waters
from advisor.messages.published import Receipt
from advisor.planning.situation import Settings
from advisor.risk.conflicts import Intentions
from advisor.risk.detector import ROUND_S, Detector
from advisor.sea.geometry import angle_between

LARGEST_CLUSTER = 3  # ships that are planned together; the next are planned round them
EXPOSED = 1.0  # advice that is followed is planned again from this exposure, though no domain would be entered
UNHEARD_ROUNDS, UNANSWERED_ROUNDS = 2, 6  # between checks of advice whose ship has not reported; if she ignores it
LATE_JOB_S = 20.0  # an answer that took longer is of no use

log = structlog.get_logger()


class Adviser:
    def __init__(self, waters: Waters, detector: Detector, planning: Settings, settings: AdviceSettings) -> None:
        self.traffic = Traffic(detector, planning, settings, Passages(waters.plane))
        self.monitor = Monitor(self.traffic, waters)
        self.advisories = self.traffic.advisories
        self.counts: Counter[str] = Counter()
        self.waiting, self._acceptance = WaitingList(self.traffic), Acceptance(self.traffic, self.monitor, waters)
        self._waters, self._detector, self._settings = waters, detector, settings
        self._out: dict[Job, tuple[list[Advisory], list[tuple[str, int] | None]]] = {}

    def intentions(self, now: float) -> Intentions:
        traffic, since = self.traffic, now - LISTENS_FOR_S  # as `ShipRecord.listens`, without a call for each ship
        listening = frozenset([key for key, record in traffic.records.items() if record.accepted > since])
        # A ship that has not the advice, and does not listen, is quickly passed over.
        may_follow = [each for key, each in self.advisories.items() if each.standing.has_advice or key in listening]
        following = [each for each in may_follow if each.manoeuvres and traffic.follows(each, now)]
        forecasts = traffic.returning | {each.key: each.expected for each in following if each.expected}
        return Intentions(forecasts, listening)

    def review(self, now: float) -> None:
        """After each look of the detector: bring advice up to date, and find who needs a plan."""
        detector, turn = self._detector, now // ROUND_S
        if detector.new_round or detector.dropped:
            self._forget(now)
        elif not detector.assessed and detector.renewed.isdisjoint(self.advisories):
            return
        touched = {key for conflict in detector.assessed for key in conflict.pair}
        due = (
            self.advisories.keys()
            if detector.new_round or detector.dropped
            else detector.renewed & self.advisories.keys()
        )
        # Unanswered orders slip as they are checked, and the advice of ships that listen must allow for that.
        for key in sorted(due, key=lambda key: (self.traffic.listens(key, now), key)):
            advisory = self.advisories[key]
            if key in detector.renewed and key in detector.ships:
                self.monitor.hear(advisory, detector.ships[key], now)
            rounds = turn - advisory.evaluated // ROUND_S
            unanswered = advisory.manoeuvres and not self.traffic.follows(advisory, now)
            most = 1 if key in detector.renewed else UNANSWERED_ROUNDS if unanswered else UNHEARD_ROUNDS
            if rounds >= most or self.monitor.withdrawal(advisory):
                self._check(advisory, now)
        for key in sorted(touched & detector.ships.keys()):
            self.traffic.passages.note(detector.ships[key])
            answered = self.advisories[key].threats.keys() if self.traffic.version(key) else set()
            if self.traffic.conflicts_to_resolve(key, now).keys() - answered:
                self.waiting.add(key, now)
        self._tell_to_stand_on(touched, now)

    def reply(self, key: int, answer: Receipt, now: float) -> None:
        """Take in the answer of a ship, or of the watch for her, to the revision that stands."""
        advisory, record = self.advisories[key], self.traffic.record(key, now)
        advisory.standing, advisory.versions = advisory.standing.answered(answer), 0
        if answer is not Receipt.PASSED:
            record.declined, record.not_for = answer is Receipt.DECLINED, set()
            record.accepted = -math.inf if record.declined else now
        log.info("receipt changes", advisory=advisory.id, receipt=advisory.standing.receipt.value)

    def next_job(self, now: float) -> Job | None:
        """A planning job for the most urgent cluster of ships, if any waits. Hand it back to `finish` or `fail`."""
        if not self.waiting.wanted:
            return None
        busy = {each.key for candidates, _ in self._out.values() for each in candidates}
        waiting = [key for key in self.waiting.in_order() if key not in busy]
        if not waiting:
            return None
        cluster, listening = waiting[:1], {key for key in waiting if self.traffic.listens(key, now)}
        for key in cluster if cluster[0] in listening else ():  # only ships that take advice can be planned together
            cluster += sorted(listening.intersection(self._detector.conflicts.of(key)).difference(cluster))
        self.counts.update(jobs=1, clusters_shed=len(cluster) > LARGEST_CLUSTER)
        candidates = [self._candidate(key, now) for key in sorted(cluster[:LARGEST_CLUSTER])]
        problem = pose(self.traffic, candidates, now, to_plan=True).problem
        seed = f"{self._settings.seed} {[each.key for each in candidates]}"
        job = Job(problem, seed, self._settings.time_limit_s, self._acceptance.is_in_vain(candidates[0], now))
        self._out[job] = candidates, [self.traffic.version(each.key) for each in candidates]
        for each in candidates:
            del self.waiting.wanted[each.key]
        return job

    def finish(self, job: Job, answer: Answer, now: float) -> None:
        """Publish a plan where it is better than what stands, unless events have overtaken it."""
        candidates, versions = self._out.pop(job, ([], []))
        if not candidates or versions != [self.traffic.version(each.key) for each in candidates]:
            self.counts["plans_outdated"] += 1
            self.waiting.allow_retry(candidates)
            return
        for candidate, solution in zip(candidates, answer.solutions, strict=True):
            if self.traffic.takes_orders(candidate.key):
                self._acceptance.weigh(candidate, solution, job.problem.now, now)
        adopted = [candidate for candidate in candidates if self.advisories.get(candidate.key) is candidate]
        affected = {candidate.key for candidate in candidates}.union(
            *(self._detector.conflicts.of(each.key) for each in adopted)
        )
        affected.update(key for key, each in self.advisories.items() if any(c.key in each.threats for c in adopted))
        for key in sorted(affected & self.advisories.keys()):
            self._check(self.advisories[key], now, may_want=False)
        self._tell_to_stand_on({other for candidate in candidates for other in candidate.threats}, now)

    def fail(self, job: Job) -> None:
        """Drop a job that could not be planned. Its ships will be planned again."""
        self.counts["jobs_failed"] += 1
        self.waiting.allow_retry(self._out.pop(job, ([], []))[0])

    def clear(self) -> None:
        self.advisories.clear()
        self._out.clear()
        self.waiting = WaitingList(self.traffic)

    def _check(self, advisory: Advisory, now: float, may_want: bool = True) -> None:
        evaluation = self.monitor.review(advisory, now)
        if evaluation and may_want:
            undeclared = {words for _, words in evaluation.solution.violations}.difference(advisory.departures)
            thin = evaluation.solution.hazard > NO_HAZARD or evaluation.solution.exposure > EXPOSED
            thin = thin and self.traffic.follows(advisory, now)
            if thin or evaluation.closer_than(1) or undeclared or advisory.failing:
                self.waiting.add(advisory.key, now)

    def _new(self, key: int, now: float) -> Advisory:
        ship = self._detector.ships[key]
        record = self.traffic.record(key, now)
        record.advisories += 1
        advisory = Advisory(f"{ship.target.mmsi}-{int(now)}-{record.advisories}", ship, Phase.STANDING_ON, now)
        advisory.standing = Standing(has_advice=self._settings.assume_received)
        return advisory

    def _candidate(self, key: int, now: float) -> Advisory:
        """A copy of her advice to plan from, with every ship that she is now to keep clear of."""
        old = self.advisories.get(key) or self._new(key, now)
        candidate = replace(old, ship=self._detector.ships[key], threats=dict(old.threats) if old.manoeuvres else {})
        if not self.traffic.follows(old, now):
            if old.orders and old.orders[0].course and old.orders[0].time <= now:  # she may be about to, for all that
                turn_deg = angle_between(old.course_before, old.orders[0].course)
                self.traffic.record(key, now).last_turn = old.orders[0].time, turn_deg
            candidate = replace(candidate, orders=(), slip_s=0.0, resume_time=-math.inf)
        take_routes(self.traffic, candidate)
        for other, conflict in self.traffic.conflicts_to_resolve(key, now).items():
            ship, role = self._detector.ships[other], conflict.role_of(key)
            last_resort = not role.keeps_clear and is_last_resort(conflict, self._settings.latest_helm_s)
            threat = Threat(ship, role, conflict.id, conflict.risk.likeliest.distance_m, cpa_time=conflict.closest)
            candidate.threats[other] = candidate.threats.get(other, threat)._replace(last_resort=last_resort)
        return candidate

    def _tell_to_stand_on(self, keys: set[int], now: float) -> None:
        """Advise these ships to stand on, once the others' plans are made, unless they must keep clear of any."""
        planning = self.waiting.wanted.keys() | {
            each.key for candidates, _ in self._out.values() for each in candidates
        }
        for key in sorted(keys - self.advisories.keys() - planning):
            hers, record = self._detector.conflicts.of(key), self.traffic.records.get(key)
            dangers = {other: each for other, each in hers.items() if is_danger(each, each.risk) and not each.stale}
            stands_on = all(not each.role_of(key).keeps_clear and not each.risk.past for each in dangers.values())
            settled = planning.isdisjoint(dangers) and not (record and record.not_for)
            if (
                dangers
                and stands_on
                and settled
                and self.traffic.takes_orders(key)
                and not self.traffic.conflicts_to_resolve(key, now)
            ):
                advisory = self.advisories[key] = self._new(key, now)
                log.info(
                    "advice changes phase", advisory=advisory.id, phase=advisory.phase.value, reason="she stands on"
                )
                self._check(advisory, now)

    def _forget(self, now: float) -> None:
        conflicts, records = self._detector.conflicts, self.traffic.records
        for job in [job for job in self._out if now - job.problem.now > LATE_JOB_S]:
            self.counts["jobs_late"] += 1
            self.waiting.allow_retry(self._out.pop(job)[0])
        for key, record in list(records.items()):
            if record.released:
                follow_return(self.traffic, key, self._waters, now)
            record.not_for &= conflicts.of(key).keys()
            if now - record.touched > LISTENS_FOR_S:
                del records[key]
        self.waiting.forget_old(now)
        self.traffic.passages.forget_old(now)

"""Decides which ships need a plan, the most urgent first, and which plans are worth publishing."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace

import structlog

from advisor.advice.advisory import Advisory, Concern
from advisor.advice.duty import can_manoeuvre, cannot_wait, is_danger, must_act
from advisor.advice.evaluation import Evaluation, evaluation_of
from advisor.advice.jobs import Answer, Job
from advisor.advice.lifecycle import Outcome, Phase
from advisor.advice.monitor import Monitor
from advisor.advice.problem import pose
from advisor.advice.receipt import LISTENS_FOR_S, Standing
from advisor.advice.routes import follow_return, take_routes, timed
from advisor.advice.settings import AdviceSettings
from advisor.advice.traffic import Traffic
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.messages.published import Action, Receipt
from advisor.planning.live.problem import Order, Solution
from advisor.planning.situation import Settings
from advisor.risk.conflict import Conflict
from advisor.risk.conflicts import Intentions
from advisor.risk.detector import ROUND_S, Detector
from advisor.sea.geometry import angle_between, course_of

LARGEST_CLUSTER = 3  # ships that are planned together; the next are planned round them
LATE_JOB_S = 20.0  # an answer that took longer is of no use
RETRY_S, LONGEST_RETRY_S = 30.0, 120.0  # before a ship whose conflicts have not changed is planned for again
UNANSWERED_STANDS_S, MOST_UNANSWERED = 120.0, 3  # a proposal is revised no sooner, and has at most so many versions
HELPS_SHARE, HELPS_BY = 0.6, 0.3  # an order that is not acceptable must cost less than this share of none, less this
REVISING_SHARE, WORTH_REVISING = 0.85, 0.1  # a revision must cost less than this share of what stands, less this
NO_HAZARD = 0.05
NEW_COURSE_DEG, NEW_SPEED = 10.0, 1.0  # a ship's conflicts have changed if any ship in them alters by about this

log = structlog.get_logger()


@dataclass
class _Attempt:
    """The last time that a ship was planned for."""

    time: float
    circumstances: Hashable  # whether she listens, and her conflicts
    motions: Hashable  # of the ships in them
    wait_s: float


class Adviser:
    def __init__(self, waters: Waters, detector: Detector, planning: Settings, settings: AdviceSettings) -> None:
        self.traffic = Traffic(detector, planning, settings)
        self.monitor = Monitor(self.traffic, waters)
        self.advisories = self.traffic.advisories
        self.counts: Counter[str] = Counter()
        self.wanted: dict[int, tuple[int, float]] = {}  # the ships that wait for a plan, with their urgency
        self._waters, self._detector, self._settings = waters, detector, settings
        self._attempts: dict[int, _Attempt] = {}
        self._out: dict[Job, tuple[list[Advisory], list[tuple[str, int] | None]]] = {}

    def intentions(self, now: float) -> Intentions:
        following = [each for each in self.advisories.values() if each.manoeuvres and self.traffic.follows(each, now)]
        listening = frozenset(key for key, record in self.traffic.records.items() if record.listens(now))
        forecasts = self.traffic.returning | {each.key: each.expected for each in following if each.expected}
        return Intentions(forecasts, listening)

    def review(self, now: float) -> None:
        """After each look of the detector: bring advice up to date, and find who needs a plan."""
        detector, turn = self._detector, now // ROUND_S
        if detector.new_round or detector.dropped:
            self._forget(now)
        touched = {key for conflict in detector.assessed for key in conflict.pair}
        for key in sorted(
            self.advisories.keys()
            if detector.new_round or detector.dropped
            else detector.renewed & self.advisories.keys()
        ):
            advisory = self.advisories[key]
            if key in detector.renewed and key in detector.ships:
                self.monitor.hear(advisory, detector.ships[key], now)
            last = advisory.evaluated // ROUND_S
            if last < turn - 1 or (last < turn and key in detector.renewed) or self.monitor.withdrawal(advisory):
                self._check(advisory, now)
        for key in sorted(touched & detector.ships.keys()):
            answered = self.advisories[key].concerns.keys() if self._version(key) else set()
            if self._duties(key, now).keys() - answered:
                self._want(key, now)
        self._tell_to_stand_on(touched, now)

    def reply(self, key: int, answer: Receipt, now: float) -> None:
        """She, or the watch for her, has answered the revision that stands."""
        advisory, record = self.advisories[key], self.traffic.record(key, now)
        advisory.standing, advisory.versions = advisory.standing.answered(answer), 0
        if answer is not Receipt.PASSED:
            record.declined, record.not_for = answer is Receipt.DECLINED, set()
            record.accepted = -math.inf if record.declined else now
        log.info("receipt changes", advisory=advisory.id, receipt=advisory.standing.receipt.value)

    def next_job(self, now: float) -> Job | None:
        """The most urgent cluster of ships. Hand it back to `finish` or `fail`."""
        busy = {each.key for drafts, _ in self._out.values() for each in drafts}
        self.wanted = {key: urgency for key, urgency in self.wanted.items() if self._takes_orders(key)}
        waiting = sorted(self.wanted.keys() - busy, key=lambda key: (self.wanted[key], key))
        if not waiting:
            return None
        cluster, listening = waiting[:1], {key for key in waiting if self.traffic.listens(key, now)}
        for key in cluster if cluster[0] in listening else ():  # only ships that take advice can be planned together
            cluster += sorted(listening.intersection(self._detector.conflicts.of(key)).difference(cluster))
        self.counts.update(jobs=1, clusters_shed=len(cluster) > LARGEST_CLUSTER)
        drafts = [self._draft(key, now) for key in sorted(cluster[:LARGEST_CLUSTER])]
        problem = pose(self.traffic, drafts, now).problem
        seed = f"{self._settings.seed} {[each.key for each in drafts]}"
        job = Job(problem, seed, self._settings.time_limit_s)
        self._out[job] = drafts, [self._version(each.key) for each in drafts]
        for each in drafts:
            del self.wanted[each.key]
        return job

    def finish(self, job: Job, answer: Answer, now: float) -> None:
        """Publish a plan where it is better than what stands, unless events have overtaken it."""
        drafts, versions = self._out.pop(job, ([], []))
        if not drafts or versions != [self._version(each.key) for each in drafts]:
            self.counts["plans_outdated"] += 1
            return self._retry(drafts)
        for draft, solution in zip(drafts, answer.solutions, strict=True):
            if self._takes_orders(draft.key):
                self._weigh(draft, solution, job.problem.now, now)
        adopted = [draft for draft in drafts if self.advisories.get(draft.key) is draft]
        affected = {draft.key for draft in drafts}.union(*(self._detector.conflicts.of(each.key) for each in adopted))
        for key in sorted(affected & self.advisories.keys()):
            self._check(self.advisories[key], now, may_want=False)
        self._tell_to_stand_on({other for draft in drafts for other in draft.concerns}, now)

    def fail(self, job: Job) -> None:
        """Its ships will be planned again."""
        self.counts["jobs_failed"] += 1
        self._retry(self._out.pop(job, ([], []))[0])

    def clear(self) -> None:
        for table in (self.advisories, self.wanted, self._out, self._attempts):
            table.clear()

    def _retry(self, drafts: list[Advisory]) -> None:
        for draft in drafts:
            self._attempts.pop(draft.key, None)

    def _check(self, advisory: Advisory, now: float, may_want: bool = True) -> None:
        evaluation = self.monitor.review(advisory, now)
        if evaluation and may_want:
            undeclared = {words for _, words in evaluation.solution.violations}.difference(advisory.departures)
            thin = evaluation.solution.hazard > NO_HAZARD and self.traffic.follows(advisory, now)
            if thin or evaluation.closer_than(1) or undeclared or advisory.failing:
                self._want(advisory.key, now)

    def _takes_orders(self, key: int) -> bool:
        ship, advisory = self._detector.ships.get(key), self.advisories.get(key)
        if ship is None or not ship.is_believed or key in self.monitor.casualties:
            return False
        return can_manoeuvre(ship) or bool(advisory and advisory.slowing)

    def _will_not_act(self, key: int, other: int) -> bool:
        advisory, record = self.advisories.get(key), self.traffic.records.get(key)
        declined = record is not None and other in record.not_for and record.declined
        return not self._takes_orders(key) or declined or bool(advisory and advisory.failing)

    def _duties(self, key: int, now: float) -> dict[int, Conflict]:
        """The conflicts that call for an order to this ship now, by the key of the other."""
        record, delay_s = self.traffic.records.get(key), self._settings.helm_delay_s
        return {
            other: conflict
            for other, conflict in self._detector.conflicts.of(key).items()
            if not (record and other in record.not_for)
            and must_act(conflict, key, self._will_not_act(other, key), delay_s, now)
        }

    def _want(self, key: int, now: float) -> None:
        """Put a ship down for a plan, unless she had one of late and nothing has changed since."""
        advisory, conflicts = self.advisories.get(key), self._detector.conflicts.of(key)
        if key in self.wanted or not self._takes_orders(key):
            return
        if advisory and advisory.manoeuvres and not self.traffic.follows(advisory, now):
            if now - advisory.made < UNANSWERED_STANDS_S and self._duties(key, now).keys() <= advisory.concerns.keys():
                return
        ships = [self._detector.ships[each] for each in (key, *conflicts)]
        motions = tuple((round(course_of(s.course) / NEW_COURSE_DEG), round(s.speed / NEW_SPEED)) for s in ships)
        circumstances = self.traffic.listens(key, now), *((k, c.level, self._version(k)) for k, c in conflicts.items())
        last, wait_s = self._attempts.get(key), RETRY_S
        if last:
            unchanged = (last.circumstances, last.motions) == (circumstances, motions)
            prompt = circumstances[0] or last.circumstances != circumstances
            if now - last.time < (last.wait_s if unchanged else ROUND_S if prompt else RETRY_S):
                return
            wait_s = min(2 * last.wait_s, LONGEST_RETRY_S) if unchanged else RETRY_S
        self._attempts[key] = _Attempt(now, circumstances, motions, wait_s)
        self.wanted[key] = min((each.urgency for each in conflicts.values()), default=(0, math.inf))

    def _version(self, key: int) -> tuple[str, int] | None:
        advisory = self.advisories.get(key)
        return (advisory.id, advisory.revision) if advisory and advisory.manoeuvres else None

    def _new(self, key: int, now: float) -> Advisory:
        ship = self._detector.ships[key]
        record = self.traffic.record(key, now)
        record.advisories += 1
        advisory = Advisory(f"{ship.target.mmsi}-{int(now)}-{record.advisories}", ship, Phase.STANDING_ON, now)
        advisory.standing = Standing(has_advice=self._settings.assume_received)
        return advisory

    def _draft(self, key: int, now: float) -> Advisory:
        """A copy of her advice to plan from, with every ship that she is now to keep clear of."""
        old = self.advisories.get(key) or self._new(key, now)
        draft = replace(old, ship=self._detector.ships[key], concerns=dict(old.concerns) if old.manoeuvres else {})
        if not self.traffic.follows(old, now):
            if old.orders and old.orders[0].course and old.orders[0].time <= now:  # she may be about to, for all that
                turn_deg = angle_between(old.course_before, old.orders[0].course)
                self.traffic.record(key, now).last_turn = old.orders[0].time, turn_deg
            draft = replace(draft, orders=(), slip_s=0.0, resume_time=-math.inf)
        take_routes(self.traffic, draft)
        for other, conflict in self._duties(key, now).items():
            ship, role = self._detector.ships[other], conflict.role_of(key)
            last_resort = not role.keeps_clear and _is_last_resort(conflict, self._settings.helm_delay_s)
            concern = Concern(ship, role, conflict.id, conflict.risk.likeliest.distance_m, cpa_time=conflict.closest)
            draft.concerns[other] = draft.concerns.get(other, concern)._replace(last_resort=last_resort)
        return draft

    def _weigh(self, draft: Advisory, solution: Solution, made: float, now: float) -> None:
        """ "No order" and "the advice that stands" are always candidates."""
        key, old = draft.key, self.advisories.get(draft.key)
        orders = tuple(order.later(made) for order in solution.orders)
        stands = old if old and old.manoeuvres else None
        if stands and (draft.orders or draft.begun) and _are_same(orders, draft):
            stands.concerns, stands.resume_time = draft.concerns, made + solution.resume_s - stands.slip_s
            return
        follows = stands is not None and self.traffic.follows(stands, now)
        before = self._evaluate(replace(stands, concerns=draft.concerns) if stands else draft, now)
        log.debug(
            "plan weighed",
            ship=key,
            time=now,
            hazard=round(solution.hazard, 2),
            cost=round(solution.cost, 2),
            hazard_before=round(before.solution.hazard, 2),
            cost_before=round(before.solution.cost, 2),
        )
        if follows:
            worth = solution.cost < REVISING_SHARE * before.solution.cost - WORTH_REVISING
        else:
            without = self._evaluate(draft, now) if stands else before
            worth = bool(orders) and self._helps(draft, solution, without, now)
            if stands and (not worth or stands.versions >= MOST_UNANSWERED) and not before.solution.hazard <= NO_HAZARD:
                spent = stands.versions >= MOST_UNANSWERED
                if spent or before.solution.hazard > HELPS_SHARE * without.solution.hazard:
                    self.monitor.end(stands, Outcome.UNANSWERED if spent else Outcome.NO_ORDER_HELPS, now)
                    return
            if stands and worth:
                share = REVISING_SHARE if solution.hazard <= NO_HAZARD else HELPS_SHARE
                better = solution.cost < share * before.solution.cost - WORTH_REVISING or stands.failing
                worth = better and stands.versions < MOST_UNANSWERED
        if worth and (orders or draft.begun):
            self._adopt(draft, solution, orders, made, before)
        elif stands:
            stands.concerns = draft.concerns
        elif old and any(concern.role and concern.role.keeps_clear for concern in draft.concerns.values()):
            self.monitor.end(old, Outcome.NO_ORDER_HELPS, now)  # she was standing on, and may not be told so now

    def _evaluate(self, advisory: Advisory, now: float) -> Evaluation:
        posed = pose(self.traffic, [advisory], now)
        return evaluation_of(advisory.ship, posed, self._waters, self._detector.conflicts.settings)

    def _helps(self, draft: Advisory, solution: Solution, without: Evaluation, now: float) -> bool:
        """An order that is not acceptable is given only where it is clearly safer than none, and cannot wait."""
        if solution.hazard <= NO_HAZARD and not solution.violations:
            return bool(draft.concerns)
        key, listens, delay_s = draft.key, self.traffic.listens(draft.key, now), self._settings.helm_delay_s
        pressing = any(
            other in draft.concerns and cannot_wait(conflict, key, self._will_not_act(other, key), listens, delay_s)
            for other, conflict in self._detector.conflicts.of(key).items()
        )
        return (
            pressing and solution.cost < (REVISING_SHARE if listens else HELPS_SHARE) * without.solution.cost - HELPS_BY
        )

    def _adopt(
        self, draft: Advisory, solution: Solution, orders: tuple[Order, ...], made: float, before: Evaluation
    ) -> None:
        old, ship = self.advisories.get(draft.key), draft.ship
        kept = len(
            [order for order in draft.orders if any(abs(order.time + draft.slip_s - new.time) < 1 for new in orders)]
        )
        for key, (other, risk) in before.risks.items():
            if not risk.safe and key not in draft.concerns:  # a danger that her advice itself has run her into
                draft.concerns[key] = Concern(other, None, None, risk.likeliest.distance_m)
        draft.revision, draft.versions, draft.made = old.revision + 1 if old else 1, draft.versions + 1, made
        draft.orders = draft.given = orders
        draft.slip_s, draft.resume_time, draft.clear_since = 0.0, made + solution.resume_s, None
        draft.planned, draft.departures = timed(solution.tracks[0], made), tuple(w for _, w in solution.violations)
        draft.urgent = kept < len(orders) and orders[kept].time - made < self.traffic.planning.decision_time_s
        if not kept:
            draft.course_before, draft.speed_before = ship.course, ship.speed
        turns = [angle_between(ship.course, order.course) for order in orders if order.course]
        draft.side = draft.side if draft.begun and draft.side else int(math.copysign(1, turns[0])) if turns else 0
        slows = draft.slowing is not None or any(order.speed is not None for order in orders)
        alters = Action.ALTER_COURSE_AND_REDUCE_SPEED if slows else Action.ALTER_COURSE
        draft.action = alters if turns or draft.steering else Action.REDUCE_SPEED
        draft.standing = draft.standing.revised(self._settings.assume_received, bool(kept), draft.begun is not None)
        if old and old.failing:  # she is not counted on again until she answers anew
            self.traffic.record(draft.key, made).accepted = -math.inf
        draft.expected = self._evaluate(draft, made).expected
        self.advisories[draft.key] = draft
        log.info("advice given", advisory=draft.id, revision=draft.revision, ships=sorted(draft.concerns))

    def _tell_to_stand_on(self, keys: set[int], now: float) -> None:
        """Once the other ship's part is settled. A ship that must keep clear of any other is never told so."""
        planning = self.wanted.keys() | {each.key for drafts, _ in self._out.values() for each in drafts}
        for key in sorted(keys - self.advisories.keys() - planning):
            hers, record = self._detector.conflicts.of(key), self.traffic.records.get(key)
            dangers = {other: each for other, each in hers.items() if is_danger(each, each.risk) and not each.stale}
            stands_on = all(not each.role_of(key).keeps_clear and not each.risk.past for each in dangers.values())
            settled = planning.isdisjoint(dangers) and not (record and record.not_for)
            if dangers and stands_on and settled and self._takes_orders(key) and not self._duties(key, now):
                advisory = self.advisories[key] = self._new(key, now)
                log.info(
                    "advice changes phase", advisory=advisory.id, phase=advisory.phase.value, reason="she stands on"
                )
                self._check(advisory, now)

    def _forget(self, now: float) -> None:
        conflicts, records = self._detector.conflicts, self.traffic.records
        for job in [job for job in self._out if now - job.problem.now > LATE_JOB_S]:
            self.counts["jobs_late"] += 1
            self._retry(self._out.pop(job)[0])
        for key, record in list(records.items()):
            if record.released:
                follow_return(self.traffic, key, self._waters, now)
            record.not_for &= conflicts.of(key).keys()
            if now - record.touched > LISTENS_FOR_S:
                del records[key]
        recent = {key: last for key, last in self._attempts.items() if now - last.time < 2 * LONGEST_RETRY_S}
        self._attempts = {key: last for key, last in recent.items() if key in self._detector.ships}  # or she would wait


def _are_same(orders: tuple[Order, ...], advisory: Advisory) -> bool:
    return len(orders) == len(advisory.orders) and all(
        abs(new.time - old.time - advisory.slip_s) < 1 and new[1:] == old[1:]
        for new, old in zip(orders, advisory.orders, strict=True)
    )


def _is_last_resort(conflict: Conflict, helm_delay_s: float) -> bool:
    """Rule 17(b): the ships are on a collision course, and so near that the give-way ship alone cannot avoid it."""
    near = conflict.risk.likeliest
    lengths_m = sum(ship.target.length_m for ship in conflict.ships)
    return conflict.level is Level.ALARM and near.distance_m < lengths_m / 2 and near.distance_s < helm_delay_s + 30

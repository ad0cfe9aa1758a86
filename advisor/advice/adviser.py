"""Keeps every ship's state, hands each event to the step, and queues the plans that it asks for."""

from collections import Counter
from collections.abc import Iterable

import structlog

from advisor.advice.resolution.expectation import promised
from advisor.advice.resolution.problem import pose
from advisor.advice.revision import drafted
from advisor.advice.settings import AdviceSettings
from advisor.advice.state import Advice, Ended, State
from advisor.advice.step import Ask, Cue, Event, Planned, holds_together, step
from advisor.advice.trust import LISTENS_FOR_S
from advisor.advice.view import View
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.planning.live.jobs import Answer, Job
from advisor.planning.situation import Settings
from advisor.prediction.passages import Passages
from advisor.risk.conflicts import Intentions
from advisor.risk.detector import Detector

LARGEST_CLUSTER = 3  # ships that are planned together; the next are planned round them
LATE_JOB_S = 20.0  # an answer that took longer is of no use

log = structlog.get_logger()


class Adviser:
    """Its tables are by ship's key."""

    def __init__(self, waters: Waters, detector: Detector, planning: Settings, settings: AdviceSettings) -> None:
        self.states: dict[int, State] = {}
        self.advisories: dict[int, Advice] = {}  # of those states
        self.news: list[Advice] = []  # that is to be published, for the caller to take
        self.waiting: dict[int, tuple[int, float]] = {}  # the urgency of each ship that waits for a plan
        self.counts: Counter[str] = Counter()
        self._in_planning: dict[int, tuple[Job, object]] = {}  # and the orders that the plan starts from
        self._alone: set[int] = set()  # ships that are next to be planned one by one
        self._detector = detector
        picture = detector.ships, detector.conflicts, detector.screen, Passages(waters.plane), waters
        self._view = View(0.0, *picture, planning, settings, self.states, self.waiting, self._in_planning)

    def view(self, now: float) -> View:
        return self._view._replace(now=now)

    def tell(self, keys: Iterable[int], event: Event, now: float) -> None:
        """Step each of these ships' states."""
        view = self.view(now)
        for key in keys:
            old = view.state(key)
            new, effects = step(old, event, view)
            if new is not old:
                self.keep(new)
            for effect in effects:
                if isinstance(effect, Ask):
                    self.waiting[key] = effect.urgency
                    continue
                self.news.append(effect)
                if not old.advice or _story(effect) != _story(old.advice):
                    log.info(
                        "advice changes",
                        advisory=effect.id,
                        by=getattr(event, "name", type(event).__name__),
                        **_story(effect),
                    )

    def keep(self, state: State) -> None:
        self.states[state.key] = state
        if state.advice:
            self.advisories[state.key] = state.advice
        else:
            self.advisories.pop(state.key, None)

    def intentions(self, now: float) -> Intentions:
        view, states = self.view(now), self.states.items()
        forecasts = {
            key: way for key, each in states if (each.advice or each.release) and (way := promised(each, view))
        }
        failing = frozenset(key for key, each in self.advisories.items() if each.failing)
        return Intentions(forecasts, frozenset(key for key, each in states if each.trust.listens(now)), failing)

    def review(self, now: float) -> None:
        """Hand on what the detector's last look has found."""
        detector, view = self._detector, self.view(now)
        if everyone := detector.new_round or detector.dropped:
            self._begin_round(now)
        due = self.advisories.keys() if everyone else detector.renewed & self.advisories.keys()
        # Unanswered orders slip as they are checked, and the advice of ships that listen must allow for that.
        for key in sorted(due, key=lambda key: (view.is_trusted(self.states[key]), key)):
            self.tell([key], Cue.REPORT if key in detector.renewed else Cue.SILENCE, now)
        touched = sorted({key for conflict in detector.assessed for key in conflict.pair} & detector.ships.keys())
        for key in touched:
            view.passages.note(detector.ships[key])
        self.tell(touched, Cue.CONFLICT, now)
        self.tell(touched, Cue.SETTLED, now)

    def next_job(self, now: float) -> Job | None:
        """A planning job for the most urgent cluster of ships, if any waits. Hand it back to `finish` or `fail`."""
        view = self.view(now)
        for key in [key for key in self.waiting if not view.takes_orders(view.state(key))]:
            del self.waiting[key]
        self._alone &= self.waiting.keys()
        waiting = sorted(self.waiting.keys() - self._in_planning.keys(), key=lambda key: (self.waiting[key], key))
        if not waiting:
            return None
        cluster, listening = waiting[:1], {key for key in waiting if view.is_trusted(view.state(key))} - self._alone
        for key in cluster if cluster[0] in listening else ():  # only ships that take advice can be planned together
            cluster += sorted(listening.intersection(view.conflicts.of(key)).difference(cluster))
        self.counts.update(jobs=1, clusters_shed=len(cluster) > LARGEST_CLUSTER)
        keys = sorted(cluster[:LARGEST_CLUSTER])
        problem = pose([drafted(view.state(key), view)[0] for key in keys], view, to_plan=True).problem
        job = Job(problem, f"{view.settings.seed} {keys}", view.settings.time_limit_s)
        for key in keys:
            self._in_planning[key] = job, _basis(view.state(key))
            self._alone.discard(key)
            del self.waiting[key]
        return job

    def finish(self, job: Job, answer: Answer, now: float) -> None:
        """Give each ship her plan, unless one of them no longer has the orders that it starts from."""
        keys, view = [actor.key for actor in job.problem.actors], self.view(now)
        if any(self._in_planning.get(key) != (job, _basis(view.state(key))) for key in keys):
            return self.fail(job, now, "plans_outdated")
        before = {key: view.state(key).version for key in keys}
        if len(keys) > 1 and not holds_together(dict(zip(keys, answer.solutions, strict=True)), job.problem.now, view):
            self._alone.update(keys)
            self.waiting.update(dict.fromkeys(keys, (-len(Level), now)))
            return self.fail(job, now, "sets_broken")
        for key, solution in zip(keys, answer.solutions, strict=True):
            del self._in_planning[key]
            self.tell([key], Planned(solution, job.problem.now), now)
        revised = {key for key in keys if view.state(key).version not in (None, before[key])}
        affected = {*keys, *(other for key in revised for other in view.conflicts.of(key))}
        affected.update(key for key, each in self.advisories.items() if not revised.isdisjoint(each.threats))
        self.tell(sorted(affected), Cue.CHANGE, now)
        threats = {k for actor in job.problem.actors for k, owed in actor.obligations.items() if owed.acts_for}
        return self.tell(sorted(threats), Cue.SETTLED, now)

    def fail(self, job: Job, now: float, count: str = "jobs_failed") -> None:
        """Drop a job that has come to nothing. Its ships will be planned again."""
        self.counts[count] += 1
        for key in [key for key, (hers, _) in self._in_planning.items() if hers is job]:
            del self._in_planning[key]
            self.tell([key], Cue.PLAN_LOST, now)

    def longest_wait_s(self, now: float) -> float:
        """How long the ship that asked first has waited for her plan."""
        return max((now - asked.time for key in self.waiting if (asked := self._view.state(key).request)), default=0.0)

    def drop_jobs(self) -> None:
        self._in_planning.clear()
        self.waiting.clear()

    def _begin_round(self, now: float) -> None:
        for job in {job for job, _ in self._in_planning.values() if now - job.problem.now > LATE_JOB_S}:
            self.fail(job, now, "jobs_late")
        self.tell([key for key, s in self.states.items() if s.release or s.request or s.not_for], Cue.ROUND, now)
        for key, state in list(self.states.items()):
            if not (state.advice or state.request or state.not_for) and now - state.ended > LISTENS_FOR_S:
                del self.states[key]
        self._view.passages.forget_old(now)


def _basis(state: State) -> object:
    return state.manoeuvre and (state.version, len(state.manoeuvre.orders))


def _story(advice: Advice) -> dict[str, object]:
    """What is logged of advice, whenever it changes."""
    ending = {"reason": str(advice.outcome)} if isinstance(advice, Ended) else {}
    answer = {"receipt": advice.standing.receipt.value, "compliance": advice.standing.compliance.value}
    return {"phase": type(advice).__name__, "revision": advice.revision, **answer, **ending}

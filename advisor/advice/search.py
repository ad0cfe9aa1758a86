"""How the worker goes about a job: which plans it tries, and in what order."""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace

from advisor.advice.evasion import evasions
from advisor.advice.jobs import Answer, Guesses, Job
from advisor.advice.trial import ENOUGH_WHEN_LATE, FAULT, IN_EXTREMIS, Trial, margins_for
from advisor.chart.waters import Waters
from advisor.planning.plan import Plan, Violation
from advisor.planning.planner import plan
from advisor.planning.situation import Situation
from advisor.rules.encounters import Meeting, Passing, Role
from advisor.rules.passing import wrong_passing_s
from advisor.sea.approach import approach
from advisor.sea.geometry import Side
from advisor.sea.ship import Ship

ROOM_TO_TURN_S = 60.0  # a manoeuvre that began later than this before the danger would not serve
NEAR_IN_DECISION_TIMES = 3.0  # only a danger this near may make the advice urgent, or call on a stand-on ship
CLOSE_S = 420.0  # Rule 17(b) is for ships that are this near their closest point, or in extremis
PLAINLY_AHEAD = 0.4  # under this approach factor, no one can tell which of two ships will cross ahead
WORTH_ACTING_SOONER = 0.05  # of merit
WORTH_NOT_WAITING = FAULT + 0.1
WIDENINGS = 2
WIDEST_MARGIN = 3.0
AIM_WHEN_LATE = ENOUGH_WHEN_LATE + 0.08
KEEPS_CLEAR = Role(Meeting.CROSSING, True, ("8",), Side.EITHER)


def solve(job: Job, waters: Waters) -> Answer:
    """Ask no more than is needed: routine advice before urgent, and the give-way ships before those that stand on."""
    job = _allowing_for(job.swings, job)
    search, decision_s = _Search(job, waters, time.perf_counter()), job.situation.settings.decision_time_s
    urgent, near = (job.endangered_within(n * decision_s + ROOM_TO_TURN_S) for n in (1, NEAR_IN_DECISION_TIMES))
    best = search.or_sooner(search.best_for(_at_once(job.situation, urgent)))
    best = search.or_allowing_for_turnings(best)
    if near != urgent and not best.serves:
        best = best.or_better(search.best_for(_at_once(job.situation, near)), by=0.04)
    if near:
        best = search.or_holding_her_side(search.or_evading(best))
        avoidable = job.cpa_s < CLOSE_S and max(job.dangers_s.values()) > 0
        close = best.factor < (1 if avoidable else IN_EXTREMIS)
        if close and (called := {name: ship for name, ship in job.standing_on.items() if name in best.endangered}):
            both = search.or_evading(search.best_for(_at_once(_calling_on(called, best), called)))
            best = best.or_better(both.after(best), by=0.2)
        best = search.or_not_waiting(best)
    return Answer(best.ships, best.trajectories, best.faults, best.factor, time.perf_counter() - search.began)


def _with_guesses(guesses: Guesses, situation: Situation) -> Situation:
    ways = {way.id: way for each in guesses.values() for way in each}
    roles = {(ship.id, name): KEEPS_CLEAR for ship in situation.ships for name in ways}
    ships = {ship.id: ship for ship in situation.ships} | ways
    return replace(situation, ships=tuple(ships.values()), roles={**situation.roles, **roles})


def _allowing_for(guesses: Guesses, job: Job) -> Job:
    """The guesses count as much as the ships themselves."""
    pairs = {(min(name, way.id), max(name, way.id)) for name, ways in guesses.items() for way in ways}
    return replace(job, situation=_with_guesses(guesses, job.situation), at_risk=job.at_risk | pairs)


def _at_once(situation: Situation, names: Iterable[str]) -> Situation:
    return replace(situation, decision_times_s={**situation.decision_times_s, **dict.fromkeys(names, 0.0)})


def _is_set_to_cross_ahead(own: Ship, other: Ship, role: Role) -> bool:
    closest = approach(own.track, own.domain, other.track, other.domain)
    if role.passing is not Passing.ASTERN or closest.factor < PLAINLY_AHEAD:
        return False
    return wrong_passing_s(role.passing, own.track, other.track, closest) is not None


def _keeps_clear(trial: Trial, pairs: list[tuple[str, Ship]]) -> bool:
    passages = [(trial.passages[name], other) for name, other in pairs]
    return all(approach(own.track, own.ship.domain, other.track, other.domain).factor >= 1 for own, other in passages)


def _calling_on(called: Mapping[str, Ship], trial: Trial) -> Situation:
    """The give-way ships do their best, and the ships that would stand on keep clear of that."""
    ships = [
        called[ship.id]
        if ship.id in called
        else replace(ship, cooperative=False, route=trial.trajectories.get(ship.id) or ship.route)
        for ship in trial.situation.ships
    ]
    return replace(trial.situation, ships=tuple(ships))


class _Search:
    def __init__(self, job: Job, waters: Waters, began: float) -> None:
        self._job, self._waters, self.began = job, waters, began

    def best_for(self, situation: Situation) -> Trial:
        """With the whole margin, and more where a late helm needs it. With less, if that is what the rules take."""
        job, full = self._job, 1 + self._job.settings.domain_margin
        best = trial = self._try(situation, margins_for(situation, job.at_risk, full))
        for _ in range(WIDENINGS):
            if best.serves or trial.faults or trial.falls_short or self._left_s <= 0:
                break
            wider = {
                pair: min(
                    WIDEST_MARGIN, max(trial.situation.margins[pair], trial.factors[pair] + AIM_WHEN_LATE - factor)
                )
                for pair, factor in trial.factors_when_late.items()
                if factor < ENOUGH_WHEN_LATE
            }
            trial = self._try(situation, {**trial.situation.margins, **wider})
            best = best.or_better(trial)
        if (best.faults and best.factor >= 1) or (job.ghosts and best.factor < 1):
            best = self._or_with(best, situation, min(full, ENOUGH_WHEN_LATE))
        if best.wrong_way:
            lawful = replace(situation, settings=replace(situation.settings, break_rules_below=IN_EXTREMIS))
            best = best.or_better(self._try(lawful, best.situation.margins))
        return best

    def or_sooner(self, best: Trial) -> Trial:
        """Rule 16. A late manoeuvre may be the cheapest, but if she fails to make it no one has time to act."""
        deadlines_s = self._job.deadlines_s
        if self._left_s <= 0 or all(each <= deadlines_s.get(name, math.inf) for name, each in best.starts_s.items()):
            return best
        sooner = self.best_for(replace(best.situation, deadlines_s=deadlines_s))
        return best.or_better(sooner, by=-WORTH_ACTING_SOONER)

    def or_allowing_for_turnings(self, best: Trial) -> Trial:
        """Where it costs nothing in safety or under the rules, the advice also holds if another ship turns off."""
        situation = best.situation
        pairs = [(name, way) for name, ways in self._job.turnings.items() for way in ways]
        if self._left_s <= 0 or _keeps_clear(best, pairs):
            return best
        ways = {way.id for _, way in pairs}
        margins = {(ship.id, name): 0.0 for ship in situation.ships for name in ways}
        margins |= {(name, way.id): AIM_WHEN_LATE for name, way in pairs}
        hedged = replace(_with_guesses(self._job.turnings, situation), margins={**situation.margins, **margins})
        found = self._plan(hedged)
        violations = tuple(each for each in found.violations if each.other not in ways)
        trial = self._judged(situation, replace(found, violations=violations))
        return best.or_better(trial, by=-0.02) if _keeps_clear(trial, pairs) else best

    def or_holding_her_side(self, best: Trial) -> Trial:
        """Rule 15 holds "if the circumstances of the case admit".

        To go astern, a ship that is set to cross ahead must first steer for a collision. Where a late helm would make
        that unsafe, she may widen her passing instead.
        """
        situation, ships = best.situation, {ship.id: ship for ship in best.situation.ships}
        freed = {
            (own, other): replace(role, turns=Side.EITHER, passing=Passing.ANYHOW)
            for (own, other), role in situation.roles.items()
            if own in best.passages
            and (min(own, other), max(own, other)) in best.entered_when_late
            and _is_set_to_cross_ahead(ships[own], ships[other], role)
        }
        if not freed or situation.settings.restricted_visibility or self._left_s <= 0:
            return best
        names = [own for own, _ in freed]
        wider = self.best_for(_at_once(replace(situation, roles={**situation.roles, **freed}), names))
        words = "crosses ahead, as it is too late to pass astern safely"
        faults = [Violation(name, "rule", words, 0.0, "15") for name in dict.fromkeys(names)]
        return best.or_better(replace(wider, violations=(*wider.violations, *faults)))

    def or_not_waiting(self, best: Trial) -> Trial:
        """A stand-on ship that cannot wait acts at once, if that does no harm should the other give way after all."""
        called = {name: self._job.standing_on[name] for name in self._job.failures}
        if not called:
            return best
        situation = _at_once(_calling_on(called, best), called)
        job = _allowing_for(self._job.failures, replace(self._job, situation=situation))
        search = _Search(job, self._waters, self.began)
        both = search.or_evading(search.best_for(job.situation)).after(best).without(job.at_risk - self._job.at_risk)
        return best.or_better(replace(both, inside_s=best.inside_s), by=-WORTH_NOT_WAITING)

    def or_evading(self, best: Trial) -> Trial:
        """Advice is not withheld from a ship in danger while anything would help her."""
        for ship in best.ships:
            idle = best.trajectories[ship.id] is None and ship.id not in best.situation.previous
            wanting = ship.id in best.endangered_when_late and best.factor_when_late < IN_EXTREMIS
            if (ship.id in best.endangered and idle) or wanting or best.wrong_way:
                trials = [
                    self._judged(best.situation, each)
                    for each in evasions(best.plan, ship, best.situation, self._waters)
                ]
                best = best.or_better(max(trials, key=lambda each: each.merit), by=0.02 - FAULT if idle else 0.0)
        return best

    def _or_with(self, best: Trial, situation: Situation, full: float) -> Trial:
        """With a smaller margin, and none for what a ship that does not comply may yet do."""
        job = self._job
        margins = {
            pair: each * job.ghosts.isdisjoint(pair) for pair, each in margins_for(situation, job.at_risk, full).items()
        }
        asks_less = any(each < best.situation.margins[pair] - 0.02 for pair, each in margins.items())
        return best.or_better(self._try(situation, margins)) if asks_less and self._left_s > 0 else best

    @property
    def _left_s(self) -> float:
        return (self._job.time_limit_s or math.inf) - (time.perf_counter() - self.began)

    def _try(self, situation: Situation, margins: Mapping[tuple[str, str], float]) -> Trial:
        situation = replace(situation, margins=margins)
        return self._judged(situation, self._plan(situation))

    def _plan(self, situation: Situation) -> Plan:
        job = self._job
        limit_s = job.time_limit_s and max(self._left_s / 2, job.time_limit_s / 10)
        return plan(situation, self._waters, job.settings.seed + job.number, limit_s)

    def _judged(self, situation: Situation, found: Plan) -> Trial:
        job = self._job
        return Trial.of(situation, found, job.at_risk, job.starts_s, job.ghosts, job.settings.helm_delay_s)

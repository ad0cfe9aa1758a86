"""Decides whether a new plan is better than the advice that stands, or than no order, and if so adopts it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import structlog

from advisor.advice.advisory import Advisory, Threat
from advisor.advice.lifecycle import Outcome
from advisor.advice.monitor import Monitor
from advisor.advice.resolution.evaluation import Evaluation, evaluation_of
from advisor.advice.resolution.problem import pose
from advisor.advice.resolution.routes import timed
from advisor.advice.traffic import Traffic
from advisor.advice.when_to_act import TOO_CLOSE_FACTOR, cannot_wait, is_danger, is_last_resort
from advisor.chart.waters import Waters
from advisor.messages.published import Action
from advisor.planning.live.hazard import ENTRY
from advisor.planning.live.problem import Order, Solution
from advisor.risk.assess import assess
from advisor.sea.geometry import angle_between

NO_HAZARD = 0.05  # a plan with less keeps out of every domain, though it may lack the planner's own margin
NEARLY_SAFE_SHARE = 0.2  # an order that leaves less than this share of the hazard is given to a listener at once
HELPS_SHARE, HELPS_BY = 0.6, 0.3  # an order that is not acceptable must cost less than this share of none, less this
REVISING_SHARE, WORTH_REVISING = 0.85, 0.1  # a revision must cost less than this share of what stands, less this
REVISING_SAFE_SHARE = 0.7  # the same, for advice that is being followed and enters no domain
# A ship that may never hear it, and may have a better way, gets an order that is not acceptable only if the approach
# factor would otherwise be deep inside, and the order raises it by so much; by less, if it is her last resort.
DEEP_INSIDE, ESCAPES_BY, LAST_RESORT_BY = 0.5, 0.4, 0.15
MOST_UNANSWERED = 3  # versions of a proposal: more would only be noise to a ship that does not reply

log = structlog.get_logger()


@dataclass
class Acceptance:
    traffic: Traffic
    monitor: Monitor
    waters: Waters

    def weigh(self, candidate: Advisory, solution: Solution, made: float, now: float) -> None:
        """Adopt a plan that was asked for at the time `made`, or keep the advice that stands, or end it."""
        key, old = candidate.key, self.traffic.advisories.get(candidate.key)
        orders = tuple(order.later(made) for order in solution.orders)
        stands = old if old and old.manoeuvres else None
        if stands and (candidate.orders or candidate.begun) and _are_same(orders, candidate):
            stands.threats, stands.resume_time = candidate.threats, made + solution.resume_s - stands.slip_s
            return
        if not self.traffic.listens(key, now):  # her other choices are not rolled out, so the costs must do without
            solution = solution._replace(cost=solution.cost - solution.exposure)
        without = cache(lambda: self._evaluate(candidate, now))
        before = cache(lambda: self._evaluate(replace(stands, threats=candidate.threats), now)) if stands else without
        log.debug("plan weighed", ship=key, time=now, hazard=round(solution.hazard, 2), cost=round(solution.cost, 2))
        if stands and self.traffic.follows(stands, now):
            worth = _is_worth_revising(solution, before().solution)
        else:
            worth = bool(orders) and self._is_better_than_none(candidate, solution, without, now)
            if stands and (outcome := _reason_to_withdraw(stands, worth, before().solution, without)):
                self.monitor.end(stands, outcome, now)
                return
            worth = worth and (stands is None or _is_worth_proposing_anew(solution, stands, before().solution))
        if worth and (orders or candidate.begun):
            self._adopt(candidate, solution, orders, made, before())
        elif stands:
            stands.threats = candidate.threats
        elif old and any(threat.role and threat.role.keeps_clear for threat in candidate.threats.values()):
            self.monitor.end(old, Outcome.NO_ORDER_HELPS, now)  # she was standing on, and may not be told so now

    def is_in_vain(self, candidate: Advisory, now: float) -> bool:
        """Whether it is plain beforehand that `weigh` would take no order.

        Once a ship is inside a domain none is acceptable, and none can give a better approach factor than she has now.
        """
        traffic, hers = self.traffic, self.traffic.detector.conflicts.of(candidate.key)
        conflicts = [hers[other] for other in candidate.threats if other in hers]
        inside = [each for each in conflicts if each.expected is each.risk and not each.risk.entry_s]
        if not inside or traffic.listens(candidate.key, now) or candidate.manoeuvres:
            return False
        settings = traffic.detector.conflicts.settings
        present = min(assess(*each.ships, now, settings, horizon_s=0.0).factor for each in inside)
        least = min(min(each.expected.factor, each.expected.likeliest.factor) for each in conflicts)
        last_resort = any(is_last_resort(each, traffic.settings.latest_helm_s) for each in conflicts)
        return present < 1 and least >= min(DEEP_INSIDE, present - _least_gain(last_resort))

    def _evaluate(self, advisory: Advisory, now: float) -> Evaluation:
        posed = pose(self.traffic, [advisory], now)
        return evaluation_of(advisory.ship, posed, self.waters, self.traffic.detector.conflicts.settings)

    def _is_better_than_none(
        self, candidate: Advisory, solution: Solution, without: Callable[[], Evaluation], now: float
    ) -> bool:
        if solution.hazard <= NO_HAZARD and not solution.violations:
            return self._is_needed(candidate, solution, without())
        return self._is_lesser_danger(candidate, solution, without, now)

    def _is_needed(self, candidate: Advisory, solution: Solution, without: Evaluation) -> bool:
        """Whether acceptable orders are needed, by the same evaluation that the all-clear will be judged on."""
        hers = self.traffic.detector.conflicts.of(candidate.key)
        risks = {other: risk for other, (_, risk) in without.risks.items() if other in candidate.threats}
        if any(order.speed is not None for order in solution.orders):  # Rule 8(e): not just for a wider passing
            return any(risk.factor < TOO_CLOSE_FACTOR for risk in risks.values())
        return any(is_danger(hers[k], risk) if k in hers else not risk.safe for k, risk in risks.items())

    def _is_lesser_danger(
        self, candidate: Advisory, solution: Solution, without: Callable[[], Evaluation], now: float
    ) -> bool:
        """Whether orders that are not acceptable are clearly safer than none, and unable to wait."""
        traffic, key, hers = self.traffic, candidate.key, self.traffic.detector.conflicts.of(candidate.key)
        conflicts = {other: hers[other] for other in candidate.threats if other in hers}
        listens, helm_s = traffic.listens(key, now), traffic.settings.latest_helm_s
        pressing = any(
            cannot_wait(each, key, traffic.will_not_act(k, key), listens, helm_s) for k, each in conflicts.items()
        )
        last_resort = any(is_last_resort(each, helm_s) for each in conflicts.values())
        raised_from = _least_factor(solution, candidate) - _least_gain(last_resort)
        if not (listens or (pressing and raised_from > 0)):
            return False
        otherwise, share = without().solution, REVISING_SHARE if listens or last_resort else HELPS_SHARE
        if listens:
            called_for = pressing or solution.hazard < NEARLY_SAFE_SHARE * otherwise.hazard
        else:
            called_for = _least_factor(otherwise, candidate) < min(DEEP_INSIDE, raised_from)
        return called_for and solution.cost < share * otherwise.cost - HELPS_BY

    def _adopt(
        self, candidate: Advisory, solution: Solution, orders: tuple[Order, ...], made: float, before: Evaluation
    ) -> None:
        old, ship = self.traffic.advisories.get(candidate.key), candidate.ship
        due = [order.time + candidate.slip_s for order in candidate.orders]
        kept = sum(any(abs(time - new.time) < 1 for new in orders) for time in due)
        for key, (other, risk) in before.risks.items():
            if not risk.safe and key not in candidate.threats:  # a danger that her advice itself has run her into
                candidate.threats[key] = Threat(other, None, None, risk.likeliest.distance_m)
        candidate.revision = old.revision + 1 if old else 1
        candidate.versions, candidate.made = candidate.versions + 1, made
        candidate.orders = candidate.given = orders
        candidate.slip_s, candidate.resume_time, candidate.clear_since = 0.0, made + solution.resume_s, None
        candidate.planned = timed(solution.tracks[0], made)
        candidate.departures = tuple(words for _, words in solution.violations)
        candidate.urgent = kept < len(orders) and orders[kept].time - made < self.traffic.planning.decision_time_s
        if not kept:
            candidate.course_before, candidate.speed_before = ship.course, ship.speed
        turns = [angle_between(ship.course, order.course) for order in orders if order.course]
        if not (candidate.begun and candidate.side):
            candidate.side = int(math.copysign(1, turns[0])) if turns else 0
        slows = candidate.slowing is not None or any(order.speed is not None for order in orders)
        alters = Action.ALTER_COURSE_AND_REDUCE_SPEED if slows else Action.ALTER_COURSE
        candidate.action = alters if turns or candidate.steering else Action.REDUCE_SPEED
        candidate.standing = candidate.standing.revised(
            self.traffic.settings.assume_received, bool(kept), candidate.begun is not None
        )
        if old and old.failing:  # she is not counted on again until she answers anew
            self.traffic.record(candidate.key, made).accepted = -math.inf
        candidate.expected = self._evaluate(candidate, made).expected
        self.traffic.advisories[candidate.key] = candidate
        log.info("advice given", advisory=candidate.id, revision=candidate.revision, ships=sorted(candidate.threats))


def _is_worth_revising(new: Solution, followed: Solution) -> bool:
    """Whether a plan should replace orders that a ship is following. The safer those are, the better it must be."""
    share = REVISING_SHARE if followed.hazard > NO_HAZARD else REVISING_SAFE_SHARE
    escapes = followed.hazard > ENTRY / 2 and new.hazard <= NO_HAZARD
    return new.cost < (1.0 if escapes else share) * followed.cost - WORTH_REVISING


def _is_worth_proposing_anew(new: Solution, unanswered: Advisory, as_it_stands: Solution) -> bool:
    """Whether a plan should replace orders that a ship is not following."""
    share = REVISING_SHARE if new.hazard <= NO_HAZARD else HELPS_SHARE
    better = unanswered.failing or new.cost < share * as_it_stands.cost - WORTH_REVISING
    return better and unanswered.versions < MOST_UNANSWERED


def _reason_to_withdraw(
    unanswered: Advisory, has_better: bool, as_it_stands: Solution, without: Callable[[], Evaluation]
) -> Outcome | None:
    """Why orders that a ship is not following should end, if they are no longer safe and will not be revised."""
    if as_it_stands.hazard <= NO_HAZARD:
        return None
    if unanswered.versions >= MOST_UNANSWERED:
        return Outcome.UNANSWERED
    helps = has_better or as_it_stands.hazard <= HELPS_SHARE * without().solution.hazard
    return None if helps else Outcome.NO_ORDER_HELPS


def _least_gain(last_resort: bool) -> float:
    return LAST_RESORT_BY if last_resort else ESCAPES_BY


def _least_factor(solution: Solution, advisory: Advisory) -> float:
    return min((solution.factors.get(key, math.inf) for key in advisory.threats), default=math.inf)


def _are_same(orders: tuple[Order, ...], advisory: Advisory) -> bool:
    return len(orders) == len(advisory.orders) and all(
        abs(new.time - old.time - advisory.slip_s) < 1 and new[1:] == old[1:]
        for new, old in zip(orders, advisory.orders, strict=True)
    )

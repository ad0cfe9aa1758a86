"""Drafts a ship's advice for the planner, and weighs the plan against the advice that stands, or against none."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from advisor.advice.resolution.evaluation import Evaluation, evaluate
from advisor.advice.resolution.routes import passage_of, timed
from advisor.advice.state import Advice, Holding, Manoeuvre, Manoeuvring, Outcome, Pending, State, Threat
from advisor.advice.trust import Standing
from advisor.advice.view import View
from advisor.advice.when_to_act import TOO_CLOSE_FACTOR, cannot_wait, is_danger, is_last_resort
from advisor.messages.published import Action, Receipt
from advisor.planning.live.hazard import ENTRY
from advisor.planning.live.problem import Order, Solution
from advisor.risk.assess import assess
from advisor.sea.geometry import angle_between

NO_HAZARD = 0.05  # a plan with less keeps out of every domain, though it may lack the planner's own margin
EXPOSED = 1.0  # advice that is followed is planned again from this exposure, though no domain would be entered
NEARLY_SAFE_SHARE = 0.2  # an order that leaves less than this share of the hazard is given to a listener at once
HELPS_SHARE, HELPS_BY = 0.6, 0.3  # an order that is not acceptable must cost less than this share of none, less this
REVISING_SHARE, WORTH_REVISING = 0.85, 0.1  # a revision must cost less than this share of what stands, less this
REVISING_SAFE_SHARE = 0.7  # the same, for advice that is being followed and enters no domain
# A ship that may never hear it, and may have a better way, gets an order that is not acceptable only if the approach
# factor would otherwise be deep inside, and the order raises it by so much; by less, if it is her last resort.
DEEP_INSIDE, ESCAPES_BY, LAST_RESORT_BY = 0.5, 0.4, 0.15
MOST_UNANSWERED = 3  # versions of a proposal: more would only be noise to a ship that does not reply


def opened(state: State, phase: type[Advice], view: View) -> State:
    """The state with new advice, under an id of its own."""
    ship, standing = view.ships[state.key], Standing(has_advice=view.settings.assume_received)
    name = f"{ship.target.mmsi}-{int(view.now)}-{state.opened + 1}"
    return state._replace(advice=phase(id=name, ship=ship, made=view.now, standing=standing), opened=state.opened + 1)


def drafted(state: State, view: View) -> tuple[State, Manoeuvre]:
    """Her advice as a plan starts from it: with the orders that she follows, and each ship that she must now avoid."""
    state = state if state.advice else opened(state, Pending, view)
    assert state.advice
    draft = replace(state.manoeuvre or state.advice.becoming(Pending, threats={}), ship=view.ships[state.key])
    if not view.follows(state):
        if draft.orders and draft.orders[0].course and draft.orders[0].time <= view.now:  # she may yet be about to
            turn_deg = angle_between(draft.course_before, draft.orders[0].course)
            state = state._replace(last_turn=(draft.orders[0].time, turn_deg))
        draft = replace(draft, orders=(), slip_s=0.0, resume_time=-math.inf)
    threats = dict(draft.threats)
    for key, conflict in view.to_resolve(state).items():
        role, near_m = conflict.role_of(state.key), conflict.risk.likeliest.distance_m
        threat = threats.get(key) or Threat(view.ships[key], role, conflict.id, near_m, cpa_time=conflict.closest)
        last_resort = not role.keeps_clear and is_last_resort(conflict, view.settings.latest_helm_s)
        threats[key] = threat._replace(last_resort=last_resort)
    draft = replace(draft, threats=threats, passage=passage_of(draft, state.release, view))
    return state._replace(advice=draft), draft


def is_wanting(advice: Manoeuvre, evaluation: Evaluation, follows: bool) -> bool:
    """Whether a better plan should be looked for."""
    undeclared = {words for _, words in evaluation.solution.violations}.difference(advice.departures)
    thin = follows and (evaluation.solution.hazard > NO_HAZARD or evaluation.solution.exposure > EXPOSED)
    return bool(thin or evaluation.closer_than(1) or undeclared or advice.failing)


def is_in_vain(state: State, draft: Manoeuvre, view: View) -> bool:
    """Whether it is plain beforehand that no order would be taken.

    Once a ship is inside a domain none is acceptable, and none can give a better approach factor than she has now.
    """
    conflicts = [each for key, each in view.conflicts.of(state.key).items() if key in draft.threats]
    inside = [each for each in conflicts if each.expected is each.risk and not each.risk.entry_s]
    if not inside or view.listens(state) or draft.manoeuvres:
        return False
    present = min(assess(*each.ships, view.now, view.conflicts.settings, horizon_s=0.0).factor for each in inside)
    least = min(min(each.expected.factor, each.expected.likeliest.factor) for each in conflicts)
    last_resort = any(is_last_resort(each, view.settings.latest_helm_s) for each in conflicts)
    return present < 1 and least >= min(DEEP_INSIDE, present - (LAST_RESORT_BY if last_resort else ESCAPES_BY))


def weighed(state: State, plan: Solution, asked: float, view: View) -> State | Outcome:
    """The state with a plan adopted, or with the advice that stands; or why that advice must end."""
    (drafting, draft), stands = drafted(state, view), state.manoeuvre
    state, orders = state._replace(last_turn=drafting.last_turn), tuple(order.later(asked) for order in plan.orders)
    if state.advice and state.advice.standing.receipt is Receipt.DECLINED:
        return state
    if stands and (draft.orders or draft.done.begun) and _are_same(orders, draft):
        return state.amended(threats=draft.threats, resume_time=asked + plan.resume_s - stands.slip_s)
    if not view.listens(state):  # her other choices are not rolled out, so the costs must do without
        plan = plan._replace(cost=plan.cost - plan.exposure)
    without = cache(lambda: evaluate(drafting, draft, view))
    before = cache(lambda: evaluate(state, replace(stands, threats=draft.threats), view)) if stands else without
    if stands and view.follows(state):
        old = before().solution
        escapes = old.hazard > ENTRY / 2 and plan.hazard <= NO_HAZARD
        share = 1.0 if escapes else REVISING_SHARE if old.hazard > NO_HAZARD else REVISING_SAFE_SHARE
        worth = plan.cost < share * old.cost - WORTH_REVISING
    else:
        worth = bool(orders) and _is_better_than_none(drafting, draft, plan, without, view)
        if stands and (old := before().solution).hazard > NO_HAZARD:
            if stands.versions >= MOST_UNANSWERED:
                return Outcome.UNANSWERED
            if not worth and old.hazard > HELPS_SHARE * without().solution.hazard:
                return Outcome.NO_ORDER_HELPS
        if stands and worth:
            share = REVISING_SHARE if plan.hazard <= NO_HAZARD else HELPS_SHARE
            better = stands.failing or plan.cost < share * before().solution.cost - WORTH_REVISING
            worth = better and stands.versions < MOST_UNANSWERED
    if worth and (orders or draft.done.begun):
        revision = state.advice.revision + 1 if state.advice else 1
        return _adopted(drafting, replace(draft, revision=revision, made=asked), plan, before(), view)
    if stands:
        return state.amended(threats=draft.threats)
    keeps_clear = any(threat.role and threat.role.keeps_clear for threat in draft.threats.values())
    return Outcome.NO_ORDER_HELPS if state.advice and keeps_clear else state  # she may no longer be told to stand on


def _is_better_than_none(
    state: State, draft: Manoeuvre, plan: Solution, without: Callable[[], Evaluation], view: View
) -> bool:
    """Whether acceptable orders are needed; or whether others are clearly safer than none, and unable to wait."""
    key, listens, helm_s = state.key, view.listens(state), view.settings.latest_helm_s
    conflicts = {other: each for other, each in view.conflicts.of(key).items() if other in draft.threats}
    if plan.hazard <= NO_HAZARD and not plan.violations:
        risks = {other: risk for other, (_, risk) in without().risks.items() if other in draft.threats}
        if any(order.speed is not None for order in plan.orders):  # Rule 8(e): not just for a wider passing
            return any(risk.factor < TOO_CLOSE_FACTOR for risk in risks.values())
        return any(is_danger(conflicts[k], risk) if k in conflicts else not risk.safe for k, risk in risks.items())
    pressing = any(cannot_wait(each, key, view.will_not_act(k, key), listens, helm_s) for k, each in conflicts.items())
    last_resort = any(is_last_resort(each, helm_s) for each in conflicts.values())
    raised_from = _least_factor(plan, draft) - (LAST_RESORT_BY if last_resort else ESCAPES_BY)
    if not (listens or (pressing and raised_from > 0)):
        return False
    otherwise, share = without().solution, REVISING_SHARE if listens or last_resort else HELPS_SHARE
    if listens:
        called_for = pressing or plan.hazard < NEARLY_SAFE_SHARE * otherwise.hazard
    else:
        called_for = _least_factor(otherwise, draft) < min(DEEP_INSIDE, raised_from)
    return called_for and plan.cost < share * otherwise.cost - HELPS_BY


def _adopted(state: State, draft: Manoeuvre, plan: Solution, before: Evaluation, view: View) -> State:
    ship, made, begun, threats = draft.ship, draft.made, draft.done.begun is not None, dict(draft.threats)
    orders = tuple(order.later(made) for order in plan.orders)
    kept = sum(any(abs(old.time + draft.slip_s - new.time) < 1 for new in orders) for old in draft.orders)
    for key, (other, risk) in before.risks.items():
        if not risk.safe:  # perhaps a danger that her advice itself has run her into
            threats.setdefault(key, Threat(other, None, None, risk.likeliest.distance_m))
    turns = [angle_between(ship.course, order.course) for order in orders if order.course]
    slows = draft.done.slowing or any(order.speed is not None for order in orders)
    alters = Action.ALTER_COURSE_AND_REDUCE_SPEED if slows else Action.ALTER_COURSE
    advice = draft.becoming(
        Pending if not begun else Manoeuvring if orders else Holding,
        action=alters if turns or draft.done.steering else Action.REDUCE_SPEED,
        versions=draft.versions + 1,
        standing=draft.standing.revised(view.settings.assume_received, bool(kept), begun),
        threats=threats,
        given=orders,
        orders=orders,
        slip_s=0.0,
        resume_time=made + plan.resume_s,
        clear_since=None,
        planned=timed(plan.tracks[0], made),
        departures=tuple(words for _, words in plan.violations),
        urgent=kept < len(orders) and orders[kept].time - made < view.planning.decision_time_s,
        course_before=draft.course_before if kept else ship.course,
        speed_before=draft.speed_before if kept else ship.speed,
        side=draft.side if begun and draft.side else int(math.copysign(1, turns[0])) if turns else 0,
    )
    if draft.failing:  # she is not counted on again until she answers anew
        state = state._replace(trust=state.trust._replace(accepted=-math.inf))
    return state._replace(advice=replace(advice, expected=evaluate(state, advice, view).expected))


def _least_factor(solution: Solution, advice: Advice) -> float:
    return min((solution.factors.get(key, math.inf) for key in advice.threats), default=math.inf)


def _are_same(orders: tuple[Order, ...], advice: Manoeuvre) -> bool:
    return len(orders) == len(advice.orders) and all(
        abs(new.time - old.time - advice.slip_s) < 1 and new[1:] == old[1:]
        for new, old in zip(orders, advice.orders, strict=True)
    )

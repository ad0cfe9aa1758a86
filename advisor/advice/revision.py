"""Drafts a ship's advice for the planner, and weighs the plan against the advice that stands, or against none."""

import math
from dataclasses import replace

from advisor.advice.resolution.evaluation import Evaluation, evaluate
from advisor.advice.resolution.routes import passage_of, timed
from advisor.advice.state import Advice, Holding, Manoeuvre, Manoeuvring, Outcome, Pending, StandingOn, State, Threat
from advisor.advice.trust import Standing
from advisor.advice.view import View
from advisor.advice.when_to_act import TOO_CLOSE_FACTOR, cannot_wait, is_danger, is_last_resort
from advisor.messages.published import Action
from advisor.planning.live.problem import Order, Solution
from advisor.planning.live.verdict import Bar, beats, is_safe
from advisor.sea.geometry import angle_between
from advisor.sea.units import CABLE

EXPOSED = 1.0  # advice that is followed is planned again from this exposure, though no domain would be entered
NEARLY_SAFE_SHARE = 0.2  # an order that leaves less than this share of the hazard is given to a listener at once
DEEP_INSIDE = 0.5  # a ship that may never hear it gets an order that is not acceptable only for a lower factor
MOST_UNANSWERED = 3  # versions of a proposal: short of an alarm, more would only be noise to a ship that does not reply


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
    thin = follows and (not is_safe(evaluation.solution) or evaluation.solution.exposure > EXPOSED)
    return bool(thin or evaluation.closer_than(1) or undeclared or advice.failing)


def weighed(state: State, plan: Solution, asked: float, view: View) -> State | Outcome:
    """The state with a plan adopted, or with the advice that stands; or why that advice must end."""
    (drafting, draft), stands = drafted(state, view), state.manoeuvre
    orders, alarm = tuple(order.later(asked) for order in plan.orders), bool(view.alarms(state.key) & {*draft.threats})
    if stands and (draft.orders or draft.done.begun) and _are_same(orders, draft):
        return state.amended(threats=draft.threats, resume_time=asked + plan.resume_s - stands.slip_s)
    if not view.listens(state):  # her other choices are not rolled out, so the costs must do without
        plan = plan._replace(cost=plan.cost - plan.exposure)
    before = (
        evaluate(state, replace(stands, threats=draft.threats), view) if stands else evaluate(drafting, draft, view)
    )
    if stands and view.follows(state):
        worth = beats(plan, before.solution, Bar.SAFE_ORDERS if is_safe(before.solution) else Bar.UNSAFE_ORDERS)
    else:
        without = evaluate(drafting, draft, view) if stands else before
        worth = bool(orders) and _is_better_than_none(drafting, plan, without, alarm, view)
        if stands:
            spent, safe = stands.versions >= MOST_UNANSWERED and not alarm, is_safe(before.solution)
            if spent and not safe:
                return Outcome.UNANSWERED
            firm, old, none = alarm or state.trust.belied, before.solution, without.solution
            helps = not beats(none, old, Bar.UNSAFE_ORDERS) if firm else beats(old, none, _bar(state, alarm, view))
            stands = stands if worth or safe or helps or (alarm and draft.done.begun) else None
            worth &= not spent and beats(plan, old, Bar.UNSAFE_ORDERS if alarm else Bar.UNANSWERED_ORDERS)
    revision = state.advice.revision + 1 if state.advice else 1
    if worth and (orders or draft.done.begun):
        adopted, after = _adopted(drafting, replace(draft, revision=revision, made=asked), plan, before, view)
        if stands or alarm or _gains_room(before, after, draft):
            return adopted
    if stands:
        return state.amended(threats=draft.threats)
    if alarm:
        anew = {"revision": revision, "standing": draft.standing.revised(view.settings.assume_received, False)}
        return drafting._replace(advice=draft.becoming(StandingOn, is_best=True, **anew if state.manoeuvre else {}))
    keeps_clear = any(threat.role and threat.role.keeps_clear for threat in draft.threats.values())
    return Outcome.NO_ORDER_HELPS if state.manoeuvre or (state.advice and keeps_clear) else state


def _bar(state: State, alarm: bool, view: View) -> Bar:
    if alarm:
        return Bar.NO_ORDER_IN_AN_ALARM
    return Bar.NO_ORDER_TO_A_LISTENER if view.listens(state) else Bar.NO_ORDER_TO_ANOTHER


def _is_better_than_none(state: State, plan: Solution, without: Evaluation, alarm: bool, view: View) -> bool:
    """Whether acceptable orders are needed; or whether others are safer than none, and unable to wait."""
    key, threats = state.key, state.advice.threats if state.advice else {}
    conflicts = {other: each for other, each in view.conflicts.of(key).items() if other in threats}
    if is_safe(plan) and not plan.violations:
        risks = {other: risk for other, (_, risk) in without.risks.items() if other in threats}
        if any(order.speed is not None for order in plan.orders):  # Rule 8(e): not just for a wider passing
            return any(risk.factor < TOO_CLOSE_FACTOR for risk in risks.values())
        return any(is_danger(conflicts[k], risk) if k in conflicts else not risk.safe for k, risk in risks.items())
    listens, helm_s = view.listens(state), view.settings.latest_helm_s
    pressing = any(cannot_wait(each, key, view.conduct(k, key), listens, helm_s) for k, each in conflicts.items())
    nearly_safe = listens and plan.hazard < NEARLY_SAFE_SHARE * without.solution.hazard
    deep = listens or any(without.solution.factors.get(other, 1.0) < DEEP_INSIDE for other in threats)
    return (alarm or nearly_safe or (pressing and deep)) and beats(plan, without.solution, _bar(state, alarm, view))


def _adopted(
    state: State, draft: Manoeuvre, plan: Solution, before: Evaluation, view: View
) -> tuple[State, Evaluation]:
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
        standing=draft.standing.revised(view.settings.assume_received, bool(kept) or not orders),
        threats=threats,
        given=orders,
        orders=orders,
        first_due=min([draft.first_due, *(order.time for order in orders)]),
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
    after = evaluate(state, advice, view)
    return state._replace(advice=replace(advice, expected=after.expected)), after


def _gains_room(before: Evaluation, after: Evaluation, advice: Advice) -> bool:
    """Whether a first order is worth her time: it widens a passing by a cable, or keeps her from deep in a domain."""
    pairs = [(before.risks[k][1], after.risks[k][1]) for k in advice.threats if k in before.risks and k in after.risks]
    return len(pairs) < len(advice.threats) or any(
        new.likeliest.distance_m - old.likeliest.distance_m >= CABLE or old.factor < DEEP_INSIDE for old, new in pairs
    )


def _are_same(orders: tuple[Order, ...], advice: Manoeuvre) -> bool:
    return len(orders) == len(advice.orders) and all(
        abs(new.time - old.time - advice.slip_s) < 1 and new[1:] == old[1:]
        for new, old in zip(orders, advice.orders, strict=True)
    )

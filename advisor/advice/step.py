"""The one function that changes a ship's advice. It does no planning, logging or publishing: it asks for those."""

import math
from collections import ChainMap
from collections.abc import Hashable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple, cast

from advisor.advice import all_clear, progress, revision
from advisor.advice.resolution.evaluation import evaluate, noted
from advisor.advice.resolution.routes import followed_back, passage_of
from advisor.advice.state import Advice, Ended, Manoeuvre, Outcome, Release, Request, StandingOn, State
from advisor.advice.view import View
from advisor.advice.when_to_act import is_danger
from advisor.messages.level import Level
from advisor.messages.published import Receipt
from advisor.planning.live.hazard import ENTRY
from advisor.planning.live.problem import Solution
from advisor.risk.detector import ROUND_S
from advisor.sea.geometry import course_of

UNHEARD_ROUNDS, UNANSWERED_ROUNDS = 2, 6  # between checks of advice whose ship has not reported; if she ignores it
# Before a ship whose conflicts have not changed is planned for again: at first, and at the longest. One that is not
# known to listen waits twice as long at first. In an alarm the wait does not grow.
RETRY_S, LONGEST_RETRY_S = 30.0, 120.0
UNANSWERED_STANDS_S = 120.0  # a proposal is revised no sooner than this, unless she has a new conflict
NEW_COURSE_DEG, NEW_SPEED = 10.0, 1.0  # her conflicts have changed if a ship in them alters by about this, or m/s


class Cue(Enum):
    """The events that carry nothing: what is new is in the view."""

    ROUND = auto()  # a round of ten seconds has begun, or a ship has left the picture
    REPORT = auto()  # she has a new forecast, or is that ship
    SILENCE = auto()  # she has none, in this round
    CONFLICT = auto()  # one of hers was raised or assessed
    SETTLED = auto()  # the plans that others asked for may all be made
    CHANGE = auto()  # a command, or other ships' advice, has changed what hers rests on
    PLAN_LOST = auto()  # it failed, came too late, or was overtaken by events


class Planned(NamedTuple):
    solution: Solution
    asked: float  # the time that its orders are counted from


class Stop(NamedTuple):
    reason: str


class Ask(NamedTuple):
    """Plan for her."""

    urgency: tuple[int, float]


Event = Cue | Receipt | Planned | Stop  # a Receipt is her reply to the revision that stands
Effect = Ask | Advice  # advice is to be published, and its changes logged


def step(state: State, event: Event, view: View) -> tuple[State, list[Effect]]:
    """A ship's state after an event, and what is to be done about it."""
    new, effects = _after(state, event, view), list[Effect]()
    if new.advice and new.advice is not state.advice:
        effects.append(new.advice)
    if new.request and new.request is not state.request:
        urgencies = (each.urgency for each in view.conflicts.of(state.key).values())
        effects.append(Ask(min(urgencies, default=(0, math.inf))))
    return new._replace(advice=None) if isinstance(new.advice, Ended) else new, effects


def holds_together(plans: dict[int, Solution], asked: float, view: View) -> bool:
    """Whether plans that were made as a set are as safe as planned, though some ships may not be given theirs."""
    states = ChainMap[int, State]({}, cast(dict[int, State], view.states))
    after = view._replace(states=states)
    for key, plan in plans.items():
        states[key] = step(after.state(key), Planned(plan, asked), after)[0]
    revised = [
        (states[k], hers) for k in plans if (hers := states[k].manoeuvre) and states[k].version != view.state(k).version
    ]
    return len(revised) == len(plans) or all(
        evaluate(state, advice, after).solution.hazard <= 2 * plans[state.key].hazard + ENTRY
        for state, advice in revised
    )


def _after(state: State, event: Event, view: View) -> State:
    match event:
        case Cue.ROUND:
            return _aged(state, view)
        case Cue.REPORT | Cue.SILENCE:
            state = (
                progress.seen(state, view.ships.get(state.key), view.settings.latest_helm_s, view.follows(state))
                if event is Cue.REPORT
                else state
            )
            return _checked(state, view) if _is_due(state, event is Cue.REPORT, view) else state
        case Cue.CONFLICT:
            answered = state.manoeuvre.threats.keys() if state.manoeuvre else set()
            return _asking(state, view) if view.to_resolve(state).keys() - answered else state
        case Cue.SETTLED if _stands_on(state, view):
            return _checked(revision.opened(state, StandingOn, view), view)
        case Cue.CHANGE:
            return _checked(state, view, may_ask=False)
        case Cue.PLAN_LOST:
            return state._replace(request=None)
        case Planned() if view.takes_orders(state):
            new = revision.weighed(state, event.solution, event.asked, view)
            return _ended(state, new, view) if isinstance(new, Outcome) else new
        case Receipt() if state.advice:
            state = state.amended(
                standing=state.advice.standing.answered(event), **{"versions": 0} if state.manoeuvre else {}
            )
            state = state._replace(trust=state.trust.answered(event, view.now))
            return _ended(state, Outcome.DECLINED, view) if event is Receipt.DECLINED else state
        case Stop() if state.advice:
            return state._replace(advice=state.advice.becoming(Ended, outcome=event.reason), request=None)
    return state


def _aged(state: State, view: View) -> State:
    """Follow her way back, and forget what has lapsed. A ship that was lost must not wait for a plan if she is back."""
    recent = state.request and view.now - state.request.time < 2 * LONGEST_RETRY_S and state.key in view.ships
    not_for = {key: level for key, level in state.not_for.items() if key in view.conflicts.of(state.key)}
    return state._replace(
        release=followed_back(state, view), request=state.request if recent else None, not_for=not_for
    )


def _is_due(state: State, reported: bool, view: View) -> bool:
    if not (advice := state.advice):
        return False
    rounds = 1 if reported else UNANSWERED_ROUNDS if state.manoeuvre and not view.follows(state) else UNHEARD_ROUNDS
    return view.now // ROUND_S - advice.checked // ROUND_S >= rounds or bool(all_clear.withdrawal(state, advice, view))


def _checked(state: State, view: View, may_ask: bool = True) -> State:
    """Hold her advice against the newest picture. End it, or ask for a better plan, if that is called for."""
    if not state.advice:
        return state
    advice, wanting = replace(state.advice, checked=view.now), False
    outcome = all_clear.withdrawal(state, advice, view)
    if not outcome and isinstance(advice, Manoeuvre):
        unheard = advice.failing or not (advice.standing.has_advice or view.follows(state))
        advice = progress.slipped(advice, view.now) if unheard else advice
        advice = replace(advice, passage=passage_of(advice, state.release, view))
        evaluation = evaluate(state, advice, view)
        advice = noted(advice, evaluation, view)
        wanting = revision.is_wanting(advice, evaluation, view.follows(state))
        advice, outcome = all_clear.of_manoeuvre(state, advice, evaluation, view)
    elif not outcome and isinstance(advice, StandingOn):
        advice, outcome = all_clear.of_standing_on(advice, view)
    state = state._replace(advice=advice)
    return _ended(state, outcome, view) if outcome else _asking(state, view) if wanting and may_ask else state


def _ended(state: State, outcome: Outcome, view: View) -> State:
    """Advice that she has ignored comes back when the level rises. A decline holds until there is an alarm."""
    advice, conflicts = state.advice, view.conflicts.of(state.key)
    assert advice
    state = state._replace(advice=None, ended=view.now)
    if outcome in (Outcome.DECLINED, Outcome.UNANSWERED):
        least = Level.WARNING if outcome is Outcome.DECLINED else Level.CAUTION
        levels = {
            k: max(c.level, least, key=lambda each: each.rank) for k, c in conflicts.items() if k in advice.threats
        }
        state = state._replace(not_for={**state.not_for, **levels})
    if isinstance(advice, Manoeuvre) and advice.done.begun is not None and view.is_trusted(state):
        passage = advice.passage if advice.done.steering else advice.passage._replace(routes=())
        state = state._replace(release=followed_back(state._replace(release=Release(view.now, passage)), view))
    return state._replace(advice=advice.becoming(Ended, outcome=outcome))


def _stands_on(state: State, view: View) -> bool:
    """Whether she is to be told to stand on: once the others' plans are made, unless she must keep clear of any."""
    if state.advice or state.not_for or not view.takes_orders(state):
        return False
    hers = view.conflicts.of(state.key)
    dangers = {
        other: each
        for other, each in hers.items()
        if each.takes_orders and is_danger(each, each.risk) and not each.stale
    }
    settled = not any(key in view.waiting or key in view.in_planning for key in (state.key, *dangers))
    stands_on = all(each.role_of(state.key).stands_on and not each.risk.past for each in dangers.values())
    return bool(dangers) and settled and stands_on and not view.to_resolve(state)


def _asking(state: State, view: View) -> State:
    """Ask for a plan, unless she had one of late and nothing is new since.

    For a ship that may never hear us, only a new danger or a new alarm is news. Once she is inside a domain no order
    is acceptable, so she gets none unless the passing will be much closer still. A ship that has belied her word may
    yet carry out any order at any time, so ships that are trusted are planned round her. She gets her first order in
    an alarm, or if no such ship can act; and a second only if both hold.
    """
    if state.key in view.waiting or not view.takes_orders(state):
        return state
    advice, to_resolve, alarms = state.manoeuvre, view.to_resolve(state), view.alarms(state.key)
    listens, conflicts = view.listens(state), view.conflicts.of(state.key)
    owed = advice and advice.orders and advice.standing.has_advice and not advice.failing
    fresh = advice and (owed or view.now - advice.made < UNANSWERED_STANDS_S)
    left_to_others = all(view.is_trusted(other := view.state(k)) and view.takes_orders(other) for k in to_resolve)
    if state.trust.belied and (left_to_others or fresh or not alarms if advice else left_to_others and not alarms):
        return state
    if not alarms and advice and fresh and to_resolve.keys() <= advice.threats.keys() and not view.follows(state):
        return state
    risks = [each.expected for each in to_resolve.values()]
    in_vain = any(not each.entry_s for each in risks) and all(each.factor >= revision.DEEP_INSIDE for each in risks)
    if in_vain and not (alarms or listens or state.advice):
        return state
    news: set[Hashable] = {(listens, state.trust.belied), *to_resolve, *((key, Level.ALARM) for key in alarms)}
    if listens:
        ships = (view.ships[key] for key in (state.key, *conflicts))
        news |= {(s.key, round(course_of(s.course) / NEW_COURSE_DEG), round(s.speed / NEW_SPEED)) for s in ships}
        news |= {
            (key, each.level, view.state(key).version, view.state(key).trust.belied) for key, each in conflicts.items()
        }
    wait_s, last = RETRY_S if listens else 2 * RETRY_S, state.request
    if last and view.now - last.time < (last.wait_s if news <= last.circumstances else ROUND_S):
        return state
    if last and news <= last.circumstances:
        wait_s, news = wait_s if alarms else min(2 * last.wait_s, LONGEST_RETRY_S), set(last.circumstances)
    return state._replace(request=Request(view.now, frozenset(news), wait_s))

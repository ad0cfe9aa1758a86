"""Puts ships and their advice to the planner: who may act, what binds her, and who is near."""

import math
from typing import NamedTuple

from advisor.advice.progress import helm_of, turn_under_way
from advisor.advice.resolution.expectation import expected
from advisor.advice.resolution.routes import run_on
from advisor.advice.state import Manoeuvre, State
from advisor.advice.view import View
from advisor.advice.when_to_act import can_manoeuvre, is_danger, seconds_to_evade
from advisor.planning.live.problem import HORIZON_S, MOST_IN_COMPANY, Actor, Crew, Obligation, OtherShip, Problem
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import status_of
from advisor.rules.encounters import Meeting, Passing
from advisor.sea.geometry import Side, ahead_of, angle_between, distance_to_segment, starboard_of
from advisor.sea.ship import Status
from advisor.sea.units import NM

PROMPT_S = 10.0  # no helm answers sooner
LATENESS_WITHIN_S = 25.0  # once she has been timed, she is taken to be within this of that
ORDER_STANDS_S = 100.0  # no new order comes sooner after one that is due: a late helm must have time to show it
BYSTANDER_SHARE = 0.8  # of the look-ahead: a danger from a ship that has no conflict with her counts only this soon
ROOM_IN_HAND = 1.04
UNFORESEEN_MARGIN = 0.25  # of a domain: so much more is kept from a ship in a conflict that steers herself


class Posed(NamedTuple):
    """A problem, and the forecasts of the other ships in it, by key."""

    problem: Problem
    forecasts: dict[int, Forecast]


def pose(states: list[State], view: View, to_plan: bool = False) -> Posed:
    """Build the planner's problem for the ships of these states, each of which has a manoeuvre or the draft of one.

    Each is to keep clear of her `threats` first, and of all others too. Rollouts are slow. So for a ship that may
    never hear us they serve only `to_plan`, to choose among orders that are nearly safe.
    """
    keys, advised = [each.key for each in states], [(each, each.manoeuvre) for each in states if each.manoeuvre]
    near = {other for key in keys for other in (*view.screen.near(key), *view.conflicts.of(key))}
    near.update(*(advice.threats.keys() & view.ships.keys() for _, advice in advised))
    others, company, listening = sorted(near - {*keys}), list[int](), any(map(view.listens, states))
    if to_plan or listening:
        others.sort(key=lambda key: min(_precedence(advice, view.ships[key]) for _, advice in advised))
        company = others[:MOST_IN_COMPANY]
    forecasts = {key: expected(key, keys, view) for key in others}
    problem = Problem(
        tuple(_actor(state, advice, view) for state, advice in advised),
        tuple(_other_ship(ship, ship.key in company, view) for ship in forecasts.values()),
        view.planning,
        1 + view.settings.domain_margin,
        view.now,
        _bystander_s(view),
        view.settings.passing_distance_nm * NM * ROOM_IN_HAND,
        listening,
        view.conflicts.settings.restricted_visibility,
    )
    return Posed(problem, forecasts)


def _precedence(advice: Manoeuvre, other: Forecast) -> tuple[bool, float]:
    """Sorts the likeliest dangers first: her threats, and then by the closest point of approach on dead reckoning."""
    own = advice.ship
    offset = other.position_at(own.reported) - own.position
    cpa_m = distance_to_segment(offset, offset + (other.velocity - own.velocity) * HORIZON_S, 0j)
    return other.key not in advice.threats, cpa_m


def _other_ship(futures: Forecast, in_company: bool, view: View) -> OtherShip:
    ship, state, conflicts = view.ships[futures.key], view.state(futures.key), view.conflicts.of(futures.key).values()
    margin, crew = 1 + view.settings.domain_margin, None
    advised = view.is_trusted(state) or (state.manoeuvre and view.follows(state))
    if (in_company or conflicts) and not advised and can_manoeuvre(ship):
        margin += UNFORESEEN_MARGIN * any(not each.risk.past for each in conflicts)
        if in_company:
            passage = view.passages.left_by(ship)
            crew = Crew(ship.target.length_m, len(ship.futures), passage.fixes if passage else None)
    status = status_of(ship.target) if in_company else Status.POWER_DRIVEN
    return OtherShip(ship.key, futures.domain, *futures.tables, margin, crew, status)


def _bystander_s(view: View) -> float:
    return BYSTANDER_SHARE * view.conflicts.settings.look_ahead_s


def _actor(state: State, advice: Manoeuvre, view: View) -> Actor:
    ship, now, timed_s, delay_s = advice.ship, view.now, state.trust.late_s, view.settings.latest_helm_s
    obligations, sides, sides_until_s, away = _obligations(advice, view)
    late_s = min(PROMPT_S, delay_s), delay_s
    if timed_s is not None:
        late_s = max(0.0, timed_s - LATENESS_WITHIN_S), max(timed_s + LATENESS_WITHIN_S, delay_s / 2)
    orders = tuple(order.later(advice.slip_s - now) for order in advice.orders)
    due_s = [order.time for order in orders if order.time <= 0] + [state.last_turn[0] - now]
    last_turn, route_s, held_s = state.last_turn, HORIZON_S, _held_s(advice, view)
    if order := turn_under_way(advice):
        last_turn = advice.due, angle_between(advice.course_before, order.course or 0j)
    if ship.likeliest.track.duration_s - ship.reported < HORIZON_S and advice.done.steering is None:  # short of land
        route_s = max(ship.likeliest.track.duration_s - now, 60.0)
    return Actor(
        ship.key,
        helm_of(advice, now),
        ship.domain,
        tuple(map(run_on, advice.passage.routes)),
        advice.passage.speed + ahead_of(ship.course, advice.passage.current),
        route_s,
        late_s,
        obligations,
        orders,
        resume_s=max(advice.resume_time + advice.slip_s - now, PROMPT_S, held_s) if advice.manoeuvres else 0.0,
        earliest_s=max(0.0, max(due_s) + ORDER_STANDS_S),
        last_turn=(last_turn[0] - now, last_turn[1]),
        last_slowed_s=advice.done.slowing.time - now if advice.done.slowing else -math.inf,
        sides=sides,
        sides_until_s=sides_until_s,
        held_s=held_s,
        committed=advice.side or away,
        status=status_of(ship.target),
        wind_from=view.conflicts.wind_from * (status_of(ship.target) is Status.SAILING),
    )


def _held_s(advice: Manoeuvre, view: View) -> float:
    """How long a ship that has carried out her orders is still in danger on them, and so will get no all-clear."""
    if advice.done.begun is None or advice.orders or advice.ship.motion.turn_deg_s:
        return 0.0
    hers = view.conflicts.of(advice.ship.key)
    dangers = [hers[key] for key in advice.threats if key in hers and is_danger(hers[key], hers[key].risk)]
    return min(max((each.tcpa_s(view.now) for each in dangers), default=0.0), HORIZON_S)


def _obligations(advice: Manoeuvre, view: View) -> tuple[dict[int, Obligation], Side, float, int]:
    """What the rules ask of a ship towards each of the others.

    With the sides to which she may go, and until when. Every ship's claim binds her: none frees her. Last comes the
    side that she had better take: a stand-on ship that is free to choose turns away from a crossing ship.
    """
    ship, sides, until_s, away = advice.ship, Side.EITHER, 0.0, 0
    obligations = dict.fromkeys(advice.threats, Obligation(_bystander_s(view)))
    for key, conflict in view.conflicts.of(ship.key).items():
        role, closest_s = conflict.role_of(ship.key), conflict.tcpa_s(view.now)
        to_come, danger = closest_s > 0 or not conflict.expected.past, is_danger(conflict, conflict.risk)
        closest_s = max(closest_s, conflict.expected.likeliest.distance_s)
        if key in advice.threats:
            obligations[key] = Obligation(HORIZON_S, role.passing if to_come else Passing.ANYHOW, True, closest_s)
        elif danger and not role.keeps_clear and advice.done.begun is None:
            # It is for the other ship to keep clear, until the time to evade her has come.
            obligations[key] = Obligation(seconds_to_evade(ship, view.ships[key], view.settings.latest_helm_s))
        if to_come and role.turns is not Side.EITHER and (danger or key in advice.threats):
            sides, until_s = (sides & role.turns) or Side.STARBOARD, max(until_s, closest_s)
        elif to_come and key in advice.threats and role.stands_on and role.meeting is Meeting.CROSSING:
            to_starboard = starboard_of(ship.course, view.ships[key].position - ship.position) > 0
            away, until_s = -1 if to_starboard else 1, max(until_s, closest_s)
    return obligations, sides, until_s, away

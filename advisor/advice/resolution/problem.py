"""Puts ships and their advice to the planner: who may act, what binds her, and who is near."""

import math
from typing import NamedTuple

from advisor.advice.advisory import Advisory
from advisor.advice.progress import helm_of, turn_under_way
from advisor.advice.resolution.routes import run_on
from advisor.advice.traffic import Traffic
from advisor.advice.when_to_act import is_danger, seconds_to_evade
from advisor.planning.live.problem import (
    HORIZON_S,
    MOST_IN_COMPANY,
    Actor,
    Crew,
    Obligation,
    OtherShip,
    Problem,
)
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import status_of
from advisor.rules.encounters import Passing
from advisor.sea.geometry import Side, ahead_of, angle_between, distance_to_segment
from advisor.sea.ship import Status
from advisor.sea.units import NM

PROMPT_S = 10.0  # no helm answers sooner
LATENESS_WITHIN_S = 25.0  # once she has been timed, she is taken to be within this of that
ORDER_STANDS_S = 100.0  # no new order comes sooner after one that is due: a late helm must have time to show it
BYSTANDER_SHARE = 0.8  # of the look-ahead: a danger from a ship that has no conflict with her counts only this soon
ROOM_IN_HAND = 1.04
UNFORESEEN_MARGIN = 0.35  # of a domain: so much more is kept from a ship in a conflict that steers herself


class Posed(NamedTuple):
    """A problem, and the forecasts of the other ships in it, by key."""

    problem: Problem
    forecasts: dict[int, Forecast]


def pose(traffic: Traffic, advisories: list[Advisory], now: float, to_plan: bool = False) -> Posed:
    """Build the planner's problem for the ships of these advisories.

    Each of these ships is to keep clear of her `threats` first, and of all others too. Rollouts are dear. So for
    a ship that may never hear us they serve only `to_plan`, to choose among orders that are nearly safe.
    """
    keys, detector = [each.key for each in advisories], traffic.detector
    near = {other for key in keys for other in (*detector.screen.near(key), *detector.conflicts.of(key))}
    near.update(*(each.threats.keys() & detector.ships.keys() for each in advisories))
    others, company, listening = sorted(near - {*keys}), list[int](), any(traffic.listens(key, now) for key in keys)
    if to_plan or listening:
        others.sort(key=lambda key: min(_precedence(each, detector.ships[key]) for each in advisories))
        company = others[:MOST_IN_COMPANY]
    forecasts = {key: traffic.expected(key, keys, now) for key in others}
    problem = Problem(
        tuple(_actor(traffic, each, now) for each in advisories),
        tuple(_other_ship(traffic, ship, ship.key in company, now) for ship in forecasts.values()),
        traffic.planning,
        1 + traffic.settings.domain_margin,
        now,
        _bystander_s(traffic),
        traffic.settings.passing_distance_nm * NM * ROOM_IN_HAND,
        listening,
        detector.conflicts.settings.restricted_visibility,
    )
    return Posed(problem, forecasts)


def _precedence(advisory: Advisory, other: Forecast) -> tuple[bool, float]:
    """Sorts the likeliest dangers first: her threats, and then by the closest point of approach on dead reckoning."""
    own = advisory.ship
    offset = other.position_at(own.reported) - own.position
    cpa_m = distance_to_segment(offset, offset + (other.velocity - own.velocity) * HORIZON_S, 0j)
    return other.key not in advisory.threats, cpa_m


def _other_ship(traffic: Traffic, expected: Forecast, in_company: bool, now: float) -> OtherShip:
    key, margin, crew = expected.key, 1 + traffic.settings.domain_margin, None
    conflicts = traffic.detector.conflicts.of(key).values()
    if (in_company or conflicts) and traffic.steers_herself(key, now):
        margin += UNFORESEEN_MARGIN * any(not each.risk.past for each in conflicts)
        if in_company:
            ship = traffic.detector.ships[key]
            passage = traffic.passages.left_by(ship)
            crew = Crew(ship.target.length_m, len(ship.futures), passage.fixes if passage else None)
    status = status_of(expected.target) if in_company else Status.POWER_DRIVEN
    return OtherShip(key, expected.domain, *expected.tables, margin, crew, status)


def _bystander_s(traffic: Traffic) -> float:
    return BYSTANDER_SHARE * traffic.detector.conflicts.settings.look_ahead_s


def _actor(traffic: Traffic, advisory: Advisory, now: float) -> Actor:
    ship, record, delay_s = advisory.ship, traffic.record(advisory.key, now), traffic.settings.latest_helm_s
    obligations, sides, sides_until_s = _obligations(traffic, advisory, now)
    late_s = min(PROMPT_S, delay_s), delay_s
    if record.late_s is not None:
        late_s = max(0.0, record.late_s - LATENESS_WITHIN_S), max(record.late_s + LATENESS_WITHIN_S, delay_s / 2)
    orders = tuple(order.later(advisory.slip_s - now) for order in advisory.orders)
    due_s = [order.time for order in orders if order.time <= 0] + [record.last_turn[0] - now]
    last_turn, route_s, held_s = record.last_turn, HORIZON_S, _held_s(traffic, advisory, now)
    if order := turn_under_way(advisory):
        last_turn = advisory.due, angle_between(advisory.course_before, order.course or 0j)
    if ship.likeliest.track.duration_s - ship.reported < HORIZON_S and advisory.steering is None:  # short of land
        route_s = max(ship.likeliest.track.duration_s - now, 60.0)
    return Actor(
        ship.key,
        helm_of(advisory, now),
        ship.domain,
        tuple(map(run_on, advisory.routes)),
        advisory.passage_speed + ahead_of(ship.course, advisory.current),
        route_s,
        late_s,
        obligations,
        orders,
        resume_s=max(advisory.resume_time + advisory.slip_s - now, PROMPT_S, held_s) if advisory.manoeuvres else 0.0,
        earliest_s=max(0.0, max(due_s) + ORDER_STANDS_S),
        last_turn=(last_turn[0] - now, last_turn[1]),
        last_slowed_s=advisory.slowing.time - now if advisory.slowing else -math.inf,
        sides=sides,
        sides_until_s=sides_until_s,
        held_s=held_s,
        committed=advisory.side,
        status=status_of(ship.target),
    )


def _held_s(traffic: Traffic, advisory: Advisory, now: float) -> float:
    """How long a ship that has carried out her orders is still in danger on them, and so will get no all-clear."""
    if advisory.begun is None or advisory.orders or advisory.ship.motion.turn_deg_s:
        return 0.0
    hers = traffic.detector.conflicts.of(advisory.key)
    dangers = [hers[key] for key in advisory.threats if key in hers and is_danger(hers[key], hers[key].risk)]
    return min(max((each.tcpa_s(now) for each in dangers), default=0.0), HORIZON_S)


def _obligations(traffic: Traffic, advisory: Advisory, now: float) -> tuple[dict[int, Obligation], Side, float]:
    """What the rules ask of a ship towards each of the others.

    With the sides to which she may go, and until when. Every ship's claim binds her: none frees her.
    """
    ship, sides, until_s = advisory.ship, Side.EITHER, 0.0
    obligations = dict.fromkeys(advisory.threats, Obligation(_bystander_s(traffic)))
    for key, conflict in traffic.detector.conflicts.of(ship.key).items():
        role, closest_s = conflict.role_of(ship.key), conflict.tcpa_s(now)
        to_come, danger = closest_s > 0 or not conflict.expected.past, is_danger(conflict, conflict.risk)
        closest_s = max(closest_s, conflict.expected.likeliest.distance_s)
        if key in advisory.threats:
            obligations[key] = Obligation(HORIZON_S, role.passing if to_come else Passing.ANYHOW, True, closest_s)
        elif danger and not role.keeps_clear and advisory.begun is None:
            # It is for the other ship to keep clear, until the time to evade her has come.
            obligations[key] = Obligation(
                seconds_to_evade(ship, traffic.detector.ships[key], traffic.settings.latest_helm_s)
            )
        if to_come and role.turns is not Side.EITHER and (danger or key in advisory.threats):
            sides, until_s = (sides & role.turns) or Side.STARBOARD, max(until_s, closest_s)
    return obligations, sides, until_s

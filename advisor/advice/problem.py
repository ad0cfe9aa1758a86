"""Puts ships and their advice to the planner: who may act, what binds her, and every way that the others may go."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from advisor.advice.advisory import Advisory
from advisor.advice.current import current_at
from advisor.advice.duty import can_manoeuvre, is_danger, seconds_to_evade
from advisor.advice.progress import helm_of, turn_under_way
from advisor.advice.receipt import REPLY_WITHIN_S, ShipRecord
from advisor.advice.settings import AdviceSettings
from advisor.messages.published import Receipt
from advisor.planning.live.problem import HORIZON_S, Actor, Bond, Other, Problem, Way
from advisor.planning.situation import Settings
from advisor.prediction.forecast import Forecast, Future, FutureKind, straight_legs
from advisor.risk.detector import Detector
from advisor.rules.encounters import Passing
from advisor.sea.geometry import Side, ahead_of, angle_between, turned, unit
from advisor.sea.units import NM

PROMPT_S = 10.0  # no helm answers sooner
LATENESS_WITHIN_S = 25.0  # once she has been timed, she is taken to be within this of that
ORDER_STANDS_S = 60.0  # no new order comes sooner after one that is due
BYSTANDER_SHARE = 0.8  # of the look-ahead: a danger from a ship that has no conflict with her counts only this soon
ROOM_IN_HAND = 1.04
RUNS_ON_M = 50 * NM  # her route goes on straight for this far beyond her forecast

# A give-way ship that does not answer may act by herself: by this much, for so long, at once or this long before the
# closest point. That has these odds against all her other futures, if it is for the ship being advised, and if not.
GIVES_WAY_DEG, GIVES_WAY_FOR_S, GIVES_WAY_BEFORE_S = 30.0, 240.0, 300.0
GIVES_WAY_ODDS, FOR_ANOTHER_ODDS = 0.3, 0.1
UNANSWERED_ODDS, IGNORED_ODDS = 0.3, 0.08  # that she follows advice while a reply may yet come, and after that


class Posed(NamedTuple):
    """A problem, and the forecasts of the other ships in it, by key."""

    problem: Problem
    forecasts: dict[int, Forecast]


@dataclass
class Traffic:
    """The ships, their conflicts and their advice, as the planner is to see them."""

    detector: Detector
    planning: Settings
    settings: AdviceSettings
    advisories: dict[int, Advisory] = field(default_factory=dict)  # by key, as are the records
    records: dict[int, ShipRecord] = field(default_factory=dict)
    returning: dict[int, Forecast] = field(default_factory=dict)  # of ships on their way back after an all-clear

    def record(self, key: int, now: float) -> ShipRecord:
        record = self.records.setdefault(key, ShipRecord(now))
        record.touched = now
        return record

    def listens(self, key: int, now: float) -> bool:
        advisory, record = self.advisories.get(key), self.records.get(key)
        if advisory and (advisory.failing or advisory.declined):
            return False
        return self.settings.assume_received or (record is not None and record.listens(now))

    def follows(self, advisory: Advisory, now: float) -> bool:
        """Whether others may count on her doing as she is advised."""
        standing = advisory.standing
        if self.listens(advisory.key, now):
            return standing.has_advice or now - advisory.made < REPLY_WITHIN_S or advisory.begun is not None
        return standing.receipt is Receipt.PASSED and advisory.begun is not None and not advisory.failing

    def take_route(self, advisory: Advisory) -> None:
        """Until she leaves it, her route and her own speed are as her forecast has them."""
        ship, released = advisory.ship, self.record(advisory.key, advisory.ship.reported).released
        if not ship.motion.turn_deg_s or not advisory.route:
            near = (self.detector.ships[key] for key in self.detector.screen.near(ship.key))
            advisory.current = current_at(ship, near)
        if advisory.steering is None and not (
            advisory.route
            and advisory.orders
            and advisory.due <= ship.reported + 5
            and (advisory.standing.has_advice or ship.motion.turn_deg_s)
        ):
            own = ship.likeliest.waypoints or (ship.position, ship.position + ship.course * NM)
            advisory.route = released.route if released and released.route else own
        if advisory.begun is None and advisory.due > ship.reported:
            through_water = ship.speed - ahead_of(ship.course, advisory.current)
            advisory.passage_speed = max(through_water, released.passage_speed if released else 0.0)

    def pose(self, advisories: list[Advisory], acting: Mapping[int, Iterable[int]], now: float) -> Posed:
        """`acting` has, for each of these ships, the others that she is now to keep clear of."""
        keys, detector = [each.key for each in advisories], self.detector
        near = {other for key in keys for other in (*detector.screen.near(key), *detector.conflicts.of(key))}
        others = sorted(key for key in near if key not in keys or not (len(keys) == 1 or self.listens(key, now)))
        others.sort(key=lambda key: all(key not in acting[each] for each in keys))  # the likeliest dangers first
        forecasts = {key: self._expected(key, keys, now) for key in others}
        actors = tuple(self._actor(each, set(acting[each.key]), now) for each in advisories)
        ways = {
            key: tuple(Way(f.track.fixes, f.weight, f.plausible_s) for f in s.futures) for key, s in forecasts.items()
        }
        problem = Problem(
            actors,
            tuple(Other(key, forecasts[key].domain, ways[key]) for key in others),
            self.planning,
            1 + self.settings.domain_margin,
            now,
            BYSTANDER_SHARE * detector.conflicts.settings.look_ahead_s,
        )
        return Posed(problem, forecasts)

    def _actor(self, advisory: Advisory, acts_for: set[int], now: float) -> Actor:
        ship, record, delay_s = advisory.ship, self.record(advisory.key, now), self.settings.helm_delay_s
        bonds, sides, sides_until_s = self._bonds(ship, acts_for, advisory.begun is not None, now)
        late_s = min(PROMPT_S, delay_s), delay_s
        if record.late_s is not None:
            late_s = max(0.0, record.late_s - LATENESS_WITHIN_S), max(record.late_s + LATENESS_WITHIN_S, delay_s / 2)
        orders = tuple(order.later(advisory.slip_s - now) for order in advisory.orders)
        due_s = [order.time for order in orders if order.time <= 0] + [record.last_turn[0] - now]
        last_turn = record.last_turn
        if order := turn_under_way(advisory):
            last_turn = advisory.due, angle_between(advisory.course_before, order.course or 0j)
        route, route_s = list(advisory.route), HORIZON_S
        if ship.likeliest.track.duration_s - ship.reported < HORIZON_S and advisory.steering is None:  # short of land
            route_s = max(ship.likeliest.track.duration_s - now, 60.0)
        route[-1] += unit(route[-1] - route[-2]) * RUNS_ON_M
        return Actor(
            ship.key,
            helm_of(advisory, now),
            ship.domain,
            np.array(route, complex),
            advisory.passage_speed + ahead_of(unit(route[1] - route[0]), advisory.current),
            route_s,
            late_s,
            bonds,
            orders,
            resume_s=max(advisory.resume_time + advisory.slip_s - now, PROMPT_S) if advisory.manoeuvres else 0.0,
            earliest_s=max(0.0, max(due_s) + ORDER_STANDS_S),
            last_turn=(last_turn[0] - now, last_turn[1]),
            last_slowed_s=advisory.slowing.time - now if advisory.slowing else -math.inf,
            sides=sides,
            sides_until_s=sides_until_s,
            committed=advisory.side,
        )

    def _bonds(
        self, ship: Forecast, acts_for: set[int], begun: bool, now: float
    ) -> tuple[dict[int, Bond], Side, float]:
        """With the sides to which she may go, and until when. Every ship's claim binds her: none frees her."""
        bonds, sides, until_s = {}, Side.EITHER, 0.0
        for key, conflict in self.detector.conflicts.of(ship.key).items():
            role, closest_s = conflict.role_of(ship.key), conflict.tcpa_s(now)
            to_come = closest_s > 0 or not conflict.expected.past
            closest_s = max(closest_s, conflict.expected.likeliest.distance_s)
            if key in acts_for:
                room_m = self.settings.passing_distance_nm * NM * ROOM_IN_HAND
                bonds[key] = Bond(HORIZON_S, role.passing if to_come else Passing.ANYHOW, room_m, closest_s)
            elif (
                not role.keeps_clear and is_danger(conflict, conflict.risk) and not begun
            ):  # it is for the other to keep clear, until the time to evade her has come
                bonds[key] = Bond(seconds_to_evade(ship, self.detector.ships[key], self.settings.helm_delay_s))
            if to_come and role.turns is not Side.EITHER and (key in acts_for or is_danger(conflict, conflict.risk)):
                sides, until_s = (sides & role.turns) or Side.STARBOARD, max(until_s, closest_s)
        return bonds, sides, until_s

    def _expected(self, key: int, actors: list[int], now: float) -> Forecast:
        """Until she has replied, a ship may hold on, or keep the rules by herself, or follow her advice after all."""
        ship, advisory = self.detector.ships[key], self.advisories.get(key)
        advised = advisory.expected if advisory and advisory.manoeuvres and key not in actors else None
        if advisory and advised and self.follows(advisory, now):
            return advised
        if self.listens(key, now) or not can_manoeuvre(ship):
            return self.returning.get(key, ship)
        fresh = advisory is not None and (now - advisory.made < REPLY_WITHIN_S or advisory.standing.has_advice)
        odds = UNANSWERED_ODDS if fresh else IGNORED_ODDS
        more = [future._replace(weight=future.weight * odds) for future in advised.futures] if advised else []
        for other, conflict in self.detector.conflicts.of(key).items():
            role, closest = conflict.role_of(key), conflict.risk.likeliest
            if role.keeps_clear and not conflict.risk.past and not conflict.risk.safe:
                other_to_starboard = closest.to_starboard_m if conflict.pair[0] == key else closest.from_starboard_m
                to_port = role.turns is Side.EITHER and other_to_starboard > ship.target.length_m
                odds, before_s = (GIVES_WAY_ODDS if other in actors else FOR_ANOTHER_ODDS), conflict.tcpa_s(now)
                for start_s in (
                    {PROMPT_S, max(PROMPT_S, before_s - GIVES_WAY_BEFORE_S)} if other in actors else {PROMPT_S}
                ):
                    more.append(_giving_way(ship, now, start_s, -GIVES_WAY_DEG if to_port else GIVES_WAY_DEG, odds))
        return replace(ship, futures=(*ship.futures, *more)) if more else ship  # her own stay as plausible as they were


def _giving_way(ship: Forecast, now: float, start_s: float, turn_deg: float, odds: float) -> Future:
    """She alters course, and after a while goes on beside her track."""
    start = ship.position_at(now + start_s) + ship.course * 2 * ship.target.length_m
    aside = start + turned(ship.velocity, turn_deg) * GIVES_WAY_FOR_S
    track = straight_legs([ship.position, start, aside, aside + ship.velocity * HORIZON_S], ship.reported, ship.speed)
    return Future(FutureKind.GIVING_WAY, odds, track, ship.likeliest.error_m)


def afresh(advisory: Advisory) -> Advisory:
    """As if she had no orders, for a ship that is not carrying hers out."""
    return replace(advisory, orders=(), slip_s=0.0, resume_time=-math.inf)

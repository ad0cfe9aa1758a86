"""Lays a live problem out in the tables of a Scene."""

from itertools import accumulate

import numpy as np

from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.planning.live.broad_phase import BOX, SLOTS
from advisor.planning.live.hazard import ENTRY
from advisor.planning.live.prices import PRICES
from advisor.planning.live.problem import (
    BACK_WITHIN_S,
    HORIZON_S,
    MOST_IN_COMPANY,
    Actor,
    Obligation,
    OtherShip,
    Problem,
)
from advisor.planning.live.scene import ACTOR, OBLIGATION, OTHER, WAY, Scene
from advisor.rules.encounters import RANK
from advisor.rules.scheme import Tolerance
from advisor.sea.compiled import Table, joined
from advisor.sea.future_table import FUTURE
from advisor.sea.sailing import FIX
from advisor.sea.steering import ORDER

# Rule 10(c) asks for a right angle "as nearly as practicable": a ship keeping clear may be this much farther off.
KEEPING_CLEAR_DEG = 20.0
GRACE_SHARE = 0.3  # of the length of breach that a route is let pass
BYSTANDER_ROOM = 0.15  # the weight of the passing distance from a ship that the manoeuvre is not made for
_NO_FUTURES, _NO_FIXES = np.empty(0, FUTURE), np.empty(0, FIX)


def lay_out(problem: Problem, waters: Waters, ceiling: float) -> tuple[Scene, Table, Table]:
    """Lay a problem out as a Scene.

    With the other ships' futures and their fixes, from which `fitness.prepare` fills in the ways, timed from now.
    """
    actors, settings = problem.actors, problem.settings
    points = [0, *accumulate(sum(map(len, actor.routes)) for actor in actors)]
    orders = [0, *accumulate(len(actor.orders) for actor in actors)]
    rows = [_actor_row(actor, points[k : k + 2], orders[k : k + 2]) for k, actor in enumerate(actors)]
    futures = joined([_NO_FUTURES, *(other.ways for other in problem.others)])
    fixes = joined([_NO_FIXES, *(other.fixes for other in problem.others)])
    passages = [_passage_of(other) for other in problem.others]
    others, way, fix, point = [], 0, 0, 0
    for other, passage in zip(problem.others, passages, strict=True):
        crew = (other.crew.length_m, other.crew.ways) if other.crew else (0.0, 0)
        ways, passed = (way, way := way + len(other.ways)), (point, point := point + len(passage))
        others.append((*other.domain, other.margin, *ways, fix, other.key, *crew, *passed))
        fix += len(other.fixes)
    company = sorted(range(min(len(problem.others), MOST_IN_COMPANY)), key=lambda k: problem.others[k].crew is None)
    statuses = [problem.others[k].status for k in company] + [actor.status for actor in actors]
    standing = [(t, c or 0j, -1.0 if v is None else v) for actor in actors for t, c, v in actor.orders]
    keys = [other.key for other in problem.others] + [actor.key for actor in actors]
    obligations = [[_obligation_row(actor, key, problem) for key in keys] for actor in actors]
    routes = np.concatenate([route for actor in actors for route in actor.routes], dtype=complex)
    positions = np.array([actor.helm.position for actor in actors])
    tolerance = Tolerance(float(settings.crossing_tolerance_deg + KEEPING_CLEAR_DEG))
    scene = Scene(
        actors=np.array(rows, ACTOR),
        others=np.array(others, OTHER),
        company=np.array(company, np.int64),
        crews=sum(problem.others[k].crew is not None for k in company),
        ranks=np.array([RANK[status] for status in statuses], np.int64),
        restricted_visibility=problem.restricted_visibility,
        ways=np.empty(len(futures), WAY),
        fixes=joined([*passages, np.zeros(len(fixes) + 2 * len(futures), FIX)]),  # `stretch_into` may add two to a way
        boxes=np.empty((len(futures) + len(others), SLOTS), BOX),
        obligations=np.array(obligations, OBLIGATION),
        routes=routes,
        standing=np.array(standing, ORDER),
        allowed=np.tile(tolerance.allowed() * GRACE_SHARE, (len(actors), 2, 1)),
        outlines=outlines_of(waters, settings.clearance_m).near(
            positions, max(actor.helm.speed + 2 for actor in actors) * BACK_WITHIN_S
        ),
        tolerance=tolerance,
        prices=PRICES,
        margin=float(problem.margin),
        room_m=float(problem.room_m),
        ceiling=float(ceiling),
        decision_s=float(settings.decision_time_s),
        most_deg=float(settings.max_alteration_deg),
        economic_share=float(settings.economic_way_loss),
        rolled_out_under=np.inf if problem.listening else ENTRY,
    )
    return scene, futures, fixes


def _actor_row(actor: Actor, points: list[int], orders: list[int]) -> tuple[object, ...]:
    """An actor as a row of ACTOR. The zeros are for what `fitness.prepare` finds."""
    times = (
        *actor.late_s,
        actor.own_speed,
        min(actor.route_s, HORIZON_S),
        *actor.last_turn,
        actor.last_slowed_s,
        actor.sides_until_s,
        0.0,
        0.0,
    )
    routes = points[0], points[0] + len(actor.routes[0]), points[1], 1 + len(actor.routes)
    limits = int(actor.sides), actor.committed, *routes, *orders, actor.wind_from
    return *actor.helm, *actor.domain, *times, *limits, (0.0, 0.0)


def _passage_of(other: OtherShip) -> Table:
    return _NO_FIXES if other.crew is None or other.crew.passage is None else other.crew.passage


def _obligation_row(actor: Actor, key: int, problem: Problem) -> tuple[bool, int, float, float]:
    horizon_s, passing, acts_for, _ = actor.obligations.get(key) or Obligation(problem.bystander_s)
    return key != actor.key, int(passing), 1.0 if acts_for else BYSTANDER_ROOM, horizon_s

"""Lays a live problem out for the compiled fitness, and rates sets of genomes, sailing each genome only once."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.planning.live import fitness
from advisor.planning.live.fitness import MeetingViolation
from advisor.planning.live.genome import MOST_ORDERS, Genome, genes_of
from advisor.planning.live.problem import BACK_WITHIN_S, HORIZON_S, Actor, Obligation, Order, Problem, Solution
from advisor.planning.live.scene import ACTOR, OBLIGATION, OTHER, RATING, TRACKS, WAY, Pool, Scene
from advisor.rules.scheme import CHART_VIOLATIONS, CUT, FINDING, ChartViolation, Tolerance
from advisor.sea.compiled import Table
from advisor.sea.geometry import Floats
from advisor.sea.sailing import FIX
from advisor.sea.steering import MOST_FIXES, ORDER
from advisor.sea.track import Track

GenomeSet = tuple[Genome, ...]  # one for each actor

# Rule 10(c) asks for a right angle "as nearly as practicable": a ship keeping clear may be this much farther off.
KEEPING_CLEAR_DEG = 20.0
GRACE_SHARE = 0.3  # of the length of breach that a route is let pass
BYSTANDER_ROOM = 0.4  # the weight of the passing distance from a ship that the manoeuvre is not made for
CLEAN = 0.5  # a set has a hazard or a broken rule worth mending if they cost more than this

_WORDS: dict[int, tuple[str | None, str]] = {
    **{kind: (kind.rule, kind.words) for kind in ChartViolation},
    MeetingViolation.WRONG_SIDE: ("2(b)", "alters course to the side that the rules forbid"),
    MeetingViolation.CROSSES_AHEAD: ("15", "crosses ahead of the stand-on ship"),
    MeetingViolation.NOT_PORT_TO_PORT: ("14", "does not pass port to port"),
}
_SPARE_FIXES = np.zeros(2, FIX)  # after each way, for `stretch_into`


class Rated(NamedTuple):
    """Sets with their ratings (set, actor), and the cost of each: the lower the better."""

    individuals: list[GenomeSet]
    ratings: Table
    costs: Floats

    @property
    def promise(self) -> Floats:
        """Costs by which a cheap set with a slight hazard beats a dear, safe one, as it may once it is mended."""
        return np.asarray(self.costs - 0.8 * self.ratings["hazard"].sum(axis=1), float)

    @property
    def clean(self) -> bool:
        return bool(self.ratings[0]["hazard"].sum() < CLEAN and not self.ratings[0]["violations"].any())

    def niches(self) -> list[list[int]]:
        """How each set fails, if it does."""
        niches: list[list[int]] = (2 * self.ratings["violations"] + (self.ratings["hazard"] > 0)).tolist()
        return niches

    def take(self, indices: Sequence[int]) -> "Rated":
        return Rated([self.individuals[k] for k in indices], self.ratings[indices], self.costs[indices])

    def joined(self, more: "Rated") -> "Rated":
        ratings, costs = np.concatenate([self.ratings, more.ratings]), np.concatenate([self.costs, more.costs])
        return Rated(self.individuals + more.individuals, ratings, costs)


class Rater:
    """Gives sets of genomes their fitness, for one problem.

    `room` is for that many trajectories, beyond which it grows. Approach factors are found up to `ceiling`.
    """

    def __init__(self, problem: Problem, waters: Waters, room: int, ceiling: float = 0.0) -> None:
        self.problem, self.effort = problem, 0
        self._known: list[dict[Genome, int]] = [{} for _ in problem.actors]
        self._scene, ways_from = _scene(problem, waters, max(ceiling, problem.margin, fitness.IN_HAND))
        self._pool = self._new_pool(room)
        fitness.prepare(self._scene, self._pool, float(problem.now), ways_from)

    def rate(self, sets: list[GenomeSet]) -> Rated:
        new: list[tuple[int, Genome]] = []
        members = np.empty((len(sets), len(self._known)), np.int64)
        for actor, known in enumerate(self._known):
            for each in sets:
                if each[actor] not in known:
                    known[each[actor]] = self.effort + len(new)
                    new.append((actor, each[actor]))
            members[:, actor] = [known[each[actor]] for each in sets]
        first, self.effort = self.effort, self.effort + len(new)
        if self.effort > len(self._pool.ratings):
            old, self._pool = self._pool, self._new_pool(2 * self.effort)
            for kept, grown in zip(old[:5], self._pool, strict=False):
                grown[: len(kept)] = kept
        self._pool.ratings["actor"][first : self.effort] = [actor for actor, _ in new]
        ratings = np.empty(members.shape, RATING)
        fitness.rate(first, genes_of([genome for _, genome in new]), members, ratings, self._scene, self._pool)
        return Rated(sets, ratings, ratings["cost"].sum(axis=1))

    def costs_alone(self, actor: int, genomes: Sequence[Genome]) -> Floats:
        """The costs of one actor's genomes that are already rated, leaving out the other actors."""
        ratings = self._pool.ratings[[self._known[actor][genome] for genome in genomes]]
        return np.asarray(ratings["cost"] + ratings["hazard"] + fitness.BROKEN_RULE * (ratings["violations"] > 0))

    def solutions(self, rated: Rated) -> list[Solution]:
        """The orders and tracks of each actor in the first set."""
        pool, keys, solutions = self._pool, [other.key for other in self.problem.others], []
        for known, genome, rating in zip(self._known, rated.individuals[0], rated.ratings[0].tolist(), strict=True):
            row, (hazard, cost, resume_s, _, violations, count, fixes) = known[genome], rating
            orders = [Order(t, c or None, v if v >= 0 else None) for t, c, v in pool.orders[row, :count].tolist()]
            sailed = [pool.tracks[TRACKS * row + k, :each].copy() for k, each in enumerate(fixes) if each]
            words = tuple(each for bit, each in _WORDS.items() if violations >> bit & 1)
            tracks = tuple(Track(each, each["time"]) for each in sailed)
            factors = dict(zip(keys, pool.factors[row].tolist(), strict=True))
            solutions.append(Solution(tuple(orders), resume_s, tracks, fitness.WEIGHTS, words, hazard, cost, factors))
        return solutions

    def _new_pool(self, room: int) -> Pool:
        scene = self._scene
        return Pool(
            np.zeros(room, RATING),
            np.empty((room, MOST_ORDERS), ORDER),
            np.empty((TRACKS * room, MOST_FIXES), FIX),
            np.empty((room, len(scene.others))),
            np.full(len(scene.actors), np.inf),
            np.empty(MOST_FIXES + 2, FIX),
            np.zeros(CHART_VIOLATIONS, FINDING),
            np.zeros(len(scene.outlines.shapes), CUT),
        )


def _scene(problem: Problem, waters: Waters, ceiling: float) -> tuple[Scene, Table]:
    """Lay a problem out as a Scene.

    With the fixes of the ways, as they are before `fitness.prepare` times them from now.
    """
    actors, settings = problem.actors, problem.settings
    points = [0, *accumulate(sum(map(len, actor.routes)) for actor in actors)]
    orders = [0, *accumulate(len(actor.orders) for actor in actors)]
    rows = [_actor_row(actor, points[k : k + 2], orders[k : k + 2]) for k, actor in enumerate(actors)]
    ways = [way for other in problem.others for way in other.ways]
    way_ends = [0, *accumulate(len(other.ways) for other in problem.others)]
    fix_ends = [0, *accumulate(len(way.fixes) + 2 for way in ways)]
    fixes = np.frombuffer(b"".join(part.tobytes() for way in ways for part in (way.fixes, _SPARE_FIXES)), FIX).copy()
    standing = [(t, c or 0j, -1.0 if v is None else v) for actor in actors for t, c, v in actor.orders]
    keys = [other.key for other in problem.others] + [actor.key for actor in actors]
    obligations = [[_obligation_row(actor, key, problem) for key in keys] for actor in actors]
    routes = np.concatenate([route for actor in actors for route in actor.routes], dtype=complex)
    positions = np.array([actor.helm.position for actor in actors])
    tolerance = Tolerance(float(settings.crossing_tolerance_deg + KEEPING_CLEAR_DEG))
    scene = Scene(
        actors=np.array(rows, ACTOR),
        others=np.array(
            [(*other.domain, other.margin, *way_ends[k : k + 2]) for k, other in enumerate(problem.others)], OTHER
        ),
        ways=np.array([(*fix_ends[k : k + 2], way.weight, way.plausible_s) for k, way in enumerate(ways)], WAY),
        fixes=np.empty_like(fixes),
        obligations=np.array(obligations, OBLIGATION),
        routes=routes,
        standing=np.array(standing, ORDER),
        allowed=np.tile(tolerance.allowed() * GRACE_SHARE, (len(actors), 2, 1)),
        outlines=outlines_of(waters, settings.clearance_m).near(
            positions, max(actor.helm.speed + 2 for actor in actors) * BACK_WITHIN_S
        ),
        tolerance=tolerance,
        margin=float(problem.margin),
        room_m=float(problem.room_m),
        ceiling=float(ceiling),
        decision_s=float(settings.decision_time_s),
        most_deg=float(settings.max_alteration_deg),
        economic_share=float(settings.economic_way_loss),
    )
    return scene, fixes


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
    return *actor.helm, *actor.domain, *times, int(actor.sides), actor.committed, *routes, *orders, (0.0, 0.0)


def _obligation_row(actor: Actor, key: int, problem: Problem) -> tuple[bool, int, float, float]:
    horizon_s, passing, acts_for, _ = actor.obligations.get(key) or Obligation(problem.bystander_s)
    return key != actor.key, int(passing), 1.0 if acts_for else BYSTANDER_ROOM, horizon_s

"""Rates sets of genomes by the compiled fitness, sailing each genome only once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from advisor.chart.waters import Waters
from advisor.planning.live import fitness
from advisor.planning.live.broad_phase import BOX, SLOTS
from advisor.planning.live.fitness import MeetingViolation
from advisor.planning.live.genome import MOST_ORDERS, Genome, genes_of
from advisor.planning.live.hazard import BROKEN_RULE, IN_HAND
from advisor.planning.live.layout import lay_out
from advisor.planning.live.problem import (
    Order,
    Problem,
    Solution,
)
from advisor.planning.live.rollout import SAILOR, STATE, STEPS
from advisor.planning.live.scene import BEST, RATING, TRACKS, WEIGHTS, Pool
from advisor.rules.scheme import CHART_VIOLATIONS, CUT, FINDING, ChartViolation
from advisor.sea.compiled import Table
from advisor.sea.geometry import Floats
from advisor.sea.sailing import FIX
from advisor.sea.steering import MOST_FIXES, ORDER
from advisor.sea.track import Track

GenomeSet = tuple[Genome, ...]  # one for each actor

CLEAN = 0.5  # a set has a hazard or a broken rule worth mending if they cost more than this

_WORDS: dict[int, tuple[str | None, str]] = {
    **{kind: (kind.rule, kind.words) for kind in ChartViolation},
    MeetingViolation.WRONG_SIDE: ("2(b)", "alters course to the side that the rules forbid"),
    MeetingViolation.CROSSES_AHEAD: ("15", "crosses ahead of the stand-on ship"),
    MeetingViolation.NOT_PORT_TO_PORT: ("14", "does not pass port to port"),
}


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
        self._seen: set[GenomeSet] = set()
        self._scene, futures, fixes = lay_out(problem, waters, max(ceiling, problem.margin, IN_HAND))
        self._pool = self._new_pool(room)
        fitness.prepare(self._scene, self._pool, float(problem.now), futures, fixes)

    def rate(self, sets: list[GenomeSet]) -> Rated:
        """Rate those of these sets that have not been rated before."""
        sets = [each for each in dict.fromkeys(sets) if each not in self._seen]
        self._seen.update(sets)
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
            self._grow_pool(2 * self.effort)
        self._pool.ratings["actor"][first : self.effort] = [actor for actor, _ in new]
        ratings = np.empty(members.shape, RATING)
        fitness.rate(first, genes_of([genome for _, genome in new]), members, ratings, self._scene, self._pool)
        return Rated(sets, ratings, ratings["cost"].sum(axis=1))

    def costs_alone(self, actor: int, genomes: Sequence[Genome]) -> Floats:
        """The costs of one actor's genomes that are already rated, leaving out the other actors."""
        ratings = self._pool.ratings[[self._known[actor][genome] for genome in genomes]]
        return np.asarray(ratings["cost"] + ratings["hazard"] + BROKEN_RULE * (ratings["violations"] > 0))

    def solutions(self, rated: Rated) -> list[Solution]:
        """The orders and tracks of each actor in the first set."""
        hers = zip(self._known, rated.individuals[0], rated.ratings[0].tolist(), strict=True)
        return [
            self._solution(known[genome], dict(zip(RATING.names or (), rating, strict=True)))
            for known, genome, rating in hers
        ]

    def _solution(self, row: int, rating: dict[str, Any]) -> Solution:
        pool, keys = self._pool, (other.key for other in self.problem.others)
        orders = pool.orders[row, : rating["orders"]].tolist()
        sailed = [pool.tracks[TRACKS * row + k, :count].copy() for k, count in enumerate(rating["fixes"]) if count]
        return Solution(
            orders=tuple(Order(time, course or None, speed if speed >= 0 else None) for time, course, speed in orders),
            resume_s=rating["resume_s"],
            tracks=tuple(Track(fixes, fixes["time"]) for fixes in sailed),
            weights=WEIGHTS,
            violations=tuple(words for bit, words in _WORDS.items() if rating["violations"] >> bit & 1),
            hazard=rating["hazard"],
            cost=rating["cost"],
            exposure=rating["exposure"],
            factors=dict(zip(keys, pool.factors[row].tolist(), strict=True)),
        )

    def _grow_pool(self, room: int) -> None:
        old, new = self._pool, self._new_pool(room)
        for name in ("ratings", "orders", "tracks", "factors"):
            getattr(new, name)[: len(getattr(old, name))] = getattr(old, name)
        self._pool = old._replace(ratings=new.ratings, orders=new.orders, tracks=new.tracks, factors=new.factors)

    def _new_pool(self, room: int) -> Pool:
        scene = self._scene
        return Pool(
            np.zeros(room, RATING),
            np.empty((room, MOST_ORDERS), ORDER),
            np.empty((TRACKS * room, MOST_FIXES), FIX),
            np.empty((room, len(scene.others))),
            np.full(len(scene.actors), np.inf),
            np.array([(np.inf, 0.0)], BEST),
            np.empty((2, STEPS, len(scene.company) + len(scene.actors)), STATE),
            np.empty(scene.crews, SAILOR),
            np.empty((scene.crews, STEPS), FIX),
            np.empty(SLOTS, BOX),
            np.empty(MOST_FIXES + 2, FIX),
            np.zeros(CHART_VIOLATIONS, FINDING),
            np.zeros(len(scene.outlines.shapes), CUT),
        )

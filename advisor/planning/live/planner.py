"""A live problem in, orders out: one run of the paper's evolutionary cycle, with an effort counted in trajectories."""

import math
import time
from dataclasses import replace
from random import Random

import numpy as np

from advisor.chart.waters import Waters
from advisor.planning.evolution import Search, evolve
from advisor.planning.live.genome import Genome
from advisor.planning.live.operators import SearchSpace
from advisor.planning.live.problem import Problem, Solution
from advisor.planning.live.rating import GenomeSet, Rated, Rater
from advisor.planning.situation import Settings

EFFORT = 700  # the most trajectories that are tried for each actor
COURSE_SHARE = 0.6  # of those, for plans by course alone
POPULATION_SHARE = 0.25  # of the setting: a genome of orders has far fewer genes than one of waypoints
# For a ship that may never hear us, the search stops once a generation gains under this share of the cost. And only so
# many of her evasions, those that are best if begun at once, are tried with a later start too.
WORTH_GAINING, PUT_OFF = 0.04, 6
SATISFYING = 0.25  # a set that costs each actor no more than this is not worth bettering


class _Breeding:
    """The problem, as the evolutionary cycle sees it."""

    def __init__(self, rater: Rater, settings: Settings, effort: float, earlier: Rated | None = None) -> None:
        self._rater, self._effort, self._earlier = rater, effort, earlier  # the last is from the stage before
        self._best_cost = math.inf  # in the last generation
        self._spaces = [SearchSpace(actor, settings) for actor in rater.problem.actors]

    def first_population(self, size: int, chance: Random) -> Rated:
        """Each actor's seeds while the others do as they stand, and then sets of those that fare best."""
        standing = tuple(space.standing for space in self._spaces)
        listening = self._rater.problem.listening or len(standing) > 1
        seeds = [list(dict.fromkeys(space.seeds(later_too=listening))) for space in self._spaces]
        rated = self.rate([(*standing[:k], seed, *standing[k + 1 :]) for k, hers in enumerate(seeds) for seed in hers])
        rated = self._earlier.joined(rated) if self._earlier else rated
        if not listening:
            best = (rated.individuals[k][0] for k in np.argsort(rated.costs, kind="stable")[:PUT_OFF].tolist())
            return rated.joined(self.rate([(self._spaces[0].put_off(genome),) for genome in best]))
        if len(seeds) == 1:
            return rated
        ranked = []
        for k, hers in enumerate(seeds):
            ranked.append([hers[n] for n in np.argsort(self._rater.costs_alone(k, hers), kind="stable")])
        mixed = [tuple(best[int(len(best) * chance.random() ** 2)] for best in ranked) for _ in range(4 * size)]
        return rated.joined(self.rate(mixed))

    def varied(self, population: Rated, chance: Random) -> list[GenomeSet]:
        """One ship of each set is mutated: the likelier, the more her trajectory costs."""
        young = []
        for genomes, costs in zip(population.individuals, population.ratings["cost"].tolist(), strict=True):
            k = chance.choices(range(len(costs)), [cost + 0.1 for cost in costs])[0] if len(costs) > 1 else 0
            young.append((*genomes[:k], self._spaces[k].mutated(genomes[k], chance), *genomes[k + 1 :]))
        return young

    def offspring(self, parents: list[GenomeSet], count: int, chance: Random) -> list[GenomeSet]:
        """Each ship's trajectory is inherited whole, but for one ship's, which is crossed."""
        young = []
        for _ in range(count // 2):
            mother, father, k = chance.choice(parents), chance.choice(parents), chance.randrange(len(self._spaces))
            genomes = [chance.choice(both) for both in zip(mother, father, strict=True)]
            genomes[k] = self._spaces[k].crossed(mother[k], father[k], chance)
            young.append(tuple(genomes))
        return young

    def rate(self, individuals: list[GenomeSet]) -> Rated:
        return self._rater.rate(individuals)

    def is_done(self, population: Rated) -> bool:
        actors, before, self._best_cost = len(self._spaces), self._best_cost, float(population.costs[0])
        stalled = not self._rater.problem.listening and self._best_cost > (1 - WORTH_GAINING) * before
        return stalled or self._rater.effort >= self._effort * actors or self._best_cost <= SATISFYING * actors


def solve(problem: Problem, waters: Waters, seed: str, time_limit_s: float | None = None) -> list[Solution]:
    """Plan orders for a problem's actors.

    As in the paper, course comes first: speed steps are tried only if no plan by course is clean and economic.

    One for each actor. The same problem and seed give the same, unless the time limit cuts the search short.
    """
    settings = replace(problem.settings, population=max(10, round(problem.settings.population * POPULATION_SHARE)))
    search = Search(settings, Random(seed), time.monotonic() + (time_limit_s or math.inf))
    rater = Rater(problem, waters, EFFORT * len(problem.actors) // 2)
    by_course = evolve(_Breeding(rater, replace(settings, speed_steps=()), EFFORT * COURSE_SHARE), search)
    lost_share = float(by_course.ratings[0]["lost_share"].max())
    if not settings.speed_steps or (by_course.clean and lost_share <= settings.economic_way_loss):
        return rater.solutions(by_course)
    with_speed = evolve(_Breeding(rater, settings, EFFORT, by_course), search)
    return rater.solutions(with_speed)


def evaluate(problem: Problem, waters: Waters, ceiling: float = 0.0) -> Solution:
    """What comes of the orders that stand, for a problem with one actor. Factors are found up to `ceiling`."""
    rater = Rater(problem, waters, 1, ceiling)
    return rater.solutions(rater.rate([(Genome(round(problem.actors[0].resume_s)),)]))[0]

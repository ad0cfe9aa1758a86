"""The evolutionary cycle, for one group of ships: operators and mutation, reproduction, evaluation, succession."""

import math
import time
from collections import Counter
from dataclasses import dataclass
from random import Random

import numpy as np

from advisor.planning.fitness import Trouble
from advisor.planning.operators.crossover import CROSSOVERS
from advisor.planning.rating import Rated, Rater, fitness_of
from advisor.planning.seeding import first_population
from advisor.planning.situation import Family, Settings
from advisor.planning.sketch import Individual
from advisor.planning.variation import vary

PATIENCE = 4  # generations without a gain, while there is a violation
CLEAN_PATIENCE = 3
GAIN = 0.01  # in the gravity of the violations
CLEAN_GAIN = 0.001  # in fitness
BEST_SHARE = 0.5
NICHE_SHARE = 0.2  # of the population, at most, may have the same faults


@dataclass
class Search:
    """What every run of the cycle for one plan shares."""

    settings: Settings
    chance: Random
    deadline: float = math.inf  # on the monotonic clock

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self.deadline


def evolve(rater: Rater, search: Search) -> Rated:
    """The last population, best first."""
    settings = search.settings
    population = succession(first_population(rater, settings.population, search.chance), settings.population)
    to_beat, idle = math.inf, 0
    for _ in range(settings.generations):
        best, clean = population.costs[0], population.clean
        to_beat, idle = (best - (CLEAN_GAIN if clean else GAIN), 0) if best < to_beat else (to_beat, idle + 1)
        satisfying = clean and fitness_of(population.ratings[0]).mean() >= settings.satisfying_fitness
        if satisfying or idle >= (CLEAN_PATIENCE if clean else PATIENCE) or search.out_of_time:
            break
        young = _varied(population, rater, search.chance)
        if Family.CROSSOVER not in settings.left_out:
            young += _offspring(population.individuals + young, rater, settings.population, search.chance)
        population = succession(population.joined(rater.rate(young)), settings.population)
    return population


def _varied(population: Rated, rater: Rater, chance: Random) -> list[Individual]:
    rows = zip(population.individuals, population.faults(), fitness_of(population.ratings).tolist(), strict=True)
    return [vary(individual, rater.rooms, faults, fitness, chance) for individual, faults, fitness in rows]


def _offspring(parents: list[Individual], rater: Rater, count: int, chance: Random) -> list[Individual]:
    """Uniform pre-selection: any two may be parents."""
    return [
        cross(mother, father, rater.rooms, chance)
        for cross, mother, father in zip(
            chance.choices(CROSSOVERS, k=count),
            chance.choices(parents, k=count),
            chance.choices(parents, k=count),
            strict=True,
        )
    ]


def succession(rated: Rated, size: int) -> Rated:
    """Threshold post-selection: the best go on, each once, and with them the most promising of the rest.

    No one way of failing may fill the population.
    """
    faults = (rated.ratings["trouble"] + len(Trouble) * rated.ratings["detail"]).tolist()
    niches: Counter[tuple[int, ...]] = Counter()
    kept: dict[Individual, int] = {}
    for ranks, places in ((rated.costs, math.ceil(size * BEST_SHARE)), (rated.promise, size)):
        for k in np.argsort(ranks, kind="stable").tolist():
            niche, individual = tuple(faults[k]), rated.individuals[k]
            if len(kept) >= places:
                break
            if (niches[niche] < NICHE_SHARE * size or not any(niche)) and individual not in kept:
                niches[niche] += 1
                kept[individual] = k
    return rated.take(sorted(kept.values(), key=rated.costs.__getitem__))

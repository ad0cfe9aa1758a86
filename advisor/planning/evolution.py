"""The paper's evolutionary cycle: operators and mutation, reproduction, evaluation, succession.

`plan` runs it on sets of waypoint trajectories, and live advice on sets of orders.
"""

import math
import time
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from advisor.planning.situation import Family, Settings
from advisor.sea.geometry import Floats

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


class Population(Protocol):
    """Sets of trajectories that have been rated."""

    @property
    def individuals(self) -> list[Any]: ...
    @property
    def costs(self) -> Floats: ...
    @property
    def promise(self) -> Floats: ...
    @property
    def clean(self) -> bool: ...
    def niches(self) -> list[list[int]]: ...
    def take(self, indices: Sequence[int]) -> Self: ...
    def joined(self, more: Self) -> Self: ...


Rated = TypeVar("Rated", bound=Population)


class Breeding(Protocol[Rated]):
    """One kind of genome, with its operators and its fitness."""

    def first_population(self, size: int, chance: Random) -> Rated: ...
    def varied(self, population: Rated, chance: Random) -> list[Any]: ...
    def offspring(self, parents: list[Any], count: int, chance: Random) -> list[Any]: ...
    def rate(self, individuals: list[Any]) -> Rated: ...
    def is_done(self, population: Rated) -> bool: ...


def evolve(breeding: Breeding[Rated], search: Search) -> Rated:
    """The last population, best first. It stops when it is good enough, or has stopped gaining."""
    settings, chance = search.settings, search.chance
    population = succession(breeding.first_population(settings.population, chance), settings.population)
    to_beat, idle = math.inf, 0
    for _ in range(settings.generations):
        best, clean = population.costs[0], population.clean
        to_beat, idle = (best - (CLEAN_GAIN if clean else GAIN), 0) if best < to_beat else (to_beat, idle + 1)
        if breeding.is_done(population) or idle >= (CLEAN_PATIENCE if clean else PATIENCE) or search.out_of_time:
            break
        young = breeding.varied(population, chance)
        if Family.CROSSOVER not in settings.left_out:
            young += breeding.offspring(population.individuals + young, settings.population, chance)
        population = succession(population.joined(breeding.rate(young)), settings.population)
    return population


def succession(rated: Rated, size: int) -> Rated:
    """Threshold post-selection: the best go on, each once, and with them the most promising of the rest.

    No one way of failing may fill the population.
    """
    failings = rated.niches()
    niches: Counter[tuple[int, ...]] = Counter()
    kept: dict[Hashable, int] = {}
    for ranks, places in ((rated.costs, math.ceil(size * BEST_SHARE)), (rated.promise, size)):
        for k in np.argsort(ranks, kind="stable").tolist():
            niche, individual = tuple(failings[k]), rated.individuals[k]
            if len(kept) >= places:
                break
            if (niches[niche] < NICHE_SHARE * size or not any(niche)) and individual not in kept:
                niches[niche] += 1
                kept[individual] = k
    return rated.take(sorted(kept.values(), key=rated.costs.__getitem__))

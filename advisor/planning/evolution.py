"""Runs the paper's evolutionary cycle on any genome: operators and mutation, reproduction, evaluation, succession.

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

PATIENCE = 4  # generations without a gain before a search stops, while its best set has a violation
CLEAN_PATIENCE = 3  # the same, once its best set is clean
GAIN = 0.01  # the least fall in the best cost that counts as a gain, while there is a violation
CLEAN_GAIN = 0.001  # the same for a clean set, whose cost is about 1 less its fitness
BEST_SHARE = 0.5  # of the places in succession go by cost, and the rest by promise
NICHE_SHARE = 0.2  # of the population, at most, may fail in the same way, which keeps it diverse


@dataclass
class Search:
    """The settings, random numbers and deadline that all the runs of the cycle for one plan share."""

    settings: Settings
    chance: Random
    deadline: float = math.inf  # on the monotonic clock

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self.deadline


class Population(Protocol):
    """Sets of trajectories with their ratings, as the cycle needs them."""

    @property
    def individuals(self) -> list[Any]:
        """The sets, each with one genome for each ship."""

    @property
    def costs(self) -> Floats:
        """The cost of each set: the lower the better."""

    @property
    def promise(self) -> Floats:
        """A second cost of each set, which is lenient to violations that an operator may yet repair."""

    @property
    def clean(self) -> bool:
        """Whether the first set has no violation."""

    def niches(self) -> list[list[int]]:
        """For each set, a code for how each of its trajectories fails; 0 for one that does not."""

    def take(self, indices: Sequence[int]) -> Self:
        """The sets at these indices, in that order."""

    def joined(self, more: Self) -> Self:
        """These sets, followed by some more."""


Rated = TypeVar("Rated", bound=Population)


class Breeding(Protocol[Rated]):
    """What the cycle needs of one kind of genome: its initial population, its operators and its fitness."""

    def first_population(self, size: int, chance: Random) -> Rated:
        """The rated sets to begin with. There may be more than `size`."""

    def varied(self, population: Rated, chance: Random) -> list[Any]:
        """A changed copy of each set, by a specialised operator or a mutation."""

    def offspring(self, parents: list[Any], count: int, chance: Random) -> list[Any]:
        """New sets, by crossover of pairs of the parents."""

    def rate(self, individuals: list[Any]) -> Rated:
        """Evaluate sets."""

    def is_done(self, population: Rated) -> bool:
        """Whether the search need go no further. The population comes best first."""


def evolve(breeding: Breeding[Rated], search: Search) -> Rated:
    """Evolve a population, and give its last generation, best first.

    It stops when the breeding is done, when it has stopped gaining, or at the limit of generations or time.
    """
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
    """Choose the next generation, best first: the paper's threshold post-selection.

    The sets of lowest cost go on, each once, and with them the most promising of the rest. No one way of failing may
    fill the population.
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

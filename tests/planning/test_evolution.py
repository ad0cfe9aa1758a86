"""The cycle is given a toy genome, a whole number that should come to TARGET, as it must work on any genome."""

from dataclasses import dataclass
from random import Random

import numpy as np
import pytest

from advisor.planning.evolution import CLEAN_PATIENCE, Search, evolve, succession
from advisor.planning.situation import Family, Settings

TARGET = 60


@dataclass
class Numbers:
    individuals: list
    failing: bool = False  # the even numbers then all fail in one way

    @property
    def costs(self):
        return np.abs(np.array(self.individuals, float) - TARGET)

    promise = costs
    clean = True

    def niches(self):
        return [[int(self.failing and number % 2 == 0)] for number in self.individuals]

    def take(self, indices):
        return Numbers([self.individuals[k] for k in indices])

    def joined(self, more):
        return Numbers(self.individuals + more.individuals)


@dataclass
class Counting:
    step: int = 5
    generations: int = 0
    crossings: int = 0

    def first_population(self, size, chance):
        return Numbers(list(range(size)))

    def varied(self, population, chance):
        self.generations += 1
        return [number + chance.randint(-self.step, self.step) for number in population.individuals]

    def offspring(self, parents, count, chance):
        self.crossings += 1
        return [sum(chance.sample(parents, 2)) // 2 for _ in range(count)]

    def rate(self, individuals):
        return Numbers(individuals)

    def is_done(self, population):
        return population.individuals[0] == TARGET


def evolved(breeding, deadline=np.inf, **settings):
    return evolve(breeding, Search(Settings(population=20, **settings), Random(0), deadline))


def test_the_cycle_reaches_the_optimum_and_gives_its_population_best_first():
    population = evolved(Counting())
    assert (population.individuals[0], len(set(population.individuals))) == (TARGET, 20)
    assert population.costs.tolist() == sorted(population.costs)


@pytest.mark.parametrize(
    ("step", "limits", "generations"),
    [(5, {"generations": 2}, 2), (5, {"deadline": 0.0}, 0), (0, {}, CLEAN_PATIENCE)],
    ids=["the last generation", "the deadline", "no gain"],
)
def test_the_cycle_stops_short_at(step, limits, generations):
    breeding = Counting(step)
    assert evolved(breeding, **limits).individuals[0] < TARGET
    assert breeding.generations == breeding.crossings == generations


def test_crossover_can_be_left_out():
    breeding = Counting()
    evolved(breeding, left_out=frozenset({Family.CROSSOVER}))
    assert breeding.generations > 0 == breeding.crossings


def test_one_way_of_failing_gets_no_more_than_a_fifth_of_the_places():
    survivors = succession(Numbers(list(range(100)), failing=True), 20).individuals
    assert (len(survivors), sum(number % 2 == 0 for number in survivors)) == (20, 4)

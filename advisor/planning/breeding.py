"""Sets of waypoint trajectories, as the evolutionary cycle sees them."""

from random import Random

from advisor.planning.operators.crossover import CROSSOVERS
from advisor.planning.rating import Rated, Rater, fitness_of
from advisor.planning.seeding import first_population
from advisor.planning.sketch import Individual
from advisor.planning.variation import vary


class WaypointBreeding:
    def __init__(self, rater: Rater) -> None:
        self._rater = rater

    def first_population(self, size: int, chance: Random) -> Rated:
        return first_population(self._rater, size, chance)

    def varied(self, population: Rated, chance: Random) -> list[Individual]:
        rows = zip(population.individuals, population.faults(), fitness_of(population.ratings).tolist(), strict=True)
        return [vary(individual, self._rater.rooms, faults, fitness, chance) for individual, faults, fitness in rows]

    def offspring(self, parents: list[Individual], count: int, chance: Random) -> list[Individual]:
        """Uniform pre-selection: any two may be parents."""
        draws = chance.choices(CROSSOVERS, k=count), chance.choices(parents, k=count), chance.choices(parents, k=count)
        return [cross(mother, father, self._rater.rooms, chance) for cross, mother, father in zip(*draws, strict=True)]

    def rate(self, individuals: list[Individual]) -> Rated:
        return self._rater.rate(individuals)

    def is_done(self, population: Rated) -> bool:
        satisfying = self._rater.rooms[0].duty.settings.satisfying_fitness
        return population.clean and bool(fitness_of(population.ratings[0]).mean() >= satisfying)

"""Connects the waypoint genome, its operators and its fitness to the evolutionary cycle."""

from random import Random

from advisor.planning.waypoints.genome import Individual
from advisor.planning.waypoints.initial_population import first_population
from advisor.planning.waypoints.operators.choice import vary
from advisor.planning.waypoints.operators.crossover import CROSSOVERS
from advisor.planning.waypoints.rating import Rated, Rater, fitness_of


class WaypointBreeding:
    """The `evolution.Breeding` of sets of waypoint trajectories, for the group of ships of one rater."""

    def __init__(self, rater: Rater) -> None:
        self._rater = rater

    def first_population(self, size: int, chance: Random) -> Rated:
        return first_population(self._rater, size, chance)

    def varied(self, population: Rated, chance: Random) -> list[Individual]:
        spaces, fitnesses = self._rater.spaces, fitness_of(population.ratings).tolist()
        rows = zip(population.individuals, population.violations(), fitnesses, strict=True)
        return [vary(individual, spaces, violations, fitness, chance) for individual, violations, fitness in rows]

    def offspring(self, parents: list[Individual], count: int, chance: Random) -> list[Individual]:
        """Cross random pairs of parents, each by a random crossover: the paper's uniform pre-selection."""
        draws = chance.choices(CROSSOVERS, k=count), chance.choices(parents, k=count), chance.choices(parents, k=count)
        return [cross(mother, father, self._rater.spaces, chance) for cross, mother, father in zip(*draws, strict=True)]

    def rate(self, individuals: list[Individual]) -> Rated:
        return self._rater.rate(individuals)

    def is_done(self, population: Rated) -> bool:
        satisfying = self._rater.spaces[0].constraints.settings.satisfying_fitness
        return population.clean and bool(fitness_of(population.ratings[0]).mean() >= satisfying)

"""Ends a search with hill climbing: small changes to the best set, each kept only if it lowers the cost."""

import cmath
import math
from collections.abc import Hashable
from random import Random

from advisor.planning.evolution import Search
from advisor.planning.situation import Family
from advisor.planning.waypoints.genome import UNDISTURBED, Detour, Genome, Individual
from advisor.planning.waypoints.operators.mutation import node_shift, nodes_joining
from advisor.planning.waypoints.operators.speed_reduction import retime
from advisor.planning.waypoints.operators.tidying import adjusting, node_reduction, smoothing
from advisor.planning.waypoints.rating import Rated, Rater
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.sea.geometry import unit

TRIES = 24  # changes tried for each ship in each round
RIVALS = 4  # sets of different shapes that are climbed a little before one is chosen; fewer for a group
MUCH_TO_GAIN = 0.01  # rivals are tried only if the best set costs more than this, about 1% of the way
FIRST_ROUNDS = 3  # for each rival
MOST_ROUNDS = 30  # for the set that is chosen
PATIENCE = 4  # rounds without a gain before a climb stops
GAIN = 0.0001  # the least fall in cost that counts, in shares of one ship's way
VIOLATING_GAIN = 0.004  # the same while the set has a violation, in severity


def local_search(population: Rated, rater: Rater, search: Search) -> Rated:
    """Improve the best sets of a population, which comes best first, and give the best one alone."""
    best = population.take([0])
    if Family.LOCAL_SEARCH in search.settings.left_out:
        return best
    if len(population.costs) > 1 and best.costs[0] > MUCH_TO_GAIN:
        rivals = (_climb(population.take([k]), rater, search, FIRST_ROUNDS) for k in _rivals(population, rater))
        best = min(rivals, key=lambda each: each.costs[0])
    return _climb(best, rater, search, MOST_ROUNDS)


def _rivals(population: Rated, rater: Rater) -> list[int]:
    """The indices of the best few sets that differ in shape."""
    shapes: dict[tuple[Hashable, ...], int] = {}
    for k, individual in enumerate(population.individuals):
        shapes.setdefault(tuple(map(_shape, individual, rater.spaces)), k)
        if len(shapes) >= max(2, RIVALS // len(rater.spaces)):
            break
    return list(shapes.values())


def _shape(genome: Genome, space: SearchSpace) -> Hashable:
    """A key that is equal for similar genomes: roughly to which side she goes, how far, when, and whether she slows."""
    places = [space.frame.locate(node) for detour in genome.detours for node in detour.nodes]
    along_m, aside_m = max(places, key=lambda place: abs(place[1]), default=(0.0, 0.0))
    return len(places), round(aside_m / space.width_m), round(along_m / space.width_m / 4), bool(genome.slowing)


def _climb(best: Rated, rater: Rater, search: Search, rounds: int) -> Rated:
    """Move from a set to its best neighbour, again and again, until that stops gaining."""
    idle = 0
    for _ in range(rounds):
        if idle >= PATIENCE or search.out_of_time:
            break
        found = _best_neighbour(best, rater, search.chance)
        worth = GAIN / len(rater.spaces) if found.clean else VIOLATING_GAIN
        idle = 0 if found.costs[0] < best.costs[0] - worth else idle + 1
        best = found
    return best


def _best_neighbour(best: Rated, rater: Rater, chance: Random) -> Rated:
    """The cheapest of a set and its neighbours: changes to each ship alone, and all their best changes together."""
    (individual,) = best.individuals
    movers = [k for k, genome in enumerate(individual) if genome != UNDISTURBED]
    tries: list[Individual] = [individual]
    for k in movers:
        space, genome = rater.spaces[k], individual[k]
        plainer = [UNDISTURBED, Genome(genome.detours), Genome((), genome.slowing)]
        changed = plainer + [adjusting(_nudged(genome, space, chance), space) for _ in range(TRIES - len(plainer))]
        tries += [(*individual[:k], each, *individual[k + 1 :]) for each in changed]
    rated = rater.rate(tries)
    if len(movers) > 1:
        together = list(individual)
        for k, costs, first in zip(
            movers, rated.costs[1:].reshape(-1, TRIES), range(1, len(tries), TRIES), strict=True
        ):
            if costs.min() < rated.costs[0]:
                together[k] = tries[first + int(costs.argmin())][k]
        rated = rated.joined(rater.rate([tuple(together)]))
    return rated.take([int(rated.costs.argmin())])


def _nudged(genome: Genome, space: SearchSpace, chance: Random) -> Genome:
    """A genome with one small random change."""
    reach_m, choice = space.width_m * chance.lognormvariate(-2.6, 1.2), chance.random()
    if genome.slowing and (not genome.detours or chance.random() < 0.4):
        genome = retime(genome, space, 2 * reach_m, chance)
        if not genome.detours or chance.random() < 0.6:
            return genome
    if choice < 0.25:
        return _reshaped(genome, space, reach_m, chance)
    if choice < 0.55:
        return _swung(genome, space, reach_m, chance)
    if choice < 0.84:
        return node_shift(genome, space, reach_m, chance)
    if choice < 0.92:
        return smoothing(genome, space, chance)
    return node_reduction(genome, space, chance) if choice < 0.96 else nodes_joining(genome, space, reach_m, chance)


def _swung(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """A genome with one leg rotated about a point on it, while the legs before and after keep their lines.

    A leg that is just clear of a domain at that point stays clear.
    """
    index = chance.randrange(len(genome.detours))
    leave_m, nodes, rejoin_m = detour = genome.detours[index]
    corners, k = space.frame.corners(detour), chance.randint(0, len(nodes))
    before = corners[k] - corners[k - 1] if k else space.frame.heading(leave_m)
    after = corners[k + 2] - corners[k + 1] if k < len(nodes) else space.frame.heading(rejoin_m - 1.0)
    leg, pivot = corners[k + 1] - corners[k], chance.uniform(-0.2, 1.2)
    first_turn, last_turn = (cmath.phase(each / leg) if leg else 0.0 for each in (before, after))
    if min(abs(first_turn), abs(last_turn)) < 0.02:
        return genome
    swing_m = chance.gauss(0.0, 3 * reach_m)
    first_m, last_m = swing_m * pivot / math.sin(first_turn), swing_m * (pivot - 1) / math.sin(last_turn)
    corners[k] += unit(before) * first_m
    corners[k + 1] += unit(after) * last_m
    moved = Detour(leave_m + first_m * (k == 0), tuple(corners[1:-1]), rejoin_m + last_m * (k == len(nodes)))
    return genome.with_detour(index, moved)


def _reshaped(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """A genome with one detour made narrower or wider, slid along her route, and perhaps begun or ended more gently."""
    index, frame = chance.randrange(len(genome.detours)), space.frame
    leave_m, nodes, rejoin_m = genome.detours[index]
    share, slide_m = 1 + chance.gauss(-0.5, 1.0) * reach_m / space.width_m, chance.gauss(0.0, 3 * reach_m)
    places = [frame.locate(node) for node in nodes]
    moved = tuple(frame.point(along_m + slide_m, aside_m * share) for along_m, aside_m in places)
    leave_m += slide_m - (chance.random() < 0.5) * 10 * reach_m
    if places and chance.random() < 0.3:
        rejoin_m = space.rejoining(places[-1][0], abs(places[-1][1]), chance)
    return genome.with_detour(index, Detour(leave_m, moved, rejoin_m))

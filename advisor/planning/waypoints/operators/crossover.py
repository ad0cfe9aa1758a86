"""The three crossover operators that the paper kept, which it lists as (b), (c) and (d)."""

from collections.abc import Callable, Sequence
from random import Random

from advisor.planning.waypoints.genome import Detour, Genome, Individual, Slowing
from advisor.planning.waypoints.operators.tidying import adjusting
from advisor.planning.waypoints.search_space import SearchSpace


def random_inheritance(
    mother: Individual, father: Individual, spaces: Sequence[SearchSpace], chance: Random
) -> Individual:
    """Crossover (b): the offspring inherits each ship's whole trajectory from one parent, chosen at random."""
    return tuple(hers if chance.random() < 0.5 else his for hers, his in zip(mother, father, strict=True))


def trajectory_crossover(
    mother: Individual, father: Individual, spaces: Sequence[SearchSpace], chance: Random
) -> Individual:
    """Crossover (c), of trajectories: one ship sails as one parent up to a random place, and then as the other."""
    return _crossing_one(_spliced, mother, father, spaces, chance)


def arithmetical_crossover(
    mother: Individual, father: Individual, spaces: Sequence[SearchSpace], chance: Random
) -> Individual:
    """Crossover (d), arithmetical: each node of one ship's trajectory is a weighted mean of the parents' nodes."""
    return _crossing_one(_blended, mother, father, spaces, chance)


def _crossing_one(
    cross: Callable[[Genome, Genome, SearchSpace, Random], Genome],
    mother: Individual,
    father: Individual,
    spaces: Sequence[SearchSpace],
    chance: Random,
) -> Individual:
    """A copy of the mother in which one random ship's genome is crossed with the father's."""
    k = chance.randrange(len(spaces))
    if mother[k] == father[k]:
        return mother
    return (*mother[:k], adjusting(cross(mother[k], father[k], spaces[k], chance), spaces[k]), *mother[k + 1 :])


def _spliced(first: Genome, second: Genome, space: SearchSpace, chance: Random) -> Genome:
    if not first.detours or not second.detours:
        return Genome(first.detours, second.slowing)
    locate = space.frame.locate
    cut_m = chance.uniform(first.detours[0].leave_m, second.detours[-1].rejoin_m)
    heads = [(each, tuple(n for n in each.nodes if locate(n)[0] < cut_m)) for each in first.detours]
    tails = [(each, tuple(n for n in each.nodes if locate(n)[0] >= cut_m)) for each in second.detours]
    detours = [Detour(each.leave_m, nodes, each.rejoin_m) for each, nodes in heads + tails if nodes]
    return Genome(tuple(detours), chance.choice((first, second)).slowing)


def _blended(first: Genome, second: Genome, space: SearchSpace, chance: Random) -> Genome:
    share = chance.uniform(-0.3, 0.7)  # beyond the first parent too, or the population could only shrink inwards
    detours = list(first.detours)
    for k, (a, b) in enumerate(zip(first.detours, second.detours, strict=False)):
        if b.nodes:
            nodes = tuple(node + (b.nodes[min(n, len(b.nodes) - 1)] - node) * share for n, node in enumerate(a.nodes))
            detours[k] = Detour(_mean(a.leave_m, b.leave_m, share), nodes, _mean(a.rejoin_m, b.rejoin_m, share))
    slowing, other = first.slowing, second.slowing
    if slowing and other:
        from_m, to_m = _mean(slowing.from_m, other.from_m, share), _mean(slowing.to_m, other.to_m, share)
        slowing = Slowing(slowing.step, from_m, to_m)
    return Genome(tuple(detours), slowing)


def _mean(first: float, second: float, share: float) -> float:
    return first + (second - first) * share


CROSSOVERS = (random_inheritance, trajectory_crossover, arithmetical_crossover)

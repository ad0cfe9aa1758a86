"""The paper's four random mutation operators.

In each, `reach_m` is about how far a node moves.
"""

from random import Random

from advisor.planning.waypoints.genome import Detour, Genome
from advisor.planning.waypoints.search_space import SearchSpace


def node_insertion(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """Node insertion: add a node near a random leg of a detour. A ship with no detour gets a dog-leg."""
    if not genome.detours:
        along_m = chance.uniform(space.earliest_m, space.frame.length_m)
        return space.adding(genome, space.dog_leg(along_m, along_m, chance.choice(space.signs) * reach_m, chance))
    index = chance.randrange(len(genome.detours))
    corners = space.frame.corners(genome.detours[index])
    k = chance.randrange(len(corners) - 1)
    on_leg = corners[k] + (corners[k + 1] - corners[k]) * chance.uniform(0.2, 0.8)
    return genome.with_nodes(index, k, k, on_leg + _step(reach_m, chance))


def nodes_joining(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """Nodes joining: replace two neighbouring nodes by one between them. With no such pair, shift a node."""
    pairs = [(index, k) for index, detour in enumerate(genome.detours) for k in range(len(detour.nodes) - 1)]
    if not pairs:
        return node_shift(genome, space, reach_m, chance)
    index, k = chance.choice(pairs)
    first, second = genome.detours[index].nodes[k : k + 2]
    return genome.with_nodes(index, k, k + 2, first + (second - first) * chance.random())


def node_shift(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """Node shift: move one node, or slide the place where she leaves or rejoins her route.

    A node mostly slides along one of its legs, which keeps that leg as clear as it was, and in the direction that
    shortens the way.
    """
    if not genome.detours:
        return genome
    index = chance.randrange(len(genome.detours))
    leave_m, nodes, rejoin_m = detour = genome.detours[index]
    slide_m, choice = chance.gauss(2.0, 3.0) * reach_m, chance.random()
    if not nodes or choice < 0.25:
        ends = (leave_m - slide_m, rejoin_m) if chance.random() < 0.5 else (leave_m, rejoin_m + 3 * slide_m)
        return genome.with_detour(index, Detour(ends[0], nodes, ends[1]))
    k = chance.randrange(len(nodes))
    if choice < 0.5:
        return genome.with_nodes(index, k, k + 1, nodes[k] + _step(reach_m, chance))
    leg = space.frame.corners(detour)[k if choice < 0.75 else k + 2] - nodes[k]
    return genome.with_nodes(index, k, k + 1, nodes[k] + leg * min(0.8, slide_m / (abs(leg) + 1.0)))


def node_deletion(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """Node deletion: remove a random node, or a detour that has none."""
    if not genome.detours:
        return genome
    index = chance.randrange(len(genome.detours))
    if not (count := len(genome.detours[index].nodes)):
        return genome.with_detour(index)
    k = chance.randrange(count)
    return genome.with_nodes(index, k, k + 1)


def _step(reach_m: float, chance: Random) -> complex:
    return complex(chance.gauss(0.0, reach_m), chance.gauss(0.0, reach_m))


# Drawn from evenly, so that half of all mutations are shifts.
MUTATIONS = (
    node_insertion,
    nodes_joining,
    node_shift,
    node_shift,
    node_shift,
    node_deletion,
)

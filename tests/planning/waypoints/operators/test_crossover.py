from random import Random

import pytest

from advisor.planning.waypoints.operators import crossover
from tests.planning.waypoints.samples import (
    WIDE,
    detour,
    shape,
)

OTHER = detour(4000, 1500 - 2000j, 1500 + 4000j, rejoin_m=17_000)


def test_an_offspring_inherits_whole_trajectories_from_either_parent(space):
    young = {
        crossover.random_inheritance((WIDE, WIDE), (OTHER, OTHER), [space] * 2, Random(seed)) for seed in range(30)
    }
    assert young == {(a, b) for a in (WIDE, OTHER) for b in (WIDE, OTHER)}


def test_a_spliced_offspring_begins_as_one_parent_and_ends_as_the_other(space):
    young = [crossover.trajectory_crossover((WIDE,), (OTHER,), [space], Random(seed))[0] for seed in range(30)]
    assert detour(3000, 900 - 3000j, 1500 + 4000j, rejoin_m=17_000) in young


def test_a_blended_offspring_has_each_node_the_same_share_of_the_way_between_the_parents(space):
    (young,) = crossover.arithmetical_crossover((WIDE,), (OTHER,), [space], Random(0))
    first, second = ((n - a) / (b - a) for n, a, b in zip(shape(young), shape(WIDE), shape(OTHER), strict=True))
    assert first == pytest.approx(second)
    assert 0 < first.real < 1

from random import Random

import pytest

from advisor.planning.waypoints.genome import UNDISTURBED
from advisor.planning.waypoints.operators import mutation
from tests.planning.waypoints.samples import (
    TRIES,
    WIDE,
    shape,
)


def test_node_insertion_adds_a_node_and_begins_a_detour_where_there_is_none(space):
    nodes = shape(mutation.node_insertion(WIDE, space, 100.0, Random(0)))
    assert len(nodes) == 3
    assert set(shape(WIDE)) < set(nodes)
    assert shape(mutation.node_insertion(UNDISTURBED, space, 400.0, Random(0)))[0].real == pytest.approx(400)


def test_joining_makes_one_node_between_two(space):
    (node,) = shape(mutation.nodes_joining(WIDE, space, 100.0, Random(0)))
    assert node.real == 900
    assert -3000 < node.imag < 3000


def test_a_shift_moves_one_node_or_one_end_and_any_of_them_in_time(space):
    def places(genome):
        return space.frame.corners(genome.detours[0])

    shifted = [places(mutation.node_shift(WIDE, space, 100.0, Random(seed))) for seed in range(TRIES)]
    moved = {tuple(k for k in range(4) if each[k] != places(WIDE)[k]) for each in shifted}
    assert moved == {(0,), (1,), (2,), (3,)}


def test_deletion_takes_a_node_away(space):
    assert shape(mutation.node_deletion(WIDE, space, 100.0, Random(0))) in [(node,) for node in shape(WIDE)]

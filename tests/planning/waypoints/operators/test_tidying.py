from random import Random

import pytest

from advisor.planning.waypoints.operators import tidying
from tests.planning.waypoints.samples import (
    NORTH,
    WIDE,
    detour,
    rater_for,
)


def test_removing_nodes_takes_the_one_at_which_she_hardly_turns(space):
    assert tidying.node_reduction(WIDE.with_nodes(0, 1, 1, 910 + 0j), space, Random(0)) == WIDE


def test_smoothing_makes_a_sharp_turn_in_two(space):
    sharp = detour(6000, 2500 + 0j, rejoin_m=12_000)
    turns = [
        max(map(abs, space.frame.trajectory(each).alterations))
        for each in (sharp, tidying.smoothing(sharp, space, Random(0)))
    ]
    assert turns[0] > 60 > turns[1]


@pytest.mark.parametrize(
    "genome",
    [
        detour(0, 400 - 7000j, rejoin_m=9000),
        detour(2000, 300 + 0j, rejoin_m=15_000),
        detour(9000, 50 + 100j, rejoin_m=18_000),
    ],
    ids=["too soon", "too gentle", "too short"],
)
def test_adjusting_brings_a_departure_within_the_limits_of_the_helm(genome):
    rater, _ = rater_for(NORTH)
    before, after = rater.rate([(genome,), (tidying.adjusting(genome, rater.spaces[0]),)]).ratings["unsailable"][:, 0]
    assert before > 0 == after

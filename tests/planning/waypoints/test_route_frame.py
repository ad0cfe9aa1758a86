import pytest

from advisor.planning.waypoints.genome import Genome, Slowing
from tests.planning.waypoints.samples import (
    WIDE,
)


def test_the_waypoints_of_a_genome_are_encoded_back_to_it(space):
    assert space.frame.encode(space.frame.decode(WIDE)[0]) == WIDE


def test_a_speed_reduction_is_decoded_into_two_more_waypoints(space):
    points, speeds = space.frame.decode(Genome((), Slowing(0.5, 1500.0, 3000.0)))
    assert points == pytest.approx([-9000j, -7500j, -6000j, 9000j])
    assert speeds == [6.0, 3.0, 6.0, 6.0]

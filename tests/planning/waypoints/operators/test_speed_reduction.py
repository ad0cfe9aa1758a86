from random import Random

from advisor.planning.waypoints.genome import Genome, Slowing
from advisor.planning.waypoints.operators.speed_reduction import retime


def test_retiming_moves_a_reduction_and_keeps_its_step(space):
    slowed = Genome((), Slowing(0.7, 2000.0, 5000.0))
    retimed = retime(slowed, space, 100.0, Random(0)).slowing
    assert retimed.step == 0.7
    assert retimed != slowed.slowing

from random import Random

from advisor.planning.waypoints.genome import UNDISTURBED
from advisor.planning.waypoints.operators.choice import vary
from tests.planning.waypoints.samples import (
    NORTH,
    WIDE,
    rater_for,
)


def test_the_less_fit_trajectory_of_a_set_is_the_likelier_to_be_mutated(space):
    ((sound,),) = rater_for(NORTH)[0].rate([(UNDISTURBED,)]).violations()
    chance = Random(0)
    varied = [vary((WIDE, WIDE), [space, space], [sound, sound], [0.99, 0.8], chance) for _ in range(200)]
    assert 0 < 5 * sum(first != WIDE for first, _ in varied) < sum(second != WIDE for _, second in varied)

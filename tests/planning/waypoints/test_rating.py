from advisor.planning.evolution import succession
from tests.fleet import ship
from tests.planning.waypoints.samples import (
    NORTH,
    TOO_NARROW,
    WIDE,
    detour,
    rater_for,
)


def test_a_clean_set_outranks_any_with_a_violation_and_none_goes_on_twice():
    rater, _ = rater_for(NORTH, None, ship("B", 100 + 0j, 100 + 1j, speed=0.0))
    far_round = detour(1300, 4000 - 3000j, 4000 + 3000j, rejoin_m=18_000)
    survivors = succession(rater.rate([(TOO_NARROW,), (far_round,), (WIDE,), (WIDE,)]), 10)
    assert survivors.individuals == [(WIDE,), (far_round,), (TOO_NARROW,)]

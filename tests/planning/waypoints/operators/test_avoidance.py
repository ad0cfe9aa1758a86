"""Each operator is given the violation that it is for, as the fitness reports it, and must lessen it."""

import pytest

from advisor.planning.waypoints.fitness import ViolationKind
from advisor.planning.waypoints.operators.avoidance import AVOID_OBSTACLE, AVOID_SHIP
from tests import fleet
from tests.fleet import ship
from tests.planning.waypoints.samples import (
    FIRST,
    NORTH,
    SECOND,
    TOO_NARROW,
    rater_for,
    repaired,
    shape,
)

RESHAPES = [
    ("segment insertion", lambda nodes: len(nodes) >= 3),
    ("segment shift", lambda nodes: len(nodes) == 2 and nodes[1] - nodes[0] == pytest.approx(SECOND - FIRST)),
    ("first node shift", lambda nodes: nodes[0] != FIRST and nodes[1:] == (SECOND,)),
    ("second node shift", lambda nodes: nodes[0] == FIRST and len(nodes) == 2 and nodes[1] != SECOND),
    ("node insertion", lambda nodes: len(nodes) == 3 and nodes[::2] == (FIRST, SECOND)),
]


@pytest.mark.parametrize("k", range(5), ids=[name for name, _ in RESHAPES])
@pytest.mark.parametrize("danger", ["ship", "obstacle"])
def test_an_avoiding_operator_reshapes_the_track_in_its_own_way_and_clears_the_danger(danger, k):
    if danger == "ship":
        operator, (rater, _) = AVOID_SHIP[k], rater_for(NORTH, None, ship("B", 100 + 0j, 100 + 1j, speed=0.0))
    else:
        operator, (rater, _) = AVOID_OBSTACLE[k], rater_for(NORTH, fleet.waters(fleet.island(0j, 300)))
    violation, tries = repaired(operator, TOO_NARROW, rater)
    hazards = rater.rate([(each,) for each in tries]).ratings["hazard"][:, 0]
    assert violation.kind == (ViolationKind.DOMAIN if danger == "ship" else ViolationKind.CHART)
    assert any(hazard == 0 and RESHAPES[k][1](shape(each)) for each, hazard in zip(tries, hazards, strict=True))

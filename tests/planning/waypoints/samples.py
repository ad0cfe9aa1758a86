"""Genomes, and a rater to try them with, for the tests of the waypoint search."""

from random import Random

from advisor.planning.analysis import Analysis
from advisor.planning.situation import Situation
from advisor.planning.waypoints.genome import Detour, Genome
from advisor.planning.waypoints.operators import tidying
from advisor.planning.waypoints.rating import FixedShip, Rater
from advisor.planning.waypoints.search_space import SearchSpace
from tests import fleet
from tests.fleet import ship

NORTH = ship("A", -9000j, 9000j)
TRIES = 60


def rater_for(own, chart=None, *others):
    analysis = Analysis(Situation((own, *others)), chart or fleet.waters())
    space = SearchSpace(analysis.constraints(own, {other: other.track for other in others}))
    return Rater([space], [FixedShip(other, other.track, {}) for other in others], analysis), analysis


def detour(leave_m, *nodes, rejoin_m):
    return Genome((Detour(leave_m, nodes, rejoin_m),))


def repaired(operator, genome, rater):
    """The worst violation of a genome, and what the operator makes of it in a number of tries."""
    (space,), chance = rater.spaces, Random(0)
    ((violation,),) = rater.rate([(genome,)]).violations()
    return violation, [tidying.adjusting(operator(genome, space, violation, chance), space) for _ in range(TRIES)]


def shape(genome):
    return genome.detours[0].nodes


FIRST, SECOND = 220 - 1500j, 220 + 1500j
TOO_NARROW = detour(6750, FIRST, SECOND, rejoin_m=11_300)
WIDE = detour(3000, 900 - 3000j, 900 + 3000j, rejoin_m=15_000)

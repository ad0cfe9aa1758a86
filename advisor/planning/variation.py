"""Which operator a trajectory gets: the one that mends its worst fault, or else perhaps a mutation."""

from collections.abc import Sequence
from random import Random

from advisor.planning.fitness import Trouble
from advisor.planning.operators.avoidance import AVOID_OBSTACLE, AVOID_SHIP, Mend
from advisor.planning.operators.mutation import MUTATIONS
from advisor.planning.operators.scheme import MEND_SCHEME
from advisor.planning.operators.slowing import retime
from advisor.planning.operators.tidying import adjust, remove_nodes, smooth
from advisor.planning.rating import Fault
from advisor.planning.room import Room
from advisor.planning.seeding import random_sketch
from advisor.planning.situation import Family
from advisor.planning.sketch import Individual, Sketch
from advisor.rules.helm import Lapse

MEND_SHARE = 0.7  # of faulty trajectories; the rest are mutated, which frees a search that the mends keep circling
RETIME_SHARE = 0.35
LEAST_UNFITNESS = 0.002  # even a perfect trajectory is sometimes mutated


def vary(
    individual: Individual, rooms: Sequence[Room], faults: Sequence[Fault], fitness: Sequence[float], chance: Random
) -> Individual:
    """Change one ship's trajectory. The less fit it is, the likelier it is to be the one."""
    k = 0
    if len(rooms) > 1:
        odds = [1 - f + LEAST_UNFITNESS + bool(fault.trouble) for f, fault in zip(fitness, faults, strict=True)]
        (k,) = chance.choices(range(len(rooms)), odds)
    varied = adjust(_varied(individual[k], rooms[k], faults[k], chance), rooms[k])
    return (*individual[:k], varied, *individual[k + 1 :])


def _varied(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    left_out = room.duty.settings.left_out
    reach_m = room.width_m * chance.lognormvariate(-1.8, 1.0)
    if room.steps and chance.random() < RETIME_SHARE:
        return retime(sketch, room, 2 * reach_m, chance)
    if fault.trouble and chance.random() < MEND_SHARE:
        family, mends = _mends(fault)
        if family not in left_out:
            return chance.choice(mends)(sketch, room, fault, chance)
    if Family.MUTATION in left_out:
        return sketch
    return chance.choice(MUTATIONS)(sketch, room, reach_m, chance)


def _mends(fault: Fault) -> tuple[Family, Sequence[Mend]]:
    if fault.trouble == Trouble.HELM:
        return Family.TIDYING, (_mend_helm,)
    if fault.trouble != Trouble.CHART:
        return Family.SHIPS, AVOID_SHIP
    if fault.detail in MEND_SCHEME:
        return Family.SCHEME, MEND_SCHEME[fault.detail]
    return Family.OBSTACLES, AVOID_OBSTACLE


def _mend_helm(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    if fault.detail in (Lapse.NOT_TO_STARBOARD, Lapse.WRONG_SIDE):
        return random_sketch(room, chance)
    return (smooth if fault.detail == Lapse.LARGE_TURN else remove_nodes)(sketch, room, chance)

"""Chooses the operator for a trajectory: a specialised one for its worst violation, or else a mutation."""

from collections.abc import Sequence
from random import Random

from advisor.planning.situation import Family
from advisor.planning.waypoints.fitness import ViolationKind
from advisor.planning.waypoints.genome import Genome, Individual
from advisor.planning.waypoints.initial_population import random_dog_leg
from advisor.planning.waypoints.operators.avoidance import AVOID_OBSTACLE, AVOID_SHIP, Repair
from advisor.planning.waypoints.operators.mutation import MUTATIONS
from advisor.planning.waypoints.operators.scheme import REPAIR_SCHEME
from advisor.planning.waypoints.operators.speed_reduction import retime
from advisor.planning.waypoints.operators.tidying import adjusting, node_reduction, smoothing
from advisor.planning.waypoints.rating import WorstViolation
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.rules.helm import HelmViolation

# Of the trajectories with a violation get a specialised operator. The rest are mutated, as repairs alone can go round
# in circles.
REPAIR_SHARE = 0.7
RETIME_SHARE = 0.35  # of the changes to a ship that may slow are to her speed reduction
LEAST_UNFITNESS = 0.002  # added to each trajectory's odds, so that even a perfect one is sometimes mutated


def vary(
    individual: Individual,
    spaces: Sequence[SearchSpace],
    violations: Sequence[WorstViolation],
    fitness: Sequence[float],
    chance: Random,
) -> Individual:
    """A copy of a set with one ship's trajectory changed. The less fit a trajectory, the likelier it is chosen."""
    k = 0
    if len(spaces) > 1:
        odds = [1 - f + LEAST_UNFITNESS + bool(worst.kind) for f, worst in zip(fitness, violations, strict=True)]
        (k,) = chance.choices(range(len(spaces)), odds)
    varied = adjusting(_varied(individual[k], spaces[k], violations[k], chance), spaces[k])
    return (*individual[:k], varied, *individual[k + 1 :])


def _varied(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Apply one operator, chosen at random from those that suit the trajectory's worst violation."""
    left_out = space.constraints.settings.left_out
    reach_m = space.width_m * chance.lognormvariate(-1.8, 1.0)
    if space.steps and chance.random() < RETIME_SHARE:
        return retime(genome, space, 2 * reach_m, chance)
    if violation.kind and chance.random() < REPAIR_SHARE:
        family, repairs = _repairs(violation)
        if family not in left_out:
            return chance.choice(repairs)(genome, space, violation, chance)
    if Family.MUTATION in left_out:
        return genome
    return chance.choice(MUTATIONS)(genome, space, reach_m, chance)


def _repairs(violation: WorstViolation) -> tuple[Family, Sequence[Repair]]:
    """The specialised operators for a violation, and the family that they belong to."""
    if violation.kind == ViolationKind.HELM:
        return Family.TIDYING, (_repair_helm,)
    if violation.kind != ViolationKind.CHART:
        return Family.SHIPS, AVOID_SHIP
    if violation.detail in REPAIR_SCHEME:
        return Family.SCHEME, REPAIR_SCHEME[violation.detail]
    return Family.OBSTACLES, AVOID_OBSTACLE


def _repair_helm(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Repair a violation of the helm's limits: redraw one on the wrong side, smooth a large turn, or drop a node."""
    if violation.detail in (HelmViolation.NOT_TO_STARBOARD, HelmViolation.WRONG_SIDE):
        return random_dog_leg(space, chance)
    return (smoothing if violation.detail == HelmViolation.LARGE_TURN else node_reduction)(genome, space, chance)

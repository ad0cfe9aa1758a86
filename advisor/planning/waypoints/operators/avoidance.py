"""The five operators that avoid ships, and the five that avoid obstacles.

Both families reshape a trajectory in the same five ways. They differ in how they work out the push that would clear
the danger.
"""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

from advisor.planning.waypoints.fitness import ViolationKind
from advisor.planning.waypoints.genome import Genome
from advisor.planning.waypoints.rating import WorstViolation
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.sea.geometry import starboard_of, unit

Repair = Callable[[Genome, SearchSpace, WorstViolation, Random], Genome]


class Push(NamedTuple):
    """A stretch of her track, and how it should move."""

    start: complex
    end: complex
    by: complex


def clear_of_ship(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Push:
    """Mostly away from the other ship, by about the depth of the violation. Sometimes over to her other side."""
    away = -1 if starboard_of(violation.heading, violation.there - violation.place) > 0 else 1
    sign, by_m = away, violation.size_m * chance.uniform(0.3, 1.5) + 5.0
    barred = away not in space.signs and not space.leg_near(genome, violation.place)
    if barred or violation.kind == ViolationKind.PASSING or chance.random() < 0.25:
        sign, by_m = (
            chance.choice(space.signs),
            (by_m + abs(violation.there - violation.place)) * chance.uniform(0.7, 2.5),
        )
    stretch = violation.heading * space.width_m * chance.expovariate(0.7)
    return Push(
        violation.place - stretch * chance.random(), violation.place + stretch, -1j * violation.heading * sign * by_m
    )


def clear_of_obstacle(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Push:
    """An obstacle is taken to be about as wide as her track through it is long."""
    sign = chance.choice((1, -1) if space.leg_near(genome, violation.place) else space.signs)
    by_m = (abs(violation.end - violation.place) + space.constraints.settings.clearance_m) * chance.lognormvariate(
        -0.7, 0.9
    )
    heading = unit(violation.end - violation.place) if violation.end != violation.place else violation.heading
    return Push(violation.place, violation.end, -1j * heading * sign * by_m)


def node_insertion(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    return space.through(genome, [(push.start + push.end) / 2 + push.by], chance)


def segment_insertion(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    span = push.end - push.start
    along = unit(span) if span else space.frame.heading(space.frame.locate(push.start)[0])
    more = along * max(0.0, space.turning_m - abs(span)) / 2
    return space.through(genome, [push.start - more + push.by, push.end + more + push.by], chance)


def segment_shift(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    return _shifted(genome, space, push, -1, 1) or segment_insertion(genome, space, push, chance)


def first_node_shift(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    return _shifted(genome, space, push, -1, 0) or segment_shift(genome, space, push, chance)


def second_node_shift(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    return _shifted(genome, space, push, 0, 1) or segment_shift(genome, space, push, chance)


def _shifted(genome: Genome, space: SearchSpace, push: Push, first: int, end: int) -> Genome | None:
    """Move the ends of the leg that she is on. None if they are on her route."""
    if not (leg := space.leg_near(genome, (push.start + push.end) / 2)):
        return None
    index, passed = leg
    first, end = max(passed + first, 0), passed + end
    moved = [node + push.by for node in genome.detours[index].nodes[first:end]]
    return genome.with_nodes(index, first, end, *moved) if moved else None


def _avoid(
    clear: Callable[[Genome, SearchSpace, WorstViolation, Random], Push],
    reshape: Callable[[Genome, SearchSpace, Push, Random], Genome],
    genome: Genome,
    space: SearchSpace,
    violation: WorstViolation,
    chance: Random,
) -> Genome:
    return reshape(genome, space, clear(genome, space, violation, chance), chance)


_RESHAPES = (segment_insertion, segment_shift, first_node_shift, second_node_shift, node_insertion)
AVOID_SHIP: tuple[Repair, ...] = tuple(partial(_avoid, clear_of_ship, reshape) for reshape in _RESHAPES)
AVOID_OBSTACLE: tuple[Repair, ...] = tuple(partial(_avoid, clear_of_obstacle, reshape) for reshape in _RESHAPES)

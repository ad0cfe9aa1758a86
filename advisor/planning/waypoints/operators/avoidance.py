"""The paper's five ship collision-avoidance operators, and its five that avoid static obstacles.

Both families reshape a trajectory in the same five ways. They differ in how they work out the push that would clear the
danger.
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

Repair = Callable[[Genome, SearchSpace, WorstViolation, Random], Genome]  # a specialised operator


class Push(NamedTuple):
    """A stretch of a ship's track, and the offset that should take it clear of a danger."""

    start: complex
    end: complex
    by: complex


def clear_of_ship(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Push:
    """A random push that may clear another ship: mostly away from her, and sometimes over to her other side.

    A push away is about as large as the depth of the violation.
    """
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
    """A random push to one side that may clear an obstacle, taken to be as wide as the track through it is long."""
    sign = chance.choice((1, -1) if space.leg_near(genome, violation.place) else space.signs)
    by_m = (abs(violation.end - violation.place) + space.constraints.settings.clearance_m) * chance.lognormvariate(
        -0.7, 0.9
    )
    heading = unit(violation.end - violation.place) if violation.end != violation.place else violation.heading
    return Push(violation.place, violation.end, -1j * heading * sign * by_m)


def node_insertion(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    """Node insertion: add one node, at the middle of the pushed stretch."""
    return space.through(genome, [(push.start + push.end) / 2 + push.by], chance)


def segment_insertion(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    """Segment insertion: add two nodes, at the ends of the pushed stretch, with room between them to turn."""
    span = push.end - push.start
    along = unit(span) if span else space.frame.heading(space.frame.locate(push.start)[0])
    more = along * max(0.0, space.turning_m - abs(span)) / 2
    return space.through(genome, [push.start - more + push.by, push.end + more + push.by], chance)


def segment_shift(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    """Segment shift: push both nodes of the leg in danger. If she is on her route there, insert a segment."""
    return _shifted(genome, space, push, -1, 1) or segment_insertion(genome, space, push, chance)


def first_node_shift(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    """First node shift: push the node that begins the leg in danger. If it has none, shift the segment."""
    return _shifted(genome, space, push, -1, 0) or segment_shift(genome, space, push, chance)


def second_node_shift(genome: Genome, space: SearchSpace, push: Push, chance: Random) -> Genome:
    """Second node shift: push the node that ends the leg in danger. If it has none, shift the segment."""
    return _shifted(genome, space, push, 0, 1) or segment_shift(genome, space, push, chance)


def _shifted(genome: Genome, space: SearchSpace, push: Push, first: int, end: int) -> Genome | None:
    """Push some nodes of the leg in danger, which are -1 and 0 in `first:end`. None if there is no such node."""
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
    """Work out a push with `clear`, and apply it with `reshape`."""
    return reshape(genome, space, clear(genome, space, violation, chance), chance)


_RESHAPES = (segment_insertion, segment_shift, first_node_shift, second_node_shift, node_insertion)
AVOID_SHIP: tuple[Repair, ...] = tuple(partial(_avoid, clear_of_ship, reshape) for reshape in _RESHAPES)
AVOID_OBSTACLE: tuple[Repair, ...] = tuple(partial(_avoid, clear_of_obstacle, reshape) for reshape in _RESHAPES)

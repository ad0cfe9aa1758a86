"""Draws and mutates the stretch over which a ship reduces her speed.

The paper draws it once, for the initial population. Here it evolves too, which loses less time.
"""

from random import Random

from advisor.planning.waypoints.genome import Genome, Slowing
from advisor.planning.waypoints.search_space import SearchSpace


def draw_slowing(space: SearchSpace, chance: Random) -> Slowing:
    """A random speed reduction: mostly to the step that she was last allowed, and often as soon as she may."""
    left_m = max(space.frame.length_m - space.earliest_m, 0.0)
    from_m = space.earliest_m + left_m * max(0.0, chance.uniform(-0.6, 0.6))
    step = space.steps[-1] if chance.random() < 0.7 else chance.choice(space.steps)
    return Slowing(step, from_m, from_m + left_m * chance.random() ** 2)


def retime(genome: Genome, space: SearchSpace, reach_m: float, chance: Random) -> Genome:
    """Move the start of a speed reduction, its end, or both. A genome that has none gets one."""
    if not genome.slowing:
        return Genome(genome.detours, draw_slowing(space, chance))
    step, from_m, to_m = genome.slowing
    slide_m = chance.gauss(0.0, 3 * reach_m)
    moves_start, moves_end = chance.choice(((1, 0), (0, 1), (0, 1), (1, 1)))
    return Genome(genome.detours, Slowing(step, from_m + slide_m * moves_start, to_m + slide_m * moves_end))

"""Where a ship that may slow down does so, and for how long. The paper draws this once; here it evolves."""

from random import Random

from advisor.planning.room import Room
from advisor.planning.sketch import Sketch, Slowing


def draw_slowing(room: Room, chance: Random) -> Slowing:
    """Mostly at the newest step, and as soon as she may."""
    left_m = max(room.line.length_m - room.earliest_m, 0.0)
    from_m = room.earliest_m + left_m * max(0.0, chance.uniform(-0.6, 0.6))
    step = room.steps[-1] if chance.random() < 0.7 else chance.choice(room.steps)
    return Slowing(step, from_m, from_m + left_m * chance.random() ** 2)


def retime(sketch: Sketch, room: Room, reach_m: float, chance: Random) -> Sketch:
    """Move the reduction, the return, or both."""
    if not sketch.slowing:
        return Sketch(sketch.detours, draw_slowing(room, chance))
    step, from_m, to_m = sketch.slowing
    slide_m = chance.gauss(0.0, 3 * reach_m)
    moves_start, moves_end = chance.choice(((1, 0), (0, 1), (0, 1), (1, 1)))
    return Sketch(sketch.detours, Slowing(step, from_m + slide_m * moves_start, to_m + slide_m * moves_end))

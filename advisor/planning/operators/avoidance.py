"""The five operators that avoid ships, and the five that avoid obstacles.

Both families reshape a trajectory in the same five ways. They differ in how they work out the push that would clear
the danger.
"""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

from advisor.planning.fitness import Trouble
from advisor.planning.rating import Fault
from advisor.planning.room import Room
from advisor.planning.sketch import Sketch
from advisor.sea.geometry import starboard_of, unit

Mend = Callable[[Sketch, Room, Fault, Random], Sketch]


class Push(NamedTuple):
    """A stretch of her track, and how it should move."""

    start: complex
    end: complex
    by: complex


def clear_of_ship(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Push:
    """Mostly away from the other ship, by about the depth of the violation. Sometimes over to her other side."""
    away = -1 if starboard_of(fault.heading, fault.there - fault.place) > 0 else 1
    sign, by_m = away, fault.size_m * chance.uniform(0.3, 1.5) + 5.0
    barred = away not in room.signs and not room.leg_near(sketch, fault.place)
    if barred or fault.trouble == Trouble.PASSING or chance.random() < 0.25:
        sign, by_m = chance.choice(room.signs), (by_m + abs(fault.there - fault.place)) * chance.uniform(0.7, 2.5)
    stretch = fault.heading * room.width_m * chance.expovariate(0.7)
    return Push(fault.place - stretch * chance.random(), fault.place + stretch, -1j * fault.heading * sign * by_m)


def clear_of_obstacle(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Push:
    """An obstacle is taken to be about as wide as her track through it is long."""
    sign = chance.choice((1, -1) if room.leg_near(sketch, fault.place) else room.signs)
    by_m = (abs(fault.end - fault.place) + room.duty.settings.clearance_m) * chance.lognormvariate(-0.7, 0.9)
    heading = unit(fault.end - fault.place) if fault.end != fault.place else fault.heading
    return Push(fault.place, fault.end, -1j * heading * sign * by_m)


def insert_node(sketch: Sketch, room: Room, push: Push, chance: Random) -> Sketch:
    return room.through(sketch, [(push.start + push.end) / 2 + push.by], chance)


def insert_segment(sketch: Sketch, room: Room, push: Push, chance: Random) -> Sketch:
    span = push.end - push.start
    along = unit(span) if span else room.line.heading(room.line.locate(push.start)[0])
    more = along * max(0.0, room.turning_m - abs(span)) / 2
    return room.through(sketch, [push.start - more + push.by, push.end + more + push.by], chance)


def shift_segment(sketch: Sketch, room: Room, push: Push, chance: Random) -> Sketch:
    return _shifted(sketch, room, push, -1, 1) or insert_segment(sketch, room, push, chance)


def shift_first_node(sketch: Sketch, room: Room, push: Push, chance: Random) -> Sketch:
    return _shifted(sketch, room, push, -1, 0) or shift_segment(sketch, room, push, chance)


def shift_second_node(sketch: Sketch, room: Room, push: Push, chance: Random) -> Sketch:
    return _shifted(sketch, room, push, 0, 1) or shift_segment(sketch, room, push, chance)


def _shifted(sketch: Sketch, room: Room, push: Push, first: int, end: int) -> Sketch | None:
    """Move the ends of the leg that she is on. None if they are on her route."""
    if not (leg := room.leg_near(sketch, (push.start + push.end) / 2)):
        return None
    index, passed = leg
    first, end = max(passed + first, 0), passed + end
    moved = [node + push.by for node in sketch.detours[index].nodes[first:end]]
    return sketch.with_nodes(index, first, end, *moved) if moved else None


def _avoid(
    clear: Callable[[Sketch, Room, Fault, Random], Push],
    reshape: Callable[[Sketch, Room, Push, Random], Sketch],
    sketch: Sketch,
    room: Room,
    fault: Fault,
    chance: Random,
) -> Sketch:
    return reshape(sketch, room, clear(sketch, room, fault, chance), chance)


_RESHAPES = (insert_segment, shift_segment, shift_first_node, shift_second_node, insert_node)
AVOID_SHIP: tuple[Mend, ...] = tuple(partial(_avoid, clear_of_ship, reshape) for reshape in _RESHAPES)
AVOID_OBSTACLE: tuple[Mend, ...] = tuple(partial(_avoid, clear_of_obstacle, reshape) for reshape in _RESHAPES)

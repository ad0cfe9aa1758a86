"""The four random mutations. `reach_m` is about how far they move a node."""

from random import Random

from advisor.planning.room import Room
from advisor.planning.sketch import Detour, Sketch


def insert_node(sketch: Sketch, room: Room, reach_m: float, chance: Random) -> Sketch:
    if not sketch.detours:
        along_m = chance.uniform(room.earliest_m, room.line.length_m)
        return room.adding(sketch, room.dog_leg(along_m, along_m, chance.choice(room.signs) * reach_m, chance))
    index = chance.randrange(len(sketch.detours))
    corners = room.line.corners(sketch.detours[index])
    k = chance.randrange(len(corners) - 1)
    on_leg = corners[k] + (corners[k + 1] - corners[k]) * chance.uniform(0.2, 0.8)
    return sketch.with_nodes(index, k, k, on_leg + _step(reach_m, chance))


def join_nodes(sketch: Sketch, room: Room, reach_m: float, chance: Random) -> Sketch:
    """Two neighbouring nodes become one between them."""
    pairs = [(index, k) for index, detour in enumerate(sketch.detours) for k in range(len(detour.nodes) - 1)]
    if not pairs:
        return shift_node(sketch, room, reach_m, chance)
    index, k = chance.choice(pairs)
    first, second = sketch.detours[index].nodes[k : k + 2]
    return sketch.with_nodes(index, k, k + 2, first + (second - first) * chance.random())


def shift_node(sketch: Sketch, room: Room, reach_m: float, chance: Random) -> Sketch:
    """The places where she leaves and rejoins her route are nodes too, which shift along it.

    A node mostly slides along one of its legs, which keeps that leg as clear as it was, and the way that shortens.
    """
    if not sketch.detours:
        return sketch
    index = chance.randrange(len(sketch.detours))
    leave_m, nodes, rejoin_m = detour = sketch.detours[index]
    slide_m, choice = chance.gauss(2.0, 3.0) * reach_m, chance.random()
    if not nodes or choice < 0.25:
        ends = (leave_m - slide_m, rejoin_m) if chance.random() < 0.5 else (leave_m, rejoin_m + 3 * slide_m)
        return sketch.with_detour(index, Detour(ends[0], nodes, ends[1]))
    k = chance.randrange(len(nodes))
    if choice < 0.5:
        return sketch.with_nodes(index, k, k + 1, nodes[k] + _step(reach_m, chance))
    leg = room.line.corners(detour)[k if choice < 0.75 else k + 2] - nodes[k]
    return sketch.with_nodes(index, k, k + 1, nodes[k] + leg * min(0.8, slide_m / (abs(leg) + 1.0)))


def delete_node(sketch: Sketch, room: Room, reach_m: float, chance: Random) -> Sketch:
    if not sketch.detours:
        return sketch
    index = chance.randrange(len(sketch.detours))
    if not (count := len(sketch.detours[index].nodes)):
        return sketch.with_detour(index)
    k = chance.randrange(count)
    return sketch.with_nodes(index, k, k + 1)


def _step(reach_m: float, chance: Random) -> complex:
    return complex(chance.gauss(0.0, reach_m), chance.gauss(0.0, reach_m))


MUTATIONS = (insert_node, join_nodes, shift_node, shift_node, shift_node, delete_node)  # a shift is the likeliest

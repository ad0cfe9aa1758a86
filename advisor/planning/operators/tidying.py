"""The three operators that tidy a trajectory."""

import cmath
import math
from random import Random

from advisor.planning.room import Room
from advisor.planning.sketch import Detour, Sketch, Slowing
from advisor.rules.helm import APPARENT_M
from advisor.sea.geometry import angle_between

MOST_NODES = 8
MOST_DETOURS = 3


def remove_nodes(sketch: Sketch, room: Room, chance: Random) -> Sketch:
    """Without the node at which she turns least, or a detour that has only one."""
    if not sketch.detours:
        return sketch
    index = chance.randrange(len(sketch.detours))
    turns = _turns(room, sketch.detours[index])
    if len(turns) < 2:
        return sketch.with_detour(index)
    k = turns.index(min(turns))
    return sketch.with_nodes(index, k, k + 1)


def smooth(sketch: Sketch, room: Room, chance: Random) -> Sketch:
    """Her sharpest turn, made in two."""
    turns = [(turn, n, k) for n, detour in enumerate(sketch.detours) for k, turn in enumerate(_turns(room, detour))]
    if not turns:
        return sketch
    _, index, k = max(turns)
    before, node, after = room.line.corners(sketch.detours[index])[k : k + 3]
    shares = [
        min(0.8, room.turning_m * chance.lognormvariate(0.5, 0.8) / (abs(end - node) + 1)) for end in (before, after)
    ]
    return sketch.with_nodes(index, k, k + 1, node + (before - node) * shares[0], node + (after - node) * shares[1])


def adjust(sketch: Sketch, room: Room) -> Sketch:
    """Bring each departure within the helm's limits: late enough, by a lawful alteration, and held long enough."""
    detours: list[Detour] = []
    for detour in sketch.detours[:MOST_DETOURS]:
        free_m = room.earliest_m
        if detours and detour.leave_m < detours[-1].rejoin_m + room.turning_m:  # no room to be back between them
            last = detours.pop()
            detour = Detour(last.leave_m, last.nodes + detour.nodes, max(last.rejoin_m, detour.rejoin_m))
        if detours:
            free_m = detours[-1].rejoin_m + room.turning_m
        if fitted := _fitted(detour, free_m, room):
            detours.append(fitted)
    slowing = sketch.slowing
    if slowing:
        from_m = max(slowing.from_m, room.earliest_m + 1.0)
        slowing = Slowing(slowing.step, from_m, max(slowing.to_m, from_m + room.hold_m))
    return Sketch(tuple(detours), slowing)


def _turns(room: Room, detour: Detour) -> list[float]:
    corners = room.line.corners(detour)
    return [abs(angle_between(b - a, c - b)) for a, b, c in zip(corners, corners[1:], corners[2:], strict=False)]


def _fitted(detour: Detour, free_m: float, room: Room) -> Detour | None:
    line, nodes = room.line, detour.nodes[:MOST_NODES]
    leave_m, rejoin_m = max(detour.leave_m, free_m), _clear_of_bends(min(detour.rejoin_m, line.length_m), room)
    if nodes:
        leave_m, first = _departure(leave_m, nodes[0], free_m, room)
        nodes = (first, *nodes[1:])
    elif not line.bends(leave_m, rejoin_m):
        return None
    return Detour(leave_m, nodes, rejoin_m) if leave_m + room.hold_m < rejoin_m else None


def _clear_of_bends(along_m: float, room: Room) -> float:
    """A turn with no room beside one of her route's is made at that waypoint."""
    marks, leg = room.line.marks, room.line.leg_at(along_m)
    near_m = room.turning_m / 2 + APPARENT_M
    if marks[leg + 1] - along_m < near_m:
        return marks[leg + 1]
    return marks[leg] if leg and along_m - marks[leg] < near_m else along_m


def _departure(leave_m: float, node: complex, free_m: float, room: Room) -> tuple[float, complex]:
    """Slide the wheel-over along her route until the alteration is lawful. Where it cannot be, move the node."""
    line, least, most = room.line, room.least_rad, room.most_rad
    leg = line.leg_at(leave_m)
    seen = (node - line.points[leg]) / line.headings[leg]
    ahead_m, aside_m = line.marks[leg] + seen.real, abs(seen.imag)
    turn = math.atan2(aside_m, ahead_m - leave_m)
    if turn < least:
        out_m = max(aside_m / math.tan(least), room.hold_m * math.cos(least))
        turn, leave_m = least, min(ahead_m - out_m, line.marks[leg + 1])
    elif turn > most:
        turn, leave_m = most, max(ahead_m - aside_m / math.tan(most), line.marks[leg])
    lead_m = room.radius_m * (2 * math.tan(turn / 2) - turn / 2)  # from the wheel-over, as she is timed at mid-turn
    leave_m = max(leave_m, free_m + lead_m)
    if (snapped_m := _clear_of_bends(leave_m, room)) >= free_m + lead_m:
        leave_m = snapped_m
    leg = line.leg_at(leave_m)
    start = line.points[leg] + line.headings[leg] * (leave_m - line.marks[leg])
    leg_m, to_port = cmath.polar((node - start) / line.headings[leg])
    widest = most if leave_m > free_m + room.turning_m else turn  # a wider turn would have to begin too soon
    shortest_m = max(room.hold_m + room.radius_m / 8, 2 * lead_m)
    if least <= abs(to_port) <= widest and leg_m >= shortest_m:
        return leave_m, node
    lawful = math.copysign(min(max(abs(to_port), least), widest), to_port)
    return leave_m, start + line.headings[leg] * cmath.rect(max(leg_m, shortest_m), lawful)

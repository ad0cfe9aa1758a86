"""The paper's three additional operators: reduction of unnecessary nodes, smoothing and adjusting."""

import cmath
import math
from random import Random

from advisor.planning.waypoints.genome import Detour, Genome, Slowing
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.rules.helm import APPARENT_M
from advisor.sea.geometry import angle_between

MOST_NODES = 8  # in one detour; adjusting drops any more
MOST_DETOURS = 3  # in one genome, likewise


def node_reduction(genome: Genome, space: SearchSpace, chance: Random) -> Genome:
    """Reduction of unnecessary nodes: remove the node of a detour at which she turns least, or a detour of one node."""
    if not genome.detours:
        return genome
    index = chance.randrange(len(genome.detours))
    turns = _turns(space, genome.detours[index])
    if len(turns) < 2:
        return genome.with_detour(index)
    k = turns.index(min(turns))
    return genome.with_nodes(index, k, k + 1)


def smoothing(genome: Genome, space: SearchSpace, chance: Random) -> Genome:
    """Smoothing: replace her sharpest turn by two gentler ones."""
    turns = [(turn, n, k) for n, detour in enumerate(genome.detours) for k, turn in enumerate(_turns(space, detour))]
    if not turns:
        return genome
    _, index, k = max(turns)
    before, node, after = space.frame.corners(genome.detours[index])[k : k + 3]
    shares = [
        min(0.8, space.turning_m * chance.lognormvariate(0.5, 0.8) / (abs(end - node) + 1)) for end in (before, after)
    ]
    return genome.with_nodes(index, k, k + 1, node + (before - node) * shares[0], node + (after - node) * shares[1])


def adjusting(genome: Genome, space: SearchSpace) -> Genome:
    """Adjusting: change a genome so that each departure is late enough, by a lawful alteration, and held long enough.

    Detours with no room between them are merged.
    """
    detours: list[Detour] = []
    for detour in genome.detours[:MOST_DETOURS]:
        free_m = space.earliest_m
        if detours and detour.leave_m < detours[-1].rejoin_m + space.turning_m:  # no room to be back between them
            last = detours.pop()
            detour = Detour(last.leave_m, last.nodes + detour.nodes, max(last.rejoin_m, detour.rejoin_m))
        if detours:
            free_m = detours[-1].rejoin_m + space.turning_m
        if fitted := _fitted(detour, free_m, space):
            detours.append(fitted)
    slowing = genome.slowing
    if slowing:
        from_m = max(slowing.from_m, space.earliest_m + 1.0)
        slowing = Slowing(slowing.step, from_m, max(slowing.to_m, from_m + space.hold_m))
    return Genome(tuple(detours), slowing)


def _turns(space: SearchSpace, detour: Detour) -> list[float]:
    """The size of the turn at each node of a detour, in degrees."""
    corners = space.frame.corners(detour)
    return [abs(angle_between(b - a, c - b)) for a, b, c in zip(corners, corners[1:], corners[2:], strict=False)]


def _fitted(detour: Detour, free_m: float, space: SearchSpace) -> Detour | None:
    """One detour, adjusted to begin no sooner than `free_m` along the route; None if nothing is left of it."""
    frame, nodes = space.frame, detour.nodes[:MOST_NODES]
    leave_m, rejoin_m = max(detour.leave_m, free_m), _clear_of_bends(min(detour.rejoin_m, frame.length_m), space)
    if nodes:
        leave_m, first = _departure(leave_m, nodes[0], free_m, space)
        nodes = (first, *nodes[1:])
    elif not frame.bends(leave_m, rejoin_m):
        return None
    return Detour(leave_m, nodes, rejoin_m) if leave_m + space.hold_m < rejoin_m else None


def _clear_of_bends(along_m: float, space: SearchSpace) -> float:
    """A distance along the route, moved to the waypoint beside it if there is no room for a turn between the two."""
    waypoints_m, leg = space.frame.waypoints_m, space.frame.leg_at(along_m)
    near_m = space.turning_m / 2 + APPARENT_M
    if waypoints_m[leg + 1] - along_m < near_m:
        return waypoints_m[leg + 1]
    return waypoints_m[leg] if leg and along_m - waypoints_m[leg] < near_m else along_m


def _departure(leave_m: float, node: complex, free_m: float, space: SearchSpace) -> tuple[float, complex]:
    """Where to leave the route, and the first node, such that the alteration is lawful.

    The wheel-over slides along the route. The node is moved only where that is not enough.
    """
    frame, least, most = space.frame, space.least_rad, space.most_rad
    leg = frame.leg_at(leave_m)
    seen = (node - frame.points[leg]) / frame.headings[leg]
    ahead_m, aside_m = frame.waypoints_m[leg] + seen.real, abs(seen.imag)
    turn = math.atan2(aside_m, ahead_m - leave_m)
    if turn < least:
        out_m = max(aside_m / math.tan(least), space.hold_m * math.cos(least))
        turn, leave_m = least, min(ahead_m - out_m, frame.waypoints_m[leg + 1])
    elif turn > most:
        turn, leave_m = most, max(ahead_m - aside_m / math.tan(most), frame.waypoints_m[leg])
    lead_m = space.radius_m * (2 * math.tan(turn / 2) - turn / 2)  # from the wheel-over, as she is timed at mid-turn
    leave_m = max(leave_m, free_m + lead_m)
    if (snapped_m := _clear_of_bends(leave_m, space)) >= free_m + lead_m:
        leave_m = snapped_m
    leg = frame.leg_at(leave_m)
    start = frame.points[leg] + frame.headings[leg] * (leave_m - frame.waypoints_m[leg])
    leg_m, to_port = cmath.polar((node - start) / frame.headings[leg])
    widest = most if leave_m > free_m + space.turning_m else turn  # a wider turn would have to begin too soon
    shortest_m = max(space.hold_m + space.radius_m / 8, 2 * lead_m)
    if least <= abs(to_port) <= widest and leg_m >= shortest_m:
        return leave_m, node
    lawful = math.copysign(min(max(abs(to_port), least), widest), to_port)
    return leave_m, start + frame.headings[leg] * cmath.rect(max(leg_m, shortest_m), lawful)

"""The last step of a search: small changes to the best set, each kept only if it is a gain."""

from random import Random

from advisor.planning.evolution import Search
from advisor.planning.operators.mutation import join_nodes, shift_node
from advisor.planning.operators.slowing import retime
from advisor.planning.operators.tidying import adjust, remove_nodes
from advisor.planning.rating import Rated, Rater
from advisor.planning.room import Room
from advisor.planning.situation import Family
from advisor.planning.sketch import UNDISTURBED, Detour, Individual, Sketch

TRIES = 30  # for each ship in each round
MOST_ROUNDS = 20
PATIENCE = 3
GAIN = 0.0001


def tighten(best: Rated, rater: Rater, search: Search) -> Rated:
    best, idle = best.take([0]), 0
    if Family.TIGHTENING in search.settings.left_out:
        return best
    for _ in range(MOST_ROUNDS):
        if idle >= PATIENCE or search.out_of_time:
            break
        found = _best_neighbour(best, rater, search.chance)
        idle = 0 if found.costs[0] < best.costs[0] - GAIN / len(rater.rooms) else idle + 1
        best = found
    return best


def _best_neighbour(best: Rated, rater: Rater, chance: Random) -> Rated:
    """Try changes to each ship alone, and then each ship's best change together."""
    (individual,) = best.individuals
    movers = [k for k, sketch in enumerate(individual) if sketch != UNDISTURBED]
    tries: list[Individual] = [individual]
    for k in movers:
        room, sketch = rater.rooms[k], individual[k]
        plainer = [UNDISTURBED, Sketch(sketch.detours), Sketch((), sketch.slowing)]
        changed = plainer + [adjust(_nudged(sketch, room, chance), room) for _ in range(TRIES - len(plainer))]
        tries += [(*individual[:k], each, *individual[k + 1 :]) for each in changed]
    rated = rater.rate(tries)
    if len(movers) > 1:
        together = list(individual)
        for k, costs, first in zip(movers, rated.costs[1:].reshape(-1, TRIES), range(1, len(tries), TRIES), strict=True):
            if costs.min() < rated.costs[0]:
                together[k] = tries[first + int(costs.argmin())][k]
        rated = rated.joined(rater.rate([tuple(together)]))
    return rated.take([int(rated.costs.argmin())])


def _nudged(sketch: Sketch, room: Room, chance: Random) -> Sketch:
    reach_m, choice = room.width_m * chance.lognormvariate(-2.6, 1.2), chance.random()
    if sketch.slowing and (not sketch.detours or chance.random() < 0.4):
        sketch = retime(sketch, room, 2 * reach_m, chance)
        if not sketch.detours or chance.random() < 0.6:
            return sketch
    if choice < 0.55:
        return _reshaped(sketch, room, reach_m, chance)
    if choice < 0.9:
        return shift_node(sketch, room, reach_m, chance)
    return remove_nodes(sketch, room, chance) if choice < 0.95 else join_nodes(sketch, room, reach_m, chance)


def _reshaped(sketch: Sketch, room: Room, reach_m: float, chance: Random) -> Sketch:
    """One detour made narrower or wider, slid along her route, and perhaps left or ended more gently."""
    index, line = chance.randrange(len(sketch.detours)), room.line
    leave_m, nodes, rejoin_m = sketch.detours[index]
    share, slide_m = 1 + chance.gauss(-0.5, 1.0) * reach_m / room.width_m, chance.gauss(0.0, 3 * reach_m)
    places = [line.locate(node) for node in nodes]
    moved = tuple(line.point(along_m + slide_m, aside_m * share) for along_m, aside_m in places)
    leave_m += slide_m - (chance.random() < 0.5) * 10 * reach_m
    if places and chance.random() < 0.3:
        rejoin_m = room.rejoining(places[-1][0], abs(places[-1][1]), chance)
    return sketch.with_detour(index, Detour(leave_m, moved, rejoin_m))

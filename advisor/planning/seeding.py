"""The first population: her route, good guesses, computed dog-legs and random trajectories."""

from random import Random

import numpy as np

from advisor.planning.operators.slowing import draw_slowing
from advisor.planning.operators.tidying import adjust
from advisor.planning.rating import Rated, Rater
from advisor.planning.room import Room
from advisor.planning.situation import Family
from advisor.planning.sketch import UNDISTURBED, Individual, Sketch

DRAWS_PER_PLACE = 2  # trajectories drawn for each ship, for each place in the population


def first_population(rater: Rater, size: int, chance: Random) -> Rated:
    """The sets as drawn, and sets made of the trajectories that fare best on their own."""
    drawn = [_draw(room, DRAWS_PER_PLACE * size, chance) for room in rater.rooms]
    rated = rater.rate(list(zip(*drawn, strict=True)))
    if len(drawn) == 1:
        return rated
    ranked = []
    for ship, sketches in enumerate(drawn):
        ranked.append([sketches[k] for k in np.argsort(rater.costs_alone(ship, sketches), kind="stable")])
    mixed: list[Individual] = [
        tuple(best[int(size * chance.random() ** 2)] for best in ranked) for _ in range(DRAWS_PER_PLACE * size)
    ]
    return rated.joined(rater.rate(mixed))


def _draw(room: Room, count: int, chance: Random) -> list[Sketch]:
    """The first guess, which is what she is to do so far, stands first for every ship, so that it is one set."""
    sketches = [*room.guesses, UNDISTURBED][:count]
    computes = room.duty.reasons and Family.DOG_LEGS not in room.duty.settings.left_out
    while len(sketches) < count:
        sketch = (computed_sketch if computes and chance.random() < 0.5 else random_sketch)(room, chance)
        if room.steps:
            detours = chance.choice((sketch, sketch, UNDISTURBED, *room.guesses[:1])).detours
            sketch = Sketch(detours, draw_slowing(room, chance))
        sketches.append(adjust(sketch, room))
    return sketches


def computed_sketch(room: Room, chance: Random) -> Sketch:
    """A dog-leg about as wide as a domain, round the stretch in which her route meets one ship, or several."""
    reasons = room.duty.reasons
    met = [reason.approach for reason in chance.sample(reasons, chance.randint(1, len(reasons)))]
    speed = room.line.speed
    from_m = speed * min(chance.uniform(near.entry_s, near.factor_s) for near in met)
    to_m = speed * max(near.entry_s + near.inside_s * chance.random() for near in met)
    early_m = room.width_m * chance.gauss(0.5, 1.5)
    aside_m = chance.choice(room.signs) * room.width_m * chance.lognormvariate(-0.2, 0.7)
    return Sketch((room.dog_leg(from_m - early_m, to_m - early_m * chance.random(), aside_m, chance),))


def random_sketch(room: Room, chance: Random) -> Sketch:
    left_m = max(room.line.length_m - room.earliest_m, room.hold_m)
    from_m = room.earliest_m + left_m * chance.uniform(0.0, 0.9) ** 1.5
    to_m = from_m + (room.line.length_m - from_m) * max(0.0, chance.uniform(-0.6, 0.9))
    narrowest_m = room.hold_m / 4
    aside_m = narrowest_m * (max(left_m / 4, 2 * room.width_m) / narrowest_m) ** chance.random()
    return Sketch((room.dog_leg(from_m, to_m, chance.choice(room.signs) * aside_m, chance),))

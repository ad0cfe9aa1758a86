"""Makes the initial population: the routes, TSS-compliant tracks, computed dog-legs and random ones."""

from random import Random

import numpy as np

from advisor.planning.analysis import Analysis
from advisor.planning.constraints import Constraints
from advisor.planning.routing.search import find_route
from advisor.planning.situation import Family
from advisor.planning.waypoints.genome import UNDISTURBED, Genome, Individual
from advisor.planning.waypoints.operators.speed_reduction import draw_slowing
from advisor.planning.waypoints.operators.tidying import adjusting
from advisor.planning.waypoints.rating import Rated, Rater
from advisor.planning.waypoints.search_space import SearchSpace

DRAWS_PER_PLACE = 2  # trajectories drawn for each ship, for each place in the population


def first_population(rater: Rater, size: int, chance: Random) -> Rated:
    """Draw and rate the first sets. For a group, add sets mixed from each ship's trajectories that fare best alone."""
    drawn = [_draw(space, DRAWS_PER_PLACE * size, chance) for space in rater.spaces]
    rated = rater.rate(list(zip(*drawn, strict=True)))
    if len(drawn) == 1:
        return rated
    ranked = []
    for ship, genomes in enumerate(drawn):
        ranked.append([genomes[k] for k in np.argsort(rater.costs_alone(ship, genomes), kind="stable")])
    mixed: list[Individual] = [
        tuple(best[int(size * chance.random() ** 2)] for best in ranked) for _ in range(DRAWS_PER_PLACE * size)
    ]
    return rated.joined(rater.rate(mixed))


def _draw(space: SearchSpace, count: int, chance: Random) -> list[Genome]:
    """Draw genomes for one ship: her seeds, her route, and then dog-legs, with speed reductions if she may slow.

    Her present trajectory comes first, so that the first set of the population is the plan as it stands.
    """
    genomes = [*space.seeds, UNDISTURBED][:count]
    computes = space.constraints.threats and Family.DOG_LEGS not in space.constraints.settings.left_out
    while len(genomes) < count:
        genome = (computed_dog_leg if computes and chance.random() < 0.5 else random_dog_leg)(space, chance)
        if space.steps:
            detours = chance.choice((genome, genome, UNDISTURBED, *space.seeds[:1])).detours
            genome = Genome(detours, draw_slowing(space, chance))
        genomes.append(adjusting(genome, space))
    return genomes


def computed_dog_leg(space: SearchSpace, chance: Random) -> Genome:
    """A dog-leg about as wide as a domain, round the stretch in which her route meets one ship, or several."""
    threats = space.constraints.threats
    met = [threat.approach for threat in chance.sample(threats, chance.randint(1, len(threats)))]
    speed = space.frame.speed
    from_m = speed * min(chance.uniform(near.entry_s, near.factor_s) for near in met)
    to_m = speed * max(near.entry_s + near.inside_s * chance.random() for near in met)
    early_m = space.width_m * chance.gauss(0.5, 1.5)
    aside_m = chance.choice(space.signs) * space.width_m * chance.lognormvariate(-0.2, 0.7)
    return Genome((space.dog_leg(from_m - early_m, to_m - early_m * chance.random(), aside_m, chance),))


def random_dog_leg(space: SearchSpace, chance: Random) -> Genome:
    """A dog-leg of random place, length and width, on any side that she may turn to."""
    left_m = max(space.frame.length_m - space.earliest_m, space.hold_m)
    from_m = space.earliest_m + left_m * chance.uniform(0.0, 0.9) ** 1.5
    to_m = from_m + (space.frame.length_m - from_m) * max(0.0, chance.uniform(-0.6, 0.9))
    narrowest_m = space.hold_m / 4
    aside_m = narrowest_m * (max(left_m / 4, 2 * space.width_m) / narrowest_m) ** chance.random()
    return Genome((space.dog_leg(from_m, to_m, chance.choice(space.signs) * aside_m, chance),))


def compliant_tracks(constraints: Constraints, analysis: Analysis) -> list[Genome]:
    """The paper's predefined TSS-compliant track for a ship whose route breaches the chart: as found, and adjusted.

    Any other ship gets none, as her route is such a track, and is always in the population.
    """
    if not constraints.chart_limits.route_violations:
        return []
    ship, space = constraints.ship, SearchSpace(constraints)
    start, goal, straight_m = ship.position, space.frame.points[-1], space.earliest_m + space.turning_m / 2
    heading = space.frame.headings[0]
    waypoints = find_route(start, heading, goal, ship.turn_radius_m, analysis.waters, constraints.settings, straight_m)
    seed = space.frame.encode(waypoints)
    return [seed, adjusting(seed, space)]

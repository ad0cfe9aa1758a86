"""Rates sets of trajectories for one group of ships, and turns the ratings into one cost for each set."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from advisor.planning.analysis import Analysis, must_keep_apart
from advisor.planning.constraints import Constraints
from advisor.planning.waypoints.fitness import (
    PAIR,
    RATING,
    SHIP,
    WORST_VIOLATION,
    Batch,
    Scene,
    Scratch,
    ViolationKind,
    rate,
)
from advisor.planning.waypoints.genome import UNDISTURBED, Genome, Individual
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.rules.encounters import Passing
from advisor.rules.helm import HELM_VIOLATIONS
from advisor.rules.scheme import CHART_VIOLATIONS, CUT, FINDING
from advisor.sea.compiled import Table
from advisor.sea.geometry import Floats
from advisor.sea.sailing import FIX, FIXES_PER_WAYPOINT
from advisor.sea.ship import Ship
from advisor.sea.track import Track

VIOLATION_COST = 10.0  # added to the cost of any set with a violation, which so never outranks one without
HAZARD_COST = 100.0  # likewise for any hazard, when the objective is safety
DEEPEST_WEIGHT = 5.0  # of the deepest entry: a little too close to two ships is safer than much too close to one
HAZARD_WEIGHT = 10.0  # how much more a hazard weighs than a broken rule, when the objective is safety
SEVERITY_COST = 0.05  # in a set's promise, a severity of 1 counts as this share of the way lost

# Between sets of much the same fitness, these decide. Each is in shares of one ship's way.
ACTING_COST = 0.0005  # for manoeuvring at all
WAYPOINT_COST = 0.0001  # for each waypoint more than her route has
LATE_COST_PER_S = 0.0005 / 60  # for beginning later than in ample time
SLOWING_COST = 0.02  # for slowing at all, which the paper allows only when necessary
DELAY_COST = 0.2  # times the share of her passage time that slowing costs
UNECONOMIC_COST = 0.5  # for losing more way than is economic, so that slowing is then the cheaper


class Objective(Enum):
    """How a search ranks the sets that have violations."""

    CLEAN = auto()  # by the sum of their severities
    SHORT = auto()  # likewise, but losing more way than is economic is a violation too
    SAFE = auto()  # by their hazards first, and only then by the rules


class FixedShip(NamedTuple):
    """A ship outside the group, whose track the search must take as it is."""

    ship: Ship
    track: Track
    passing: dict[str, Passing]  # how she is bound to pass other ships, by their ids
    unheeded_by: frozenset[str] = frozenset()  # ids of ships that may ignore her, as she will be planned to avoid them


class WorstViolation(NamedTuple):
    """The kind and place of a trajectory's most severe violation, which the specialised operators work from."""

    kind: int  # a ViolationKind
    detail: int  # which limit, chart violation or other ship, by the kind
    place: complex  # where own ship is when it happens, or begins
    heading: complex  # hers, at that place
    end: complex  # where it ends
    there: complex  # the other ship's position, or the lane's flow
    size_m: float  # how far she is inside a domain, or the extent of a violation


class Rated(NamedTuple):
    """An `evolution.Population` of waypoint trajectories. `ratings` is indexed by (set, ship)."""

    individuals: list[Individual]
    ratings: Table
    costs: Floats

    @property
    def promise(self) -> Floats:
        """A second cost, by which a short set with a slight violation, which may be repaired, beats a long one."""
        loss = (1 - self.ratings["economy"] + 2 * SLOWING_COST * (self.ratings["delay"] > 0)).mean(axis=1)
        return np.asarray(loss + SEVERITY_COST * np.maximum(self.costs - VIOLATION_COST, 0.0), float)

    @property
    def clean(self) -> bool:
        """Whether the first set has no violation."""
        return bool(self.costs[0] < VIOLATION_COST)

    def niches(self) -> list[list[int]]:
        """For each set, a code for the worst violation of each of its trajectories; 0 for none."""
        niches: list[list[int]] = (self.ratings["kind"] + len(ViolationKind) * self.ratings["detail"]).tolist()
        return niches

    def take(self, indices: Sequence[int]) -> "Rated":
        return Rated([self.individuals[k] for k in indices], self.ratings[indices], self.costs[indices])

    def joined(self, more: "Rated") -> "Rated":
        ratings = np.empty((len(self.costs) + len(more.costs), self.ratings.shape[1]), RATING)
        ratings[: len(self.costs)], ratings[len(self.costs) :] = self.ratings, more.ratings
        return Rated(self.individuals + more.individuals, ratings, np.concatenate([self.costs, more.costs]))

    def violations(self) -> list[list[WorstViolation]]:
        """For each set, the worst violation of each of its trajectories."""
        return [[WorstViolation(*each) for each in row] for row in self.ratings[[*WORST_VIOLATION, "size_m"]].tolist()]


def fitness_of(ratings: Table) -> Floats:
    """The paper's fitness of each rating: the product of its five factors."""
    factors = ratings["economy"] * ratings["static"] * ratings["avoidance"] * ratings["colregs"] * ratings["scheme"]
    return np.asarray(factors, float)


class Rater:
    """Rates sets of trajectories for a group among fixed ships. It keeps each genome's rating, and so sails it once.

    `others_slow` says that a ship outside the group already slows. If none does, any economic alteration of course is
    preferred to the first speed reduction.
    """

    def __init__(
        self,
        spaces: Sequence[SearchSpace],
        fixed: Sequence[FixedShip],
        analysis: Analysis,
        objective: Objective = Objective.CLEAN,
        others_slow: bool = False,
    ) -> None:
        self.spaces, self._objective = spaces, objective
        self._scene = _scene([space.constraints for space in spaces], fixed, analysis)
        self._scratch = Scratch(
            np.zeros(HELM_VIOLATIONS),
            np.zeros(CHART_VIOLATIONS, FINDING),
            np.zeros(len(self._scene.outlines.shapes), CUT),
        )
        self._economic_way_loss = spaces[0].constraints.settings.economic_way_loss
        self._first_slowing_cost = 0.0 if others_slow else self._economic_way_loss  # any economic course comes first
        self._known: list[dict[Genome, int]] = [{} for _ in spaces]
        self._count = len(fixed)
        self._ratings, self._fixes = np.zeros(self._count, RATING), np.empty(0, FIX)
        if fixed:
            counts = np.array([len(each.track.fixes) for each in fixed])
            self._fixes = np.concatenate([each.track.fixes for each in fixed], dtype=FIX)
            self._ratings["ship"] = len(spaces) + np.arange(len(fixed))
            self._ratings["first_fix"], self._ratings["end_fix"] = counts.cumsum() - counts, counts.cumsum()
            self._ratings["manoeuvres"] = [each.track is not each.ship.track for each in fixed]

    @property
    def effort(self) -> int:
        """The number of trajectories sailed so far."""
        return self._count

    def rate(self, individuals: list[Individual]) -> Rated:
        """Rate sets, each of which has one genome for each ship of the group."""
        new: list[tuple[int, Genome]] = []
        members = np.empty((len(individuals), len(self.spaces)), np.int64)
        for ship, known in enumerate(self._known):
            for individual in individuals:
                if (genome := individual[ship]) not in known:
                    known[genome] = self._count + len(new)
                    new.append((ship, genome))
            members[:, ship] = [known[individual[ship]] for individual in individuals]
        sets, batch = np.empty(members.shape, RATING), self._batch(new)
        rate(self._ratings, self._count, self._fixes, batch, members, sets, self._scene, self._scratch)
        self._count += len(new)
        return Rated(individuals, sets, self._costs(sets))

    def costs_alone(self, ship: int, genomes: Sequence[Genome]) -> Floats:
        """The costs of one ship's genomes, which must have been rated, as if the rest of the group were not there."""
        return self._costs(self._ratings[[self._known[ship][genome] for genome in genomes]][:, None])

    def _costs(self, sets: Table) -> Floats:
        """The cost of each set: its mean loss of fitness, its preferences, and far more for any violation."""
        unsailable, hazard, unlawful = (sets[name].sum(axis=1) for name in ("unsailable", "hazard", "unlawful"))
        severity = 2 * unsailable + hazard + unlawful
        if self._objective is Objective.SHORT:
            severity += (sets["way_loss"] > self._economic_way_loss).sum(axis=1)
        elif self._objective is Objective.SAFE:
            danger = hazard + DEEPEST_WEIGHT * sets["deepest"].max(axis=1)
            severity += danger + HAZARD_WEIGHT * danger + HAZARD_COST * ((danger > 0) + 2 * (unsailable > 0))
        loss = np.where(severity[:, None] > 0, 1 - sets["economy"], 1 - fitness_of(sets)) + self._preference(sets)
        return np.asarray(loss.mean(axis=1) + np.where(severity > 0, VIOLATION_COST + severity, 0.0), float)

    def _preference(self, sets: Table) -> Floats:
        """The small costs that decide between trajectories of much the same fitness."""
        cost = ACTING_COST * sets["manoeuvres"] + WAYPOINT_COST * sets["more_waypoints"]
        cost += LATE_COST_PER_S * sets["late_s"] + SLOWING_COST * (sets["delay"] > 1e-6) + DELAY_COST * sets["delay"]
        cost += UNECONOMIC_COST * (sets["way_loss"] > self._economic_way_loss)
        cost[:, 0] += self._first_slowing_cost * (sets["delay"] > 1e-6).any(axis=1)
        return np.asarray(cost, float)

    def _batch(self, new: list[tuple[int, Genome]]) -> Batch:
        """Decode new genomes into waypoints, and make room for their ratings and fixes."""
        points: list[complex] = []
        speeds: list[float] = []
        ends = []
        for ship, genome in new:
            drawn = self.spaces[ship].frame.decode(genome)
            points += drawn[0]
            speeds += drawn[1]
            ends.append(len(points))
        fixes_used = int(self._ratings[self._count - 1]["end_fix"]) if self._count else 0
        self._fixes = _grown(self._fixes, fixes_used, len(points) * FIXES_PER_WAYPOINT)
        self._ratings = _grown(self._ratings, self._count, len(new))
        fresh = self._ratings[self._count : self._count + len(new)]
        fresh["ship"], fresh["manoeuvres"] = [ship for ship, _ in new], [genome != UNDISTURBED for _, genome in new]
        return Batch(
            np.array(points, complex), np.array(speeds, float), np.empty(len(points)), np.array(ends, np.int64)
        )


def _grown(rows: Table, used: int, more: int) -> Table:
    """A table with room for `more` rows after those `used`: the same one, or a larger copy."""
    if used + more <= len(rows):
        return rows
    grown = np.zeros(2 * (used + more), rows.dtype)
    grown[:used] = rows[:used]
    return grown


def _scene(constraints: Sequence[Constraints], fixed: Sequence[FixedShip], analysis: Analysis) -> Scene:
    """Lay out a group, the fixed ships and the chart near them for the compiled fitness."""
    ships = [each.ship for each in constraints] + [each.ship for each in fixed]
    rows, waypoints = np.zeros(len(ships), SHIP), 0
    for k, (each, ship) in enumerate(zip(constraints, ships, strict=False)):
        route_m, chart_limits = ship.track.length_m, each.chart_limits
        voyage = ship.speed_change, each.act_by_s, route_m, ship.track.duration_s
        lanes = chart_limits.route_in_lanes_m / route_m, chart_limits.least_in_lanes_m
        rows[k] = (*ship.domain, *each.helm_limits, *voyage, *lanes, waypoints, waypoints + len(ship.route.points))
        waypoints += len(ship.route.points)
    for extent in ships[0].domain._fields:
        rows[extent] = [getattr(ship.domain, extent) for ship in ships]
    pairs = np.zeros((len(ships), len(ships)), PAIR)
    pairs["keeps_apart"][: len(constraints)] = [
        [must_keep_apart(each.ship, other) for other in ships] for each in constraints
    ]
    index = {ship.id: k for k, ship in enumerate(ships)}
    for k, passing in enumerate([each.passing for each in constraints] + [each.passing for each in fixed]):
        for other in passing.keys() & index.keys():
            pairs["passing"][k, index[other]] = passing[other]
    for outsider in fixed:
        for own in outsider.unheeded_by & index.keys():
            pairs["keeps_apart"][index[own], index[outsider.ship.id]] = False
    routes = np.concatenate([each.ship.route.points for each in constraints], dtype=complex)
    return Scene(
        ships=rows,
        planned=len(constraints),
        pairs=pairs,
        routes=routes,
        allowed=np.array([each.chart_limits.allowed for each in constraints]),
        outlines=analysis.outlines.near(routes, max(each.ship.track.length_m for each in constraints)),
        tolerance=constraints[0].chart_limits.tolerance,
        encouragement=float(constraints[0].settings.lane_encouragement),
    )

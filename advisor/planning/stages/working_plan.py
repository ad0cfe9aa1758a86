"""Holds the plan so far for one cluster of ships, and runs a search for a group of them against the rest."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from advisor.planning.analysis import Analysis
from advisor.planning.constraints import Constraints
from advisor.planning.evolution import Search, evolve
from advisor.planning.plan import Passage, Violation
from advisor.planning.validation import violations_of
from advisor.planning.waypoints.breeding import WaypointBreeding
from advisor.planning.waypoints.genome import UNDISTURBED, Genome
from advisor.planning.waypoints.initial_population import compliant_tracks
from advisor.planning.waypoints.local_search import local_search
from advisor.planning.waypoints.rating import FixedShip, Objective, Rater, fitness_of
from advisor.planning.waypoints.route_frame import RouteFrame
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.sea.approach import reach_of
from advisor.sea.ship import Ship
from advisor.sea.units import NM

RATED_TOGETHER = 20  # ships: every pair of these is compared, so a large cluster is rated in parts
# A restart that finds no clean set is adopted even if it costs this much more: another ship may be able to repair the
# new violation.
SIDEWAYS_MOVE = 0.1
HEED_M = 2 * NM  # beyond the domains: a ship that stays farther off is left out of a search, though not of validation


class Snapshot(NamedTuple):
    """A working plan at one moment. It is never changed, so a stage can go back to it."""

    genomes: dict[Ship, Genome]
    passages: dict[Ship, Passage]
    violations: list[Violation]  # as last validated

    @property
    def slows(self) -> bool:
        """Whether any ship reduces her speed."""
        return any(genome.slowing for genome in self.genomes.values())

    @property
    def factors(self) -> list[float]:
        """The approach factor of each violation of a domain or an obstacle. An obstacle counts as 0, a collision."""
        return [each.approach_factor or 0.0 for each in self.violations if each.kind != "rule"]

    @property
    def hazard(self) -> float:
        """A score of those violations, to which each adds from a quarter for a graze to 1 for a collision."""
        return sum(1 / (1 + factor) ** 2 for factor in self.factors)

    @property
    def collision_risk(self) -> float:
        """A steeper score of those violations, which the closest passing dominates."""
        return sum(math.exp(-10 * factor) for factor in self.factors)

    @property
    def broken_rules(self) -> int:
        """The number of violations of rules."""
        return sum(each.kind == "rule" for each in self.violations)


class WorkingPlan:
    """The trajectories chosen so far for a cluster, with the searches that replace some of them.

    `near` has each ship of the cluster, with the others that she could meet. At first all are on their routes. A stage
    undoes a search by setting `current` back to an earlier snapshot.
    """

    def __init__(self, near: dict[Ship, list[Ship]], analysis: Analysis, search: Search) -> None:
        self.near, self.analysis, self.search = near, analysis, search
        self.ships = {ship.id: ship for ship in near}
        self.steps: dict[Ship, tuple[float, ...]] = {}  # the speed steps that each ship has been allowed so far
        self.effort = 0  # trajectories tried
        self._constraints: dict[Ship, tuple[dict[Ship, Passage], Constraints]] = {}  # and the passages they are for
        self._seeds: dict[Ship, list[Genome]] = {}
        on_route = {ship: _passage(ship, UNDISTURBED) for ship in near}
        self.current = Snapshot(dict.fromkeys(near, UNDISTURBED), on_route, [])

    def constraints(self, ship: Ship) -> Constraints:
        """A ship's constraints, given the other ships' present trajectories."""
        passages = self.current.passages
        if ship not in self._constraints or self._constraints[ship][0] is not passages:
            tracks = {other: passages[other].track for other in self.near[ship]}
            self._constraints[ship] = passages, self.analysis.constraints(ship, tracks)
        return self._constraints[ship][1]

    def may_act(self, ships: Iterable[Ship]) -> list[Ship]:
        """Those of these ships that take advice and have a reason to manoeuvre."""
        return [ship for ship in ships if ship.takes_advice and self.constraints(ship).may_act]

    def replan(
        self, group: Sequence[Ship], waiting: Collection[Ship] = (), objective: Objective = Objective.CLEAN
    ) -> None:
        """Evolve a group's trajectories from their present ones, and adopt the best.

        Ships that are `waiting` to be planned are taken to be on their routes, and to keep clear where they must.
        """
        rater = self._rater(group, waiting, objective)
        best = local_search(evolve(WaypointBreeding(rater), self.search), rater, self.search)
        self._adopt(dict(zip(group, best.individuals[0], strict=True)))
        self.effort += rater.effort

    def restart(self, group: Sequence[Ship]) -> None:
        """Evolve a group without its first ship's present trajectory, and adopt the result if it is no worse.

        That trajectory would draw the search back to itself.
        """
        rater = self._rater(group, afresh=group[0])
        found = local_search(evolve(WaypointBreeding(rater), self.search), rater, self.search)
        present = rater.rate([tuple(self.current.genomes[ship] for ship in group)])
        if found.costs[0] < present.costs[0] + SIDEWAYS_MOVE * (not found.clean):
            self._adopt(dict(zip(group, found.individuals[0], strict=True)))
        self.effort += rater.effort

    def refine(self, ship: Ship) -> None:
        """Improve one ship's trajectory by local search alone."""
        rater = self._rater([ship])
        best = local_search(rater.rate([(self.current.genomes[ship],)]), rater, self.search)
        self._adopt({ship: best.individuals[0][0]})
        self.effort += rater.effort

    def validate(self, in_extremis: bool = False) -> Snapshot:
        """Find the violations of the plan as it is now, and give its snapshot.

        A ship whose reason to manoeuvre has gone is first put back on her route, unless `in_extremis`: Rule 17(b).
        """
        acting = [ship for ship, genome in self.current.genomes.items() if genome != UNDISTURBED]
        if not in_extremis and (needless := set(acting) - set(self.may_act(acting))):
            self._adopt(dict.fromkeys(needless, UNDISTURBED))
            return self.validate()
        self.current = self.current._replace(violations=violations_of(self.analysis, self.current.passages, self.near))
        return self.current

    def fitness(self, ships: Sequence[Ship]) -> dict[Ship, float]:
        """The fitness of each of these ships' present trajectories."""
        fitness: dict[Ship, float] = {}
        for some in (ships[k : k + RATED_TOGETHER] for k in range(0, len(ships), RATED_TOGETHER)):
            ratings = self._rater(some).rate([tuple(self.current.genomes[ship] for ship in some)]).ratings[0]
            fitness.update(zip(some, fitness_of(ratings).tolist(), strict=True))
        return fitness

    def passages(self) -> list[Passage]:
        """Every ship's present passage, with its fitness filled in."""
        fitness = self.fitness([ship for ship in self.near if ship.takes_advice])
        return [replace(passage, fitness=fitness.get(ship, 1.0)) for ship, passage in self.current.passages.items()]

    def _adopt(self, genomes: dict[Ship, Genome]) -> None:
        changed = {ship: genome for ship, genome in genomes.items() if genome != self.current.genomes[ship]}
        passages = {ship: _passage(ship, genome) for ship, genome in changed.items()}
        before = self.current
        self.current = Snapshot(before.genomes | changed, before.passages | passages, before.violations)

    def _rater(
        self,
        group: Sequence[Ship],
        waiting: Collection[Ship] = (),
        objective: Objective = Objective.CLEAN,
        afresh: Ship | None = None,
    ) -> Rater:
        """A rater for a group among the other ships' tracks. The search for `afresh` omits her present trajectory."""
        constraints = [self.constraints(ship) for ship in group]
        heeded = {other: None for each in constraints for other in self._heeded(each) if other not in group}
        fixed = [self._fixed(other, constraints, other in waiting) for other in heeded]
        spaces = [
            SearchSpace(each, self.steps.get(each.ship, ()), self._seeds_for(each)[each.ship is afresh :])
            for each in constraints
        ]
        others_slow = any(genome.slowing for ship, genome in self.current.genomes.items() if ship not in group)
        return Rater(spaces, fixed, self.analysis, objective, others_slow)

    def _heeded(self, constraints: Constraints) -> Iterable[Ship]:
        """The ships that come near enough to matter in one ship's search; more, if she may slow or be rerouted."""
        ship, passages = constraints.ship, self.current.passages
        roams = ship in self.steps or constraints.chart_limits.route_violations
        for other in self.near[ship]:
            within_m = HEED_M * (2 if roams else 1) + max(reach_of(ship.domain), reach_of(other.domain))
            tracks, hers = {ship.track, passages[ship].track}, passages[other].track
            nearest_m = min(self.analysis.approach(ship, own, other, hers).distance_m for own in tracks)
            if nearest_m < within_m or other.id in constraints.passing:
                yield other

    def _fixed(self, other: Ship, constraints: Sequence[Constraints], waits: bool) -> FixedShip:
        """A ship outside the group, as the search sees her. If she `waits` to be planned, she is on her route."""
        passing = self.constraints(other).passing if other.takes_advice else {}
        if not waits:
            return FixedShip(other, self.current.passages[other].track, passing)
        stand_on = {each.ship.id for each in constraints if other.id not in each.passing}
        return FixedShip(other, other.track, {}, frozenset(stand_on & passing.keys()))

    def _seeds_for(self, constraints: Constraints) -> list[Genome]:
        """The genomes that start a ship's search: her present one first, and then any TSS-compliant tracks."""
        ship = constraints.ship
        if ship not in self._seeds:
            self._seeds[ship] = compliant_tracks(constraints, self.analysis)
        return [self.current.genomes[ship], *self._seeds[ship]]


def _passage(ship: Ship, genome: Genome) -> Passage:
    if genome == UNDISTURBED:
        return Passage(ship, ship.route, ship.track, 1.0)
    trajectory = RouteFrame(ship).trajectory(genome)
    return Passage(ship, trajectory, ship.sail(trajectory), 1.0)

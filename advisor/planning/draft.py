"""The plan so far for one knot of ships, and how a group of them is planned against the rest."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from advisor.planning.breeding import WaypointBreeding
from advisor.planning.duty import Duty
from advisor.planning.evolution import Search, evolve
from advisor.planning.guesses import first_guesses
from advisor.planning.line import RouteLine
from advisor.planning.lookout import Lookout
from advisor.planning.plan import Passage, Violation
from advisor.planning.rating import Aim, Holding, Rater, fitness_of
from advisor.planning.room import Room
from advisor.planning.sketch import UNDISTURBED, Sketch
from advisor.planning.tightening import tighten
from advisor.planning.verdict import violations_of
from advisor.sea.approach import reach_of
from advisor.sea.ship import Ship
from advisor.sea.units import NM

RATED_TOGETHER = 20  # every pair of these is compared, so a large knot is rated in parts
SIDEWAYS = 0.1  # a violation that is hardly graver is taken for a change: another ship may be able to mend it
HEED_M = 2 * NM  # beyond her domain: a ship that stays farther off is left out of a search, though not of the verdict


class Version(NamedTuple):
    """One state of a draft."""

    sketches: dict[Ship, Sketch]
    passages: dict[Ship, Passage]
    violations: list[Violation]

    @property
    def slows(self) -> bool:
        return any(sketch.slowing for sketch in self.sketches.values())

    @property
    def factors(self) -> list[float]:
        """The approach factor of each hazard. Running aground is as a collision."""
        return [each.approach_factor or 0.0 for each in self.violations if each.kind != "rule"]

    @property
    def hazard(self) -> float:
        return sum(1 / (1 + factor) ** 2 for factor in self.factors)

    @property
    def peril(self) -> float:
        """Ruled by the closest passing."""
        return sum(math.exp(-10 * factor) for factor in self.factors)

    @property
    def broken_rules(self) -> int:
        return sum(each.kind == "rule" for each in self.violations)


class Draft:
    def __init__(self, near: dict[Ship, list[Ship]], lookout: Lookout, search: Search) -> None:
        """`near` has each ship of the knot, with those of it that she could meet."""
        self.near, self.lookout, self.search = near, lookout, search
        self.ships = {ship.id: ship for ship in near}
        self.steps: dict[Ship, tuple[float, ...]] = {}  # the reduced speeds that each has been allowed
        self.effort = 0  # trajectories tried
        self._duties: dict[Ship, tuple[dict[Ship, Passage], Duty]] = {}  # each with the passages that it was found for
        self._guesses: dict[Ship, list[Sketch]] = {}
        self.now = Version(dict.fromkeys(near, UNDISTURBED), {ship: _passage(ship, UNDISTURBED) for ship in near}, [])

    def duty(self, ship: Ship) -> Duty:
        passages = self.now.passages
        if ship not in self._duties or self._duties[ship][0] is not passages:
            tracks = {other: passages[other].track for other in self.near[ship]}
            self._duties[ship] = passages, self.lookout.duty(ship, tracks)
        return self._duties[ship][1]

    def may_act(self, ships: Iterable[Ship]) -> list[Ship]:
        return [ship for ship in ships if ship.takes_advice and self.duty(ship).may_act]

    def replan(self, group: Sequence[Ship], waiting: Collection[Ship] = (), aim: Aim = Aim.CLEAN) -> None:
        """Evolve a group's trajectories. Ships that are `waiting` for their turn will keep clear where they must."""
        rater = self._rater(group, waiting, aim)
        best = tighten(evolve(WaypointBreeding(rater), self.search), rater, self.search)
        self._adopt(dict(zip(group, best.individuals[0], strict=True)))
        self.effort += rater.effort

    def restart(self, group: Sequence[Ship]) -> None:
        """Evolve a group with no memory of what its first ship is to do, which would draw the search back to it."""
        rater = self._rater(group, afresh=group[0])
        found = tighten(evolve(WaypointBreeding(rater), self.search), rater, self.search)
        if found.costs[0] < rater.rate([tuple(self.now.sketches[ship] for ship in group)]).costs[0] + SIDEWAYS * (
            not found.clean
        ):
            self._adopt(dict(zip(group, found.individuals[0], strict=True)))
        self.effort += rater.effort

    def polish(self, ship: Ship) -> None:
        rater = self._rater([ship])
        self._adopt({ship: tighten(rater.rate([(self.now.sketches[ship],)]), rater, self.search).individuals[0][0]})
        self.effort += rater.effort

    def judge(self, in_extremis: bool = False) -> Version:
        """Find the violations, having put back on her route any ship whose reason to leave it has gone."""
        acting = [ship for ship, sketch in self.now.sketches.items() if sketch != UNDISTURBED]
        if not in_extremis and (unlicensed := set(acting) - set(self.may_act(acting))):
            self._adopt(dict.fromkeys(unlicensed, UNDISTURBED))
            return self.judge()
        self.now = self.now._replace(violations=violations_of(self.lookout, self.now.passages, self.near))
        return self.now

    def fitness(self, ships: Sequence[Ship]) -> dict[Ship, float]:
        fitness: dict[Ship, float] = {}
        for some in (ships[k : k + RATED_TOGETHER] for k in range(0, len(ships), RATED_TOGETHER)):
            ratings = self._rater(some).rate([tuple(self.now.sketches[ship] for ship in some)]).ratings[0]
            fitness.update(zip(some, fitness_of(ratings).tolist(), strict=True))
        return fitness

    def passages(self) -> list[Passage]:
        """As they stand, with their fitness."""
        fitness = self.fitness([ship for ship in self.near if ship.takes_advice])
        return [replace(passage, fitness=fitness.get(ship, 1.0)) for ship, passage in self.now.passages.items()]

    def _adopt(self, sketches: dict[Ship, Sketch]) -> None:
        changed = {ship: sketch for ship, sketch in sketches.items() if sketch != self.now.sketches[ship]}
        passages = {ship: _passage(ship, sketch) for ship, sketch in changed.items()}
        self.now = Version(self.now.sketches | changed, self.now.passages | passages, self.now.violations)

    def _rater(
        self, group: Sequence[Ship], waiting: Collection[Ship] = (), aim: Aim = Aim.CLEAN, afresh: Ship | None = None
    ) -> Rater:
        duties = [self.duty(ship) for ship in group]
        heeded = {other: None for duty in duties for other in self._heeded(duty) if other not in group}
        holding = [self._holding(other, duties, other in waiting) for other in heeded]
        rooms = [
            Room(duty, self.steps.get(duty.ship, ()), self._starts(duty)[duty.ship is afresh :]) for duty in duties
        ]
        others_slow = any(sketch.slowing for ship, sketch in self.now.sketches.items() if ship not in group)
        return Rater(rooms, holding, self.lookout, aim, others_slow)

    def _heeded(self, duty: Duty) -> Iterable[Ship]:
        ship, passages = duty.ship, self.now.passages
        roams = ship in self.steps or duty.standard.route_breaches
        for other in self.near[ship]:
            within_m = HEED_M * (2 if roams else 1) + max(reach_of(ship.domain), reach_of(other.domain))
            tracks = {ship.track, passages[ship].track}
            nearest_m = min(self.lookout.approach(ship, own, other, passages[other].track).distance_m for own in tracks)
            if nearest_m < within_m or other.id in duty.passing:
                yield other

    def _holding(self, other: Ship, duties: Sequence[Duty], waits: bool) -> Holding:
        passing = self.duty(other).passing if other.takes_advice else {}
        if not waits:
            return Holding(other, self.now.passages[other].track, passing)
        stand_on = {duty.ship.id for duty in duties if other.id not in duty.passing}
        return Holding(other, other.track, {}, frozenset(stand_on & passing.keys()))

    def _starts(self, duty: Duty) -> list[Sketch]:
        ship = duty.ship
        if ship not in self._guesses:
            self._guesses[ship] = first_guesses(duty, self.lookout)
        return [self.now.sketches[ship], *self._guesses[ship]]


def _passage(ship: Ship, sketch: Sketch) -> Passage:
    if sketch == UNDISTURBED:
        return Passage(ship, ship.route, ship.track, 1.0)
    trajectory = RouteLine(ship).trajectory(sketch)
    return Passage(ship, trajectory, ship.sail(trajectory), 1.0)

"""A route through the scheme for a ship that has only a destination.

An A* search goes from mark to mark. Legs are first costed one by one, which is cheap. The way to a mark is costed whole
before it is settled, as the arc of a turn and the angle of a stay in a lane depend on more than one leg.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from advisor.chart.waters import Waters
from advisor.planning.routing_costs import BREACH_M, CHEAPEST, JOIN_DEG, TURN_M, TURN_M_PER_DEG, Costs
from advisor.planning.routing_marks import Detail, Voyage, marks_for
from advisor.planning.routing_turns import is_dead_ahead, round_corner, turn_towards
from advisor.planning.situation import Settings
from advisor.rules.scheme import WITH_THE_FLOW_DEG
from advisor.sea.geometry import Floats, Points, Side, ahead_of, starboard_of
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM

# The second is for when the first finds no lawful way.
USUAL = Detail(detour=1.5, slack_m=5 * NM, stations=30, reach=80, corners=120, berths=(1.0,))
THOROUGH = Detail(detour=3.0, slack_m=25 * NM, stations=70, reach=300, corners=300, berths=(1.0, 0.3))
STEEP_M = 2 * NM  # the cost of joining or leaving a lane steeply: Rule 10(b)(iii)
SHARPEST_DEG = 135.0  # at any one mark
MOST_MERGED = 3
FIDGET_M = 600.0  # Rule 8(b). Counted only in tidying: the search would dodge it by swerving
SIDES = (Side.STARBOARD, Side.PORT)


def find_route(
    start: complex,
    heading: complex,
    destination: complex,
    turn_radius_m: float,
    waters: Waters,
    settings: Settings,
    straight_m: float = 0.0,
) -> list[complex]:
    """Waypoints from the start, on her present heading for `straight_m` at least, to the destination.

    She can always sail them, by turns within the maximum. Where no lawful way is found, this is the least unlawful.
    """
    voyage = Voyage(complex(start), complex(heading), complex(destination), turn_radius_m, straight_m)
    found = []
    for detail in (USUAL, THOROUGH):
        search = _Search(voyage, waters, settings, detail)
        found.append(search.tidied(search.cheapest_way()))
        if found[-1][0] < BREACH_M:
            break
    return min(found, key=lambda rated: rated[0])[1]


class _Way(NamedTuple):
    side: Side  # to which she first turns
    by: tuple[complex, ...]  # the marks, in order
    steep_m: float = 0.0  # what its steep joins and departures cost


class _Search:
    """Row k of the table of costs is for ways that come from mark k; the last two are for ways from the start."""

    def __init__(self, voyage: Voyage, waters: Waters, settings: Settings, detail: Detail) -> None:
        self._voyage, self._settings, self._detail = voyage, settings, detail
        self._marks = marks_for(voyage, waters, settings.clearance_m, detail)
        self._costs = Costs(voyage, waters, settings, np.append(self._marks.points, voyage.start))
        count = len(self._marks.points)
        self._table = np.full((count + len(SIDES), count), math.inf)
        self._steep = np.zeros_like(self._table)
        self._open = np.ones(count, bool)
        self._ways = {count + k: _Way(side, ()) for k, side in enumerate(SIDES)}

    def cheapest_way(self) -> _Way:
        points, table = self._marks.points, self._table
        self._set_out()
        least_left = CHEAPEST * np.abs(points - self._voyage.destination)
        best = table.min(axis=0)
        while True:
            mark = int(np.argmin(np.where(self._open, best + least_left, math.inf)))
            row = int(table[:, mark].argmin())
            side, by, steep_m = self._ways[row]
            way = _Way(side, (*by, complex(points[mark])), steep_m + self._steep[row, mark])
            route = self._waypoints(way)
            cost = self._costs.of_routes([route])[0] + way.steep_m
            if cost > table[row, mark] + TURN_M:
                table[row, mark] = cost
                best[mark] = table[:, mark].min()
            elif mark == 0:
                return way
            else:
                self._open[mark], self._ways[mark] = False, way
                self._go_on(mark, route[-1] - route[-2], cost, best)
                best = np.minimum(best, table[mark])

    def tidied(self, way: _Way) -> tuple[float, list[complex]]:
        """The cost and the waypoints of a way, once every turn that does not pay is taken out."""
        while True:
            ways = [way, *(simpler for simpler in self._simpler(way) if self._waypoints(simpler))]
            routes = [self._waypoints(each) for each in ways]
            costs = self._costs.of_routes(routes) + [FIDGET_M * self._fidgets(route) for route in routes]
            if costs.min() > costs[0] - 1:
                return float(costs[0]), routes[0]
            way = ways[int(costs.argmin())]

    def _fidgets(self, route: list[complex]) -> int:
        """How many of its turns are small and follow another such."""
        turns = Trajectory.at_speed(route, 0.0).alterations[1:-1]
        return sum(max(map(abs, pair)) < self._settings.min_alteration_deg for pair in pairwise(turns))

    def _set_out(self) -> None:
        """Rate the ways that turn from her present course straight for a mark; usually only the shorter way round."""
        voyage, (points, flows) = self._voyage, self._marks
        routes = {}
        for mark in self._within_reach(voyage.first_wheel_over).tolist():
            point = complex(points[mark])
            to_port = starboard_of(voyage.heading, point - voyage.start) < 0
            for row in (len(points) + to_port, len(points) + (not to_port)):
                if route := self._waypoints(_Way(self._ways[row].side, (point,))):
                    routes[row, mark] = route
                    if self._detail is USUAL:
                        break
        rows, marks = np.array(list(routes)).T
        steep = self._steepness(np.array([route[-1] - route[-2] for route in routes.values()]), flows[marks])
        self._steep[rows, marks] = steep
        self._table[rows, marks] = self._costs.of_routes(list(routes.values())) + steep

    def _go_on(self, mark: int, heading: complex, cost: float, best: Floats) -> None:
        """Enter the legs from a settled mark. Those that cannot beat the best known keep the least they could cost."""
        points, flows = self._marks
        ends = self._within_reach(points[mark])
        legs = points[ends] - points[mark]
        turns = np.abs(np.angle(legs * heading.conjugate(), deg=True))
        self._steep[mark, ends] = steep = self._steepness(legs, flows[mark]) + self._steepness(legs, flows[ends])
        so_far = np.where(turns <= SHARPEST_DEG, cost + TURN_M + TURN_M_PER_DEG * turns + steep, math.inf)
        costs = so_far + CHEAPEST * np.abs(legs)
        hopeful = (costs < best[ends]) & (costs + CHEAPEST * np.abs(points[ends] - points[0]) < best[0])
        costs[hopeful] = so_far[hopeful] + self._costs.of_legs(points[mark], points[ends[hopeful]])
        self._table[mark, ends] = costs

    def _within_reach(self, place: complex) -> NDArray[np.intp]:
        """The destination, and the open marks among the nearest."""
        distances = np.abs(self._marks.points - place)
        distances[0] = 0
        nearest = np.argsort(distances, kind="stable")[: self._detail.reach]
        return np.compress(self._open[nearest] & ((distances[nearest] > 1) | (nearest == 0)), nearest)

    def _steepness(self, legs: Points, flows: Points | complex) -> Floats:
        """The cost of the legs' angles to the flow at their marks: infinite if neither with it nor square across it."""
        off_flow = np.abs(np.angle(legs * np.conjugate(flows), deg=True)) * np.abs(flows)
        possible = (off_flow <= WITH_THE_FLOW_DEG) | (np.abs(off_flow - 90) <= self._settings.crossing_tolerance_deg)
        return np.where(possible, STEEP_M * (off_flow > JOIN_DEG), math.inf)

    def _waypoints(self, way: _Way) -> list[complex]:
        """Empty if she cannot turn that way for its first mark."""
        voyage, turning = self._voyage, (self._voyage.radius, self._settings.max_alteration_deg)
        held_to = voyage.start if is_dead_ahead(voyage.start, voyage.heading, way.by[0]) else voyage.first_wheel_over
        turns = turn_towards(held_to, voyage.heading, way.by[0], *turning, way.side)
        if turns is None:
            return []
        route = [voyage.start, *turns]
        for corner, after in pairwise(way.by):
            route += round_corner(route[-1], corner, after, *turning)
        return [*route, way.by[-1]]

    def _simpler(self, way: _Way) -> Iterator[_Way]:
        """The ways with one mark left out, or with a few turns made into one by holding a course until a later leg."""
        by, voyage = way.by, self._voyage
        fewer = [by[:k] + by[k + 1 :] for k in range(len(by) - 1)]
        before = (self._waypoints(way._replace(by=by[:1]))[-2], *by)
        for k in range(len(by) - 1):
            courses = [(voyage.start, voyage.heading, 0)] if k < MOST_MERGED else []
            courses += [(before[n], by[n] - before[n], n) for n in range(max(0, k - MOST_MERGED), k)]
            for start, direction, kept in courses:
                fewer += [(*by[:kept], met, *by[k + 1 :]) for met in _meeting(start, direction, by[k], by[k + 1])]
        for marks in fewer:
            yield from (_Way(side, marks) for side in (SIDES if marks[0] != by[0] else [way.side]))


def _meeting(start: complex, direction: complex, leg_start: complex, leg_end: complex) -> Iterator[complex]:
    """Where a course held from a point meets the line of a leg, if it does so before the leg ends."""
    leg = leg_end - leg_start
    if across := starboard_of(leg, direction):
        met = start + direction * starboard_of(leg, leg_start - start) / across
        if ahead_of(direction, met - start) > 0 and ahead_of(leg, leg_end - met) > 0:
            yield met

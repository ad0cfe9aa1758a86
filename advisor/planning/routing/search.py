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
from advisor.planning.routing.costs import BREACH_M, CHEAPEST, JOIN_DEG, TURN_M, TURN_M_PER_DEG, Costs
from advisor.planning.routing.nodes import Resolution, Voyage, nodes_for
from advisor.planning.routing.turns import is_dead_ahead, round_corner, turn_towards
from advisor.planning.situation import Settings
from advisor.rules.scheme import WITH_THE_FLOW_DEG
from advisor.sea.geometry import Floats, Points, Side, ahead_of, starboard_of
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM

# The second is for when the first finds no lawful way.
USUAL = Resolution(detour=1.5, slack_m=5 * NM, lane_nodes=30, reach=80, corners=120, berths=(1.0,))
THOROUGH = Resolution(detour=3.0, slack_m=25 * NM, lane_nodes=70, reach=300, corners=300, berths=(1.0, 0.3))
STEEP_M = 2 * NM  # the cost of joining or leaving a lane steeply: Rule 10(b)(iii)
SHARPEST_DEG = 135.0  # at any one mark
MOST_MERGED = 3
SMALL_TURNS_M = 600.0  # Rule 8(b). Counted only in tidying: the search would dodge it by swerving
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
    for resolution in (USUAL, THOROUGH):
        search = _Search(voyage, waters, settings, resolution)
        found.append(search.simplified(search.cheapest_path()))
        if found[-1][0] < BREACH_M:
            break
    return min(found, key=lambda rated: rated[0])[1]


class _Path(NamedTuple):
    side: Side  # to which she first turns
    via: tuple[complex, ...]  # the marks, in order
    steep_m: float = 0.0  # what its steep joins and departures cost


class _Search:
    """Row k of the table of costs is for ways that come from mark k; the last two are for ways from the start."""

    def __init__(self, voyage: Voyage, waters: Waters, settings: Settings, resolution: Resolution) -> None:
        self._voyage, self._settings, self._resolution = voyage, settings, resolution
        self._nodes = nodes_for(voyage, waters, settings.clearance_m, resolution)
        self._costs = Costs(voyage, waters, settings, np.append(self._nodes.points, voyage.start))
        count = len(self._nodes.points)
        self._edges = np.full((count + len(SIDES), count), math.inf)
        self._steep = np.zeros_like(self._edges)
        self._open = np.ones(count, bool)
        self._paths = {count + k: _Path(side, ()) for k, side in enumerate(SIDES)}

    def cheapest_path(self) -> _Path:
        points, edges = self._nodes.points, self._edges
        self._expand_start()
        least_left = CHEAPEST * np.abs(points - self._voyage.destination)
        best = edges.min(axis=0)
        while True:
            node = int(np.argmin(np.where(self._open, best + least_left, math.inf)))
            row = int(edges[:, node].argmin())
            side, via, steep_m = self._paths[row]
            path = _Path(side, (*via, complex(points[node])), steep_m + self._steep[row, node])
            route = self._waypoints(path)
            cost = self._costs.of_routes([route])[0] + path.steep_m
            if cost > edges[row, node] + TURN_M:
                edges[row, node] = cost
                best[node] = edges[:, node].min()
            elif node == 0:
                return path
            else:
                self._open[node], self._paths[node] = False, path
                self._expand(node, route[-1] - route[-2], cost, best)
                best = np.minimum(best, edges[node])

    def simplified(self, path: _Path) -> tuple[float, list[complex]]:
        """The cost and the waypoints of a way, once every turn that does not pay is taken out."""
        while True:
            paths = [path, *(simpler for simpler in self._simpler(path) if self._waypoints(simpler))]
            routes = [self._waypoints(each) for each in paths]
            costs = self._costs.of_routes(routes) + [SMALL_TURNS_M * self._small_turns(route) for route in routes]
            if costs.min() > costs[0] - 1:
                return float(costs[0]), routes[0]
            path = paths[int(costs.argmin())]

    def _small_turns(self, route: list[complex]) -> int:
        """How many of its turns are small and follow another such."""
        turns = Trajectory.at_speed(route, 0.0).alterations[1:-1]
        return sum(max(map(abs, pair)) < self._settings.min_alteration_deg for pair in pairwise(turns))

    def _expand_start(self) -> None:
        """Rate the ways that turn from her present course straight for a mark; usually only the shorter way round."""
        voyage, (points, flows) = self._voyage, self._nodes
        routes = {}
        for node in self._within_reach(voyage.first_wheel_over).tolist():
            point = complex(points[node])
            to_port = starboard_of(voyage.heading, point - voyage.start) < 0
            for row in (len(points) + to_port, len(points) + (not to_port)):
                if route := self._waypoints(_Path(self._paths[row].side, (point,))):
                    routes[row, node] = route
                    if self._resolution is USUAL:
                        break
        rows, nodes = np.array(list(routes)).T
        steep = self._steepness(np.array([route[-1] - route[-2] for route in routes.values()]), flows[nodes])
        self._steep[rows, nodes] = steep
        self._edges[rows, nodes] = self._costs.of_routes(list(routes.values())) + steep

    def _expand(self, node: int, heading: complex, cost: float, best: Floats) -> None:
        """Enter the legs from a settled mark. Those that cannot beat the best known keep the least they could cost."""
        points, flows = self._nodes
        ends = self._within_reach(points[node])
        legs = points[ends] - points[node]
        turns = np.abs(np.angle(legs * heading.conjugate(), deg=True))
        self._steep[node, ends] = steep = self._steepness(legs, flows[node]) + self._steepness(legs, flows[ends])
        so_far = np.where(turns <= SHARPEST_DEG, cost + TURN_M + TURN_M_PER_DEG * turns + steep, math.inf)
        costs = so_far + CHEAPEST * np.abs(legs)
        hopeful = (costs < best[ends]) & (costs + CHEAPEST * np.abs(points[ends] - points[0]) < best[0])
        costs[hopeful] = so_far[hopeful] + self._costs.of_legs(points[node], points[ends[hopeful]])
        self._edges[node, ends] = costs

    def _within_reach(self, place: complex) -> NDArray[np.intp]:
        """The destination, and the open marks among the nearest."""
        distances = np.abs(self._nodes.points - place)
        distances[0] = 0
        nearest = np.argsort(distances, kind="stable")[: self._resolution.reach]
        return np.compress(self._open[nearest] & ((distances[nearest] > 1) | (nearest == 0)), nearest)

    def _steepness(self, legs: Points, flows: Points | complex) -> Floats:
        """The cost of the legs' angles to the flow at their marks: infinite if neither with it nor square across it."""
        off_flow = np.abs(np.angle(legs * np.conjugate(flows), deg=True)) * np.abs(flows)
        possible = (off_flow <= WITH_THE_FLOW_DEG) | (np.abs(off_flow - 90) <= self._settings.crossing_tolerance_deg)
        return np.where(possible, STEEP_M * (off_flow > JOIN_DEG), math.inf)

    def _waypoints(self, path: _Path) -> list[complex]:
        """Empty if she cannot turn that way for its first mark."""
        voyage, turning = self._voyage, (self._voyage.radius, self._settings.max_alteration_deg)
        held_to = voyage.start if is_dead_ahead(voyage.start, voyage.heading, path.via[0]) else voyage.first_wheel_over
        turns = turn_towards(held_to, voyage.heading, path.via[0], *turning, path.side)
        if turns is None:
            return []
        route = [voyage.start, *turns]
        for corner, after in pairwise(path.via):
            route += round_corner(route[-1], corner, after, *turning)
        return [*route, path.via[-1]]

    def _simpler(self, path: _Path) -> Iterator[_Path]:
        """The ways with one mark left out, or with a few turns made into one by holding a course until a later leg."""
        via, voyage = path.via, self._voyage
        fewer = [via[:k] + via[k + 1 :] for k in range(len(via) - 1)]
        before = (self._waypoints(path._replace(via=via[:1]))[-2], *via)
        for k in range(len(via) - 1):
            courses = [(voyage.start, voyage.heading, 0)] if k < MOST_MERGED else []
            courses += [(before[n], via[n] - before[n], n) for n in range(max(0, k - MOST_MERGED), k)]
            for start, direction, kept in courses:
                fewer += [(*via[:kept], met, *via[k + 1 :]) for met in _meeting(start, direction, via[k], via[k + 1])]
        for nodes in fewer:
            yield from (_Path(side, nodes) for side in (SIDES if nodes[0] != via[0] else [path.side]))


def _meeting(start: complex, direction: complex, leg_start: complex, leg_end: complex) -> Iterator[complex]:
    """Where a course held from a point meets the line of a leg, if it does so before the leg ends."""
    leg = leg_end - leg_start
    if across := starboard_of(leg, direction):
        met = start + direction * starboard_of(leg, leg_start - start) / across
        if ahead_of(direction, met - start) > 0 and ahead_of(leg, leg_end - met) > 0:
            yield met

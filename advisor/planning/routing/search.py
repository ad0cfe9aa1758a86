"""Finds the cheapest route from a ship's position to her destination, by an A* search over candidate nodes.

Legs are first costed one by one, which is cheap. The path to a node is costed whole before the node is settled, as the
arc of a turn and the angle of a stay in a lane depend on more than one leg.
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

# The thorough search is run only when the usual one finds no lawful route.
USUAL = Resolution(detour=1.5, slack_m=5 * NM, lane_nodes=30, reach=80, corners=120, berths=(1.0,))
THOROUGH = Resolution(detour=3.0, slack_m=25 * NM, lane_nodes=70, reach=300, corners=300, berths=(1.0, 0.3))
STEEP_M = 2 * NM  # the cost of joining or leaving a lane steeply: Rule 10(b)(iii)
SHARPEST_DEG = 135.0  # the largest change of course at any one node
MOST_MERGED = 3  # the most turns that simplifying makes into one
# The cost of a small turn that follows another: Rule 8(b). It is counted only in simplifying, as the search would dodge
# it by swerving.
SMALL_TURNS_M = 600.0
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
    """The waypoints of a route to the destination, which holds her present heading for at least `straight_m`.

    She can always sail them, by turns within the maximum. Where no lawful route is found, this is the least unlawful.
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
    """A path through the nodes, from the start."""

    side: Side  # to which she first turns
    via: tuple[complex, ...]  # the nodes, in order
    steep_m: float = 0.0  # what its steep joins and departures cost


class _Search:
    """One A* search at one resolution.

    `_edges[k, n]` is the cost of the path to node n that comes from node k. Its last two rows are for paths straight
    from the start, by a turn to either side. Node 0 is the destination.
    """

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
        """Run the search, and give the path to the destination."""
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
        """The cost and the waypoints of a path, once every turn that does not pay is taken out."""
        while True:
            paths = [path, *(simpler for simpler in self._simpler(path) if self._waypoints(simpler))]
            routes = [self._waypoints(each) for each in paths]
            costs = self._costs.of_routes(routes) + [SMALL_TURNS_M * self._small_turns(route) for route in routes]
            if costs.min() > costs[0] - 1:
                return float(costs[0]), routes[0]
            path = paths[int(costs.argmin())]

    def _small_turns(self, route: list[complex]) -> int:
        """How many of a route's turns are small and follow another small one."""
        turns = Trajectory.at_speed(route, 0.0).alterations[1:-1]
        return sum(max(map(abs, pair)) < self._settings.min_alteration_deg for pair in pairwise(turns))

    def _expand_start(self) -> None:
        """Cost the paths that turn from her present course straight for a node; usually only the shorter way round."""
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
        """Cost the legs from a settled node. Those that cannot beat the best known get only a lower bound."""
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
        """The nodes that a leg from a place may go to: the destination, and the open ones among the nearest."""
        distances = np.abs(self._nodes.points - place)
        distances[0] = 0
        nearest = np.argsort(distances, kind="stable")[: self._resolution.reach]
        return np.compress(self._open[nearest] & ((distances[nearest] > 1) | (nearest == 0)), nearest)

    def _steepness(self, legs: Points, flows: Points | complex) -> Floats:
        """The cost of each leg's angle to the flow at its node: infinite if neither with it nor square across it."""
        off_flow = np.abs(np.angle(legs * np.conjugate(flows), deg=True)) * np.abs(flows)
        possible = (off_flow <= WITH_THE_FLOW_DEG) | (np.abs(off_flow - 90) <= self._settings.crossing_tolerance_deg)
        return np.where(possible, STEEP_M * (off_flow > JOIN_DEG), math.inf)

    def _waypoints(self, path: _Path) -> list[complex]:
        """The waypoints that sail a path by turns within the maximum; none if she cannot turn so for its first node."""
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
        """The paths with one node left out, or with a few turns made into one by holding a course until a later leg."""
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

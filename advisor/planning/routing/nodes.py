"""Chooses the nodes at which a route may turn: down the lanes, at the ends of square crossings, and round dangers."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Lane, Waters
from advisor.sea.geometry import Floats, Points, ahead_of, angle_between, as_pairs, as_points
from advisor.sea.units import CABLE, NM

SAME_FLOW_DEG = 1.0  # lanes that touch and differ by less are one fairway
SEAM_M = 20.0  # a narrower gap between two parts of a scheme is a flaw of the chart
WIDE_MARGIN_M = 0.75 * NM  # Rule 10(h): from a scheme that she is not using
WIDEST_SCHEME_M = 30 * NM  # how far the end of a square crossing is looked for


class Nodes(NamedTuple):
    """The candidate turning points of one search."""

    points: Points
    flows: Points  # of the lane that each is in the middle of; zero for the others


class Fairway(NamedTuple):
    """A straight stretch of lane, and the line down its middle."""

    lane: Lane
    entry: complex
    exit: complex

    @property
    def length_m(self) -> float:
        return abs(self.exit - self.entry)

    @property
    def width_m(self) -> float:
        return self.lane.area.area / self.length_m


class Resolution(NamedTuple):
    """How widely and how finely nodes are laid."""

    detour: float  # nodes lie where a path by them is at most this many times the direct one, and `slack_m` more
    slack_m: float
    lane_nodes: int  # about how many lie along the lanes
    reach: int  # a leg goes to one of this many nearest nodes, or to the destination
    corners: int  # the most nodes round obstacles
    berths: tuple[float, ...]  # nodes stand off dangers by each of these shares of a comfortable margin


@dataclass(frozen=True)
class Voyage:
    """What a route is wanted for: where a ship is, where she is bound, and how she can turn."""

    start: complex
    heading: complex
    destination: complex
    radius: float  # of her turns, in metres
    straight_m: float  # she holds her course this far

    @property
    def first_wheel_over(self) -> complex:
        """The first place at which she may begin to turn."""
        return self.start + self.heading * self.straight_m

    def distance_via(self, points: Points) -> Floats:
        """For each point, the straight distance from the first wheel-over to it and on to the destination."""
        return np.abs(points - self.first_wheel_over) + np.abs(points - self.destination)


@lru_cache(maxsize=4)
def fairways_of(waters: Waters) -> list[Fairway]:
    """The chart's lanes as fairways, with those that touch and have the same flow joined into one."""
    alike: list[list[Lane]] = []
    for lane in waters.lanes:
        group = next((g for g in alike if abs(angle_between(g[0].flow, lane.flow)) < SAME_FLOW_DEG), None)
        if group is None:
            alike.append([lane])
        else:
            group.append(lane)
    areas = [(group[0].flow, _closed([lane.area for lane in group])) for group in alike]
    fairways = (_fairway(Lane(piece, flow)) for flow, area in areas for piece in shapely.get_parts(area))
    return [fairway for fairway in fairways if fairway]


def nodes_for(voyage: Voyage, waters: Waters, clearance_m: float, resolution: Resolution) -> Nodes:
    """Lay the nodes for a voyage. The destination is the first of them."""
    longest = (
        resolution.detour * abs(voyage.destination - voyage.first_wheel_over) + resolution.slack_m + 8 * voyage.radius
    )
    middle = (voyage.first_wheel_over + voyage.destination) / 2
    region = shapely.Point(middle.real, middle.imag).buffer(longest / 2, quad_segs=2).envelope
    # A turn cuts its corner by 0.3 of the radius if it is a right angle, so that much is added to each margin.
    berths_m = [share * (CABLE + 0.3 * voyage.radius) for share in resolution.berths]
    berth_m = min(berths_m)
    scheme = scheme_of(waters).intersection(region)
    margin, wide_margin = _grown(scheme, 2 * berth_m), _grown(scheme, 1.1 * WIDE_MARGIN_M)
    junctions = waters.area(Kind.PRECAUTIONARY_AREA)  # entered from the middle of a lane, not round its corner
    own_ends = _own_ends(voyage, waters)
    fairways = [fairway for fairway in fairways_of(waters) if fairway.lane.area.intersects(region)]
    lane_nodes = _lane_nodes(voyage, fairways, longest, resolution.lane_nodes)
    land = waters.area(Kind.OBSTACLE).intersection(region).simplify(berth_m / 8)
    others = [
        voyage.first_wheel_over + voyage.heading * voyage.radius * np.array([1, 3, 9]),
        *(_corners(_grown(land, clearance_m + off_m), voyage, resolution.corners) for off_m in berths_m),
        _corners(_grown(waters.area(Kind.INSHORE_ZONE), berth_m), voyage, 50),
        _outside(junctions, _corners(margin, voyage, resolution.lane_nodes)),
        _outside(junctions, _corners(wide_margin, voyage, resolution.lane_nodes // 2)),
        _thinned(_terminations(fairways, voyage, waters), CABLE),
        _crossing_ends(own_ends, margin),
        _crossing_ends(own_ends, wide_margin),
        _thinned(_crossing_ends(lane_nodes, margin), berth_m),
    ]
    points = np.concatenate([[voyage.destination], lane_nodes.points, *others])
    flows = np.zeros_like(points)
    flows[1 : 1 + len(lane_nodes.flows)] = lane_nodes.flows
    usable = (voyage.distance_via(points) <= longest) & ~_is_barred(points, voyage, waters)
    usable[0] = True
    return Nodes(points[usable], flows[usable])


def _grown(area: BaseGeometry, by_m: float) -> BaseGeometry:
    with np.errstate(invalid="ignore", divide="ignore"):  # GEOS finds that edges in a line have no mitre by trying it
        return area.buffer(by_m, join_style="mitre", mitre_limit=2)


def _closed(areas: list[BaseGeometry]) -> BaseGeometry:
    """The union of some areas, with the seams between them filled."""
    return _grown(shapely.union_all([_grown(area, SEAM_M) for area in areas]), -SEAM_M)


@lru_cache(maxsize=4)
def scheme_of(waters: Waters) -> BaseGeometry:
    """The lanes and what separates them, as one area."""
    return _closed([waters.area(kind) for kind in (Kind.LANE, Kind.SEPARATION_ZONE, Kind.SEPARATION_LINE)])


def _fairway(lane: Lane) -> Fairway | None:
    """A lane with its middle line; None if it is too small to have one."""
    if lane.area.is_empty:
        return None
    centre = lane.area.centroid if lane.area.contains(lane.area.centroid) else lane.area.representative_point()
    reach = lane.flow * lane.area.length * np.array([-1, 1])
    line = shapely.LineString(as_pairs(complex(centre.x, centre.y) + reach))
    within = max(shapely.get_parts(line.intersection(lane.area)), key=lambda piece: piece.length)
    ends = sorted(as_points(shapely.get_coordinates(within)).tolist(), key=lambda end: ahead_of(lane.flow, end))
    inset = lane.flow * SEAM_M / 4  # a leg that begins right on an outline is neither inside nor out
    return Fairway(lane, ends[0] + inset, ends[-1] - inset) if within.length > SEAM_M else None


def _lane_nodes(voyage: Voyage, fairways: list[Fairway], longest: float, count: int) -> Nodes:
    """Nodes down the middle of each lane: at even steps between its ends, and abeam of the voyage's own ends."""
    step_m = max(min(sum(fairway.length_m for fairway in fairways), 3 * longest) / count, 2 * voyage.radius)
    points: list[complex] = []
    flows: list[complex] = []
    for lane, entry, end in fairways:
        length_m = abs(end - entry)
        steps = max(2, round(length_m / step_m))
        runs = [length_m * k / steps for k in range(1, steps)]
        for place in (voyage.first_wheel_over, voyage.destination):
            runs += [run for run in [ahead_of(lane.flow, place - entry)] if 0 < run < length_m]
        points += [entry + lane.flow * run for run in runs]
        flows += [lane.flow] * len(runs)
    near = voyage.distance_via(np.array(points, complex)) <= longest
    return Nodes(np.array(points, complex)[near], np.array(flows, complex)[near])


def _terminations(fairways: list[Fairway], voyage: Voyage, waters: Waters) -> Points:
    """Nodes at each end of each lane, and off the open ends far enough for her to have finished turning."""
    offs = [(fairway, fairway.lane.flow * (fairway.width_m / 2 + voyage.radius)) for fairway in fairways]
    points = np.array([point for fairway, off in offs for point in (fairway.entry - off, fairway.exit + off)], complex)
    ends = np.array([end for fairway in fairways for end in (fairway.entry, fairway.exit)], complex)
    return np.append(ends, _outside(scheme_of(waters), points))


def _own_ends(voyage: Voyage, waters: Waters) -> Nodes:
    """The two ends of the voyage, each with the flow of the nearest lane.

    Square crossings are laid through them too, so that she can leave a wrong lane or a zone by the shortest way.
    """
    if not waters.lanes:
        return Nodes(np.empty(0, complex), np.empty(0, complex))
    ends = np.array([voyage.first_wheel_over + voyage.heading * voyage.radius, voyage.destination])
    places = [shapely.Point(end.real, end.imag) for end in ends]
    flows = [waters.lanes[shapely.distance([lane.area for lane in waters.lanes], p).argmin()].flow for p in places]
    return Nodes(ends, np.array(flows))


def _crossing_ends(through: Nodes, scheme: BaseGeometry) -> Points:
    """Where a line at right angles to the flow first meets the scheme's margin, on either hand of each place."""
    origins = np.repeat(through.points, 2)
    fars = origins + np.outer(through.flows, [1j, -1j]).ravel() * WIDEST_SCHEME_M
    rays = shapely.linestrings(as_pairs(np.stack([origins, fars], axis=1)))
    places, ray = shapely.get_coordinates(shapely.intersection(rays, scheme.boundary), return_index=True)
    met = as_points(places)
    by_distance = np.argsort(np.abs(met - origins[ray]), kind="stable")
    return met[by_distance[np.unique(ray[by_distance], return_index=True)[1]]]


def _corners(area: BaseGeometry, voyage: Voyage, most: int) -> Points:
    """The convex corners of an area, up to `most`. Of too many, the boldest, and of those the least out of her way."""
    for tolerance_m in (5, 20, 60, 200):
        corners = np.array(list(_outward(area.simplify(tolerance_m))), complex)
        if len(corners) <= most:
            break
    return corners[np.argsort(voyage.distance_via(corners), kind="stable")[:most]]


def _outward(area: BaseGeometry) -> Iterator[complex]:
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area))):
        points = as_points(shapely.get_coordinates(ring))[:-1]
        turns = (np.roll(points, -1) - points) * (points - np.roll(points, 1)).conj()
        yield from points[turns.imag > 0]


def _outside(area: BaseGeometry, points: Points) -> Points:
    return points[~shapely.intersects_xy(area, points.real, points.imag)]


def _thinned(points: Points, apart_m: float) -> Points:
    """The points, without those that are close to an earlier one."""
    close = np.abs(points[:, None] - points) < apart_m
    return points[~np.tril(close, -1).any(axis=1)]


def _is_barred(points: Points, voyage: Voyage, waters: Waters) -> NDArray[np.bool_]:
    """Whether each point is in an obstacle, or in an inshore zone that the voyage has no business in."""
    bound_inshore = any(waters.is_in(Kind.INSHORE_ZONE, end) for end in (voyage.start, voyage.destination))
    kinds = [Kind.OBSTACLE] if bound_inshore else [Kind.OBSTACLE, Kind.INSHORE_ZONE]
    return np.asarray(np.any([shapely.contains_xy(waters.area(k), points.real, points.imag) for k in kinds], axis=0))

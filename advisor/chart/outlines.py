"""The edges of a chart's parts in a spatial index, for compiled code to run tracks against.

Each shape has a tree of bounding boxes over its edges, so a question costs about the same beside any length of coast.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Hazard, Kind
from advisor.chart.shapes import merged
from advisor.chart.waters import ALL_HAZARDS, Waters
from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.geometry import Floats, Points, as_points, crossing_share, distance_to_segment, length

# The kinds of shape. CLEARANCE is the obstacles with a margin, and FRINGE a strip along the separation lines.
LANE, ZONE, LINE, INSHORE, OBSTACLE, CLEARANCE, FRINGE = range(7)
FRINGE_M = 5.0  # each side of a separation line: a track that is this near may well be over it
EDGES_PER_LEAF, BRANCHES = 8, 4  # of the tree: testing a box costs about as much as testing an edge
ROUNDING_M = 0.001  # a box is tested as this much larger, so that an edge along its side is never missed

_BOX = {"west": float, "south": float, "east": float, "north": float}
SHAPE = table(kind=int, flow=complex, first=int, end=int, **_BOX)  # `first` and `end` index the nodes of its tree
# Nodes stand in depth-first order. `skip` is the next node that is not under this one. In a leaf, `first` and `end`
# index the vertices at which its edges begin; in any other node they are equal.
NODE = table(first=int, end=int, skip=int, **_BOX)


class Outlines(NamedTuple):
    """Shapes, the nodes of their trees, and the vertices of their edges. All obstacles together are one shape."""

    shapes: Table
    nodes: Table
    vertices: Points

    def near(self, points: Points, margin_m: float) -> "Outlines":
        """The same outlines, less the shapes that lie farther than a margin from the box round some points."""
        within = _near(self.shapes, np.ascontiguousarray(points, np.complex128).ravel(), float(margin_m))
        return Outlines(self.shapes.compress(within), self.nodes, self.vertices)


def outlines_of(waters: Waters, clearance_m: float = 0.0, hazards: tuple[Hazard, ...] = ALL_HAZARDS) -> Outlines:
    """The outlines of the scheme, of the obstacles of some hazards, and of a clearance round those.

    The first call prepares the land, which takes up to seconds. Later ones with the same arguments cost nothing.
    """
    return _outlines_of(waters, float(clearance_m), hazards)


@lru_cache(maxsize=16)
def _outlines_of(waters: Waters, clearance_m: float, hazards: tuple[Hazard, ...]) -> Outlines:
    parts = [(LANE, lane.flow, lane.area) for lane in waters.lanes]
    areas = {
        ZONE: waters.area(Kind.SEPARATION_ZONE),
        LINE: waters.area(Kind.SEPARATION_LINE),
        FRINGE: waters.area(Kind.SEPARATION_LINE).buffer(FRINGE_M, cap_style="square", join_style="mitre"),
        INSHORE: waters.area(Kind.INSHORE_ZONE),
    }
    parts += [(kind, 0j, piece) for kind, area in areas.items() for piece in shapely.get_parts(area)]
    obstacles = waters.obstacles(hazards)
    parts.append((OBSTACLE, 0j, obstacles))
    if clearance_m > 0:
        grown = shapely.buffer(shapely.get_parts(obstacles), clearance_m, join_style="mitre", mitre_limit=1.2)
        parts.append((CLEARANCE, 0j, merged(grown)))
    return lay_out(parts)


def lay_out(parts: list[tuple[int, complex, BaseGeometry]]) -> Outlines:
    """Index some shapes, each given with its kind and its flow. Empty ones are left out."""
    shapes: list[tuple[object, ...]] = []
    nodes, vertices = [np.empty(0, NODE)], [np.empty(0, np.complex128)]
    node_count = vertex_count = 0
    for kind, flow, geometry in parts:
        if geometry.is_empty:
            continue
        pieces = shapely.get_parts(geometry)
        places, line = shapely.get_coordinates(pieces if kind == LINE else shapely.get_rings(pieces), return_index=True)
        tree = _tree_over(places, line)
        tree["first"] += vertex_count
        tree["end"] += vertex_count
        tree["skip"] += node_count
        shapes.append((kind, flow, node_count, node_count + len(tree), *geometry.bounds))
        nodes.append(tree)
        vertices.append(as_points(places))
        node_count, vertex_count = node_count + len(tree), vertex_count + len(places)
    return Outlines(np.array(shapes, SHAPE), np.concatenate(nodes, dtype=NODE), np.concatenate(vertices))


def _tree_over(places: Floats, line_of_place: NDArray[np.intp]) -> Table:
    """A packed R-tree over the edges of some lines. Each leaf is a few edges in a row."""
    line_starts, line_ends = (np.searchsorted(line_of_place, line_of_place, side) for side in ("left", "right"))
    at = np.arange(len(places))
    first = at[((at - line_starts) % EDGES_PER_LEAF == 0) & (at < line_ends - 1)]
    end = np.minimum(first + EDGES_PER_LEAF, line_ends[first] - 1)
    corners = places[np.minimum(first[:, None] + np.arange(EDGES_PER_LEAF + 1), end[:, None])]
    order = _z_order(corners.mean(axis=1))
    lows, highs = corners.min(axis=1)[order], corners.max(axis=1)[order]
    levels, span = list[Table](), 1  # `span` is how many leaves lie under each node of a level
    while not levels or len(levels[0]) > BRANCHES:
        starts = np.arange(0, len(order), span)
        level = np.zeros(len(starts), NODE)
        level["west"], level["south"] = np.minimum.reduceat(lows, starts).T
        level["east"], level["north"] = np.maximum.reduceat(highs, starts).T
        level["first"], level["end"] = starts, starts + span  # leaves, until the nodes are in order
        levels.insert(0, level)
        span *= BRANCHES
    tree = np.concatenate(levels, dtype=NODE)
    tree = tree[np.argsort(tree["first"], kind="stable")]
    tree["skip"] = np.searchsorted(tree["first"], tree["end"])
    leaves = tree["end"] - tree["first"] == 1
    tree["first"], tree["end"] = 0, 0
    tree["first"][leaves], tree["end"][leaves] = first[order], end[order]
    return tree


def _z_order(places: Floats) -> NDArray[np.intp]:
    """The order of places along a Morton curve, in which those that follow each other mostly lie close."""
    if len(places) <= BRANCHES:
        return np.arange(len(places))
    cells = ((places - places.min(axis=0)) / (np.ptp(places, axis=0).max() + 1) * 2**16).astype(np.int64)
    bits = np.arange(16)
    spread = ((cells[:, :, None] >> bits & 1) << 2 * bits).sum(axis=2)
    return np.argsort(2 * spread[:, 0] + spread[:, 1], kind="stable")


@routine
def misses(box: Record, start: complex, end: complex) -> bool:
    """Whether a box lies clear of the box that has these two corners."""
    return bool(
        max(start.real, end.real) < box["west"] - ROUNDING_M
        or min(start.real, end.real) > box["east"] + ROUNDING_M
        or max(start.imag, end.imag) < box["south"] - ROUNDING_M
        or min(start.imag, end.imag) > box["north"] + ROUNDING_M
    )


@routine
def _lies_aside(box: Record, start: complex, span: complex) -> bool:
    """Whether a box lies wholly on one side of the line through a point along `span`."""
    east, north = (box["west"] + box["east"]) / 2 - start.real, (box["south"] + box["north"]) / 2 - start.imag
    half_width, half_height = (box["east"] - box["west"]) / 2, (box["north"] - box["south"]) / 2
    reach = abs(span.imag) * (half_width + ROUNDING_M) + abs(span.real) * (half_height + ROUNDING_M)
    return bool(abs(span.imag * east - span.real * north) > reach)


@kernel
def _near(shapes: Table, points: Points, margin_m: float) -> NDArray[np.bool_]:
    west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
    for point in points:
        west, east = min(west, point.real - margin_m), max(east, point.real + margin_m)
        south, north = min(south, point.imag - margin_m), max(north, point.imag + margin_m)
    within = np.empty(len(shapes), np.bool_)
    for k in range(len(shapes)):
        within[k] = not misses(shapes[k], complex(west, south), complex(east, north))
    return within


@routine
def next_edge(outlines: Outlines, shape: Record, start: complex, end: complex, beyond: float) -> tuple[float, int]:
    """Where a segment next meets a shape's outline, as a share of the segment, and how many edges it meets there.

    With none left beyond the share given, that is 1 and no edges.
    """
    nearest, edges = 1.0, 0
    if misses(shape, start, end):
        return nearest, edges
    span, n = end - start, shape["first"]
    search_from, search_to = start + span * max(beyond, 0.0), end
    while n < shape["end"]:
        node = outlines.nodes[n]
        if misses(node, search_from, search_to) or _lies_aside(node, start, span):
            n = node["skip"]
            continue
        for v in range(node["first"], node["end"]):
            share = crossing_share(start, end, outlines.vertices[v], outlines.vertices[v + 1])
            if beyond < share <= nearest:
                nearest, edges = share, edges + 1 if share == nearest else 1
                search_to = start + span * nearest
        n += 1
    return nearest, edges


@routine
def contains(outlines: Outlines, shape: Record, point: complex) -> bool:
    """Whether a point is in a shape: a line from it due east then crosses the outline an odd number of times."""
    if shape["kind"] == LINE or misses(shape, point, point):
        return False
    outside, edges, n = complex(shape["east"] + 1, point.imag), 0, shape["first"]
    while n < shape["end"]:
        node = outlines.nodes[n]
        if misses(node, point, outside):
            n = node["skip"]
            continue
        for v in range(node["first"], node["end"]):
            edges += crossing_share(point, outside, outlines.vertices[v], outlines.vertices[v + 1]) >= 0
        n += 1
    return edges % 2 == 1


@routine
def nearest_flow(outlines: Outlines, point: complex) -> complex:
    """The flow of the lane that a point is in, or else of the nearest; zero if there is none."""
    least, flow = 1e9, 0j
    for shape in outlines.shapes:
        if shape["kind"] == LANE and not misses(shape, point - least * (1 + 1j), point + least * (1 + 1j)):
            if contains(outlines, shape, point):
                return complex(shape["flow"])
            for n in range(shape["first"], shape["end"]):
                for v in range(outlines.nodes[n]["first"], outlines.nodes[n]["end"]):
                    distance = distance_to_segment(outlines.vertices[v], outlines.vertices[v + 1], point)
                    if distance < least:
                        least, flow = distance, shape["flow"]
    return flow


def run_to_obstacle(outlines: Outlines, points: Points) -> float:
    """The metres along a line of points to its first obstacle: zero if it starts in one, infinite if it meets none."""
    return _run_to_obstacle(*outlines, np.ascontiguousarray(points, np.complex128))


@kernel
def _run_to_obstacle(shapes: Table, nodes: Table, vertices: Points, points: Points) -> float:
    # numba takes three arrays from Python far quicker than their tuple.
    return run_afloat(Outlines(shapes, nodes, vertices), points)


@routine
def run_afloat(outlines: Outlines, points: Points | list[complex]) -> float:
    """`run_to_obstacle`, for compiled code."""
    for shape in outlines.shapes:
        if shape["kind"] == OBSTACLE and len(points):
            if contains(outlines, shape, points[0]):
                return 0.0
            run_m = 0.0
            for k in range(1, len(points)):
                share, edges = next_edge(outlines, shape, points[k - 1], points[k], -0.5)
                run_m += share * length(points[k] - points[k - 1])
                if edges:
                    return run_m
    return np.inf

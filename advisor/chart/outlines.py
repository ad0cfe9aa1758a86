"""The edges of a chart's parts, laid out for compiled code to run tracks against."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.sea.compiled import Record, Table, routine, table
from advisor.sea.geometry import Points, as_points, crossing_share, distance_to_segment

LANE, ZONE, LINE, INSHORE, OBSTACLE, CLEARANCE, FRINGE = range(7)
FRINGE_M = 5.0  # each side of a separation line: a track that is this near may well be over it
EDGES_PER_STRING = 16

_BOX = {"west": float, "south": float, "east": float, "north": float}
SHAPE = table(kind=int, flow=complex, first=int, end=int, **_BOX)  # `first` and `end` index the strings
STRING = table(first=int, end=int, **_BOX)  # a few edges in a row; `first` and `end` index the vertices


class Outlines(NamedTuple):
    shapes: Table
    strings: Table
    vertices: Points

    def near(self, points: Points, margin_m: float) -> "Outlines":
        """Without the shapes that lie far from all these points."""
        shapes = self.shapes
        within = (shapes["west"] <= points.real.max() + margin_m) & (shapes["east"] >= points.real.min() - margin_m)
        within &= (shapes["south"] <= points.imag.max() + margin_m) & (shapes["north"] >= points.imag.min() - margin_m)
        return self._replace(shapes=shapes[within])


@lru_cache(maxsize=4)
def outlines_of(waters: Waters, clearance_m: float = 0.0) -> Outlines:
    parts = [(LANE, lane.flow, lane.area) for lane in waters.lanes]
    areas = {
        ZONE: waters.area(Kind.SEPARATION_ZONE),
        LINE: waters.area(Kind.SEPARATION_LINE),
        FRINGE: waters.area(Kind.SEPARATION_LINE).buffer(FRINGE_M, cap_style="square", join_style="mitre"),
        INSHORE: waters.area(Kind.INSHORE_ZONE),
        OBSTACLE: waters.area(Kind.OBSTACLE),
    }
    if clearance_m > 0:
        areas[CLEARANCE] = areas[OBSTACLE].buffer(clearance_m, join_style="mitre", mitre_limit=1.2)
    parts += [(kind, 0j, piece) for kind, area in areas.items() for piece in shapely.get_parts(area)]
    return lay_out([part for part in parts if not part[2].is_empty])


def lay_out(parts: list[tuple[int, complex, BaseGeometry]]) -> Outlines:
    shapes: list[tuple[object, ...]] = []
    strings: list[tuple[float, ...]] = []
    vertices: list[complex] = []
    for kind, flow, geometry in parts:
        first = len(strings)
        for line in shapely.get_parts(geometry if kind == LINE else geometry.boundary):
            places = shapely.get_coordinates(line)
            for k in range(0, len(places) - 1, EDGES_PER_STRING):
                few, start = places[k : k + EDGES_PER_STRING + 1], len(vertices) + k
                strings.append((start, start + len(few) - 1, *few.min(axis=0), *few.max(axis=0)))
            vertices += as_points(places).tolist()
        shapes.append((kind, flow, first, len(strings), *geometry.bounds))
    return Outlines(np.array(shapes, SHAPE), np.array(strings, STRING), np.array(vertices, np.complex128))


@routine
def _misses(box: Record, start: complex, end: complex) -> bool:
    return bool(
        max(start.real, end.real) < box["west"]
        or min(start.real, end.real) > box["east"]
        or max(start.imag, end.imag) < box["south"]
        or min(start.imag, end.imag) > box["north"]
    )


@routine
def next_edge(outlines: Outlines, shape: Record, start: complex, end: complex, beyond: float) -> tuple[float, int]:
    """Where a segment next meets a shape's outline, as a share of the segment, and how many edges it meets there.

    With none left beyond the share given, that is 1 and no edges.
    """
    nearest, edges = 1.0, 0
    if _misses(shape, start, end):
        return nearest, edges
    for s in range(shape["first"], shape["end"]):
        string = outlines.strings[s]
        if not _misses(string, start, end):
            for v in range(string["first"], string["end"]):
                share = crossing_share(start, end, outlines.vertices[v], outlines.vertices[v + 1])
                if beyond < share <= nearest:
                    nearest, edges = share, edges + 1 if share == nearest else 1
    return nearest, edges


@routine
def contains(outlines: Outlines, shape: Record, point: complex) -> bool:
    """Whether a line from the point due east leaves the shape an odd number of times."""
    if shape["kind"] == LINE or _misses(shape, point, point):
        return False
    outside, edges = complex(shape["east"] + 1, point.imag), 0
    for s in range(shape["first"], shape["end"]):
        string = outlines.strings[s]
        if not _misses(string, point, outside):
            for v in range(string["first"], string["end"]):
                edges += crossing_share(point, outside, outlines.vertices[v], outlines.vertices[v + 1]) >= 0
    return edges % 2 == 1


@routine
def nearest_flow(outlines: Outlines, point: complex) -> complex:
    """The flow of the lane that a point is in, or else of the nearest; zero if there is none."""
    least, flow = 1e9, 0j
    for shape in outlines.shapes:
        if shape["kind"] == LANE and not _misses(shape, point - least * (1 + 1j), point + least * (1 + 1j)):
            if contains(outlines, shape, point):
                return complex(shape["flow"])
            for s in range(shape["first"], shape["end"]):
                for v in range(outlines.strings[s]["first"], outlines.strings[s]["end"]):
                    distance = distance_to_segment(outlines.vertices[v], outlines.vertices[v + 1], point)
                    if distance < least:
                        least, flow = distance, shape["flow"]
    return flow

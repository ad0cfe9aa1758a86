"""Builds the parts of a scheme from the marks of one stretch of sea, on its plane."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.osm.enclosures import OVERSHOOT_M, faces_between, inshore_zones
from advisor.chart.osm.lanes.building import LaneBuilder
from advisor.chart.osm.lanes.corner_gaps import with_corner_gaps
from advisor.chart.osm.lanes.corridors import REACH_M
from advisor.chart.osm.lanes.flow_check import with_bends_flagged
from advisor.chart.osm.marks import Mark, Note, joined, of_role
from advisor.chart.osm.tags import Role
from advisor.chart.pieces import Piece, point_at, points_of, union_of, without
from advisor.sea.geometry import unit
from advisor.sea.units import NM

LEADS_IN_M = 500.0  # a lane's line that ends this near an area leads into it
BESIDE_THE_SCHEME_M = NM  # an inshore zone's limit starts this near a lane: a separation zone may lie between
LEADS_OFF = 0.4  # the sine of the least angle, about 25 degrees, at which such a limit leaves the scheme


def scheme_of(drawn: list[Mark], note: Note) -> list[Piece]:
    """The lanes, zones, lines and areas that some marks stand for.

    `note` is told of each mark that could not be built, and of each whose meaning had to be inferred.
    """
    marks = [mark for role in Role for mark in joined(of_role(drawn, role), directed=role is Role.LANE)]
    islands = [mark for mark in marks if _is_island(mark, marks)]
    marks = [replace(mark, role=Role.ZONE) if mark in islands else mark for mark in marks]
    marks += [line for island in islands for line in _line_round(island, marks, note)]
    limits = [mark for mark in marks if mark.role is not Role.LANE]
    flows = shapely.STRtree([lane.shape for lane in of_role(marks, Role.LANE) if lane.area.is_empty])
    areas = list(_closed_areas(marks, flows, note))
    lanes = LaneBuilder(marks, areas, note)
    built = lanes.build()
    lines = [Piece(Kind.SEPARATION_LINE, line.outline, line.name) for line in of_role(marks, Role.LINE)]
    areas += _junctions(limits, flows, union_of(built + areas), note)
    areas += inshore_zones(limits, union_of(built), note)
    built = with_corner_gaps(built, areas, [mark.outline for mark in limits])
    pieces = [*with_bends_flagged(built, areas, limits, of_role(drawn, Role.LANE), note), *lines, *areas]
    for way in of_role(drawn, Role.LANE):
        lanes.name_if_unbuilt(way)
    _name_unused(of_role(drawn, Role.BOUNDARY), pieces, note)
    return pieces


def _is_island(mark: Mark, marks: list[Mark]) -> bool:
    """Whether a mark tagged as a roundabout is the zone in its middle. Mappers also tag the water round it so."""
    if (
        mark.role is not Role.ROUNDABOUT
        or not (mark.area and isinstance(mark.area, shapely.Polygon))
        or mark.area.interiors
    ):
        return False
    return not any(mark.area.contains(other.shape) for other in of_role(marks, Role.ZONE, Role.LANE))


def _line_round(island: Mark, marks: list[Mark], note: Note) -> Iterator[Mark]:
    """A lane's line for a roundabout that has none: a ring halfway out to the nearest limit."""
    if any(lane.area.contains(island.area) for lane in of_role(marks, Role.LANE)):
        return
    limits = [mark.outline for mark in marks if mark.role is not Role.LANE and mark.outline.disjoint(island.area)]
    if (room_m := min((limit.distance(island.area) for limit in limits), default=REACH_M)) >= REACH_M:
        note("roundabout not built, as it has no lane and no outer limit", island)
        return
    note("roundabout has no lane drawn round it, so it is taken to reach to the nearest limits", island)
    yield replace(island, role=Role.LANE, shape=shapely.LineString(island.area.buffer(room_m / 2).exterior))


def _closed_areas(marks: list[Mark], flows: shapely.STRtree, note: Note) -> Iterator[Piece]:
    """The separation zones and precautionary areas that are drawn as closed ways."""
    for mark in of_role(marks, Role.ZONE, Role.PRECAUTIONARY, Role.ROUNDABOUT):
        if mark.area.is_empty:
            note("area not built, as its outline is not closed", mark)
        elif mark.role is not Role.ROUNDABOUT:
            yield Piece(
                Kind.SEPARATION_ZONE if mark.role is Role.ZONE else Kind.PRECAUTIONARY_AREA, mark.area, mark.name
            )
    for mark in of_role(marks, Role.BOUNDARY):
        if not mark.area.is_empty and _lanes_ending_at(mark.area, flows):
            note("taken for a precautionary area, as it is a closed boundary at which lanes end", mark)
            yield Piece(Kind.PRECAUTIONARY_AREA, mark.area, mark.name)


def _lanes_ending_at(area: BaseGeometry, flows: shapely.STRtree) -> int:
    """How many lanes' lines lead into an area or out of it; none if lanes run on inside it."""
    near = flows.geometries[flows.query(area, "dwithin", LEADS_IN_M)]
    if shapely.length(shapely.intersection(near, area)).sum() > 0.1 * area.length:
        return 0
    ends = [points[:2] for line in near for points in (points_of(line), points_of(line)[::-1])]
    steps = [(end, LEADS_IN_M * unit(end - before)) for end, before in ends]
    return sum(area.contains(point_at(end + step)) and not area.contains(point_at(end - step)) for end, step in steps)


def _junctions(limits: list[Mark], flows: shapely.STRtree, built: BaseGeometry, note: Note) -> Iterator[Piece]:
    """Precautionary areas for the water that several boundaries enclose between them, where lanes end."""
    for face in faces_between([mark.outline for mark in limits]):
        if _lanes_ending_at(face, flows) >= 2 and face.intersection(built).area < 0.2 * face.area:
            edge = face.exterior.buffer(1)
            for mark in of_role(limits, Role.BOUNDARY):
                if mark.outline.intersection(edge).length > OVERSHOOT_M:
                    note("taken for the limit of a precautionary area, as it encloses water where lanes end", mark)
            yield Piece(Kind.PRECAUTIONARY_AREA, without(face, built))


def _name_unused(boundaries: list[Mark], pieces: list[Piece], note: Note) -> None:
    """Note the boundaries along which nothing was built."""
    built = shapely.union_all([piece.shape.buffer(OVERSHOOT_M, quad_segs=2) for piece in pieces])
    for mark in boundaries:
        if mark.outline.difference(built).length > 0.5 * mark.outline.length:
            if _leads_inshore(mark, pieces):
                note("inshore zone not built, as only a boundary that leads off from the scheme suggests it", mark)
            else:
                note("boundary left out, as it limits no lane or area that could be built", mark)


def _leads_inshore(boundary: Mark, pieces: list[Piece]) -> bool:
    """Whether an open line has one end at a scheme, and leads away from it across the flow of the nearest lane."""
    lanes = [piece for piece in pieces if piece.kind is Kind.LANE]
    if not lanes or not boundary.area.is_empty:
        return False
    shapes, ends = [piece.shape for piece in pieces], points_of(boundary.shape)[[0, -1]]
    offs_m = [shapely.distance(shapes, point_at(end)).min() for end in ends]
    flow = min(lanes, key=lambda lane: lane.shape.distance(point_at(ends[int(offs_m[1] < offs_m[0])]))).flow
    across = abs((unit(ends[1] - ends[0]) / flow).imag) > LEADS_OFF
    return bool(across and min(offs_m) < BESIDE_THE_SCHEME_M and max(offs_m) > LEADS_OFF * abs(ends[1] - ends[0]))

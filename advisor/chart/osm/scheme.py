"""The parts of a scheme, from the marks of one stretch of sea on its plane."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.osm.corridors import corridors_along
from advisor.chart.osm.enclosures import faces_between, inshore_zones
from advisor.chart.osm.lanes import stretches_of
from advisor.chart.osm.seamarks import Mark, Note, Role, joined, of_role
from advisor.chart.osm.walls import Walls, line_through, point_at
from advisor.chart.pieces import Piece, points_of, sectors_of
from advisor.sea.geometry import ahead_of, heading_of, unit

SAME_FLOW = np.cos(np.radians(30))
TOUCHING_M = 30.0
SLIVER_M = 2.0


class Scheme:
    """`note` is told of each mark that could not be built, and of each whose meaning had to be inferred."""

    def __init__(self, marks: list[Mark], note: Note) -> None:
        self._note = note
        self._drawn = marks
        self._marks = [mark for role in Role for mark in joined(of_role(marks, role), directed=role is Role.LANE)]
        self._lines = sorted(of_role(self._marks, Role.LANE), key=lambda lane: -lane.shape.length)
        self._limits = [mark for mark in self._marks if mark.role is not Role.LANE]
        self._islands = [mark for mark in of_role(self._marks, Role.ROUNDABOUT) if self._is_island(mark)]
        self._zones = [mark for mark in of_role(self._marks, Role.ZONE) + self._islands if not mark.area.is_empty]
        self._separation = shapely.union_all([zone.area for zone in self._zones])
        self._walls = Walls.along([mark.outline for mark in self._limits])
        self._lanes: list[Piece] = []

    def pieces(self) -> list[Piece]:
        areas = [Piece(Kind.SEPARATION_ZONE, zone.area, zone.name) for zone in self._zones]
        areas += [Piece(Kind.PRECAUTIONARY_AREA, mark.area, mark.name) for mark in self._precautionary_areas()]
        self._build_lanes(_union(areas))
        areas += self._junctions(_union(self._lanes + areas))
        areas += inshore_zones(self._limits, _union(self._lanes), self._note)
        lines = [Piece(Kind.SEPARATION_LINE, line.outline, line.name) for line in of_role(self._marks, Role.LINE)]
        pieces = self._lanes + lines + areas
        self._name_what_is_left(pieces)
        return pieces

    def _is_island(self, roundabout: Mark) -> bool:
        """Mappers give this tag to the zone in the middle, or else to the ring of water round it."""
        within = (roundabout.area.contains(mark.shape) for mark in of_role(self._marks, Role.ZONE, Role.LANE))
        return isinstance(roundabout.area, shapely.Polygon) and not roundabout.area.interiors and not any(within)

    def _precautionary_areas(self) -> Iterator[Mark]:
        for mark in of_role(self._marks, Role.PRECAUTIONARY):
            if not mark.area.is_empty:
                yield mark
        for mark in of_role(self._marks, Role.BOUNDARY):
            if not mark.area.is_empty and self._lanes_meet_in(mark.area, least=1):
                self._note("taken for a precautionary area, as it is a closed boundary at which lanes end", mark)
                yield mark

    def _lanes_meet_in(self, area: BaseGeometry, least: int) -> bool:
        """Lanes lead into it or out of it, and hardly any run inside."""
        near = [lane.shape for lane in self._lines if not lane.shape.is_closed and lane.shape.dwithin(area, 500)]
        ends = [points[:2] for line in near for points in (points_of(line), points_of(line)[::-1])]
        steps = [(end - 500 * unit(end - before), end + 500 * unit(end - before)) for end, before in ends]
        leading_in = sum(area.contains(point_at(on)) and not area.contains(point_at(back)) for back, on in steps)
        return leading_in >= least and sum(line.intersection(area).length for line in near) < 0.1 * area.length

    def _junctions(self, built: BaseGeometry) -> list[Piece]:
        """Water that several boundaries enclose between them, where lanes end."""
        faces = faces_between([mark.outline for mark in self._limits])
        faces = [
            face for face in faces if self._lanes_meet_in(face, 2) and face.intersection(built).area < 0.2 * face.area
        ]
        for face in faces:
            for mark in of_role(self._drawn, Role.BOUNDARY):
                if mark.outline.intersection(face.buffer(1)).length > 2 * TOUCHING_M:
                    self._note(
                        "taken for the limit of a precautionary area, as it encloses water where lanes end", mark
                    )
        return [Piece(Kind.PRECAUTIONARY_AREA, _without(face, built)) for face in faces]

    def _build_lanes(self, barred: BaseGeometry) -> None:
        lanes = Walls.along([lane.shape for lane in self._lines if isinstance(lane.shape, shapely.LineString)])
        rings = [mark for mark in of_role(self._marks, Role.ROUNDABOUT) if mark not in self._islands]
        for mark in [*rings, *self._lines]:
            if self._share_built(mark) < 0.95:
                for stretch in self._stretches(mark, lanes):
                    self._add(stretch, barred, mark.name)

    def _stretches(self, mark: Mark, lanes: Walls) -> Iterator[Piece]:
        area = mark.area
        if area.is_empty and mark.role is Role.ROUNDABOUT:
            return
        if not area.is_empty and mark.orientation_deg is not None:
            yield Piece(Kind.LANE, area, flow=heading_of(mark.orientation_deg))
        elif mark.role is Role.ROUNDABOUT:
            yield from sectors_of(area, points_of(area.centroid)[0])
        elif not area.is_empty and any(area.contains(zone.area) for zone in self._zones):
            yield from self._round_an_island(mark)
        elif isinstance(mark.shape, shapely.LineString):
            for corridor in corridors_along(mark.shape, self._walls, lanes):
                if line_through(corridor.middle).length > mark.shape.length + 2 * corridor.half_width_m:
                    self._note("carried on beyond its line, as far as the limits on both sides go on", mark)
                yield from stretches_of(corridor)

    def _round_an_island(self, lane: Mark) -> Iterator[Piece]:
        """Out to the nearest limit beyond the line; but no further than a little more than the island lies within."""
        island = self._separation.intersection(lane.area)
        inner_m = float(np.median(shapely.distance(shapely.points(shapely.get_coordinates(lane.shape)), island)))
        outer_m = min(
            (m.outline.distance(lane.shape) for m in self._limits if not lane.area.intersects(m.outline)),
            default=np.inf,
        )
        if outer_m > 1.5 * inner_m:
            self._note("a roundabout with no outer limit, so its line is taken for the middle of the ring", lane)
        width_m = outer_m if 0.8 * inner_m < outer_m <= 1.5 * inner_m else inner_m
        yield from sectors_of(lane.area.buffer(width_m, join_style="mitre"), points_of(island.centroid)[0])

    def _add(self, stretch: Piece, barred: BaseGeometry, name: str | None) -> None:
        """Lanes overlap only where they cross or merge."""
        alike = [lane.shape for lane in self._lanes if ahead_of(lane.flow, stretch.flow) > SAME_FLOW]
        taken = [area for area in [*alike, *shapely.get_parts(barred)] if area.intersects(stretch.shape)]
        for area in shapely.get_parts(_without(stretch.shape, shapely.union_all(taken))):
            if area.area > 0.02 * stretch.shape.area:
                self._lanes.append(Piece(Kind.LANE, area, name, stretch.flow))

    def _share_built(self, mark: Mark) -> float:
        """How much of a lane's line lies in lanes that flow its way."""
        if not isinstance(mark.shape, shapely.LineString) or mark.orientation_deg is not None and mark.shape.is_closed:
            return float(any(lane.shape.intersects(mark.shape.representative_point()) for lane in self._lanes))
        probes = points_of(shapely.line_interpolate_point(mark.shape, np.linspace(0, 1, 51), normalized=True))
        middles, steps, built = (probes[1:] + probes[:-1]) / 2, np.diff(probes), np.zeros(50, bool)
        for lane in self._lanes:
            built |= shapely.intersects_xy(lane.shape, middles.real, middles.imag) & ((steps / lane.flow).real > 0)
        return float(built.mean())

    def _name_what_is_left(self, pieces: list[Piece]) -> None:
        built = shapely.union_all([piece.shape.buffer(TOUCHING_M, quad_segs=2) for piece in pieces])
        for mark in self._drawn:
            if mark.role is Role.LANE:
                if (share := self._share_built(mark)) < 0.8:
                    how = "built only in part" if share > 0.1 else "not built"
                    self._note(f"lane {how}, for want of a boundary, line or zone on each side", mark)
            elif mark.role is not Role.INSHORE and mark.outline.difference(built).length > 0.5 * mark.outline.length:
                self._note(f"not built, as this {mark.role.name.lower()} line limits no lane or area that was", mark)
        for mark in of_role(self._marks, Role.ZONE, Role.ROUNDABOUT, Role.PRECAUTIONARY):
            if mark.area.is_empty:
                self._note("area not built, as its outline is not closed", mark)


def _union(pieces: list[Piece]) -> BaseGeometry:
    return shapely.union_all([piece.shape for piece in pieces])


def _without(area: BaseGeometry, taken: BaseGeometry) -> BaseGeometry:
    """Less the slivers that are left where two edges nearly agree."""
    shrunk = area.difference(taken).buffer(-SLIVER_M, join_style="mitre", mitre_limit=20)
    return shrunk.buffer(SLIVER_M, join_style="mitre", mitre_limit=20).simplify(0.2)

"""Builds the lanes of a scheme, each in the surest way that its marks allow."""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely
from shapely.ops import substring

from advisor.chart.model import Kind
from advisor.chart.osm.lanes.boundaries import Boundaries
from advisor.chart.osm.lanes.corridors import Corridor, corridors_along, distance_beside, is_two_way
from advisor.chart.osm.lanes.stretches import stretches_of
from advisor.chart.osm.marks import Mark, Note, of_role
from advisor.chart.osm.tags import Role
from advisor.chart.pieces import Piece, line_through, point_at, points_of, sectors_of, union_of, without
from advisor.sea.geometry import ahead_of, as_points, heading_of

SAME_FLOW = np.cos(np.radians(30))  # as a cosine: lanes within this of each other are one flow, and do not overlap
LONGEST_TAIL = 3.0  # in lane widths: a line that runs further beyond its boundaries is something else, such as a route
OUT_TO_THE_LIMIT = 1.6  # times the distance to a roundabout's limit, which is seldom even: the limit cuts it back
PROBES = 50  # points along a line, to measure to a fiftieth how much of it is built
ALL_BUILT = 0.95  # of a line: more is not asked, as its very ends often lie just outside its boundaries


class LaneBuilder:
    """Builds lanes from marks. `areas` are the separation zones and precautionary areas, which no lane enters."""

    def __init__(self, marks: list[Mark], areas: list[Piece], note: Note) -> None:
        self.pieces: list[Piece] = []
        self._note = note
        self._lines = sorted(of_role(marks, Role.LANE), key=lambda lane: -lane.shape.length)
        self._limits = [mark for mark in marks if mark.role is not Role.LANE]
        self._areas = shapely.STRtree([area.shape for area in areas])
        self._zones = [area.shape for area in areas if area.kind is Kind.SEPARATION_ZONE]
        self._boundaries = Boundaries.along([mark.outline for mark in self._limits])
        self._separation = Boundaries.along([mark.outline for mark in of_role(marks, Role.ZONE, Role.LINE)])
        self._flows = Boundaries.along([lane.shape for lane in self._lines if lane.area.is_empty])

    def build(self) -> list[Piece]:
        """All the lanes. Those between drawn boundaries come first, and inferred ones fill only the water left."""
        lines = [lane for lane in self._lines if lane.area.is_empty]
        corridors = {lane: self._between_boundaries(lane) for lane in lines}
        for ring in self._lines + of_role(self._limits, Role.ROUNDABOUT):
            if not ring.area.is_empty and self._share_built(ring) < 0.5:
                self._add(self._ring(ring), ring)
        for lane, found in corridors.items():
            if self._share_built(lane) < ALL_BUILT:
                for band in self._tails(lane, found) if found else self._beside_separation(lane):
                    self._add(map(self._within_boundaries, stretches_of(band)), lane)
        return self.pieces

    def name_if_unbuilt(self, way: Mark) -> None:
        """Note a lane's way if much of it lies in no lane, with the likely cause."""
        if (share := self._share_built(way)) < 0.8:
            two_way = way.area.is_empty and is_two_way(way.line, self._boundaries, self._flows)
            cause = "nothing separates it from the opposite flow" if two_way else "it lacks a limit on one side or both"
            self._note(f"lane {'built only in part' if share > 0.2 else 'not built'}, as {cause}", way)

    def _between_boundaries(self, lane: Mark) -> list[Corridor]:
        """Build a lane where it has a boundary on both sides, and give the corridors found."""
        if self._share_built(lane) >= ALL_BUILT:
            return []
        corridors = corridors_along(lane.line, self._boundaries, self._flows)
        for corridor in corridors:
            if line_through(corridor.middle).length > lane.shape.length + 2 * corridor.half_width_m:
                self._note("lane carried on beyond its line, as far as the limits on both sides go", lane)
            self._add(
                (stretch for stretch in stretches_of(corridor) if not self._enters_an_opposing_lane(stretch, lane)),
                lane,
            )
        return corridors

    def _enters_an_opposing_lane(self, stretch: Piece, lane: Mark) -> bool:
        """Whether a stretch lies beyond its own lane's line, in water where another line runs the opposite way."""
        its_own = lane.shape.intersection(stretch.shape).length > 0.1 * np.sqrt(stretch.shape.area)
        return not its_own and self._flows.run_against(stretch.shape, stretch.flow)

    def _tails(self, lane: Mark, corridors: list[Corridor]) -> Iterator[Corridor]:
        """Corridors for the ends of a line that run a little beyond its boundaries, as into a junction."""
        for corridor, end_m in ((corridors[-1], lane.line.length), (corridors[0].reversed(), 0.0)):
            width_m = min(abs(corridor.port[-1] - corridor.starboard[-1]), 2.5 * corridor.half_width_m)
            reached_m = lane.line.project(point_at(corridor.middle[-1]))
            if 0.25 * width_m < abs(end_m - reached_m) < LONGEST_TAIL * width_m:
                # It overlaps the corridor, so as to leave no gap at a skew end.
                within_m = reached_m + np.sign(reached_m - end_m) * width_m / 2
                tail = substring(lane.line, max(0, min(within_m, end_m)), max(within_m, end_m))
                if self._share_built(Mark((), Role.LANE, tail)) < 0.85:
                    self._note("lane carried on at the same width where its line runs beyond its limits", lane)
                    yield Corridor.about(tail, width_m / 2)

    def _beside_separation(self, lane: Mark) -> Iterator[Corridor]:
        """A corridor centred on a line that has a separation zone or line to port, and no outer boundary."""
        if half_width_m := distance_beside(lane.line, self._separation, self._flows):
            self._note("lane has no outer limit, so its line is taken for its middle", lane)
            yield Corridor.about(lane.shape, half_width_m)

    def _within_boundaries(self, stretch: Piece) -> Piece:
        """The largest piece of a stretch, once the boundaries have cut it."""
        boundaries = self._boundaries.meeting(stretch.shape)
        pieces = shapely.get_parts(
            stretch.shape.difference(shapely.union_all(shapely.buffer(boundaries, 0.1, quad_segs=1)))
        )
        return stretch._replace(shape=max(pieces, key=lambda piece: piece.area, default=stretch.shape))

    def _ring(self, ring: Mark) -> Iterable[Piece]:
        """The lanes of a closed way: a lane's own outline, a roundabout's outer edge, or the line round one."""
        if ring.orientation_deg is not None:
            return [Piece(Kind.LANE, ring.area, flow=heading_of(ring.orientation_deg))]
        if ring.role is Role.ROUNDABOUT:
            return sectors_of(ring.area, points_of(ring.area.centroid)[0])
        if not (island := shapely.union_all([zone for zone in self._zones if ring.area.contains(zone)])):
            return []
        inner_m = float(np.median(shapely.distance(shapely.points(shapely.get_coordinates(ring.shape)), island)))
        outside = [mark.outline.distance(ring.shape) for mark in self._limits if ring.area.disjoint(mark.outline)]
        if not 0.5 * inner_m < (outer_m := min(outside, default=0.0)) < 1.5 * inner_m:
            self._note("lane has no outer limit, so its line is taken for its middle", ring)
            outer_m = 0.0
        water = ring.area.buffer(max(inner_m, OUT_TO_THE_LIMIT * outer_m), join_style="mitre")
        sectors = sectors_of(without(water, union_of(self.pieces)), points_of(island.centroid)[0])
        return [self._within_boundaries(sector) for sector in sectors]

    def _add(self, stretches: Iterable[Piece], lane: Mark) -> None:
        """Keep stretches as lanes, less the water of lanes that flow alike and of areas that no lane enters."""
        for stretch in stretches:
            alike = [other for other in self.pieces if ahead_of(other.flow, stretch.flow) > SAME_FLOW]
            taken = union_of(other for other in alike if other.shape.intersects(stretch.shape))
            barred = self._areas.geometries[self._areas.query(stretch.shape, "intersects")]
            for area in shapely.get_parts(without(stretch.shape, shapely.union_all([taken, *barred]))):
                if area.area > 0.05 * stretch.shape.area:
                    self.pieces.append(Piece(Kind.LANE, area, lane.name, stretch.flow))

    def _share_built(self, lane: Mark) -> float:
        """The share of a lane's line that lies in lanes that flow its way, or in areas that no lane enters."""
        near = [piece for piece in self.pieces if piece.shape.intersects(lane.shape)]
        if not lane.area.is_empty:
            return float(union_of(near).buffer(10).intersection(lane.outline).length / lane.outline.length)
        probes = as_points(shapely.get_coordinates(lane.line.interpolate(np.linspace(0, lane.line.length, PROBES + 1))))
        middles, steps = (probes[1:] + probes[:-1]) / 2, np.diff(probes)
        built, barred = np.zeros((2, PROBES), bool)
        barred[self._areas.query(shapely.points(middles.real, middles.imag), "intersects")[0]] = True
        for piece in near:
            built |= shapely.intersects_xy(piece.shape, middles.real, middles.imag) & ((steps / piece.flow).real > 0)
        return float((built | barred).mean()) if built.any() else 0.0

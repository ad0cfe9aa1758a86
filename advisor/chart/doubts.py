"""What looks wrong in a chart that could be read."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Chart, Kind, Part, plane_about
from advisor.chart.pieces import points_of
from advisor.chart.shapes import swapped
from advisor.chart.waters import on_plane
from advisor.sea.geometry import heading_of
from advisor.sea.units import NM

WIDEST_NM = 600  # at half this from its origin, the plane stretches distances by 0.1 %
FAR_APART_NM = 100
ALONG_DEG, ASKEW_DEG = 3.0, 8.0  # between a lane's flow and the side that agrees with it best


def doubts_of_whole(chart: Chart) -> Iterator[str]:
    lanes = [part for part in chart.parts if part.kind is Kind.LANE]
    obstacles = [part.geometry for part in chart.parts if part.kind is Kind.OBSTACLE]
    if not lanes:
        yield "no lanes at all"
    if not chart.has_obstacles:
        yield "no land or depths at all, so nothing keeps advice off the shore"
    if obstacles and (blocked := _mostly_under(lanes, obstacles)):
        yield f"obstacles cover more than half of {blocked} of the {len(lanes)} lanes"
    scheme = shapely.GeometryCollection([part.geometry for part in chart.parts if part.kind is not Kind.OBSTACLE])
    lons, lats = shapely.get_coordinates(scheme).T
    if len(lons) and (width_nm := 2 * np.abs(chart.plane.points(lats, lons)).max() / NM) > WIDEST_NM:
        yield f"its schemes spread over {width_nm:,.0f} NM, too far for one local plane: cut one out with --bbox"


def _mostly_under(lanes: list[Part], obstacles: list[BaseGeometry]) -> int:
    index = shapely.STRtree(obstacles)
    under = (
        shapely.intersection(index.geometries[index.query(lane.geometry, "intersects")], lane.geometry)
        for lane in lanes
    )
    return sum(shapely.area(pieces).sum() > lane.geometry.area / 2 for lane, pieces in zip(lanes, under, strict=True))


def doubts_of_flow(chart: Chart) -> Iterator[str]:
    """A lane's flow runs along one of its sides. Swapping latitude and longitude turns the sides, but not the flow."""
    lanes = [(part.geometry, part.direction_deg) for part in chart.parts if part.direction_deg is not None][:100]
    if not lanes or (askew_deg := np.mean([_off_its_sides(*lane) for lane in lanes])) < ALONG_DEG:
        return
    turned = [(swapped(shape), direction_deg) for shape, direction_deg in lanes]
    on_globe = all(shape.bounds[1] >= -90 and shape.bounds[3] <= 90 for shape, _ in turned)
    if on_globe and np.mean([_off_its_sides(*lane) for lane in turned]) < min(ALONG_DEG, askew_deg / 3):
        yield "latitude and longitude seem swapped, as the lanes lie along their flows only then: longitude goes first"
    elif askew_deg > ASKEW_DEG:
        yield f"the flows are {askew_deg:.0f} degrees off the sides of their lanes, on average: check direction_deg"


def _off_its_sides(lane: BaseGeometry, direction_deg: float) -> float:
    outline = on_plane([lane], plane_about([lane]))[0].convex_hull
    sides = np.diff(points_of(outline.simplify(outline.length / 200)))
    sides = sides[np.abs(sides) > outline.length / 10] / heading_of(direction_deg)
    return float(np.degrees(np.arcsin(np.abs(sides.imag) / np.abs(sides))).min()) if len(sides) else 0.0


def doubts_of_distance(charts: Sequence[Chart]) -> Iterator[str]:
    """Files that are combined should be of the same waters."""
    extents = [(chart.name, shapely.GeometryCollection([part.geometry for part in chart.parts])) for chart in charts]
    for name, extent in extents[1:]:
        others = shapely.GeometryCollection([other for _, other in extents if other is not extent])
        if extent and others and _miles_between(extent, others) > FAR_APART_NM:
            hint = (
                ": latitude and longitude seem swapped" if swapped(extent).envelope.dwithin(others.envelope, 1) else ""
            )
            yield f"{name} lies more than {FAR_APART_NM} NM from the rest of the chart{hint}"


def _miles_between(first: BaseGeometry, second: BaseGeometry) -> float:
    if first.envelope.intersects(second.envelope):
        return 0.0
    near, far = on_plane([first.envelope, second.envelope], plane_about([first]))
    return float(near.distance(far)) / NM

"""Checks of a whole chart that could be read: what it lacks, and whether its files belong together."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Chart, Kind, Part, plane_about
from advisor.chart.shapes import swapped
from advisor.chart.waters import on_plane
from advisor.sea.units import NM

WIDEST_NM = 600  # at half this from its origin, the plane stretches distances by 0.1 %
FAR_APART_NM = 100  # between two files of one chart: no ship in one could matter to the other for hours


def doubts_of_whole(chart: Chart) -> Iterator[str]:
    """Doubts about a chart with no lanes, no land, lanes under obstacles, or too wide a spread."""
    lanes = [part for part in chart.parts if part.kind is Kind.LANE]
    obstacles = [part.geometry for part in chart.parts if part.kind is Kind.OBSTACLE]
    if not lanes:
        yield "no lanes at all"
    if not chart.has_obstacles:
        yield "no land or depths at all, so nothing keeps advice off the shore"
    if obstacles and (blocked := _mostly_under(lanes, obstacles)):
        yield f"obstacles cover more than half of {blocked} of the {len(lanes)} lanes"
    if len(obstacles) < len(chart.parts) and (width_nm := width_of(chart) / NM) > WIDEST_NM:
        yield f"its schemes spread over {width_nm:,.0f} NM, too far for one local plane: cut one out with --bbox"


def width_of(chart: Chart) -> float:
    """The diameter in metres of the circle about the chart's middle that holds its main shapes."""
    lons, lats = shapely.get_coordinates(chart.main_shapes).T
    return float(2 * np.abs(chart.plane.points(lats, lons)).max(initial=0))


def _mostly_under(lanes: list[Part], obstacles: list[BaseGeometry]) -> int:
    """How many of the lanes have more than half of their area under obstacles."""
    index, count = shapely.STRtree(obstacles), 0
    for lane in lanes:
        over = index.geometries[index.query(lane.geometry, "intersects")]
        count += shapely.union_all(shapely.intersection(over, lane.geometry)).area > lane.geometry.area / 2
    return count


def doubts_of_distance(charts: Sequence[Chart]) -> Iterator[str]:
    """Doubts about each of several combined files that lies far from the others."""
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

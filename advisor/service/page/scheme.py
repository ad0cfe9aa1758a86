"""The chart, as the page draws it."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.geojson import as_geojson
from advisor.chart.model import Hazard, Kind, Part
from advisor.chart.pieces import off_plane
from advisor.chart.waters import Waters
from advisor.export.scheme_marks import FlowArrow, flow_arrows, lane_limits
from advisor.sea.geometry import Floats, as_points
from advisor.sea.plane import Plane
from ingest.target import Box

NAMED = (Kind.INSHORE_ZONE, Kind.PRECAUTIONARY_AREA)


def chart_for_page(
    waters: Waters, watched: BaseGeometry | None, tiles: str | None, box: Box | None = None
) -> dict[str, Any]:
    """The chart's GeoJSON, with the marks that are drawn on it and where to look. `box` is watched in open water.

    The obstacles are those that the planner sees, so a browser is never sent a coast in all its detail.
    """
    plane = waters.plane
    parts = [part for part in waters.chart.parts if part.kind is not Kind.OBSTACLE]
    for hazard in reversed(Hazard):  # land is drawn last, over the rest
        if area := waters.obstacles([hazard]):
            parts.append(Part(Kind.OBSTACLE, off_plane(area, plane), hazard=hazard))
    drawn = as_geojson(replace(waters.chart, parts=tuple(parts)))

    def in_degrees(places: Floats) -> Floats:
        return np.column_stack(plane.lats_lons(as_points(places))[::-1])

    for kind, line in {"watch_limit": watched and watched.boundary, "lane_limits": lane_limits(waters)}.items():
        if line:
            geometry = shapely.transform(line, in_degrees).__geo_interface__
            drawn["features"].append({"type": "Feature", "properties": {"kind": kind}, "geometry": geometry})
    middle, extent = (
        _place(plane, 0j) if waters.chart.parts else None,
        [_place(plane, each) for each in _corners(waters)],
    )
    if box and not extent:
        east = box.east + 360 * (box.east < box.west)
        middle = {"lat": (box.south + box.north) / 2, "lon": (box.west + east) / 2}
        extent = [{"lat": box.south, "lon": box.west}, {"lat": box.north, "lon": east}]
        geometry = shapely.box(box.west, box.south, east, box.north).boundary.__geo_interface__
        drawn["features"].append({"type": "Feature", "properties": {"kind": "watch_limit"}, "geometry": geometry})
    return drawn | {
        "middle": middle,  # with neither a chart nor a box, the page looks wherever the ships are
        "extent": extent,
        "arrows": [_arrow(plane, arrow) for lane in waters.lanes for arrow in flow_arrows(lane)],
        "areas": [_label_place(waters, kind, area) for kind in NAMED for area in shapely.get_parts(waters.area(kind))],
        "tiles": tiles,
    }


def _corners(waters: Waters) -> list[complex]:
    """The corners of the scheme, or of the obstacles where there is no scheme."""
    scheme = shapely.GeometryCollection([waters.area(kind) for kind in Kind if kind is not Kind.OBSTACLE])
    shown = waters.area(Kind.OBSTACLE) if scheme.is_empty else scheme
    return list(as_points(shapely.get_coordinates(shown.convex_hull)))


def _label_place(waters: Waters, kind: Kind, area: shapely.Polygon) -> dict[str, Any]:
    """The place for an area's name: where its water is widest."""
    water = shapely.MultiPolygon(list(shapely.get_parts(area.difference(waters.obstacles([Hazard.LAND])) or area)))
    middle, edge = as_points(shapely.get_coordinates(shapely.maximum_inscribed_circle(water)))
    return {"kind": kind, "radius_m": float(abs(edge - middle)), **_place(waters.plane, middle)}


def _place(plane: Plane, point: complex) -> dict[str, float]:
    lat, lon = plane.lat_lon(point)
    return {"lat": lat, "lon": lon}


def _arrow(plane: Plane, arrow: FlowArrow) -> dict[str, float]:
    course_deg = plane.true_course(arrow.middle, arrow.flow)
    return _place(plane, arrow.middle) | {"course_deg": course_deg, "length_m": arrow.length_m}

"""The water of a cell that is shallower than the safety depth."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dangers import DANGER_RADIUS_M
from advisor.chart.enc.objects import EncObject
from advisor.chart.model import plane_about
from advisor.chart.notes import Notes
from advisor.chart.pieces import off_plane, points_of
from advisor.chart.waters import on_plane
from advisor.sea.geometry import as_pairs


def shoals_of(depths: list[EncObject], safety_depth_m: float, notes: Notes) -> list[BaseGeometry]:
    """The shallow areas, and a point for each shallow sounding, from a cell's depth areas and soundings."""
    soundings = [each.shape for each in depths if each.acronym == "SOUNDG"]
    sounded = shapely.get_coordinates(soundings, include_z=True)
    points = shapely.points(sounded[sounded[:, 2] < safety_depth_m, :2])
    areas = [each for each in depths if each.acronym != "SOUNDG"]
    return [*_shallow_areas(areas, soundings, safety_depth_m, notes), *np.asarray(points)]


def _shallow_areas(
    areas: list[EncObject], soundings: list[BaseGeometry], safety_depth_m: float, notes: Notes
) -> list[BaseGeometry]:
    """All water inside the next deeper contour, as on an ECDIS. Where the cell has none, its soundings decide.

    An area whose least depth is not known counts as too shallow.
    """
    bands = [area for area in areas if area.acronym == "DEPARE" and "DRVAL1" in area.attributes]
    contours = {band.attributes["DRVAL1"] for band in bands}
    shallow = [area.shape for area in areas if area.attributes.get("DRVAL1", -1) < safety_depth_m]
    if not contours:
        notes.say("no depths are charted in this cell")
    elif deeper := [depth for depth in contours if depth >= safety_depth_m]:
        if min(deeper) > safety_depth_m:
            notes.say(f"no {safety_depth_m:g} m contour, so all water inside that of {min(deeper):g} m is an obstacle")
    elif soundings:
        notes.say(
            f"no contour as deep as {safety_depth_m:g} m, so beyond that of {max(contours):g} m "
            "the nearest sounding says whether water is an obstacle"
        )
        deepest = [band for band in bands if band.attributes["DRVAL1"] == max(contours)]
        open_water = shapely.union_all(
            [band.shape for band in deepest if band.attributes.get("DRVAL2", np.inf) > safety_depth_m]
        )
        shoals = shapely.union_all(shallow).difference(open_water)
        return [shoals, open_water.intersection(_nearer_the_shallows(soundings, shoals, safety_depth_m))]
    else:
        notes.say(f"no contour as deep as {safety_depth_m:g} m and no soundings, so all its water is an obstacle")
    return shallow


def _nearer_the_shallows(soundings: list[BaseGeometry], shoals: BaseGeometry, safety_depth_m: float) -> BaseGeometry:
    """The water that is nearer to a shallow sounding, or to the edge of a shoal, than to any deep sounding."""
    plane = plane_about(soundings)
    lons, lats, depths = shapely.get_coordinates(soundings, include_z=True).T
    sounded = plane.points(lats, lons).round()
    edge = points_of(on_plane([shoals], plane)[0].simplify(DANGER_RADIUS_M).segmentize(10 * DANGER_RADIUS_M)).round()
    shallow = np.union1d(sounded[~(depths >= safety_depth_m)], edge)
    sites = shapely.multipoints(as_pairs(np.concatenate([shallow, np.setdiff1d(sounded, shallow)])))
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, ordered=True))
    return off_plane(shapely.union_all(cells[: len(shallow)]), plane)

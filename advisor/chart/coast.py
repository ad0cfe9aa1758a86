"""Adds the real coast to a chart, from the OpenStreetMap land polygons that roaring-landmask carries."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.doubts import WIDEST_NM
from advisor.chart.model import Chart, Hazard, Kind, Part
from advisor.chart.shapes import Box, clipped, mended, rounded
from advisor.files.errors import InputError, import_extra

MARGIN_NM = 20.0  # round the chart's box: an hour's run, so farther than any ship is followed or advised
CREDIT = "Coast: (c) OpenStreetMap contributors, ODbL."
DOUBT = "the coast is generalised, and may be 200 m or more out; it has no depths, and takes lakes and rivers for land"
_NM_PER_DEG = 60.0  # of latitude


def with_coast(chart: Chart, box: Box | None) -> Chart:
    """The chart with the land in and round `box`, or round its own scheme if no box is given."""
    known = set(chart.parts)
    land = [Part(Kind.OBSTACLE, area, hazard=Hazard.LAND) for area in _land_in(_widened(box or _box_of(chart)))]
    if not land:
        return replace(chart, doubts=(*chart.doubts, f"no coast lies within {MARGIN_NM:g} NM of the chart's box"))
    credit = chart.attribution or "Not for navigation."
    return replace(
        chart,
        parts=(*chart.parts, *(part for part in land if part not in known)),
        attribution=credit if CREDIT in credit else f"{CREDIT} {credit}",
        doubts=(*chart.doubts, DOUBT),
    )


def _box_of(chart: Chart) -> Box:
    if not chart.parts:
        raise InputError("--land: the chart is empty on this day, so give the waters with --bbox")
    return Box.round(chart.main_shapes, chart.plane.lon)


def _widened(box: Box) -> Box:
    """The box with the margin on every side."""
    margin_deg, width_deg = MARGIN_NM / _NM_PER_DEG, box.east - box.west + 360 * (box.east < box.west)
    nearest_equator = max(box.south, -box.north, 0)
    width_nm = _NM_PER_DEG * max(box.north - box.south, width_deg * math.cos(math.radians(nearest_equator)))
    if width_nm > WIDEST_NM:
        raise InputError(f"--land: the box {box} is wider than the limit of {WIDEST_NM} NM; cut it down with --bbox")
    south, north = max(box.south - margin_deg, -90), min(box.north + margin_deg, 90)
    aside_deg = margin_deg / math.cos(math.radians(max(north, -south)))
    if width_deg + 2 * aside_deg >= 360:  # at a pole
        return Box(-180, south, 180, north)
    return Box((box.west - aside_deg + 180) % 360 - 180, south, (box.east + aside_deg + 180) % 360 - 180, north)


def _land_in(box: Box) -> list[BaseGeometry]:
    """The polygons of land in a box, cut off at its edges."""
    landmask = import_extra("roaring_landmask", "land", "Adding the coast")
    world = shapely.from_wkb(landmask.Shapes.wkb(landmask.LandmaskProvider.Osm))
    land = []
    for side in shapely.get_parts(box.area()):  # two, across the date line
        # The quick cut of the whole world may leave flaws along its edge, so it is made wide and trimmed exactly.
        rough = shapely.clip_by_rect(world, *(side.bounds + np.array([-0.01, -0.01, 0.01, 0.01])))
        land += [rounded(clipped(mended(piece), side)) for piece in shapely.get_parts(rough)]
    return [area for area in shapely.get_parts(land) if area.area]

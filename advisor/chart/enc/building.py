"""Builds a chart from the objects of an S-57 cell that are in force on one day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import PurePosixPath

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dangers import (
    DANGER_RADIUS_M,
    PLACE_RADIUS_M,
    as_areas,
    prohibited_name,
)
from advisor.chart.dates import DateFilter
from advisor.chart.enc.catalogue import (
    DEPTHS,
    PLACES,
    ROUTES,
    SCHEME,
    hazard_of,
    is_withdrawn,
    lies_deep,
    restriction_of,
)
from advisor.chart.enc.depths import shoals_of
from advisor.chart.enc.objects import EncObject, read_objects
from advisor.chart.enc.updates import Cell
from advisor.chart.model import Chart, Hazard, Kind, Part, Place, plane_about
from advisor.chart.notes import DEEP_ENOUGH, ENTRY_RESTRICTED, NO_DANGER, Notes
from advisor.chart.pieces import parts_of, sectors_of
from advisor.chart.shapes import rounded
from advisor.chart.waters import on_plane
from advisor.files.errors import InputError


def chart_of_cell(cell: Cell, safety_depth_m: float, day: date) -> Chart:
    """The scheme, obstacles, anchorages and harbours of a cell. All else in it is counted in a doubt."""
    objects, complaints = read_objects(cell)
    if not objects:
        raise InputError(f"{cell.name}: this S-57 file holds no scheme, land or depths")
    dates, sorter = DateFilter(day), _Sorter(safety_depth_m)
    for charted in objects:
        if dates.keeps(charted.label, charted.dates):
            sorter.add(charted)
    sorter.hazards[Hazard.SHOAL] += shoals_of(sorter.depths, safety_depth_m, sorter.notes)
    parts = [*sorter.parts, *_merged_obstacles(sorter.hazards)]
    title = PurePosixPath(cell.name).stem
    issue = f"edition {cell.edition}, update {cell.update}"
    return Chart(
        title,
        tuple(parts),
        f"ENC cell {title}, {issue}, safety depth {safety_depth_m:g} m. Not for navigation.",
        (*cell.doubts, *complaints, *dates.doubts(), *sorter.notes.doubts()),
        tuple(sorter.places),
        unchanged=dates.unchanged,
        valid=dates.unchanged,
    )


class _Sorter:
    """Sorts a cell's objects by what they become, so that each is either used or accounted for."""

    def __init__(self, safety_depth_m: float) -> None:
        self.parts: list[Part] = []  # of the scheme, and the prohibited areas
        self.places: list[Place] = []
        self.hazards = defaultdict[Hazard, list[BaseGeometry]](list)
        self.depths: list[EncObject] = []
        self.notes = Notes()
        self._safety_depth_m = safety_depth_m

    def add(self, charted: EncObject) -> None:
        if charted.shape.is_empty:
            self.notes.name("left out, as it has no geometry", charted.label)
            return
        if is_withdrawn(charted):
            self.notes.count("no longer in use", charted.acronym)
            return
        restriction = restriction_of(charted)
        if restriction.bars_entry:
            area = rounded(as_areas([charted.shape], DANGER_RADIUS_M)[0])
            self.parts.append(Part(Kind.OBSTACLE, area, prohibited_name(charted.name), hazard=Hazard.PROHIBITED))
            if hazard_of(charted) is Hazard.STRUCTURE and charted.shape.area:  # a farm needs no second outline
                return
        if (cause := self._use(charted)) and not restriction.bars_entry:
            self.notes.count(ENTRY_RESTRICTED if restriction.restricted else cause, charted.acronym)

    def _use(self, charted: EncObject) -> str | None:
        """Put an object where it belongs, or give the cause for leaving it out."""
        if charted.acronym in SCHEME:
            self.parts += self._scheme_parts(charted)
        elif charted.acronym in DEPTHS:
            self.depths.append(charted)
        elif charted.acronym in PLACES:
            area = as_areas([charted.shape], max(PLACE_RADIUS_M, charted.attributes.get("RADIUS", 0)))[0]
            self.places.append(Place(PLACES[charted.acronym], rounded(area), charted.name))
        elif charted.acronym in ROUTES:
            self.notes.name(f"{ROUTES[charted.acronym]} not built, as Rule 10 does not apply to it", charted.label)
        elif (hazard := hazard_of(charted)) is None:
            return NO_DANGER
        elif lies_deep(charted, self._safety_depth_m):
            return DEEP_ENOUGH
        else:
            self.hazards[hazard].append(charted.shape)
        return None

    def _scheme_parts(self, charted: EncObject) -> Iterator[Part]:
        kind, shape, flow_deg = SCHEME[charted.acronym], charted.shape, charted.attributes.get("ORIENT")
        if shapely.get_dimensions(shape) != (1 if kind is Kind.SEPARATION_LINE else 2):
            self.notes.name(f"not built, as it is charted as a {shape.geom_type}", charted.label)
        elif charted.acronym == "TSSRON":
            plane = plane_about([shape])
            sectors = sectors_of(on_plane([shape], plane)[0], 0j)
            yield from parts_of((sector._replace(name=charted.name) for sector in sectors), plane)
        elif kind is Kind.LANE and flow_deg is None:
            self.notes.say(f"{charted.label}: no flow is given (ORIENT), so it is taken for a precautionary area")
            yield Part(Kind.PRECAUTIONARY_AREA, rounded(shape), charted.name)
        else:
            yield Part(kind, rounded(shape), charted.name, None if flow_deg is None else float(flow_deg) % 360)


def _merged_obstacles(hazards: Mapping[Hazard, list[BaseGeometry]]) -> Iterator[Part]:
    """The shapes of each hazard as few areas, less those that lie wholly on land or within another such area."""
    covered: BaseGeometry = shapely.Polygon()
    for hazard in Hazard:
        shapely.prepare(covered)
        shapes = [shape for shape in hazards.get(hazard, ()) if shape and not covered.covers(shape)]
        areas = shapely.union_all([shape for shape in shapes if shape.area])
        shapely.prepare(areas)
        points_and_lines = [shape for shape in shapes if not shape.area and not areas.covers(shape)]
        merged = rounded(shapely.union_all([areas, *as_areas(points_and_lines, DANGER_RADIUS_M)]))
        yield from (Part(Kind.OBSTACLE, area, hazard=hazard) for area in shapely.get_parts(merged) if area.area)
        covered = covered.union(areas) if areas else covered

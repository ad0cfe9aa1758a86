"""Builds a chart from OpenStreetMap features, one stretch of sea at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dates import DateFilter
from advisor.chart.features import Feature
from advisor.chart.model import Chart, Hazard, Kind, Part, Place, PlaceKind, plane_about
from advisor.chart.notes import DEEP_ENOUGH, ENTRY_RESTRICTED, NO_DANGER, Notes
from advisor.chart.osm.areas import areas_of
from advisor.chart.osm.coastline import land_behind
from advisor.chart.osm.marks import Mark, mark_of, of_role
from advisor.chart.osm.scheme import scheme_of
from advisor.chart.osm.tags import (
    Role,
    dates_of,
    is_withdrawn,
    lies_deep,
    meaning_of,
    restriction_of,
    tags_of,
    type_of,
)
from advisor.chart.pieces import Piece, off_plane, parts_of
from advisor.chart.shapes import Box, mended, split_at_date_line
from advisor.chart.waters import on_plane
from advisor.files.errors import InputError
from advisor.sea.geometry import Floats

ATTRIBUTION = "(c) OpenStreetMap contributors, ODbL. Not for navigation."
NEIGHBOURS_DEG = 0.15  # marks within twice this of each other are built together
BEYOND_THE_BOX_DEG = 1.0  # a lane in the box may have its arrow or a limit outside it
MAX_SCHEME_LINES, MAX_SCHEME_VERTICES = 10_000, 200_000  # ten times the world's schemes


def chart_of_seamarks(
    features: Iterable[Feature], name: str, box: Box | None, safety_depth_m: float, day: date
) -> Chart:
    """The scheme, obstacles, anchorages and harbours of an extract. All else in it is counted in a doubt."""
    builder = _Builder(name, box, safety_depth_m, day)
    for feature in features:
        builder.add(feature)
    return builder.chart()


class _Builder:
    """Takes the marks that are in force in and near the box, and builds them."""

    def __init__(self, name: str, box: Box | None, safety_depth_m: float, day: date) -> None:
        self._name, self._safety_depth_m = name, safety_depth_m
        self._box = box.area() if box else None
        self._near_the_box = box.area(BEYOND_THE_BOX_DEG) if box else None
        self._marks: list[Mark] = []
        self._in_the_box: dict[str, int] = {}  # the labels that doubts may name, each with its place in the file
        self._doubted = defaultdict[str, set[str]](set)  # by doubt, the labels
        self._notes, self._dates = Notes(), DateFilter(day)

    def add(self, feature: Feature) -> None:
        """Keep a feature as a mark, or note why it is left out."""
        tags = tags_of(feature)
        if (meaning := meaning_of(tags)) is None:
            cause = ENTRY_RESTRICTED if restriction_of(tags).restricted else NO_DANGER
            self._notes.count(cause, type_of(tags)[:40] or "not a seamark")
            return
        mark = mark_of(feature, tags, meaning)
        try:
            mark = replace(mark, shape=mended(mark.shape))
        except InputError as error:
            raise InputError(f"{self._name}, {mark.labels[0]}: {error}") from error
        shape = split_at_date_line(mark.shape)
        if self._near_the_box and shape and not self._near_the_box.intersects(shape):
            return
        if self._box is None or shape.is_empty or self._box.intersects(shape):
            self._in_the_box.setdefault(mark.labels[0], len(self._in_the_box))
        if is_withdrawn(tags, meaning):
            self._note("left out, as it is no longer in force", mark)
        elif lies_deep(tags, meaning, self._safety_depth_m):
            self._notes.count(DEEP_ENOUGH, type_of(tags)[:40])
        elif self._dates.keeps(mark.labels[0], dates_of(tags, meaning)):
            self._marks += (pieces := _in_pieces(mark, mark.shape))
            if not pieces:
                self._note(f"not built, as {feature.fault or 'it is no line or area'}", mark)
            elif feature.fault or not feature.shape.is_valid:
                self._note(feature.fault or "invalid ring, mended", mark)

    def chart(self) -> Chart:
        """The chart of all the features added."""
        _check_size([mark for mark in self._marks if mark.becomes is None], self._name)
        built = [each for group in _neighbours(self._marks) for each in self._build(group)]
        for doubt, labels in self._doubted.items():
            for label in sorted(labels & self._in_the_box.keys(), key=self._in_the_box.__getitem__):
                self._notes.name(doubt, label)
        return Chart(
            parts=tuple(each for each in built if isinstance(each, Part)),
            attribution=ATTRIBUTION,
            doubts=(*self._dates.doubts(), *self._notes.doubts()),
            places=tuple(each for each in built if isinstance(each, Place)),
            unchanged=self._dates.unchanged,
            valid=self._dates.unchanged,
        )

    def _note(self, doubt: str, mark: Mark) -> None:
        self._doubted[doubt].update(mark.labels)

    def _build(self, marks: list[Mark]) -> list[Part | Place]:
        """The parts and places of one stretch of sea, built on a plane of its own."""
        plane = plane_about([mark.shape for mark in marks])
        shapes = shapely.transform(on_plane([mark.shape for mark in marks], plane), _to_a_millimetre)
        placed = zip(marks, map(shapely.remove_repeated_points, map(mended, shapes)), strict=True)
        marks = [piece for mark, shape in placed for piece in _in_pieces(mark, shape)]
        try:
            pieces = scheme_of([mark for mark in marks if mark.becomes is None], self._note)
            pieces += land_behind(of_role(marks, Role.COAST), self._note)
            places = []
            for mark in areas_of(marks, self._note):
                if isinstance(mark.becomes, Hazard):
                    pieces.append(Piece(Kind.OBSTACLE, mark.shape, mark.name, hazard=mark.becomes))
                elif isinstance(mark.becomes, PlaceKind) and (area := off_plane(mark.shape, plane)):
                    places.append(Place(mark.becomes, area, mark.name))
            return [*parts_of(pieces, plane), *places]
        except (InputError, shapely.errors.GEOSException) as error:
            where = f"near longitude {plane.lon:.2f}, latitude {plane.lat:.2f}"
            raise InputError(f"{self._name}, {where}: {error}") from error


def _check_size(scheme: list[Mark], name: str) -> None:
    vertices = shapely.get_num_coordinates([mark.shape for mark in scheme]).sum()
    if len(scheme) > MAX_SCHEME_LINES or vertices > MAX_SCHEME_VERTICES:
        limit = f"{MAX_SCHEME_LINES:,} lines or {MAX_SCHEME_VERTICES:,} vertices"
        raise InputError(f"{name}: its seamarks come to more than the limit of {limit}; cut it down with --bbox")


def _in_pieces(mark: Mark, shape: BaseGeometry) -> list[Mark]:
    """A mark for each line or area in a shape. Points count too, but not in a scheme or a coastline."""
    may_be_a_point = mark.role in (Role.AREA, Role.OBJECT)
    pieces = shapely.get_parts(shapely.get_parts(shape))
    usable = (piece for piece in pieces if piece.length or (piece and may_be_a_point and piece.geom_type == "Point"))
    return [replace(mark, shape=piece) for piece in usable]


def _neighbours(marks: list[Mark]) -> Iterator[list[Mark]]:
    """The marks in groups that lie apart. The globe is cut open where there are none, not at the date line."""
    if not marks:
        return
    bounds = shapely.bounds([mark.shape for mark in marks])
    wests = np.sort(bounds[:, 0] % 360)
    first = wests[np.diff(wests, prepend=wests[-1] - 360).argmax()] - 1e-6
    bounds[:, [0, 2]] += ((bounds[:, 0] - first) % 360 - bounds[:, 0])[:, None]
    cells = np.hstack([np.floor(bounds[:, :2] / NEIGHBOURS_DEG) - 1, np.ceil(bounds[:, 2:] / NEIGHBOURS_DEG) + 1])
    boxes, box_of = np.unique(cells, axis=0, return_inverse=True)
    seas = shapely.get_parts(shapely.union_all(shapely.box(*boxes.T)))
    sea_of = shapely.STRtree(seas).query(shapely.centroid(shapely.box(*boxes.T)), "within")[1][box_of.ravel()]
    for sea in dict.fromkeys(sea_of):
        yield [marks[k] for k in np.flatnonzero(sea_of == sea)]


def _to_a_millimetre(pairs: Floats) -> Floats:
    """Round places, so that ways which end at 180 degrees east and at 180 west meet exactly."""
    return pairs.round(3)

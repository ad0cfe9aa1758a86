"""From OpenStreetMap features to a chart, one stretch of sea at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.features import Feature
from advisor.chart.model import Chart, Part, plane_about
from advisor.chart.osm.coast import land_behind
from advisor.chart.osm.scheme import scheme_of
from advisor.chart.osm.seamarks import Mark, Role, is_withdrawn, mark_of, of_role, role_of, tags_of
from advisor.chart.pieces import parts_of
from advisor.chart.shapes import Box, mended, split_at_date_line
from advisor.chart.waters import on_plane
from advisor.files.errors import InputError
from advisor.sea.geometry import Floats

ATTRIBUTION = "(c) OpenStreetMap contributors, ODbL. Not for navigation."
NEIGHBOURS_DEG = 0.15  # marks within twice this of each other are built together
BEYOND_THE_BOX_DEG = 1.0  # a lane in the box may have its arrow or a limit outside it
MAX_SCHEME_LINES, MAX_SCHEME_VERTICES = 10_000, 200_000


def chart_of_seamarks(features: Iterable[Feature], name: str, box: Box | None) -> Chart:
    notes = defaultdict[str, set[str]](set)  # by cause, the labels
    wanted, around = (box.area(), box.area(BEYOND_THE_BOX_DEG)) if box else (None, None)
    marks, in_the_box, others = list[Mark](), list[str](), Counter[str]()
    for feature in features:
        tags = tags_of(feature)
        if (role := role_of(tags)) is None:
            others[str(tags.get("seamark:type", "not a seamark"))[:40]] += 1
            continue
        mark = mark_of(feature, tags, role)
        try:
            mark = replace(mark, shape=mended(mark.shape))
        except InputError as error:
            raise InputError(f"{name}, {mark.labels[0]}: {error}") from error
        shape = split_at_date_line(mark.shape)
        if wanted is None or shape.is_empty or wanted.intersects(shape):
            in_the_box += mark.labels
        if fault := _fault(feature, shape, is_withdrawn(tags)):
            notes[fault].update(mark.labels)
        if not is_withdrawn(tags) and (around is None or around.intersects(shape)):
            marks += [replace(mark, shape=piece) for piece in _pieces(mark.shape)]
    _check_size([mark for mark in marks if not _is_land(mark)], name)
    parts = [part for group in _neighbours(marks) for part in _build(group, notes, name)]
    named = {
        cause: [label for label in dict.fromkeys(in_the_box) if label in labels] for cause, labels in notes.items()
    }
    doubts = [f"{cause}: {', '.join(labels)}" for cause, labels in named.items() if labels]
    if others:
        doubts.append("left out, as no part of a scheme or coast: " + ", ".join(f"{n} {k}" for k, n in others.items()))
    return Chart(parts=tuple(parts), attribution=ATTRIBUTION, doubts=tuple(doubts))


def _check_size(scheme: list[Mark], name: str) -> None:
    vertices = shapely.get_num_coordinates([mark.shape for mark in scheme]).sum()
    if len(scheme) > MAX_SCHEME_LINES or vertices > MAX_SCHEME_VERTICES:
        limit = f"{MAX_SCHEME_LINES:,} lines or {MAX_SCHEME_VERTICES:,} vertices"
        raise InputError(f"{name}: its seamarks come to more than the limit of {limit}; cut it down with --bbox")


def _fault(feature: Feature, shape: BaseGeometry, withdrawn: bool) -> str | None:
    if withdrawn:
        return "left out, as it is no longer in force"
    if not _pieces(shape):
        return f"not built, as {feature.fault or 'it is no line or area'}"
    return feature.fault or (None if feature.shape.is_valid else "invalid ring, mended")


def _pieces(shape: BaseGeometry) -> list[BaseGeometry]:
    return [piece for piece in shapely.get_parts(shapely.get_parts(shape)) if piece.length > 0]


def _is_land(mark: Mark) -> bool:
    return mark.role in (Role.COAST, Role.OBSTACLE)


def _neighbours(marks: list[Mark]) -> Iterator[list[Mark]]:
    """Groups that lie apart. The globe is opened out where there are no marks, which need not be the date line."""
    if not marks:
        return
    bounds = shapely.bounds([mark.shape for mark in marks])
    wests = np.sort(bounds[:, 0] % 360)
    first = wests[np.diff(wests, prepend=wests[-1] - 360).argmax()] - 1e-6
    bounds[:, [0, 2]] += ((bounds[:, 0] - first) % 360 - bounds[:, 0])[:, None]
    cells = np.hstack([np.floor(bounds[:, :2] / NEIGHBOURS_DEG) - 1, np.ceil(bounds[:, 2:] / NEIGHBOURS_DEG) + 1])
    boxes, box_of = np.unique(cells, axis=0, return_inverse=True)
    seas = shapely.get_parts(shapely.union_all(shapely.box(*boxes.T)))
    sea_of = shapely.STRtree(seas).query(shapely.centroid(shapely.box(*boxes.T)), "within")[1][box_of]
    for sea in dict.fromkeys(sea_of):
        yield [marks[k] for k in np.flatnonzero(sea_of == sea)]


def _build(marks: list[Mark], notes: defaultdict[str, set[str]], name: str) -> list[Part]:
    def note(cause: str, mark: Mark) -> None:
        notes[cause].update(mark.labels)

    plane = plane_about([mark.shape for mark in marks])
    shapes = shapely.transform(on_plane([mark.shape for mark in marks], plane), _to_a_millimetre)
    placed = zip(marks, map(shapely.remove_repeated_points, map(mended, shapes)), strict=True)
    marks = [replace(mark, shape=piece) for mark, shape in placed for piece in _pieces(shape)]
    try:
        pieces = scheme_of([mark for mark in marks if not _is_land(mark)], note)
        pieces += [piece for role in (Role.COAST, Role.OBSTACLE) for piece in land_behind(of_role(marks, role), note)]
        return list(parts_of(pieces, plane))
    except (InputError, shapely.errors.GEOSException) as error:
        raise InputError(f"{name}, near longitude {plane.lon:.2f}, latitude {plane.lat:.2f}: {error}") from error


def _to_a_millimetre(pairs: Floats) -> Floats:
    """So that ways which end at 180 degrees east and at 180 west meet exactly."""
    return pairs.round(3)

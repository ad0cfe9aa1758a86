"""The product's own chart format: GeoJSON in which `properties.kind` says what each feature is."""

import json
from collections.abc import Iterable
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.features import Feature, number, word
from advisor.chart.model import Chart, Kind, Part
from advisor.chart.shapes import mended, split_at_date_line
from advisor.files.errors import InputError

KINDS = ", ".join(Kind)


def as_geojson(chart: Chart) -> dict[str, Any]:
    """The chart as a FeatureCollection, which reads back unchanged."""
    heading = _given(type="FeatureCollection", name=chart.name, attribution=chart.attribution)
    return heading | {"features": [_as_feature(part) for part in chart.parts]}


def _as_feature(part: Part) -> dict[str, Any]:
    properties = _given(kind=part.kind.value, name=part.name)
    if part.kind is Kind.LANE:
        properties["direction_deg"] = part.direction_deg
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": json.loads(json.dumps(part.geometry.__geo_interface__)),
    }


def _given(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def chart_of_kinds(features: Iterable[Feature], name: str) -> Chart:
    """A slip that might lose a part is an error. One that can be mended is mended, and is a doubt."""
    parts, doubts = list[Part](), list[str]()
    for feature in features:
        if not word(feature.tags.get("kind")) and shapely.get_dimensions(feature.shape) < 1 and not feature.fault:
            doubts.append(f"{feature.label}: left out, as it has no kind and is no line or area")
            continue
        try:
            parts.append(_part(feature, doubts))
        except InputError as error:
            raise InputError(f"{name}, {feature.label}: {error}") from error
    return Chart(parts=tuple(parts), doubts=tuple(doubts))


def _part(feature: Feature, doubts: list[str]) -> Part:
    given = feature.tags.get("kind")
    if word(given) not in set(Kind):
        problem = f"its kind is {given!r:.40}" if word(given) else 'it has no "kind" among its properties'
        raise InputError(f"{problem}; the kinds are {KINDS}")
    kind = Kind(word(given))
    drawn = _in_the_form_of(kind, feature)
    shape = mended(drawn)
    if shape.is_empty:
        raise InputError(
            f"invalid {'line: it has no length' if kind is Kind.SEPARATION_LINE else 'ring: it has no area'}"
        )
    if fault := feature.fault or (shape is not drawn and shapely.is_valid_reason(drawn)):
        doubts.append(f"{feature.label}: invalid ring, mended: {fault}")
    direction_deg = _direction(feature.tags.get("direction_deg")) if kind is Kind.LANE else None
    if kind is Kind.LANE and direction_deg is None:
        doubts.append(f"{feature.label}: no flow is given (direction_deg), so this lane is not used")
    name = feature.tags.get("name")
    return Part(kind, split_at_date_line(shape), None if name is None else str(name), direction_deg)


def _in_the_form_of(kind: Kind, feature: Feature) -> BaseGeometry:
    shape = feature.shape
    pieces = shapely.get_parts(shapely.get_parts(shape))
    if shape.is_empty or "fewer" in (feature.fault or ""):
        raise InputError(f"invalid geometry: {feature.fault or 'it has no positions'}")
    if kind is Kind.SEPARATION_LINE:
        if all(piece.geom_type == "LineString" for piece in pieces):
            return shapely.MultiLineString(list(pieces)) if shape.geom_type == "GeometryCollection" else shape
    elif all(piece.geom_type == "Polygon" for piece in pieces):
        return shapely.MultiPolygon(list(pieces)) if shape.geom_type == "GeometryCollection" else shape
    form = "LineString" if kind is Kind.SEPARATION_LINE else "Polygon"
    raise InputError(f"the kind {kind} needs a {form}, not a {shape.geom_type}")


def _direction(given: Any) -> float | None:
    if not word(given):
        return None
    try:
        if 0 <= (direction_deg := number(given.rstrip("° ") if isinstance(given, str) else given)) <= 360:
            return direction_deg
    except ArithmeticError:
        pass
    raise InputError(f"direction_deg is {given!r:.40}, but must be a number of degrees from 0 to 360")

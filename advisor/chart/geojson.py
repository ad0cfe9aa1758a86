"""The product's own chart format: GeoJSON in which `properties.kind` says what each feature is."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dangers import PLACE_RADIUS_M, as_areas
from advisor.chart.dates import DateFields, Validity
from advisor.chart.features import Feature, number, word
from advisor.chart.model import Chart, Hazard, Kind, Part, Place, PlaceKind
from advisor.chart.shapes import mended, split_at_date_line
from advisor.files.errors import InputError

KINDS = ", ".join([*Kind, *PlaceKind])
_TRUE, _FALSE = ("true", "yes", "1", "1.0"), ("false", "no", "0", "0.0", "")  # a GIS may save a flag as any of these


def as_geojson(chart: Chart) -> dict[str, Any]:
    """The chart as a FeatureCollection, which reads back unchanged.

    Anchorages and harbours stand apart in `places`, so that a program that knows only the kinds of part can read it.
    """
    heading = _given(
        type="FeatureCollection",
        name=chart.name,
        attribution=chart.attribution,
        valid_from=str(chart.valid.first) if chart.valid.first > date.min else None,
        valid_until=str(chart.valid.last) if chart.valid.last < date.max else None,
    )
    features = [_as_feature(part.geometry, _properties(part)) for part in chart.parts]
    places = [_as_feature(place.geometry, _given(kind=place.kind.value, name=place.name)) for place in chart.places]
    return heading | _given(features=features, places=places or None)


def _properties(part: Part) -> dict[str, Any]:
    properties = _given(kind=part.kind.value, name=part.name, hazard=part.hazard and part.hazard.value)
    if part.kind is Kind.LANE:
        properties |= {"direction_deg": part.direction_deg} | _given(flow_in_doubt=part.flow_in_doubt or None)
    return properties


def _as_feature(geometry: BaseGeometry, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": json.loads(json.dumps(geometry.__geo_interface__))}


def _given(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def chart_of_kinds(features: Iterable[Feature], name: str) -> Chart:
    """A chart from features that each have a `kind`.

    A slip that might lose a part is an error. One that can be mended is mended, and is a doubt.
    """
    parts, places, doubts = list[Part](), list[Place](), list[str]()
    for feature in features:
        kind = word(feature.tags.get("kind"))
        try:
            if not kind and shapely.get_dimensions(feature.shape) < 1 and not feature.fault:
                doubts.append(f"{feature.label}: left out, as it has no kind and is no line or area")
            elif kind in set(PlaceKind):
                places.append(_place(feature, PlaceKind(kind), doubts))
            else:
                parts.append(_part(feature, doubts))
        except InputError as error:
            raise InputError(f"{name}, {feature.label}: {error}") from error
    return Chart(parts=tuple(parts), doubts=tuple(doubts), places=tuple(places))


def with_validity(chart: Chart, top: Mapping[str, Any], name: str, day: date) -> Chart:
    """The chart with the days that its file says it was made for, and a doubt if they end or leave out `day`."""
    try:
        validity = Validity.parse(DateFields(top.get("valid_from"), top.get("valid_until")))
    except ValueError as error:
        raise InputError(f"{name}: valid_from and valid_until must be days such as 2030-06-01, but {error}") from error
    chart = replace(chart, valid=validity.period, unchanged=validity.unchanged_round(day))
    if day not in validity:
        doubt = f"it was made for the days {validity.period}, not for {day}: make it again from its source"
    elif chart.next_change:
        doubt = f"its source changes on {chart.next_change}: make it again then"
    else:
        return chart
    return replace(chart, doubts=(*chart.doubts, doubt))


def _part(feature: Feature, doubts: list[str]) -> Part:
    given = feature.tags.get("kind")
    if word(given) not in set(Kind):
        problem = f"its kind is {given!r:.40}" if word(given) else 'it has no "kind" among its properties'
        raise InputError(f"{problem}; the kinds are {KINDS}")
    kind = Kind(word(given))
    shape = _valid_shape(feature, kind, doubts)
    if kind is Kind.OBSTACLE:
        return Part(kind, shape, _name(feature), hazard=_hazard(feature, doubts))
    if kind is not Kind.LANE:
        return Part(kind, shape, _name(feature))
    if (direction_deg := _direction(feature.tags.get("direction_deg"))) is None:
        doubts.append(f"{feature.label}: no flow is given (direction_deg), so this lane is not used")
    if in_doubt := _flag(feature, "flow_in_doubt"):
        doubts.append(f"{feature.label}: its flow is marked as in doubt")
    return Part(kind, shape, _name(feature), direction_deg, in_doubt)


def _place(feature: Feature, kind: PlaceKind, doubts: list[str]) -> Place:
    if isinstance(feature.shape, shapely.Point):
        return Place(kind, as_areas([feature.shape], PLACE_RADIUS_M)[0], _name(feature))
    return Place(kind, _valid_shape(feature, kind, doubts), _name(feature))


def _name(feature: Feature) -> str | None:
    return None if (name := feature.tags.get("name")) is None else str(name)


def _valid_shape(feature: Feature, kind: Kind | PlaceKind, doubts: list[str]) -> BaseGeometry:
    drawn = _in_the_form_of(kind, feature)
    shape = mended(drawn)
    if shape.is_empty:
        raise InputError(
            f"invalid {'line: it has no length' if kind is Kind.SEPARATION_LINE else 'ring: it has no area'}"
        )
    if fault := feature.fault or (shape is not drawn and shapely.is_valid_reason(drawn)):
        doubts.append(f"{feature.label}: invalid ring, mended: {fault}")
    return split_at_date_line(shape)


def _in_the_form_of(kind: Kind | PlaceKind, feature: Feature) -> BaseGeometry:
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


def _hazard(feature: Feature, doubts: list[str]) -> Hazard | None:
    """The hazard that an obstacle gives, if any.

    An unknown word is only a doubt: the obstacle is kept, and a user's chart may use this property its own way.
    """
    given = feature.tags.get("hazard")
    if word(given) in set(Hazard):
        return Hazard(word(given))
    if word(given):
        doubts.append(f"{feature.label}: its hazard {given!r:.40} is passed over; the hazards are {', '.join(Hazard)}")
    return None


def _flag(feature: Feature, key: str) -> bool:
    if (given := word(feature.tags.get(key))) not in _TRUE + _FALSE:
        raise InputError(f"{key} is {feature.tags[key]!r:.40}, but must be true or false")
    return given in _TRUE


def _direction(given: Any) -> float | None:
    if not word(given):
        return None
    try:
        if 0 <= (direction_deg := number(given.rstrip("° ") if isinstance(given, str) else given)) <= 360:
            return direction_deg
    except ArithmeticError:
        pass
    raise InputError(f"direction_deg is {given!r:.40}, but must be a number of degrees from 0 to 360")

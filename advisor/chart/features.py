"""Reads the geometry and properties of GeoJSON features, without yet asking what they mean."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.shapes import unwrapped
from advisor.files.errors import InputError
from advisor.sea.geometry import Floats

MAX_VERTICES = 1_000_000
MAX_FEATURES = 100_000

_SHAPES = ("point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon", "geometrycollection")
_WGS_84 = re.compile(r"CRS:?84|4326|4979|4258|4269|WGS.?84$", re.IGNORECASE)  # ETRS89 and NAD83 are within 2 m of it


@dataclass(frozen=True)
class Feature:
    """One feature of a GeoJSON file, or one element of OpenStreetMap, as it was written."""

    label: str  # how a message points to it
    tags: dict[str, Any]  # with keys in lower case
    shape: BaseGeometry  # maybe empty or invalid, and maybe running past 180 degrees
    fault: str | None = None  # what is wrong with its geometry as written


def members(value: Any) -> dict[str, Any]:
    """A JSON object, with its keys in one spelling; empty for anything else."""
    return {key.strip().lower(): member for key, member in value.items()} if isinstance(value, dict) else {}


def word(value: Any) -> str:
    """A keyword in one spelling, so that "Separation zone" is separation_zone."""
    return "" if value is None else re.sub(r"[\s-]+", "_", str(value).strip().lower())


def read_features(document: Any, name: str) -> Iterator[Feature]:
    """The features of a parsed GeoJSON file: a FeatureCollection, a lone Feature or a lone geometry."""
    top = members(document)
    system = members(members(top.get("crs")).get("properties")).get("name")
    if system and not _WGS_84.search(str(system)):
        raise InputError(f"{name}: its positions are in {system!s:.60}; export it in WGS 84 degrees (EPSG:4326)")
    listed = top.get("features")
    if word(top.get("type")) == "feature":
        listed = [document]
    elif word(top.get("type")) in _SHAPES:
        listed = [{"geometry": document}]
    if not isinstance(listed, list):
        raise InputError(f'{name}: not a GeoJSON FeatureCollection: it has no list of "features"')
    return read_listed(listed, "feature", name)


def read_listed(listed: list[Any], noun: str, name: str) -> Iterator[Feature]:
    """The features in a list. A message calls each by the noun and its number."""
    if len(listed) > MAX_FEATURES:
        raise InputError(f"{name}: has more than the limit of {MAX_FEATURES:,} features")
    check_vertices(_count_positions(listed), name)
    for count, item in enumerate(listed, 1):
        yield _feature(item, f"{noun} {count}", name)


def check_vertices(count: int, name: str) -> None:
    """Refuse a file or chart that has more vertices than the limit."""
    if count > MAX_VERTICES:
        raise InputError(f"{name}: has more than the limit of {MAX_VERTICES:,} vertices; simplify it, or take less")


def _count_positions(value: Any) -> int:
    """Count the positions in parsed GeoJSON by the lengths of its lists, so that too many are refused at once."""
    if isinstance(value, dict):
        return sum(_count_positions(member) for key, member in members(value).items() if key != "properties")
    if not (isinstance(value, list) and value):
        return 0
    first = value[0]
    if isinstance(first, dict) or (isinstance(first, list) and (not first or isinstance(first[0], list))):
        return sum(map(_count_positions, value))
    return len(value) if isinstance(first, list) else 1


def _feature(item: Any, label: str, name: str) -> Feature:
    if not isinstance(item, dict):
        raise InputError(f"{name}, {label}: not a GeoJSON Feature, but {item!r:.40}")
    item = members(item)
    tags = members(item.get("properties"))
    if "id" in item:
        tags.setdefault("id", item["id"])
    if tags.get("name"):
        label += f' ("{tags["name"]!s:.60}")'
    faults: list[str] = []
    try:
        return Feature(label, tags, _shape(item.get("geometry"), faults), faults[0] if faults else None)
    except InputError as error:
        raise InputError(f"{name}, {label}: {error}") from error


def _shape(geometry: Any, faults: list[str]) -> BaseGeometry:
    if geometry is None:
        return shapely.GeometryCollection()
    geometry = members(geometry)
    form, coordinates = word(geometry.get("type")), geometry.get("coordinates")
    match form:
        case "point":
            return read_point(coordinates)
        case "multipoint":
            return shapely.MultiPoint(_places(coordinates))
        case "linestring":
            return read_line(coordinates, faults)
        case "multilinestring":
            lines = [read_line(line, faults) for line in _listed(coordinates)]
            return shapely.MultiLineString([line for line in lines if not line.is_empty])
        case "polygon":
            return _polygon(coordinates, faults)
        case "multipolygon":
            return shapely.MultiPolygon([_polygon(rings, faults) for rings in _listed(coordinates)])
        case "geometrycollection":
            return shapely.GeometryCollection([_shape(each, faults) for each in _listed(geometry.get("geometries"))])
    raise InputError(f"its geometry has no GeoJSON type, but {geometry.get('type')!r:.40}")


def read_point(position: Any) -> shapely.Point:
    """A point from its position: longitude, then latitude."""
    return shapely.Point(_places([position])[0])


def read_line(coordinates: Any, faults: list[str]) -> shapely.LineString:
    """A line from its positions. If it has too few, it is empty and the cause is added to `faults`."""
    places = _places(coordinates)
    if len(places) < 2:
        faults.append("a line has fewer than two positions")
        return shapely.LineString()
    return shapely.LineString(unwrapped(places))


def _polygon(coordinates: Any, faults: list[str]) -> shapely.Polygon:
    rings = [unwrapped(_places(ring)) for ring in _listed(coordinates)]
    if not rings or min(map(len, rings)) < 3:
        faults.append("a ring has fewer than three positions")
        return shapely.Polygon()
    if any((ring[0] != ring[-1]).any() for ring in rings):
        faults.append("a ring is not closed")
    shell, *holes = rings
    middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
    return shapely.Polygon(shell, [hole + np.array([360 * round((middle - hole[0, 0]) / 360), 0]) for hole in holes])


def _listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"its coordinates should be lists, but hold {value!r:.40}")
    return value


def _places(coordinates: Any) -> Floats:
    listed = _listed(coordinates)
    plain = set(map(type, listed)) == {list} and set(map(len, listed)) == {2}
    if not (plain and set(map(type, chain.from_iterable(listed))) == {float}):  # the usual case needs no Python loop
        listed = [_place(position) for position in listed]
    places = np.fromiter(chain.from_iterable(listed), float, 2 * len(listed)).reshape(-1, 2)
    check_on_globe(places)
    return places


def _place(position: Any) -> tuple[float, float]:
    try:
        if isinstance(position, list) and 2 <= len(position) <= 4:
            if len(position) == 4 and all(isinstance(value, int) for value in position) and any(position[2:]):
                raise InputError(f"{position!r:.60} seems to have decimal commas; write its numbers with points")
            return number(position[0]), number(position[1])
    except ArithmeticError:
        pass
    raise InputError(f"{position!r:.60} is not a position, which is [longitude, latitude] in decimal degrees")


def number(value: Any) -> float:
    """A number, or one that a spreadsheet or a GIS has saved as text. Raises ArithmeticError for anything else."""
    if type(value) in (float, int):
        return float(value)
    try:
        return float(value.replace(",", ".").replace("\u2212", "-"))
    except (AttributeError, ValueError) as error:
        raise ArithmeticError from error


def check_on_globe(places: Floats) -> None:
    """Refuse positions that are not degrees. Longitudes may run on past 180, as on charts of the Pacific."""
    lons, lats = np.abs(places).T
    off = ~((lats <= 90) & (lons <= (360 if (lons > 90).all() else 180)))
    if off.any():
        lon, lat = places[off.argmax()]
        swapped = abs(lon) <= 90 and abs(lat) <= 180
        cause = "latitude and longitude seem swapped" if swapped else "positions must be in WGS 84 degrees"
        raise InputError(f"longitude {lon:.10g}, latitude {lat:.10g} is off the globe: {cause}")

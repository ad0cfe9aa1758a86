"""Turns OpenStreetMap's nodes, ways and relations into features with shapes."""

from collections.abc import Iterator
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.features import Feature, check_vertices, members, read_line, read_point, word
from advisor.chart.osm.tags import meaning_of
from advisor.files.errors import InputError


def read_elements(document: dict[str, Any], name: str) -> Iterator[Feature]:
    """The tagged elements of an answer from Overpass. Only those of use to a chart get their shape."""
    if "error" in (remark := str(document.get("remark") or "").strip()):
        raise InputError(f"{name}: Overpass did not finish this answer: {remark:.200}")
    elements = document["elements"]
    if not isinstance(elements, list) or not all(isinstance(element, dict) for element in elements):
        raise InputError(f'{name}: its "elements" are not a list of OpenStreetMap nodes, ways and relations')
    elements = [members(element) for element in elements]
    shapes = _Shapes(elements)
    for element in elements:
        if tags := members(element.get("tags")):
            label = _label(element.get("type"), element.get("id"))
            faults: list[str] = []
            try:
                shape = shapes.of(element, faults) if meaning_of(tags) else shapely.Point()
            except InputError as error:
                raise InputError(f"{name}, {label}: {error}") from error
            yield Feature(label, tags | {"@id": label}, shape, faults[0] if faults else None)


def _label(form: Any, number: Any) -> str:
    return f"{word(form):.10} {number!s:.20}"


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


class _Shapes:
    """Builds the shapes of elements, looking up the nodes and ways that they refer to."""

    def __init__(self, elements: list[dict[str, Any]]) -> None:
        self._by_label = {
            _label(element.get("type"), element.get("id")): element
            for element in elements
            if element.keys() & {"lat", "nodes", "geometry"}
        }
        self._vertices = 0

    def of(self, element: dict[str, Any], faults: list[str]) -> BaseGeometry:
        """An element's point, line or area. What is wrong with it is added to `faults`."""
        if word(element.get("type")) == "way":
            return self._way(element, faults)
        if word(element.get("type")) != "relation":
            self._count(1)
            return read_point([element["lon"], element["lat"]]) if element.keys() >= {"lon", "lat"} else shapely.Point()
        ways = [members(member) for member in _items(element.get("members")) if members(member).get("type") == "way"]
        ways = [way if "geometry" in way else self._by_label.get(_label("way", way.get("ref")), {}) for way in ways]
        lines = shapely.union_all([self._way(way, faults) for way in ways])
        area = shapely.build_area(lines)
        return lines if area.is_empty or faults else area

    def _way(self, way: dict[str, Any], faults: list[str]) -> BaseGeometry:
        """A way's line. If some of its nodes are missing, it is the lines between those that are there."""
        nodes = _items(way.get("geometry")) or [
            self._by_label.get(_label("node", ref)) for ref in _items(way.get("nodes"))
        ]
        self._count(len(nodes))
        runs: list[list[list[Any]]] = [[]]
        for node in nodes:
            if isinstance(node, dict):
                runs[-1].append([node.get("lon"), node.get("lat")])
            else:
                runs.append([])
        if len(runs) > 1 or not nodes:
            faults.append('nodes are missing from the file (end an Overpass query with "out geom;")')
        return shapely.MultiLineString([read_line(run, faults) for run in runs if len(run) > 1])

    def _count(self, vertices: int) -> None:
        """Count vertices against the limit as they are used, since many relations can name one long way."""
        self._vertices += vertices
        check_vertices(self._vertices, "up to here the file")

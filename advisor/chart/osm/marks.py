"""The lines, areas and points of OpenStreetMap that a chart is built from."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dangers import prohibited_name
from advisor.chart.features import Feature, number, word
from advisor.chart.model import Hazard, PlaceKind
from advisor.chart.osm.tags import Meaning, Role, Tags
from advisor.chart.pieces import points_of
from advisor.chart.shapes import mended

NEARLY_CLOSED = 0.02  # of its length: a ring with a smaller gap is meant to be closed


@dataclass(frozen=True, eq=False)
class Mark:
    """One line of the map, or several that join end to end; or an area, or a point."""

    labels: tuple[str, ...]  # how a doubt names its ways
    role: Role
    shape: BaseGeometry
    name: str | None = None
    orientation_deg: float | None = None  # the flow of a lane that is drawn as an area
    becomes: Hazard | PlaceKind | None = None

    @cached_property
    def area(self) -> BaseGeometry:
        """What it encloses; empty for an open line or a point."""
        if isinstance(self.shape, shapely.LineString):
            closed = self.shape.is_closed and len(self.shape.coords) > 3
            return mended(shapely.Polygon(self.shape.coords if closed else None))
        return self.shape if self.shape.area else shapely.Polygon()

    @property
    def line(self) -> shapely.LineString:
        """Its shape, for a mark that is known to be an open line."""
        return cast(shapely.LineString, self.shape)

    @cached_property
    def outline(self) -> BaseGeometry:
        """The line itself, or the edge of the area."""
        return self.shape if isinstance(self.shape, shapely.LineString) else self.shape.boundary


Note = Callable[[str, Mark], None]  # is told what is doubtful about a mark


def mark_of(feature: Feature, tags: Tags, meaning: Meaning) -> Mark:
    """A feature as a mark. A lane's line runs with its flow."""
    given = next((tags[key] for key in ("@id", "osm_id", "osm_way_id", "id") if tags.get(key)), None)
    label = feature.label if given is None else re.sub(r"^(?=-?\d)", "OSM ", str(given)[:40]).replace("/", " ")
    name = str(tags.get("seamark:name") or tags.get("name") or "") or None
    try:
        orientation_deg = number(tags.get("seamark:separation_lane:orientation"))
    except ArithmeticError:
        orientation_deg = -1
    backwards = meaning.role is Role.LANE and word(tags.get("oneway")) == "_1"
    return Mark(
        (label,),
        meaning.role,
        feature.shape.reverse() if backwards else feature.shape,
        prohibited_name(name) if meaning.becomes is Hazard.PROHIBITED else name,
        orientation_deg if 0 <= orientation_deg <= 360 else None,
        meaning.becomes,
    )


def of_role(marks: Iterable[Mark], *roles: Role) -> list[Mark]:
    """The marks that have one of some roles."""
    return [mark for mark in marks if mark.role in roles]


def joined(marks: Sequence[Mark], directed: bool = False) -> list[Mark]:
    """Marks of one role, with their open lines joined wherever just two meet end to end."""
    loose = [mark for mark in marks if mark.area.is_empty]
    index = shapely.STRtree([mark.shape for mark in loose])
    first_edges = np.array([points_of(mark.shape)[:2] for mark in loose])  # each tells which line its way went into
    whole = [mark for mark in marks if not mark.area.is_empty]
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(index.geometries)), directed)):
        near = np.sort(index.query(line))
        ways = [loose[k] for k in near[np.isin(first_edges[near], points_of(line)).all(axis=1)]]
        whole.append(made_of(ways or loose[:1], _closed_if_nearly(line)))
    return whole


def made_of(ways: Sequence[Mark], shape: BaseGeometry) -> Mark:
    """One mark in the place of several, with all their labels and the first of their names."""
    labels = tuple(label for way in ways for label in way.labels)
    name = next((way.name for way in ways if way.name), None)
    return replace(ways[0], labels=labels, shape=shape, name=name, orientation_deg=None)


def _closed_if_nearly(line: BaseGeometry) -> BaseGeometry:
    places = shapely.get_coordinates(line)
    gap = math.dist(places[0], places[-1])
    nearly = 0 < gap < NEARLY_CLOSED * line.length and line.convex_hull.area > 0.02 * line.length**2
    return shapely.LineString([*places, places[0]]) if nearly else line

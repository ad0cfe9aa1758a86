"""What OpenStreetMap's tags mean to a chart."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any, cast

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.features import Feature, members, number, word
from advisor.chart.model import TO_BE_AVOIDED
from advisor.chart.shapes import mended


class Role(Enum):
    LANE = auto()
    BOUNDARY = auto()
    LINE = auto()
    ZONE = auto()
    ROUNDABOUT = auto()
    PRECAUTIONARY = auto()
    INSHORE = auto()
    OBSTACLE = auto()
    COAST = auto()


NEARLY_CLOSED = 0.02  # of its length: a ring with a smaller gap is meant to be closed
_SEAMARKS = {
    "separation_lane": Role.LANE,
    "separation_boundary": Role.BOUNDARY,
    "separation_line": Role.LINE,
    "separation_zone": Role.ZONE,
    "separation_roundabout": Role.ROUNDABOUT,
    "separation_crossing": Role.PRECAUTIONARY,
    "precautionary_area": Role.PRECAUTIONARY,
    "inshore_traffic_zone": Role.INSHORE,
}
_KEEP_OUT = re.compile(r"to_be_avoided|no_entry|entry_prohibited")


@dataclass(frozen=True, eq=False)
class Mark:
    """One line of the map, or several that join end to end; or an area."""

    labels: tuple[str, ...]
    role: Role
    shape: BaseGeometry
    name: str | None = None
    orientation_deg: float | None = None

    @cached_property
    def area(self) -> BaseGeometry:
        """What it encloses; empty for an open line."""
        if isinstance(self.shape, shapely.LineString):
            closed = self.shape.is_closed and len(self.shape.coords) > 3
            return mended(shapely.Polygon(self.shape.coords if closed else None))
        return self.shape

    @property
    def line(self) -> shapely.LineString:
        """Of a mark that encloses nothing."""
        return cast(shapely.LineString, self.shape)

    @cached_property
    def outline(self) -> BaseGeometry:
        return self.shape if isinstance(self.shape, shapely.LineString) else self.shape.boundary


Note = Callable[[str, Mark], None]  # is told what is doubtful about a mark


def tags_of(feature: Feature) -> dict[str, Any]:
    """Converters leave the tags among the properties, or under "tags", or as text in "other_tags"."""
    packed = re.findall(r'"([^"]{1,255})"=>"([^"]{0,255})"', str(feature.tags.get("other_tags", "")))
    return feature.tags | members(feature.tags.get("tags")) | dict(packed)


def role_of(tags: dict[str, Any]) -> Role | None:
    seamark = word(tags.get("seamark:type") or tags.get("seamark_type"))
    if seamark in ("separation_boundary", "restricted_area"):  # mappers say in words what such a ring encloses
        said = " ".join(word(value) for key, value in tags.items() if key.startswith(("seamark:", "name", "descr")))
        if _KEEP_OUT.search(said):
            return Role.OBSTACLE
        if "precaution" in said and seamark in _SEAMARKS:
            return Role.PRECAUTIONARY
    if seamark in _SEAMARKS:
        return _SEAMARKS[seamark]
    if word(tags.get("natural")) == "coastline":
        return Role.COAST
    return Role.OBSTACLE if word(tags.get("place")) in ("island", "islet") else None


def is_withdrawn(tags: dict[str, Any]) -> bool:
    return word(tags.get("seamark:status")) in ("historic", "not_in_use", "disused")


def mark_of(feature: Feature, tags: dict[str, Any], role: Role) -> Mark:
    given = next((tags[key] for key in ("@id", "osm_id", "osm_way_id", "id") if tags.get(key)), None)
    label = feature.label if given is None else re.sub(r"^(?=-?\d)", "OSM ", str(given)[:40]).replace("/", " ")
    name = tags.get("seamark:name") or tags.get("name")
    if role is Role.OBSTACLE and not tags.get("place"):
        name = f"{TO_BE_AVOIDED}: {name}" if name and word(name) != word(TO_BE_AVOIDED) else TO_BE_AVOIDED
    try:
        orientation_deg = number(tags.get("seamark:separation_lane:orientation"))
    except ArithmeticError:
        orientation_deg = -1
    shape = feature.shape.reverse() if role is Role.LANE and word(tags.get("oneway")) == "_1" else feature.shape
    return Mark(
        (label,), role, shape, str(name) if name else None, orientation_deg if 0 <= orientation_deg <= 360 else None
    )


def of_role(marks: Iterable[Mark], *roles: Role) -> list[Mark]:
    return [mark for mark in marks if mark.role in roles]


def joined(marks: Sequence[Mark], directed: bool = False) -> list[Mark]:
    """Open lines of one role, joined where just two meet end to end."""
    loose = [mark for mark in marks if mark.area.is_empty]
    index = shapely.STRtree([mark.shape for mark in loose])
    whole = [mark for mark in marks if not mark.area.is_empty]
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(index.geometries)), directed)):
        ways = [loose[k] for k in sorted(index.query(line, "covers"))]
        labels = tuple(label for way in ways for label in way.labels)
        whole.append(
            Mark(labels, marks[0].role, _closed_if_nearly(line), next((way.name for way in ways if way.name), None))
        )
    return whole


def _closed_if_nearly(line: BaseGeometry) -> BaseGeometry:
    start, *between, end = line.coords
    nearly = 0 < math.dist(start, end) < NEARLY_CLOSED * line.length and line.convex_hull.area > 0.02 * line.length**2
    return shapely.LineString([start, *between, end, start]) if nearly else line

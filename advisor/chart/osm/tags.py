"""What OpenStreetMap's tags mean to a chart."""

import re
from enum import Enum, auto
from typing import Any, NamedTuple

from advisor.chart.dangers import NON_DANGEROUS_WRECK_M, Restriction
from advisor.chart.dates import DateFields
from advisor.chart.features import Feature, members, number, word
from advisor.chart.model import Hazard, PlaceKind

Tags = dict[str, Any]


class Role(Enum):
    """The part that a mark plays in building a chart."""

    LANE = auto()
    BOUNDARY = auto()
    LINE = auto()
    ZONE = auto()
    ROUNDABOUT = auto()
    PRECAUTIONARY = auto()
    INSHORE = auto()
    COAST = auto()  # a line with the land on its left
    AREA = auto()  # an obstacle or a place, whose outline is closed if it is drawn open
    OBJECT = auto()  # an obstacle that may well be a point or a line, such as a buoy or a pier


class Meaning(NamedTuple):
    role: Role
    becomes: Hazard | PlaceKind | None = None  # for an area or an object


_SCHEME = {
    "separation_lane": Role.LANE,
    "separation_boundary": Role.BOUNDARY,
    "separation_line": Role.LINE,
    "separation_zone": Role.ZONE,
    "separation_roundabout": Role.ROUNDABOUT,
    "separation_crossing": Role.PRECAUTIONARY,
    "precautionary_area": Role.PRECAUTIONARY,
    "inshore_traffic_zone": Role.INSHORE,
}
_PROHIBITED, _FARM = Meaning(Role.AREA, Hazard.PROHIBITED), Meaning(Role.AREA, Hazard.STRUCTURE)
_WRECK, _STRUCTURE = Meaning(Role.OBJECT, Hazard.WRECK), Meaning(Role.OBJECT, Hazard.STRUCTURE)
_HARBOUR = Meaning(Role.AREA, PlaceKind.HARBOUR)

# A key, the values that count, and what they mean. The first row that fits decides.
_THINGS = [
    ("natural", "coastline", Meaning(Role.COAST, Hazard.LAND)),
    ("place", "island|islet", Meaning(Role.AREA, Hazard.LAND)),
    ("seamark:type", "rock|wreck|obstruction", _WRECK),
    ("seamark:type", "marine_farm", _FARM),
    ("seamark:production_area:category", "wind_farm", _FARM),
    ("seamark:type", "buoy_.*|beacon_.*|light_(vessel|float|major|minor)|landmark|pile|mooring|pylon", _STRUCTURE),
    ("seamark:type", "platform|hulk|pontoon|floating_dock|shoreline_construction", _STRUCTURE),
    ("seamark:type", "causeway|fishing_facility|oil_barrier", _STRUCTURE),
    ("seamark:type", "anchorage|anchor_berth", Meaning(Role.AREA, PlaceKind.ANCHORAGE)),
    ("seamark:type", "harbour|harbour_basin|berth|dock", _HARBOUR),
    ("plant:source", "wind", _FARM),
    ("generator:source", "wind", _STRUCTURE),
    ("man_made", "pier|breakwater|groyne|offshore_platform|lighthouse", _STRUCTURE),
    ("natural", "reef|shoal|rock", _WRECK),
    ("historic", "wreck", _WRECK),
    ("leisure", "marina", _HARBOUR),
    ("landuse", "harbour|port", _HARBOUR),
]
_KEEP_OUT = re.compile(r"to_be_avoided|no_entry|entry_prohibited")
_WITHDRAWN = {"historic", "not_in_use", "disused", "abandoned", "proposed", "planned"}


def tags_of(feature: Feature) -> Tags:
    """A feature's tags. Converters leave them among the properties, under "tags", or as text in "other_tags"."""
    packed = re.findall(r'"([^"]{1,255})"=>"([^"]{0,255})"', str(feature.tags.get("other_tags", "")))
    tags = feature.tags | members(feature.tags.get("tags")) | dict(packed)
    return tags | {"seamark:type": tags.get("seamark:type") or tags.get("seamark_type")}


def type_of(tags: Tags) -> str:
    """The seamark's type; empty for what is no seamark."""
    return word(tags.get("seamark:type"))


def meaning_of(tags: Tags) -> Meaning | None:
    """What an element is to a chart, if anything."""
    seamark = type_of(tags)
    if seamark in ("separation_boundary", "restricted_area"):  # mappers say in words what such a line encloses
        said = " ".join(word(value) for key, value in tags.items() if key.startswith(("seamark:", "name", "descr")))
        if _KEEP_OUT.search(said):
            return _PROHIBITED
        if seamark in _SCHEME and ("precaution" in said or "inshore_traffic" in said):
            return Meaning(Role.PRECAUTIONARY if "precaution" in said else Role.INSHORE)
    if seamark in _SCHEME:
        return Meaning(_SCHEME[seamark])
    rows = (row for row in _THINGS if row[0] in tags)
    thing = next((meaning for key, values, meaning in rows if re.fullmatch(values, word(tags[key]))), None)
    if thing and (thing.role is Role.OBJECT or thing.becomes is Hazard.LAND):
        return thing
    if restriction_of(tags).bars_entry and not (thing and _has_withdrawn_status(tags)):
        return _PROHIBITED
    return thing


def is_seamark_or_coast(tags: Tags) -> bool:
    """Whether an element shows that its file is an extract of the map, and not just polygons of land."""
    meaning = meaning_of(tags)
    return meaning is not None and (meaning.becomes is Hazard.LAND or bool(type_of(tags)))


def restriction_of(tags: Tags) -> Restriction:
    """What a seamark says of entry. A wind farm or a firing range may forbid it, as well as a restricted area."""
    keys = (key for key in tags if key.startswith("seamark:") and key.endswith(":restriction"))
    words = {each for key in keys for each in _words(tags[key])}
    categories = _words(tags.get("seamark:restricted_area:category"))
    return Restriction(
        prohibited=any(map(_KEEP_OUT.search, words)),
        restricted="restricted_entry" in words,
        stated=bool(words),
        minefield="minefield" in categories,
        safety_zone="safety" in categories,
    )


def is_withdrawn(tags: Tags, meaning: Meaning) -> bool:
    """Whether its status says that it is not in force. A historic wreck or a disused pier is still there."""
    is_solid = isinstance(meaning.becomes, Hazard) and meaning.becomes is not Hazard.PROHIBITED
    return not is_solid and _has_withdrawn_status(tags)


def lies_deep(tags: Tags, meaning: Meaning, safety_depth_m: float) -> bool:
    """Whether there is known to be the safety depth over a rock, wreck or obstruction."""
    if meaning != _WRECK or restriction_of(tags).bars_entry:
        return False
    try:
        return number(str(_attribute(tags, "depth")).removesuffix("m")) >= safety_depth_m
    except ArithmeticError:
        category = _words(_attribute(tags, "category"))
        return "foul_ground" in category or ("non_dangerous" in category and safety_depth_m <= NON_DANGEROUS_WRECK_M)


def dates_of(tags: Tags, meaning: Meaning) -> DateFields:
    """The dates of a seamark. A wreck's or an island's plain `start_date` and `end_date` tell only its history."""
    start, end, *season = (_attribute(tags, key) for key in ("start_date", "end_date", "period_start", "period_end"))
    if meaning.becomes not in (Hazard.LAND, Hazard.WRECK, Hazard.STRUCTURE):
        start, end = start or tags.get("start_date"), end or tags.get("end_date")
    return DateFields(start, end, *season)


def _attribute(tags: Tags, attribute: str) -> Any:
    """An attribute of a seamark, which may be tagged with or without its type."""
    return tags.get(f"seamark:{type_of(tags)}:{attribute}") or tags.get(f"seamark:{attribute}")


def _has_withdrawn_status(tags: Tags) -> bool:
    return bool((_words(_attribute(tags, "status")) | _words(tags.get("seamark:status"))) & _WITHDRAWN)


def _words(value: Any) -> set[str]:
    """The values in a tag, which semicolons part."""
    return {word(each) for each in str(value or "").split(";")} - {""}

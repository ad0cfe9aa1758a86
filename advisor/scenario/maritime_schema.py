"""Converts a traffic situation in DNV's maritime-schema to a scenario of ours.

The own ship takes advice, and the targets hold on.
"""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel

from advisor.scenario.entries import Entry, Id, Number, validate
from advisor.scenario.model import MOST_SHIPS, MOST_WAYPOINTS, Latitude, Longitude
from advisor.sea.geometry import course_of
from advisor.sea.plane import Plane
from advisor.sea.ship import Status
from advisor.sea.units import NM

RESTRICTED_VISIBILITY_NM = 2.0  # in less visibility than this, Rule 19 holds
# AIS navigational status, which the schema gives by its number or in words.
STATUSES = {
    ("2", "not under command"): Status.NOT_UNDER_COMMAND,
    ("3", "restricted man"): Status.RESTRICTED_MANOEUVRABILITY,  # its versions spell the rest in different ways
    ("4", "constrained by"): Status.CONSTRAINED_BY_DRAUGHT,
    ("7", "engaged in fishing"): Status.FISHING,
    ("8", "under way sailing"): Status.SAILING,
}


class _Part(Entry):
    model_config = ConfigDict(extra="ignore", alias_generator=to_camel)


class _Position(_Part):
    lat: Latitude
    lon: Longitude


class _Reading(_Part):
    value: Number | None = None


class _LegData(_Part):
    sog: _Reading = _Reading()


class _Leg(_Part):
    """The leg that ends at a waypoint, with its speed in either of two places."""

    sog: Number | None = None
    data: _LegData = _LegData()

    @property
    def speed_kn(self) -> float | None:
        return self.sog if self.data.sog.value is None else self.data.sog.value


class _Waypoint(_Part):
    position: _Position
    turn_radius: Number = 0  # in nautical miles
    leg: _Leg = _Leg()


class _Initial(_Part):
    position: _Position | None = None
    sog: Number | None = None
    cog: Number | None = None
    heading: Number | None = None
    nav_status: str = ""


class _Dimensions(_Part):
    length: Number | None = None
    a: Number = 0
    b: Number = 0


class _Static(_Part):
    id: Id
    dimensions: _Dimensions
    ship_type: str = ""
    init_delay: Number = 0

    @model_validator(mode="after")
    def _can_be_planned(self) -> Self:
        if self.init_delay:
            raise ValueError("initDelay: ships that appear later cannot be planned for")
        if not (self.dimensions.length or self.dimensions.a + self.dimensions.b):
            raise ValueError("dimensions: needs her length, or a and b")
        return self


class _Ship(_Part):
    static: _Static
    initial: _Initial = _Initial()
    waypoints: list[_Waypoint] = Field(min_length=1, max_length=MOST_WAYPOINTS)


class _Environment(_Part):
    visibility: Number = RESTRICTED_VISIBILITY_NM


class _Situation(_Part):
    own_ship: _Ship
    target_ships: list[_Ship] = Field([], max_length=MOST_SHIPS - 1)
    environment: _Environment = _Environment()


def is_traffic_situation(document: Any) -> bool:
    """Whether a parsed file is in DNV's format, and not ours."""
    return isinstance(document, Mapping) and any(str(key).lower() in ("ownship", "targetships") for key in document)


def as_scenario(document: Any, source: str) -> tuple[dict[str, Any], list[str]]:
    """Convert a traffic situation to the form of our scenario file, with warnings of what could not be carried over."""
    situation = validate(_Situation, document, source)
    own, doubts = _ship(situation.own_ship), []
    if {point.pop("speed_kn") for point in own["route"]} - {None, own["speed_kn"]}:
        doubts.append(f"ship {own['id']!r}: her legs have different speeds; she is planned at her first")
    targets = [_ship(target) | {"cooperative": False} for target in situation.target_ships]
    settings = {"restricted_visibility": situation.environment.visibility < RESTRICTED_VISIBILITY_NM}
    return {"ships": [own, *targets], "settings": settings}, doubts


def _ship(ship: _Ship) -> dict[str, Any]:
    """Convert one ship to the form of our scenario file."""
    initial, size = ship.initial, ship.static.dimensions
    start = initial.position or ship.waypoints[0].position
    ahead = ship.waypoints[1:] or [point for point in ship.waypoints if point.position != start]
    speeds = [point.leg.speed_kn for point in ahead]
    speed_kn = _first_given(initial.sog, *speeds[:1], ship.waypoints[0].leg.speed_kn, None if ahead else 0)
    first_leg = course_of(Plane(start.lat, start.lon).point(**ahead[0].position.model_dump())) if ahead else None
    orders = [*speeds[1:], None]
    return start.model_dump() | {
        "id": ship.static.id,
        "course_deg": _first_given(initial.cog, first_leg if speed_kn else None, initial.heading, 0),
        "speed_kn": speed_kn,
        "length_m": size.length or size.a + size.b,
        "route": [
            point.position.model_dump() | {"speed_kn": order} for point, order in zip(ahead, orders, strict=False)
        ],
        "status": _status(initial.nav_status.lower()),
        "dangerous_cargo": _is_dangerous(ship.static.ship_type.lower()),
        "turn_radius_m": max(point.turn_radius for point in ship.waypoints) * NM or None,
    }


def _first_given(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)


def _status(given: str) -> Status:
    matches = (status for (code, words), status in STATUSES.items() if given == code or given.startswith(words))
    return next(matches, Status.POWER_DRIVEN)


def _is_dangerous(ship_type: str) -> bool:
    """Whether a ship type, in words or as an AIS number, has a hazardous cargo: a second digit of 1 to 4."""
    if len(ship_type) == 2 and ship_type.isdigit():
        return ship_type[0] in "246789" and ship_type[1] in "1234"
    return "hazardous" in ship_type

"""Declares the fields of a scenario file, with their defaults and bounds. The docstrings go into its JSON Schema."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from advisor.planning.situation import Settings
from advisor.scenario.entries import NUMERIC, Entry, Id, Number, Whole
from advisor.sea.ship import SPEED_CHANGE, Status
from advisor.sea.units import KNOT

MOST_SHIPS = 1000
MOST_WAYPOINTS = 200


def _as_word(value: Any) -> Any:
    return "_".join(value.lower().replace("-", " ").split()) if isinstance(value, str) else value


Latitude = Annotated[float, Field(ge=-90, le=90), NUMERIC]
Longitude = Annotated[float, Field(ge=-180, le=180), NUMERIC]
Extent = Annotated[float, Field(ge=1, le=20_000), NUMERIC]
DomainModel = Annotated[Literal["coldwell", "fujii", "circle"], BeforeValidator(_as_word)]


class Place(Entry):
    """WGS 84 degrees."""

    lat: Latitude
    lon: Longitude


class RoutePoint(Place):
    speed_kn: Annotated[float, Field(ge=0.1, le=100), NUMERIC] | None = None
    """Ordered as she passes this waypoint. Only for a ship that takes no advice."""


class DomainExtents(Entry):
    """An off-centre ellipse, by its extents from the ship in metres."""

    ahead: Extent
    astern: Extent
    port: Extent
    starboard: Extent


class ShipEntry(Entry):
    id: Id
    """Unique in the scenario."""
    lat: Latitude
    lon: Longitude
    course_deg: Number = Field(ge=0, le=360)
    """Degrees true. For a stopped ship, her heading."""
    speed_kn: Number = Field(ge=0, le=100)
    """Under 0.1 she is stopped, and an obstacle to the rest."""
    length_m: Number = Field(ge=1, le=2000)
    route: list[RoutePoint] = Field([], max_length=MOST_WAYPOINTS)
    """Where she would go undisturbed: the waypoints after her position."""
    destination: Place | None = None
    """Instead of a route: the planner finds one that obeys Rule 10."""
    cooperative: bool = True
    """False: she takes no advice, and holds her route and speed."""
    status: Annotated[Status, BeforeValidator(_as_word)] = Status.POWER_DRIVEN
    """For Rule 18 and her priority."""
    dangerous_cargo: bool = False
    """Raises her priority."""
    domain_model: DomainModel | None = None
    """Instead of the scenario's."""
    domain_m: DomainExtents | None = None
    """Instead of a model."""
    turn_radius_m: Extent | None = None
    """Three lengths by default."""
    speed_change_kn_min: Number = Field(SPEED_CHANGE * 60 / KNOT, ge=0.01, le=100)
    priority: Annotated[int, Field(ge=0, le=99), NUMERIC] | None = None
    """Two digits; lower is planned first. Automatic by default."""

    @property
    def stopped(self) -> bool:
        return self.speed_kn < 0.1

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        if self.route and self.destination:
            raise ValueError("destination: give her a route or a destination, not both")
        if not (self.route or self.destination or self.stopped):
            raise ValueError("route: a ship under way needs a route or a destination")
        if self.domain_m and self.domain_model:
            raise ValueError("domain_model: give her a model or domain_m, not both")
        if self.cooperative and any(point.speed_kn not in (None, self.speed_kn) for point in self.route):
            raise ValueError('route: speed_kn may change along it only for a ship with "cooperative": false')
        return self


class SettingsEntry(Entry):
    decision_time_s: Number = Field(Settings.decision_time_s, ge=0, le=3600)
    """No advised turn or slowing begins sooner."""
    min_alteration_deg: Number = Field(Settings.min_alteration_deg, ge=0, le=90)
    """A ship leaves her route by at least this much, so that others can see it."""
    max_alteration_deg: Number = Field(Settings.max_alteration_deg, ge=5, le=150)
    """The largest single turn."""
    speed_steps: tuple[Annotated[float, Field(ge=0.05, lt=1), NUMERIC], ...] = Field(
        Settings.speed_steps, max_length=10
    )
    """The shares of her present speed that a ship may slow to. An empty list forbids slowing."""
    economic_way_loss: Number = Field(Settings.economic_way_loss, ge=0, le=1)
    """A ship that course alone costs more than this share of her way may slow instead."""
    crossing_tolerance_deg: Number = Field(Settings.crossing_tolerance_deg, ge=1, le=60)
    """Either side of a right angle to the flow."""
    clearance_m: Number = Field(Settings.clearance_m, ge=0, le=10_000)
    """From obstacles."""
    restricted_visibility: bool = Settings.restricted_visibility
    """True: Rule 19 holds, and no ship stands on."""
    domain_model: DomainModel = "coldwell"
    """For the ships that give no domain of their own."""
    population: Whole = Field(Settings.population, ge=10, le=2000)
    """Sets of trajectories in each generation."""
    generations: Whole = Field(Settings.generations, ge=1, le=10_000)
    """The most generations of one search."""

    @model_validator(mode="after")
    def _alterations_agree(self) -> Self:
        if self.min_alteration_deg > self.max_alteration_deg:
            raise ValueError("min_alteration_deg: is more than max_alteration_deg")
        return self

    def for_planner(self) -> Settings:
        """These settings in the form that the planners take."""
        return Settings(**self.model_dump(exclude={"domain_model"}))


class ScenarioFile(Entry):
    """Ships to plan for, and the waters that they are in."""

    schema_url: str | None = Field(None, alias="$schema")
    """For editors; not read."""
    name: str | None = Field(None, max_length=200)
    """The file's name by default."""
    description: str | None = None
    """For people; not read."""
    chart: str | list[str] | None = None
    """A file relative to this one, or a bundled chart's name, or several to combine. Open sea by default."""
    settings: SettingsEntry = SettingsEntry()
    ships: list[ShipEntry] = Field(min_length=1, max_length=MOST_SHIPS)

    @field_validator("chart", mode="before")
    @classmethod
    def _names_files(cls, chart: Any) -> Any:
        names = chart if isinstance(chart, list) else [chart]
        if not all(isinstance(name, str) and name.strip() and name.isprintable() for name in names):
            raise ValueError("should be the name of a file or of a bundled chart, or a list of them")
        return chart

    @model_validator(mode="after")
    def _ids_differ(self) -> Self:
        name, count = Counter(ship.id for ship in self.ships).most_common(1)[0]
        if count > 1:
            raise ValueError(f"ship {name!r}: id: {count} ships have this id")
        return self

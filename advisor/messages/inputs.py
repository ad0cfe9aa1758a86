"""What ships and the watch may tell the advisor: one model for each kind of input, and the answer that each gets."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError, model_validator

from advisor.files.errors import InputError
from advisor.messages.published import Latitude, Longitude, Published
from ingest.recording import INPUT_TYPES
from ingest.reports import NavStatus

MOST_BYTES = 256 * 1024  # of one input: room for an RTZ route of a thousand waypoints
MOST_WAYPOINTS = 1000
SHIP_INPUT_TYPES = ("reply", "route")  # all that a ship may send on her own topic

Mmsi = Annotated[int, Field(gt=0, lt=2**30, strict=True, description="The ship's Maritime Mobile Service Identity.")]
Id = Annotated[str, Field(min_length=1, max_length=100)]
Minutes = Annotated[float, Field(ge=0, le=7 * 24 * 60, strict=True, description="For how long. 0 ends it.")]


class BaseInput(BaseModel):
    """What every input may have."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    by: Annotated[str, Field(max_length=64)] | None = None
    """Who gave it. Untrusted text."""
    request: Id | None = None
    """Any text, which comes back in the result."""


class Reply(BaseInput):
    """A ship's answer to her advisory, or the watch's word of it."""

    type: Literal["reply"]
    mmsi: Mmsi
    advisory: Id
    """Its `id`."""
    revision: Annotated[int, Field(ge=1, strict=True)]
    """The one that she answers, which must be the one that stands."""
    answer: Literal["accepted", "declined", "passed"]
    """`accepted` or `declined`. Only the watch can say `passed`: it has been read to her, and she has not answered."""


class RoutePoint(BaseModel):
    """One waypoint of a ship's own route."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    lat: Latitude
    lon: Longitude


class Route(BaseInput):
    """Where a ship means to go. Give one of `waypoints`, `rtz` and `gpx`."""

    type: Literal["route"]
    mmsi: Mmsi
    waypoints: Annotated[tuple[RoutePoint, ...], Field(max_length=MOST_WAYPOINTS)] | None = None
    """An empty list withdraws her route."""
    rtz: str | None = None
    """The text of an RTZ file."""
    gpx: str | None = None
    """The text of a GPX file."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(each is not None for each in (self.waypoints, self.rtz, self.gpx)) != 1:
            raise ValueError("give one of waypoints, rtz and gpx")
        return self


class Acknowledge(BaseInput):
    """The watch has seen an encounter or an alert."""

    type: Literal["acknowledge"]
    id: Id
    """Of the encounter or alert."""


class Shelve(BaseInput):
    """The watch wants no sound from an encounter or an alert for a while."""

    type: Literal["shelve"]
    id: Id
    """Of the encounter or alert."""
    minutes: Minutes


class Company(BaseInput):
    """These ships are close on purpose, as a tow, an escort or a pilot, and have no encounters with each other."""

    type: Literal["company"]
    mmsis: Annotated[frozenset[Mmsi], Field(min_length=2, max_length=20)]
    """From 2 to 20 ships."""
    minutes: Minutes


class Particulars(BaseInput):
    """What the watch knows of a ship, in place of what her AIS says. A field that is given as null is taken back."""

    type: Literal["particulars"]
    mmsi: Mmsi
    length_m: Annotated[float, Field(ge=1, le=1000, strict=True)] | None = None
    """Of a tow, the whole of it."""
    beam_m: Annotated[float, Field(ge=0.5, le=150, strict=True)] | None = None
    """Her beam."""
    ship_type: Annotated[int, Field(ge=1, le=99, strict=True)] | None = None
    """The AIS code."""
    status: NavStatus | None = None
    """Her navigational status, as in traffic messages."""


class Visibility(BaseInput):
    """Says whether visibility is restricted, so that Rule 19 holds."""

    type: Literal["visibility"]
    restricted: Annotated[bool, Field(strict=True)]
    """True: no ship stands on."""


class Wind(BaseInput):
    """The true wind, for Rule 12 and for orders to ships under sail. It is used for half an hour."""

    type: Literal["wind"]
    from_deg: Annotated[float, Field(ge=0, le=360, strict=True)]
    """Where it comes from, in degrees true."""
    speed_kn: Annotated[float, Field(ge=0, le=200, strict=True)]
    """Under 1 knot it is a calm, which has no direction."""


class Undo(BaseInput):
    """Takes back a company, particulars, a visibility, a wind or a route that is in force."""

    type: Literal["undo"]
    id: Id
    """As its result gave it."""


Input = Reply | Route | Acknowledge | Shelve | Company | Particulars | Visibility | Wind | Undo
INPUT: TypeAdapter[Input] = TypeAdapter(Annotated[Input, Field(discriminator="type")])


class ResultMessage(Published):
    """The answer to one input."""

    retained = False

    type: Literal["result"] = "result"
    ok: bool
    """False: nothing has changed."""
    reason: str | None = None
    """Why not."""
    input: str | None = None
    """The input's `type`."""
    id: str
    """Of the advisory, encounter or alert that it was about, or of what it has put in force. Empty if none."""
    mmsi: int | None = None
    """The ship that it was about."""
    name: str
    """Who gave it: its `by`, or the ship, or the watch. Untrusted text."""
    request: str | None = None
    """As it was given."""
    text: str
    """What was done, or why not, in words."""

    @property
    def topic(self) -> str:
        return "results"


def read_document(payload: bytes | str) -> dict[str, Any]:
    """The JSON object of an input. Raises InputError, with the cause, for anything else."""
    if len(payload) > MOST_BYTES:
        raise InputError(f"it is over the limit of {MOST_BYTES // 1024} kB")
    try:
        document = json.loads(payload)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON: {str(error)[:100]}") from None
    if not isinstance(document, dict):
        raise InputError("it should be one JSON object")
    return document


def read_input(document: dict[str, Any], sender: int | None = None) -> Input:
    """Check an input, or raise InputError with the field and the cause. `sender` is the ship whose topic it came on."""
    if document.get("type") not in INPUT_TYPES:
        raise InputError(f"type: it should be one of {', '.join(INPUT_TYPES)}")
    if sender is not None:
        if document["type"] not in SHIP_INPUT_TYPES or document.get("answer") == "passed":
            raise InputError("a ship may only accept or decline her advice, or give her route")
        if document.get("mmsi", sender) != sender:
            raise InputError(f"mmsi: this is the topic of {sender}, and no ship may speak for another")
        document = document | {"mmsi": sender}
    try:
        return INPUT.validate_python(document)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        raise InputError(": ".join(filter(None, [".".join(map(str, first["loc"][1:])), cause]))) from None

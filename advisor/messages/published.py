"""What is published: one model for each kind of message. The JSON Schemas are made from these."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Annotated, ClassVar, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from advisor.messages.level import Level
from advisor.rules.encounters import Meeting
from advisor.sea.plane import Plane
from ingest.reports import NavStatus
from ingest.target import Target

Mmsi = Annotated[int, Field(description="The ship's Maritime Mobile Service Identity.")]
Name = Annotated[str | None, Field(description="Her name as AIS gives it. Untrusted text.")]
Latitude = Annotated[float, Field(ge=-90, le=90, description="Degrees north, WGS 84.")]
Longitude = Annotated[float, Field(ge=-180, le=180, description="Degrees east, WGS 84.")]


def utc(epoch_s: float) -> datetime:
    """Messages give times to the second."""
    return datetime.fromtimestamp(round(epoch_s), UTC)


def place(plane: Plane, point: complex) -> dict[str, float]:
    """A point's `lat` and `lon`, to a tenth of a metre."""
    lat, lon = plane.lat_lon(point)
    return {"lat": round(lat, 6), "lon": round(lon, 6)}


class State(StrEnum):
    ACTIVE = "active"
    ENDED = "ended"


class Action(StrEnum):
    ALTER_COURSE = "alter_course"
    REDUCE_SPEED = "reduce_speed"
    ALTER_COURSE_AND_REDUCE_SPEED = "alter_course_and_reduce_speed"
    STAND_ON = "stand_on"


class Urgency(StrEnum):
    ROUTINE = "routine"
    URGENT = "urgent"


class Compliance(StrEnum):
    AWAITED = "awaited"
    COMPLYING = "complying"
    NOT_COMPLYING = "not_complying"


class Receipt(StrEnum):
    PROPOSED = "proposed"
    PASSED = "passed"
    ACCEPTED = "accepted"
    DECLINED = "declined"


class _Model(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        populate_by_name=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
    )


class Published(_Model):
    retained: ClassVar[bool] = True
    qos: ClassVar[int] = 1

    type: str
    schema_: Literal[1] = Field(1, alias="schema")
    """The version of the message format."""
    time: AwareDatetime
    """When the message was made, in UTC."""

    @property
    def topic(self) -> str:
        """What follows `tss/<area>/`."""
        raise NotImplementedError

    def to_json(self) -> str:
        return self.model_dump_json(by_alias=True)


class _Standing(Published):
    state: State = State.ACTIVE
    """After `ended`, an empty retained message clears the topic."""
    reason: str | None = None
    """Why it ended; null while it is active."""

    @property
    def ended(self) -> bool:
        return self.state is State.ENDED


class _ForTheWatch(_Standing):
    level: Level = Level.CAUTION
    """`caution`: worth a look, and silent. `warning`: a ship should be acting, and is not. `alarm`: call her now."""
    acknowledged: bool = False
    """By the watch. A rise in `level` undoes it."""
    shelved_until: AwareDatetime | None = None
    """The watch wants no sound from it until then. An `alarm` undoes it."""


class Call(_Model):
    """What to say to one ship by radio, if there is no advisory to say it."""

    mmsi: Mmsi
    text: str
    """The words. They hold names from AIS, so they are untrusted text."""


class EncounterMessage(_ForTheWatch):
    """One pair of ships at risk. The figures are for the routes that their AIS reports suggest, whatever the advice."""

    type: Literal["encounter"] = "encounter"
    id: str
    """The same for the whole of one meeting."""
    mmsis: tuple[int, int]
    """The two ships."""
    names: tuple[str | None, str | None] = (None, None)
    """Their names, in the order of `mmsis`. Untrusted text."""
    kind: Meeting
    """The kind of meeting, held until the ships are past and clear."""
    context: str = "open"
    """What counts as close here: `open`, `confined`, `working`, `fleet` or `stopped`. More may come."""
    group: str | None = None
    """The same text for encounters that the desk shows as one card, as those within a fleet."""
    give_way: tuple[int, ...]
    """The ships that must keep out of the way."""
    not_to_impede: tuple[int, ...] = ()
    """The ships that must leave the other sea room early, under Rule 8(f), whichever gives way."""
    calls: tuple[Call, ...] = ()
    """For each ship, the one call that stands: that of her advisory, or else that for her gravest encounter."""
    notes: tuple[str, ...] = ()
    """What is in doubt about either ship, such as a number that two ships share."""
    cpa_nm: float
    """The distance at the closest point of approach."""
    tcpa_s: float
    """The time to the closest point of approach, from `time`."""
    approach_factor: float
    """The least scale at which either ship's domain touches the other ship. Under 1, a domain is entered."""
    stale: bool = False
    """True: a report is overdue or in doubt, so the figures are a guess. Only an alarm then brings a new order."""
    lat: Latitude
    lon: Longitude

    @property
    def topic(self) -> str:
        return f"encounters/{self.id}"


class Waypoint(_Model):
    """Legs are straight, and each corner is cut by an arc of her turning circle."""

    lat: Latitude
    lon: Longitude
    speed_kn: float
    """The speed to order as she passes it."""
    time: AwareDatetime
    """When she passes it."""


class Clearance(_Model):
    """How she passes one other ship."""

    mmsi: Mmsi
    name: Name = None
    cpa_nm: float
    """The passing distance if the advice is followed."""
    cpa_without_nm: float
    """The passing distance with no advice."""


class OrderEntry(_Model):
    """One thing for her to do. Null is no change."""

    time: AwareDatetime
    """When to put the wheel over or ring down. An order keeps its time while it is due."""
    course_deg: float | None
    """The course to make good over the ground, in degrees true."""
    heading_deg: float | None
    """The heading that makes that course good; null if her set is not known."""
    speed_kn: float | None
    """The speed to make over the ground. 0 is to stop."""


class AdvisoryMessage(_Standing):
    """The one current advisory for a ship."""

    type: Literal["advisory"] = "advisory"
    id: str
    """The same from the first message to the one that ends it."""
    revision: int
    """Starts at 1, and rises only when the manoeuvre changes."""
    mmsi: Mmsi
    name: Name = None
    action: Action
    """What she is advised to do."""
    urgency: Urgency
    """`urgent`: the danger is nearer than the decision time allows, or she has not acted when she should have."""
    acceptable: bool
    """False: it breaks a domain or a rule even if every ship follows her advice, and nothing better was found."""
    violations: tuple[str, ...] = ()
    """What makes it unacceptable."""
    receipt: Receipt = Receipt.PROPOSED
    """`proposed` until she, or the watch for her, replies to this revision."""
    compliance: Compliance = Compliance.AWAITED
    """Whether her track bears out that she follows the advice; `awaited` until it can show, and she has the advice."""
    orders: tuple[OrderEntry, ...] = ()
    """What she has yet to be seen doing, in order. Empty for a ship that stands on."""
    call: str = ""
    """For the radio, in at most 40 words: the warning, the result that is wanted, and the next order."""
    brief: str = ""
    """The call in at most 156 characters of AIS's six-bit set, for a safety text or a phone."""
    start_time: AwareDatetime
    """When to put the wheel over or ring down."""
    resume_time: AwareDatetime | None = None
    """When she may turn back towards her route and regain her speed; null if she stands on."""
    valid_until: AwareDatetime
    """Past this the advisory is void. It is extended for as long as the advice stands."""
    course_deg: float
    """The course to make good, in degrees true."""
    speed_kn: float
    """The speed to make, over the ground."""
    rules: tuple[str, ...]
    """The COLREGS rules that it rests on."""
    encounters: tuple[str, ...]
    """The ids of the encounters that it answers."""
    clearances: tuple[Clearance, ...] = ()
    """The ships that it is given for, the nearest danger first."""
    text: str
    """The advice in words, in the manner of the IMO Standard Marine Communication Phrases."""
    waypoints: tuple[Waypoint, ...]
    """The advised route, from where she was when this revision was made."""

    @property
    def topic(self) -> str:
        return f"advisories/{self.mmsi}"


class AlertMessage(_ForTheWatch):
    """One ship's gravest alert: a breach of Rule 10, a casualty, or a position in doubt."""

    type: Literal["alert"] = "alert"
    id: str
    """The same from the first message to the one that ends it."""
    mmsi: Mmsi
    name: Name = None
    kind: str
    """Such as `wrong_way`, `collision` or `distress`. docs/alerts.md lists them all, and more may be added."""
    rules: tuple[str, ...]
    """The paragraphs of Rule 10 that she breaks, if any."""
    text: str
    """The warning in words."""
    lat: Latitude
    lon: Longitude

    @property
    def topic(self) -> str:
        return f"alerts/{self.mmsi}"


class TrafficMessage(Published):
    """One ship of the live picture, advanced to `time`."""

    retained: ClassVar[bool] = False
    qos: ClassVar[int] = 0

    type: Literal["traffic"] = "traffic"
    mmsi: Mmsi
    name: Name = None
    lat: Latitude
    lon: Longitude
    sog_kn: float | None
    """Speed over the ground."""
    cog_deg: float | None
    """Course over the ground, in degrees true."""
    heading_deg: float | None
    """Heading, in degrees true."""
    status: NavStatus | None
    """Her navigational status."""
    ship_type: int | None
    """The AIS code for her type and cargo."""
    length_m: float | None
    """Her length, if she has given it."""
    beam_m: float | None
    """Her beam, if she has given her size."""
    age_s: float
    """The time since her last position."""
    stale: bool
    """True: her report is overdue, and her position is a guess."""
    call_sign: str | None = None
    """As AIS gives it. Untrusted text."""
    doubt: str | None = None
    """Why her position is not believed, in words; null if it is."""
    shares_mmsi: bool = False
    """True: another ship sends the same number, and comes on this same topic."""
    only_drifts: bool = False
    """True: it is a net buoy or the like, which cannot give way."""

    @classmethod
    def of(cls, target: Target, now: float) -> "TrafficMessage":
        return cls(
            time=utc(now),
            mmsi=target.mmsi,
            name=target.name,
            lat=round(target.lat, 6),
            lon=round(target.lon, 6),
            sog_kn=_tenths(target.sog_kn),
            cog_deg=_tenths(target.cog_deg),
            heading_deg=target.heading_deg,
            status=target.status,
            ship_type=target.ship_type,
            length_m=None if target.size_assumed else target.length_m,
            beam_m=None if target.size_assumed else _tenths(target.beam_m),
            age_s=round(target.age_s, 1),
            stale=target.stale,
            call_sign=target.call_sign,
            doubt=target.doubt,
            shares_mmsi=target.shares_mmsi,
            only_drifts=target.only_drifts,
        )

    @property
    def topic(self) -> str:
        return f"traffic/{self.mmsi}"


class ForecastPoint(_Model):
    ahead_s: float
    """After the forecast's `time`."""
    lat: Latitude
    lon: Longitude
    radius_m: float
    """Nine times in ten she is within this of the point of one of her futures."""


class FutureEntry(_Model):
    kind: str
    """Such as `holding` her course, `turning`, keeping to her `lane` or her declared `route`, or `stopped`."""
    weight: float
    """Those of one forecast sum to 1."""
    points: tuple[ForecastPoint, ...]
    """Where her antenna will be."""


class ForecastMessage(Published):
    """Where a ship may go. It uses no report later than its `time`."""

    type: Literal["forecast"] = "forecast"
    mmsi: Mmsi
    stale: bool
    """True: her last report is overdue or in doubt."""
    futures: tuple[FutureEntry, ...]
    """The likeliest first."""


class FeedStatus(_Model):
    """One source of AIS."""

    name: str
    """Its address, without any secret."""
    live: bool
    """Whether it is connected and has been heard within the feed timeout."""
    age_s: float | None = None
    """The time since it was last heard; null if it never was."""
    reason: str | None = None
    """Why it is not live, or why its reports are too late to advise on."""
    lag_s: float | None = None
    """How much older its reports are than their arrival; null where they do not tell."""
    clock_error_s: float | None = None
    """How slow its own clock is, or fast if negative. This is corrected, and is no part of `lag_s`."""


class StatusMessage(Published):
    """The health of the advisor. `offline` is also its last will."""

    type: Literal["status"] = "status"
    state: Literal["online", "degraded", "offline"]
    """Unless it is `online`, the lack of an advisory does not mean that a ship is safe."""
    reason: str | None = None
    """Why it is not online."""
    instance: str | None = None
    """Tells one run of the daemon from another."""
    feeds: tuple[FeedStatus, ...] = ()
    """Each source of AIS."""
    broker_connected: bool | None = None
    """Whether the advisor reaches its broker; null when it has none. Of use on the chart page."""
    recording: bool | None = None
    """False when the disk has stopped the recording; null when none was asked for."""
    saving_state: bool | None = None
    """False when the state database cannot be written, so that a restart would forget; null in a replay."""
    notes: tuple[str, ...] = ()
    """What an operator should know, though the advice goes on: such as a full disk or a damaged state database."""

    @property
    def topic(self) -> str:
        return "status"


Message = EncounterMessage | AdvisoryMessage | AlertMessage  # what the core gives


def _tenths(value: float | None) -> float | None:
    return None if value is None else round(value, 1)

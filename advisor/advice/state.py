"""One ship's state: her advice, with a type for each phase, and what outlives it. Times are the core's."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar, cast

from advisor.advice.trust import Standing, Trust
from advisor.messages.level import Level
from advisor.messages.published import Action, Compliance
from advisor.planning.live.problem import Order
from advisor.prediction.forecast import Forecast
from advisor.rules.encounters import Role
from advisor.sea.track import Track

Route = tuple[complex, ...]
Phase = TypeVar("Phase", bound="Advice")


class Outcome(StrEnum):
    """Why advice ends. Only the first two are an all-clear."""

    PAST_AND_CLEAR = "past_and_clear"
    NO_LONGER_NEEDED = "no_longer_needed"
    OWN_ACTION = "own_action"  # she is keeping clear in her own way
    IN_COMPANY = "in_company"  # the watch has said that the ships are close on purpose
    DECLINED = "declined"
    NO_ORDER_HELPS = "no_order_helps"
    UNANSWERED = "unanswered"  # it has been revised twice with no reply, and is no longer safe
    WAY_BACK_NOT_CLEAR = "way_back_not_clear"
    CANNOT_MANOEUVRE = "cannot_manoeuvre"
    SHIP_STALE = "ship_stale"
    SHIP_IN_DOUBT = "ship_in_doubt"
    SHIP_LOST = "ship_lost"


class Threat(NamedTuple):
    """Another ship that the advice is given for."""

    ship: Forecast
    role: Role | None  # of the advised ship towards her; None if they have no conflict
    encounter: str | None
    cpa_without_m: float
    cpa_m: float = math.inf  # with the advice
    cpa_time: float = 0.0
    safe: bool = True  # with the advice
    bearing_deg: float = 0.0  # of the advised ship from her bow, at their closest
    last_resort: bool = False  # the advised ship stands on for her, and acts under Rule 17(b)


class Passage(NamedTuple):
    """What a ship is led back to."""

    routes: tuple[Route, ...] = ()  # the likeliest, and perhaps a second guess
    speed: float = 0.0  # through the water
    current: complex = 0j


class Done(NamedTuple):
    """What her track has shown of her orders."""

    begun: float | None = None
    steering: Order | None = None  # the last course order that she was seen to begin, timed from then
    slowing: Order | None = None  # likewise, for her speed


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    """What every phase has."""

    id: str
    ship: Forecast
    made: float  # this revision
    revision: int = 1
    standing: Standing
    threats: Mapping[int, Threat] = field(default_factory=dict)  # by key
    urgent: bool = False
    violations: tuple[str, ...] = ()  # what makes it not acceptable
    checked: float = 0.0
    clear_since: float | None = None  # since when it has not been needed, or her way back has been clear

    # Constants, and no fields, until a later phase has them.
    done = Done()
    held_for = cast(Forecast | None, None)

    @property
    def failing(self) -> bool:
        return self.standing.compliance is Compliance.NOT_COMPLYING

    def becoming(self, phase: type[Phase], **changes: Any) -> Phase:
        """The same advice in another phase, without the fields that that phase lacks."""
        kept = {each.name: vars(self)[each.name] for each in fields(phase) if each.name in vars(self)}
        return phase(**kept | changes)


@dataclass(frozen=True, eq=False, kw_only=True)
class StandingOn(Advice):
    """She is to keep her course and speed."""

    is_best: bool = False  # in an alarm: the planner has found no order that is better


@dataclass(frozen=True, eq=False, kw_only=True)
class Manoeuvre(Advice):
    """What the three phases of a manoeuvre have."""

    action: Action = Action.STAND_ON  # until the first plan is adopted
    versions: int = 0  # since she last answered
    given: tuple[Order, ...] = ()  # all the orders of this revision
    orders: tuple[Order, ...] = ()  # those that she has yet to be seen doing
    slip_s: float = 0.0  # by which the first has been put off, as long as she has not heard it
    first_due: float = math.inf  # when she was first to act, by any revision
    resume_time: float = 0.0
    side: int = 0  # 1 or -1 if it takes her to starboard or to port
    departures: tuple[str, ...] = ()  # the rules that it was planned to break, as the lesser danger
    passage: Passage = field(default_factory=Passage)
    course_before: complex = 0j  # and her speed, when her next order fell due
    speed_before: float = 0.0
    planned: Track | None = None  # as it was when this revision was made
    expected: Forecast | None = None  # if she follows it from now

    @property
    def manoeuvres(self) -> bool:
        return self.action is not Action.STAND_ON

    @property
    def due(self) -> float:
        """When her next order is to be carried out."""
        return self.orders[0].time + self.slip_s if self.orders else math.inf


class Pending(Manoeuvre):
    """She has orders, and has been seen to begin none."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Manoeuvring(Manoeuvre):
    """She has begun, and has more orders to come."""

    done: Done


@dataclass(frozen=True, eq=False, kw_only=True)
class Holding(Manoeuvring):
    """She has carried out every order, and waits for the all-clear."""

    held_for: Forecast | None = None  # the ship that keeps her from going back on time


@dataclass(frozen=True, eq=False, kw_only=True)
class Ended(Advice):
    """It is published once, and not kept."""

    outcome: str  # an Outcome, or the reason why the advisor stops


class Release(NamedTuple):
    """A ship on her way back, after an all-clear."""

    time: float
    passage: Passage  # with the routes that her track has not belied
    expected: Forecast | None = None


class Request(NamedTuple):
    """The last time that a plan was asked for her."""

    time: float
    circumstances: frozenset[Hashable]  # anything new among these is worth another plan
    wait_s: float  # before the next, if nothing changes


class State(NamedTuple):
    key: int
    advice: Advice | None = None
    trust: Trust = Trust()
    release: Release | None = None
    request: Request | None = None
    last_turn: tuple[float, float] = (-math.inf, 0.0)  # when her last order was due, and its turn in degrees
    not_for: Mapping[int, Level] = {}  # she declined or ignored advice for these ships: no more, up to that level
    opened: int = 0  # advisories so far, which tells apart two that begin in one second
    ended: float = -math.inf  # when the last did

    @property
    def manoeuvre(self) -> Manoeuvre | None:
        return self.advice if isinstance(self.advice, Manoeuvre) else None

    @property
    def version(self) -> tuple[str, int] | None:
        return (self.advice.id, self.advice.revision) if isinstance(self.advice, Manoeuvre) else None

    def amended(self, **changes: Any) -> "State":
        return self._replace(advice=self.advice and replace(self.advice, **changes))

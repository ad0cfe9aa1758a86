"""What live advice asks of the planner, and what it answers. Times are in seconds from the moment of asking."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from advisor.planning.situation import Settings
from advisor.rules.encounters import Passing
from advisor.sea.compiled import Table
from advisor.sea.domain import Domain
from advisor.sea.geometry import Points, Side
from advisor.sea.ship import Status
from advisor.sea.track import Track

HORIZON_S = 1500.0  # no plan looks farther ahead
BACK_WITHIN_S = 3000.0  # but her way back to her route is held against the lanes for this long
MOST_IN_COMPANY = 6  # the first so many other ships are sailed in rollouts
WAY_BACK_S = 45.0  # between the time to resume and the all-clear, which waits for fresh reports


class Order(NamedTuple):
    """A course or a speed, or both, to make good over the ground."""

    time: float
    course: complex | None = None
    speed: float | None = None

    def later(self, seconds: float) -> "Order":
        return Order(self.time + seconds, self.course, self.speed)


class Helm(NamedTuple):
    """A ship as she is now, in the order of `sea.steering.HELM`."""

    position: complex
    course: complex
    current: complex
    steering: complex  # the course that she has been ordered, or 0 while she follows her route
    speed: float
    ordered_speed: float  # or -1
    passage_speed: float  # her own, through the water
    length_m: float
    turning: float


class Obligation(NamedTuple):
    """What an actor owes a ship that she has a conflict with."""

    horizon_s: float  # no way of the other's is plausible beyond this
    passing: Passing = Passing.ANYHOW
    acts_for: bool = False  # her manoeuvre is made for that ship
    closest_s: float = 0.0  # when the two would pass


@dataclass(frozen=True)
class Actor:
    """A ship that may be given orders."""

    key: int
    helm: Helm
    domain: Domain
    routes: tuple[Points, ...]  # where she would go undisturbed, and is led back to; and perhaps a second guess at that
    own_speed: float  # over the ground, along it
    route_s: float  # when it ends, as short of land
    late_s: tuple[float, float]  # she carries out an order between these times after it is due
    obligations: Mapping[int, Obligation] = field(default_factory=dict)  # by the other ship's key
    orders: tuple[Order, ...] = ()  # that stand, and that she has yet to be seen doing
    resume_s: float = 0.0  # of the advice that stands
    earliest_s: float = 0.0  # no new order comes sooner, and those that stand until then are kept
    last_turn: tuple[float, float] = (-math.inf, 0.0)  # when the order that she last carried out was due, and its turn
    last_slowed_s: float = -math.inf  # when she was seen to begin her last change of speed
    sides: Side = Side.EITHER  # to which the rules let her leave her route
    sides_until_s: float = 0.0
    held_s: float = 0.0  # with no new order she cannot resume sooner, as she would get no all-clear
    committed: int = 0  # 1 or -1, if the advice that stands takes her to starboard or to port
    status: Status = Status.POWER_DRIVEN
    wind_from: complex = 0j  # if she is under sail, and it is known


class Crew(NamedTuple):
    """What is needed to sail a ship that may keep the rules by herself. See `rollout`."""

    length_m: float
    ways: int  # so many of her first ways are those that her reports give
    passage: Table | None  # the fixes of the passage that she has turned off, if she has


@dataclass(frozen=True)
class OtherShip:
    """A ship to keep clear of."""

    key: int
    domain: Domain
    ways: Table  # her futures, as rows of FUTURE, the likeliest first
    fixes: Table  # of those
    margin: float  # the approach factor to aim for
    crew: Crew | None = None
    status: Status = Status.POWER_DRIVEN  # it matters only in rollouts


@dataclass(frozen=True)
class Problem:
    actors: tuple[Actor, ...]
    others: tuple[OtherShip, ...]
    settings: Settings
    margin: float  # the approach factor to aim for between actors
    now: float = 0.0  # on the clock of the ways' fixes
    bystander_s: float = HORIZON_S  # no way is plausible beyond this, unless the actor has an obligation to that ship
    room_m: float = 0.0  # the passing distance to aim for
    listening: bool = True  # an actor is known to take advice. If none is, less effort is spent
    restricted_visibility: bool = False  # as it is now, which the watch may have changed from the settings


class Solution(NamedTuple):
    """One actor's orders, and what comes of them."""

    orders: tuple[Order, ...]
    resume_s: float
    tracks: tuple[Track, ...]  # with her helm prompt, with it late, and on her second route if she has one
    weights: tuple[float, ...]  # of those
    violations: tuple[tuple[str | None, str], ...]  # of the rules or the chart: each a rule, and words
    hazard: float  # 0 if no domain is entered on any plausible way, and more the deeper
    cost: float
    exposure: float  # the part of the cost that comes from how other crews may answer
    factors: Mapping[int, float]  # the least approach factor with each other ship, on any of her ways

"""The advice that stands for one ship. Its times are those of the core's clock."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from advisor.advice.lifecycle import Phase
from advisor.advice.receipt import Standing
from advisor.messages.published import Action, Compliance, Receipt
from advisor.planning.live.problem import Order
from advisor.prediction.forecast import Forecast
from advisor.rules.encounters import Role
from advisor.sea.track import Track

Route = tuple[complex, ...]


class Threat(NamedTuple):
    """Another ship that the advice is given for."""

    ship: Forecast
    role: Role | None  # of the advised ship towards her; None if they have no conflict
    encounter: str | None
    cpa_without_m: float
    cpa_m: float = math.inf  # with the advice
    cpa_time: float = 0.0
    bearing_deg: float = 0.0  # of the advised ship from her bow, at their closest
    last_resort: bool = False  # the advised ship stands on for her, and acts under Rule 17(b)


@dataclass(eq=False)
class Advisory:
    id: str
    ship: Forecast
    phase: Phase
    made: float  # this revision
    revision: int = 1
    versions: int = 0  # of the manoeuvre, since she last answered
    standing: Standing = field(default_factory=Standing)
    threats: dict[int, Threat] = field(default_factory=dict)  # by key

    orders: tuple[Order, ...] = ()  # that she has yet to be seen doing
    given: tuple[Order, ...] = ()  # all those of this revision
    slip_s: float = 0.0  # by which the first order has been put off, as long as she has not heard it
    resume_time: float = 0.0
    urgent: bool = False
    action: Action = Action.STAND_ON
    side: int = 0  # 1 or -1 if it takes her to starboard or to port
    planned: Track | None = None  # as it was when this revision was made

    routes: tuple[Route, ...] = ()  # that she is led back to, and perhaps a second guess at it
    passage_speed: float = 0.0  # her own, through the water
    current: complex = 0j
    course_before: complex = 0j  # and her speed, when her next order fell due
    speed_before: float = 0.0
    steering: Order | None = None  # the last course order that she was seen to begin, timed from then
    slowing: Order | None = None  # likewise, for her speed
    begun: float | None = None  # when she was first seen to carry out an order

    expected: Forecast | None = None  # if she follows the advice
    violations: tuple[str, ...] = ()  # what makes it not acceptable
    departures: tuple[str, ...] = ()  # the rules that it was planned to break, as the lesser danger
    evaluated: float = -math.inf
    clear_since: float | None = None  # since when it has not been needed, or her way back has been clear
    held_for: Forecast | None = None  # the ship that is in the way of her going back

    @property
    def key(self) -> int:
        return self.ship.key

    @property
    def manoeuvres(self) -> bool:
        return self.action is not Action.STAND_ON

    @property
    def failing(self) -> bool:
        return self.standing.compliance is Compliance.NOT_COMPLYING

    @property
    def declined(self) -> bool:
        return self.standing.receipt is Receipt.DECLINED

    @property
    def due(self) -> float:
        """When her next order is to be carried out."""
        return self.orders[0].time + self.slip_s if self.orders else math.inf

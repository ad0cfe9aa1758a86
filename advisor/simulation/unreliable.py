"""A crew that answers its advice, and then fails in one of the ways that real bridges do."""

from enum import StrEnum
from typing import Any

from advisor.messages.published import OrderEntry
from advisor.sea.geometry import angle_between, turned
from advisor.sea.plane import Plane
from advisor.simulation.listener import Listener
from advisor.simulation.vessel import Vessel

DISTRACTED_S = 270.0
TIMID_SHARE = 0.3


class Failing(StrEnum):
    IDLE = "idle"  # accepts, and holds on
    LATE = "late"  # accepts, and acts minutes after each order is due
    TIMID = "timid"  # makes a small part of each turn, and never touches her engine
    CONTRARY = "contrary"  # mistakes port for starboard in her first turn
    REFUSES = "refuses"  # declines, and holds on


class Unreliable(Listener):
    kind = "unreliable"

    def __init__(self, plane: Plane, helm_delay_s: float, reply_delay_s: float, failing: Failing) -> None:
        super().__init__(plane, DISTRACTED_S if failing is Failing.LATE else helm_delay_s, reply_delay_s)
        self.failing, self._has_turned = failing, False

    def replies(self, now: float) -> list[dict[str, Any]]:
        answer = "declined" if self.failing is Failing.REFUSES else "accepted"
        return [reply | {"answer": answer} for reply in super().replies(now)]

    def _carry_out(self, order: OrderEntry | None, own: Vessel) -> None:
        if self.failing in (Failing.IDLE, Failing.REFUSES):
            return
        super()._carry_out(order, own)
        if self.failing is Failing.TIMID:
            self._speed = None
        if order and order.course_deg is not None and self._course:
            mistaken = self.failing is Failing.CONTRARY and not self._has_turned
            share = TIMID_SHARE if self.failing is Failing.TIMID else -1.0 if mistaken else 1.0
            route = own.route.course()
            self._course, self._has_turned = turned(route, share * angle_between(route, self._course)), True

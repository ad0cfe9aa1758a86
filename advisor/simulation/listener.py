"""A crew that takes advice: it replies, and carries out the published `orders` late. It keeps no look-out."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from advisor.messages.published import Action, AdvisoryMessage, OrderEntry, Receipt
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT
from advisor.simulation.hull import Helm
from advisor.simulation.vessel import Crew, Vessel


class _Due(NamedTuple):
    time: float
    order: OrderEntry | None  # None is to resume her route and speed


class Listener(Crew):
    """Each order is carried out `helm_delay_s` after its time, or after it was first heard if that is later.

    With `by_compass` she steers the order's heading, or for want of one its course, and lets the current set her.
    Otherwise she makes the course good. With a `reply_delay_s` of None she never replies. With `by_radio` she is not on
    MQTT, and has the advice only once the watch has marked it as passed or accepted.
    """

    kind = "listener"

    def __init__(
        self,
        plane: Plane,
        helm_delay_s: float,
        reply_delay_s: float | None,
        *,
        by_compass: bool = False,
        by_radio: bool = False,
    ) -> None:
        self.helm_delay_s, self.by_compass = helm_delay_s, by_compass
        self._plane, self._reply_delay_s, self._by_radio = plane, reply_delay_s, by_radio
        self._revision: tuple[str, int] | None = None
        self._reply_due: float | None = None
        self._first_heard: dict[OrderEntry, float] = {}
        self._due: list[_Due] = []
        self._course: complex | None = None  # as ordered: a heading if she steers by compass
        self._speed: float | None = None  # as rung for, through the water

    def hear(self, advisory: AdvisoryMessage, now: float) -> None:
        if advisory.ended or advisory.action is Action.STAND_ON:
            self._due = [each for each in self._due if each.order is None] or [_Due(now + self.helm_delay_s, None)]
        elif self._by_radio and advisory.receipt not in (Receipt.PASSED, Receipt.ACCEPTED):
            return
        else:
            self._take_orders(advisory, now)
        revision = None if advisory.ended else (advisory.id, advisory.revision)
        if revision != self._revision:
            self._revision = revision
            self._reply_due = now + self._reply_delay_s if revision and self._reply_delay_s is not None else None

    def replies(self, now: float) -> list[dict[str, Any]]:
        if self._revision is None or self._reply_due is None or now < self._reply_due:
            return []
        self._reply_due = None
        return [{"type": "reply", "advisory": self._revision[0], "revision": self._revision[1], "answer": "accepted"}]

    def helm(self, own: Vessel, traffic: Sequence[Vessel], now: float) -> Helm | None:
        while self._due and self._due[0].time <= now:
            self._carry_out(self._due.pop(0).order, own)
        if self._course is None and self._speed is None:
            return None
        course = self._course or own.route.course()
        heading = course if self._course and self.by_compass else own.hull.heading_to_make(course)
        return Helm(heading, own.route.speed() if self._speed is None else self._speed)

    def _take_orders(self, advisory: AdvisoryMessage, now: float) -> None:
        """The newest message replaces the orders that she had yet to do. One that it repeats is not delayed again."""
        keys = [order.model_copy(update={"heading_deg": None}) for order in advisory.orders]  # the heading drifts
        self._first_heard = {key: self._first_heard.get(key, now) for key in keys}
        orders = [
            _Due(max(order.time.timestamp(), self._first_heard[key]) + self.helm_delay_s, order)
            for key, order in zip(keys, advisory.orders, strict=True)
        ]
        resuming = [each for each in self._due if each.order is None]  # from her last advisory
        self._due = sorted(resuming + orders, key=lambda each: each.time)

    def _carry_out(self, order: OrderEntry | None, own: Vessel) -> None:
        if order is None:
            self._course = self._speed = None
            return
        place = self._plane.lat_lon(own.hull.position)
        if order.course_deg is not None:
            steers_heading = self.by_compass and order.heading_deg is not None
            self._course = self._plane.heading(*place, (order.heading_deg if steers_heading else order.course_deg) or 0)
        if order.speed_kn is not None:
            over_ground = (self._course or own.route.course()) * order.speed_kn * KNOT
            self._speed = abs(over_ground - own.hull.current) if order.speed_kn else 0.0

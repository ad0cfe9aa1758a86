"""What a step may read: the picture and every ship's state, at one moment. Nothing here changes either."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from advisor.advice.progress import overdue_at
from advisor.advice.settings import AdviceSettings
from advisor.advice.state import State
from advisor.advice.trust import REPLY_WITHIN_S
from advisor.advice.when_to_act import Conduct, can_manoeuvre, is_alarm, is_pressing, must_act
from advisor.chart.waters import Waters
from advisor.messages.published import Receipt
from advisor.planning.situation import Settings
from advisor.prediction.forecast import Forecast, FutureKind
from advisor.prediction.particulars import status_of
from advisor.prediction.passages import Passages
from advisor.risk.conflict import Conflict
from advisor.risk.conflicts import Conflicts
from advisor.risk.screen import Screen
from advisor.sea.ship import Status


class View(NamedTuple):
    """Its tables are by ship's key."""

    now: float
    ships: Mapping[int, Forecast]
    conflicts: Conflicts
    screen: Screen
    passages: Passages
    waters: Waters
    planning: Settings
    settings: AdviceSettings
    states: Mapping[int, State]
    waiting: Collection[int]  # for a plan
    in_planning: Collection[int]

    def state(self, key: int) -> State:
        return self.states.get(key) or State(key)

    def listens(self, state: State) -> bool:
        """Whether she is known to hear her advice."""
        return self.settings.assume_received or state.trust.listens(self.now)

    def is_trusted(self, state: State) -> bool:
        """Whether she is expected to do as she is told, and nothing else. An order that is overdue ends that."""
        overdue = state.manoeuvre and self.now > overdue_at(state.manoeuvre, self.settings.latest_helm_s)
        return self.listens(state) and not (state.trust.belied or overdue)

    def follows(self, state: State) -> bool:
        """Whether she is expected to carry out the advice that stands."""
        if not (advice := state.advice):
            return False
        begun = advice.done.begun is not None
        if self.is_trusted(state):
            return advice.standing.has_advice or self.now - advice.made < REPLY_WITHIN_S or begun
        return advice.standing.receipt is Receipt.PASSED and begun and not state.trust.belied

    def alarms(self, key: int) -> set[int]:
        """The ships that she has an alarm with, and has yet to pass."""
        return {other for other, each in self.conflicts.of(key).items() if is_alarm(each)}

    def can_steer(self, state: State) -> bool:
        """A ship that was told to slow or stop still can when she has."""
        ship, slowing = self.ships.get(state.key), state.advice and state.advice.done.slowing
        return bool(ship and not ship.target.casualty and (can_manoeuvre(ship) or slowing))

    def takes_orders(self, state: State) -> bool:
        """A ship whose report is overdue gets a new order only in an alarm."""
        return self.can_steer(state) and bool(self.ships[state.key].is_believed or self.alarms(state.key))

    def conduct(self, key: int, other: int) -> Conduct:
        """What is to be expected of a ship, towards another."""
        state = self.state(key)
        if not self.takes_orders(state) or other in state.not_for or (state.advice and state.advice.failing):
            return Conduct.WILL_NOT_ACT
        if not (advice := state.manoeuvre):
            return Conduct.YET_TO_ACT if self.ships[key].likeliest.kind is FutureKind.ROUTE else Conduct.UNKNOWN
        awaited = self.follows(state) or (self.now < advice.first_due and not state.trust.belied)
        return Conduct.YET_TO_ACT if advice.orders and awaited else Conduct.UNKNOWN

    def to_resolve(self, state: State) -> dict[int, Conflict]:
        """The conflicts that call for an order to this ship now, by the key of the other."""
        key, settings, found = state.key, self.conflicts.settings, {}
        for other, conflict in self.conflicts.of(key).items():
            if other in state.not_for and conflict.level.rank <= state.not_for[other].rank:
                continue
            if is_alarm(conflict):
                found[other] = conflict
            elif is_pressing(conflict, settings.look_ahead_s):
                conduct, listens = self.conduct(other, key), self.listens(state)
                if must_act(conflict, key, conduct, listens, self.settings.latest_helm_s, self.now):
                    found[other] = conflict
        return found

    def can_point(self, key: int) -> bool:
        """Whether it is known which courses she can steer. Under sail, that takes the wind."""
        ship = self.ships.get(key)
        return bool(self.conflicts.wind_from) or not ship or status_of(ship.target) is not Status.SAILING

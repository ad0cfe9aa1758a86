"""What a step may read: the picture and every ship's state, at one moment. Nothing here changes either."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from advisor.advice.settings import AdviceSettings
from advisor.advice.state import State
from advisor.advice.trust import REPLY_WITHIN_S
from advisor.advice.when_to_act import can_manoeuvre, must_act
from advisor.chart.waters import Waters
from advisor.messages.published import Receipt
from advisor.planning.situation import Settings
from advisor.prediction.forecast import Forecast
from advisor.prediction.passages import Passages
from advisor.risk.conflict import Conflict
from advisor.risk.conflicts import Conflicts
from advisor.risk.screen import Screen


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
        """Whether she is known to take advice, and so not to manoeuvre without it."""
        if (advice := state.advice) and (advice.failing or advice.standing.receipt is Receipt.DECLINED):
            return False
        return self.settings.assume_received or state.trust.listens(self.now)

    def follows(self, state: State) -> bool:
        """Whether she is expected to do as her advice says."""
        if not (advice := state.advice):
            return False
        begun = advice.done.begun is not None
        if self.listens(state):
            return advice.standing.has_advice or self.now - advice.made < REPLY_WITHIN_S or begun
        return advice.standing.receipt is Receipt.PASSED and begun and not advice.failing

    def takes_orders(self, state: State) -> bool:
        """A ship that was told to slow or stop still does when she has."""
        ship = self.ships.get(state.key)
        if ship is None or not ship.is_believed or ship.target.casualty:
            return False
        return can_manoeuvre(ship) or bool(state.advice and state.advice.done.slowing)

    def will_not_act(self, key: int, other: int) -> bool:
        """Whether a ship cannot take orders, has declined them for this other ship, or is not following hers."""
        state = self.state(key)
        declined = other in state.not_for and state.trust.declined
        return not self.takes_orders(state) or declined or bool(state.advice and state.advice.failing)

    def to_resolve(self, state: State) -> dict[int, Conflict]:
        """The conflicts that call for an order to this ship now.

        A danger beyond the look-ahead does not yet: so far ahead, it comes and goes with the noise of the reports.
        """
        key, helm_s = state.key, self.settings.latest_helm_s
        return {
            other: conflict
            for other, conflict in self.conflicts.of(key).items()
            if other not in state.not_for
            and min(conflict.expected.entry_s, conflict.expected.factor_s) <= self.conflicts.settings.look_ahead_s
            and must_act(conflict, key, self.will_not_act(other, key), helm_s, self.now)
        }

"""A conflict: two ships at risk, with the id and the roles that they keep until they are past and clear."""

import math
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import status_of
from advisor.risk.assess import Risk
from advisor.risk.context import Context
from advisor.rules.encounters import Meeting, Role, role_of
from advisor.rules.sailing import roles_under_sail
from advisor.sea.approach import approach
from advisor.sea.ship import Status

Pair = tuple[int, int]  # the keys of two ships, the lower first

SORTING_OUT_S = 90.0  # ships are seen to be sorting it out for this long after their passing has widened
WIDENED = 0.15  # by this much of an approach factor, within that same time
LEVEL_HELD_S = 30.0  # a level is lowered only when both ships' reports have not called for it in this long
SILENT_IN_INTERVALS, SILENT_S = 4, 480.0  # a ship is silent, and not just late, after either


class Ending(StrEnum):
    """Why a conflict ends."""

    PAST_AND_CLEAR = "past_and_clear"
    PASSING_CLEAR = "passing_clear"  # not yet past, but for some time they have been set to pass far apart
    STOPPED = "stopped"  # neither makes way any more
    IN_COMPANY = "in_company"  # they turn out to be working together
    SHIP_LOST = "ship_lost"  # which says nothing of whether they are clear
    DISPLACED = "displaced"  # from a full table, by a more urgent one. Nor does this


@dataclass(eq=False)
class Conflict:
    """Two ships at risk of collision, with their roles and level.

    Called an encounter in the messages. Its figures are those of the moment when it was last `assessed`.
    """

    id: str
    pair: Pair
    raised: float
    ships: tuple[Forecast, Forecast]  # in the order of `pair`
    risk: Risk  # on their AIS reports alone, whatever they are advised
    expected: Risk  # if ships that have accepted advice go on to follow it
    assessed: float
    roles: tuple[Role, ...] = ()  # in the order of `pair`
    level: Level = Level.CAUTION
    context: Context = Context.OPEN
    group: str | None = None  # the same for conflicts that are shown as one
    standing: tuple[tuple[bool, Status], ...] = ()  # whether each made way, and her status, when the roles were given
    closest: float = math.inf  # when they are, or were, at their closest
    level_called_for: float = -math.inf
    low_point: tuple[float, float] = (-math.inf, math.inf)  # a recent time, and the approach factor then
    widened: float = -math.inf  # when the passing last grew notably wider
    ending: tuple[Ending, float] | None = None  # a reason to end it, and when, if that reason holds until then

    @property
    def meeting(self) -> Meeting:
        return self.roles[0].meeting

    @property
    def stale(self) -> bool:
        """A ship's report is overdue or in doubt, so that the figures are a guess."""
        return not (self.ships[0].is_believed and self.ships[1].is_believed)

    @property
    def urgency(self) -> tuple[int, float]:
        """Sorts the most urgent first."""
        return -self.level.rank, self.assessed + min(self.risk.entry_s, self.risk.likeliest.distance_s + 3600)

    @property
    def at_sea(self) -> bool:
        """Whether domains count. Elsewhere ships are inside them as a matter of course."""
        return self.context in (Context.OPEN, Context.STOPPED)

    @property
    def takes_orders(self) -> bool:
        """Whether advice has a place. Elsewhere a pilot or a skipper knows more than AIS does, and gets a warning."""
        ships = self.context is Context.COASTAL and all(ship.craft.merchant for ship in self.ships)
        return self.roles[0].is_settled and (ships or self.at_sea)

    def role_of(self, key: int) -> Role:
        return self.roles[self.pair.index(key)]

    def ships_from(self, key: int) -> tuple[Forecast, Forecast]:
        """This ship, and then the other."""
        return self.ships if self.pair[0] == key else (self.ships[1], self.ships[0])

    def other_than(self, key: int) -> int:
        return self.pair[1 - self.pair.index(key)]

    def tcpa_s(self, now: float) -> float:
        return max(0.0, self.assessed + self.risk.likeliest.distance_s - now)

    def update(
        self, ships: tuple[Forecast, Forecast], risk: Risk, expected: Risk, now: float, failing: bool = False
    ) -> None:
        """Take in a new assessment. `failing`: either ship is seen not to carry out her orders."""
        self.ships, self.risk, self.expected, self.assessed = ships, risk, expected, now
        if not risk.past or self.closest > now:
            self.closest = now + risk.likeliest.distance_s
        factor = risk.likeliest.factor
        if factor >= self.low_point[1] + WIDENED:
            self.widened = now
        if factor <= self.low_point[1] or self.widened == now or now - self.low_point[0] > SORTING_OUT_S:
            self.low_point = now, factor
        level = self._level_called_for(expected, now, failing)
        confirmed = risk.past or all(
            ship.reported >= self.level_called_for + LEVEL_HELD_S or not ship.speed for ship in ships
        )
        if level.rank >= self.level.rank or (confirmed and now - self.level_called_for >= LEVEL_HELD_S):
            self.level, self.level_called_for = level, now

    def give_roles(self, waters: Waters, restricted_visibility: bool, wind_from: complex, afresh: bool = False) -> None:
        """Decide which ship gives way.

        No change of bearing alters the roles (Rule 13(d)), but a ship that stops or changes her status does. So
        does a wind that becomes known, or stale, between two ships under sail.
        """
        made_way = [was for was, _ in self.standing] or [False, False]
        standing = tuple(
            (ship.speed > 0 if was or not self.standing else ship.makes_way, status_of(ship.target))
            for ship, was in zip(self.ships, made_way, strict=True)
        )
        under_sail = all(status is Status.SAILING for _, status in standing)
        by_the_wind = under_sail and bool(self.roles) and self.roles[0].rules[0] == "12"
        if (
            standing == self.standing
            and not afresh
            and not (by_the_wind and self.roles[0].is_settled != bool(wind_from))
        ):
            return
        (a, b), now = self.ships, self.assessed
        ways = [(a.as_ship(hers, now), b.as_ship(his, now)) for hers in a.futures for his in b.futures]
        passings = [(approach(own.track, own.domain, other.track, other.domain), own, other) for own, other in ways]
        entered = [each for each in passings if each[0].factor < 1]
        near, own, other = entered[0] if entered else min(passings, key=lambda each: each[0].factor)
        circumstances = min(near.entry_s, near.factor_s), waters, restricted_visibility
        self.roles, self.standing = (role_of(own, other, *circumstances), role_of(other, own, *circumstances)), standing
        if under_sail and self.meeting in (Meeting.HEAD_ON, Meeting.CROSSING) and not restricted_visibility:
            self.roles = roles_under_sail(self.meeting, own.motion_at(0), other.motion_at(0), wind_from)

    def _level_called_for(self, expected: Risk, now: float, failing: bool) -> Level:
        """A level that has sounded is kept until the danger has truly gone, so that it does not sound again."""
        level, in_doubt = self.risk.level(self.level), any(ship.target.doubt for ship in self.ships)
        if level is Level.ALARM and not in_doubt:
            return level
        at_sea = self.at_sea
        unknown = in_doubt or (
            at_sea and any(_is_silent(ship, now) and ship.reported < self.closest for ship in self.ships)
        )
        if unknown or (
            failing and at_sea and not (expected.safe or expected.past)
        ):  # neither silence nor a word is safety
            return Level.WARNING
        excused = (at_sea and now - self.widened < SORTING_OUT_S) or expected.level(self.level) in (None, Level.CAUTION)
        return (
            Level.WARNING if level is Level.WARNING and not (excused and self.level is Level.CAUTION) else Level.CAUTION
        )


def _is_silent(ship: Forecast, now: float) -> bool:
    """Whether a ship has not reported for far longer than is her habit."""
    if not ship.target.stale:
        return False
    habit_s = max((b.time - a.time for a, b in pairwise(ship.target.history[-4:])), default=SILENT_S)
    return now - ship.reported > min(SILENT_IN_INTERVALS * habit_s, SILENT_S)

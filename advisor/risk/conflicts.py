"""The table of conflicts: each is raised on one threshold, followed wherever the ships go, and ended on another."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import structlog

from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.risk.assess import KEEPS, Risk, assess
from advisor.risk.company import Companions, are_at_rest
from advisor.risk.conflict import Conflict, Ending, Pair
from advisor.risk.context import Context
from advisor.risk.screen import Screen
from advisor.risk.settings import RiskSettings
from advisor.risk.thresholds import KEEPS_ENCOUNTER
from advisor.rules.encounters import Meeting, Role
from advisor.sea.units import NM

MOST_CONFLICTS = 5000
SETTLED_S = 60.0  # any ending but a plain passing must have been called for this long
FAR_CLEAR_M, FAR_CLEAR_FACTOR, FAR_CLEAR_S = 1 * NM, 2.0, 180.0  # set to pass so far off for so long, they are clear
FLEET_ACROSS_M, MOST_FLEETS = 8 * NM, 200
STILL_OVERTAKING_S = 600.0  # if their conflict is raised again this soon, the overtaking ship was not finally clear

log = structlog.get_logger()


@dataclass(frozen=True)
class Intentions:
    """What the advice knows of ships that take it, by key."""

    forecasts: Mapping[int, Forecast]  # of those that are following a manoeuvre
    advised: frozenset[int]  # those that are known to listen
    failing: frozenset[int] = frozenset()  # those that have an order, and are seen not to carry it out


class Conflicts:
    def __init__(self, waters: Waters, settings: RiskSettings, screen: Screen) -> None:
        self.settings, self._screen = settings, screen
        self.tugs: dict[int, int] = {}  # by the key of each ship that is being towed
        self.companions = Companions()
        self.shed = 0
        self._fleets: dict[str, complex] = {}  # where each group began, the longest unused first
        self.wind_from = 0j  # the direction that the true wind comes from, or 0 if it is not known
        self._waters = waters
        self._by_pair: dict[Pair, Conflict] = {}
        self._by_ship: dict[int, dict[int, Conflict]] = {}
        self._ended: list[tuple[Conflict, Ending]] = []
        self._overtakings: dict[Pair, Conflict] = {}  # that have lately ended, the oldest first

    def __iter__(self) -> Iterator[Conflict]:
        return iter(self._by_pair.values())

    def __len__(self) -> int:
        return len(self._by_pair)

    def __contains__(self, pair: Pair) -> bool:
        return pair in self._by_pair

    @property
    def ships(self) -> Iterable[int]:
        """The keys of the ships that are in any conflict."""
        return self._by_ship.keys()

    def of(self, key: int) -> Mapping[int, Conflict]:
        """A ship's conflicts, by the key of the other ship."""
        return self._by_ship.get(key, {})

    def take_ended(self) -> list[tuple[Conflict, Ending]]:
        ended, self._ended = self._ended, []
        return ended

    def consider(self, a: Forecast, b: Forecast, intentions: Intentions, now: float) -> Conflict | None:
        """Raise a conflict for a pair that has none, if it is worth one."""
        if are_at_rest(a, b) or (a.target.doubt and b.target.doubt) or self._are_one_tow(a, b):
            return None
        context = self._context(a, b, now)
        risk, expected = self._assess(a, b, intentions, context, now)
        if expected.level() is None and risk.level() is not Level.ALARM:  # it may lie on a course that she is to leave
            return None
        conflict = Conflict(f"{a.key}-{b.key}-{int(now)}", (a.key, b.key), now, (a, b), risk, expected, now)
        self._place(conflict, context)
        conflict.update((a, b), risk, expected, now)
        if not self._has_room_for(conflict):
            return None
        conflict.give_roles(self._waters, self.settings.restricted_visibility, self.wind_from)
        before = self._overtakings.pop(conflict.pair, None)
        if before and now - before.assessed < STILL_OVERTAKING_S and before.standing == conflict.standing:
            conflict.roles = before.roles  # Rule 13(d): no later change of bearing makes her a crossing ship
        self._add(conflict)
        log.debug("conflict raised", pair=conflict.pair, level=conflict.level.value)
        return conflict

    def reinstate(
        self, a: Forecast, b: Forecast, name: str, roles: tuple[Role, Role], level: Level, now: float
    ) -> None:
        """A conflict from before a restart, with the id and the roles that it had."""
        risk = assess(a, b, now, self.settings, context=(context := self._context(a, b, now)))
        conflict = Conflict(name, (a.key, b.key), now, (a, b), risk, risk, now, level=level, level_called_for=now)
        conflict.give_roles(self._waters, self.settings.restricted_visibility, self.wind_from)
        conflict.roles = roles
        self._place(conflict, context)
        self._add(conflict)

    def _add(self, conflict: Conflict) -> None:
        self._by_pair[conflict.pair] = conflict
        for key in conflict.pair:
            self._by_ship.setdefault(key, {})[conflict.other_than(key)] = conflict

    def follow(self, conflict: Conflict, a: Forecast, b: Forecast, intentions: Intentions, now: float) -> None:
        """Assess a conflict afresh, and end it if that is called for."""
        self._place(conflict, self._context(a, b, now))
        level, (risk, expected) = conflict.level, self._assess(a, b, intentions, conflict.context, now)
        conflict.update((a, b), risk, expected, now, not intentions.failing.isdisjoint(conflict.pair))
        conflict.give_roles(self._waters, self.settings.restricted_visibility, self.wind_from)
        if conflict.level is not level:
            log.debug("conflict changes level", pair=conflict.pair, level=conflict.level.value, stale=conflict.stale)
        reason, wait_s = self._reason_to_end(
            conflict, expected, not intentions.forecasts.keys().isdisjoint(conflict.pair)
        )
        if reason is None or conflict.ending is None or conflict.ending[0] is not reason:
            conflict.ending = (reason, now + wait_s) if reason else None
        if conflict.ending and now >= conflict.ending[1]:
            self.end(conflict, conflict.ending[0])

    def end(self, conflict: Conflict, reason: Ending) -> None:
        del self._by_pair[conflict.pair]
        for key in conflict.pair:
            del self._by_ship[key][conflict.other_than(key)]
            if not self._by_ship[key]:
                del self._by_ship[key]
        self._ended.append((conflict, reason))
        if conflict.meeting is Meeting.OVERTAKING:
            self._overtakings[conflict.pair] = conflict
            while conflict.assessed - (oldest := next(iter(self._overtakings.values()))).assessed > STILL_OVERTAKING_S:
                del self._overtakings[oldest.pair]
        log.debug("conflict ended", pair=conflict.pair, reason=reason.value)

    def change_settings(self, settings: RiskSettings) -> None:
        """Take new settings and give every ship her role afresh, as when the visibility changes."""
        self.settings, self._overtakings = settings, {}
        for conflict in self:
            conflict.give_roles(self._waters, settings.restricted_visibility, self.wind_from, afresh=True)

    def _context(self, a: Forecast, b: Forecast, now: float) -> Context:
        return self._screen.context(a.key, b.key, self.companions.hold(a, b, now))

    def _are_one_tow(self, a: Forecast, b: Forecast) -> bool:
        return self.tugs.get(a.key) == b.key or self.tugs.get(b.key) == a.key

    def _place(self, conflict: Conflict, context: Context) -> None:
        """Give a conflict its context, and the group that it is shown in: a fleet, a ship's attendants, or a tow's."""
        a, b = conflict.ships
        if context is Context.FLEET:
            near = (name for name, place in self._fleets.items() if abs(place - a.position) < FLEET_ACROSS_M)
            conflict.group = next(near, f"fleet-{conflict.id}")
            self._fleets[conflict.group] = self._fleets.pop(conflict.group, a.position)
            if len(self._fleets) > MOST_FLEETS:
                del self._fleets[next(iter(self._fleets))]
        elif context is Context.WORKING:
            conflict.group = f"with-{max(a, b, key=lambda each: each.target.length_m).target.mmsi}"
        else:
            bodies = sorted(self.tugs.get(key, key) for key in conflict.pair)
            conflict.group = f"tow-{bodies[0]}-{bodies[1]}" if a.tow_m or b.tow_m or a.towed or b.towed else None
        conflict.context = context

    def _assess(
        self, a: Forecast, b: Forecast, intentions: Intentions, context: Context, now: float
    ) -> tuple[Risk, Risk]:
        """A pair's risk on their reports alone, and as they are expected to go on advice."""
        advised, known = not intentions.advised.isdisjoint((a.key, b.key)), intentions.forecasts
        risk = assess(a, b, now, self.settings, advised=advised, context=context)
        if a.key not in known and b.key not in known:
            return risk, risk
        return risk, assess(
            known.get(a.key, a), known.get(b.key, b), now, self.settings, advised=advised, context=context
        )

    def _reason_to_end(self, conflict: Conflict, expected: Risk, on_advice: bool) -> tuple[Ending | None, float]:
        """Why a conflict should end, if it should, and the seconds for which that must have held."""
        (a, b), risk = conflict.ships, conflict.risk
        working = conflict.context is Context.WORKING
        declared = working and self.companions.are_declared(a, b, conflict.assessed)
        excused = declared and not risk.level() and risk.level(conflict.level) in (None, Level.CAUTION)
        if excused or self._are_one_tow(a, b):
            return Ending.IN_COMPANY, 0.0
        if conflict.stale:
            return None, 0.0
        if working and not risk.level(conflict.level):
            return Ending.IN_COMPANY, SETTLED_S
        if are_at_rest(a, b):
            return Ending.STOPPED, SETTLED_S
        by_domain = conflict.at_sea
        if any(each.remains if by_domain else each.scores[KEEPS] >= KEEPS_ENCOUNTER for each in (risk, expected)):
            return None, 0.0
        if risk.past and expected.past:
            seen_past = all(ship.reported >= conflict.closest or not ship.speed for ship in conflict.ships)
            settled = not (a.motion.turn_deg_s or b.motion.turn_deg_s) and abs(a.velocity - b.velocity) > 1
            return Ending.PAST_AND_CLEAR if seen_past else None, 0.0 if settled else SETTLED_S
        far = not by_domain or (risk.likeliest.distance_m >= FAR_CLEAR_M and risk.factor >= FAR_CLEAR_FACTOR)
        return Ending.PASSING_CLEAR if far and not on_advice else None, FAR_CLEAR_S

    def _has_room_for(self, conflict: Conflict) -> bool:
        """Whether a new conflict can be added.

        In a full table, the least urgent conflict makes room for a more urgent one.
        """
        if len(self._by_pair) < MOST_CONFLICTS:
            return True
        self.shed += 1
        least = max(self._by_pair.values(), key=lambda each: each.urgency)
        if least.urgency > conflict.urgency:
            self.end(least, Ending.DISPLACED)
        return len(self._by_pair) < MOST_CONFLICTS

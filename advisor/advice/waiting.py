"""The ships that wait for a plan. One whose conflicts have not changed is planned for less and less often."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from advisor.advice.advisory import Advisory
from advisor.advice.traffic import Traffic
from advisor.messages.level import Level
from advisor.risk.detector import ROUND_S
from advisor.sea.geometry import course_of

# Before a ship whose conflicts have not changed is planned for again: at first, and at the longest. One that is not
# known to listen waits twice as long at first.
RETRY_S, LONGEST_RETRY_S = 30.0, 120.0
UNANSWERED_STANDS_S = 120.0  # a proposal is revised no sooner than this, unless she has a new conflict
NEW_COURSE_DEG, NEW_SPEED = 10.0, 1.0  # her conflicts have changed if a ship in them alters by about this, or m/s


@dataclass
class _Attempt:
    """The last time that a ship was planned for."""

    time: float
    listens: bool
    dangers: frozenset[tuple[int, bool]]  # the key of each ship that called for an order, and whether by an alarm
    circumstances: Hashable  # her conflicts, and the advice and motion of the ships in them
    wait_s: float


@dataclass
class WaitingList:
    traffic: Traffic
    wanted: dict[int, tuple[int, float]] = field(default_factory=dict)  # the urgency of each ship that waits, by key
    _attempts: dict[int, _Attempt] = field(default_factory=dict)

    def add(self, key: int, now: float) -> None:
        """Put a ship down for a plan, unless she had one of late and nothing has changed since.

        For a ship that may never hear us, only a new danger or a new alarm counts as a change.
        """
        advisory, conflicts = self.traffic.advisories.get(key), self.traffic.detector.conflicts.of(key)
        if key in self.wanted or not self.traffic.takes_orders(key):
            return
        to_resolve, listens = self.traffic.conflicts_to_resolve(key, now), self.traffic.listens(key, now)
        unanswered = advisory and advisory.manoeuvres and not self.traffic.follows(advisory, now)
        nothing_new = advisory and to_resolve.keys() <= advisory.threats.keys()
        if advisory and unanswered and nothing_new and now - advisory.made < UNANSWERED_STANDS_S:
            return
        alarms = {(k, True) for k, each in to_resolve.items() if each.level is Level.ALARM}
        dangers = frozenset({(k, False) for k in to_resolve} | alarms)
        ships = [self.traffic.detector.ships[each] for each in (key, *conflicts)]
        circumstances = (
            *((round(course_of(s.course) / NEW_COURSE_DEG), round(s.speed / NEW_SPEED)) for s in ships),
            *((k, c.level, self.traffic.version(k)) for k, c in conflicts.items()),
        )
        last, wait_s = self._attempts.get(key), RETRY_S if listens else 2 * RETRY_S
        if last:
            changed = circumstances != last.circumstances if listens else not dangers <= last.dangers
            changed |= listens != last.listens
            if now - last.time < (ROUND_S if changed else last.wait_s):
                return
            if not changed:
                wait_s, dangers = min(2 * last.wait_s, LONGEST_RETRY_S), dangers | last.dangers
        self._attempts[key] = _Attempt(now, listens, dangers, circumstances, wait_s)
        self.wanted[key] = min((each.urgency for each in conflicts.values()), default=(0, math.inf))

    def in_order(self) -> list[int]:
        """The keys of the ships that wait and still take orders, the most urgent first."""
        self.wanted = {key: urgency for key, urgency in self.wanted.items() if self.traffic.takes_orders(key)}
        return sorted(self.wanted, key=lambda key: (self.wanted[key], key))

    def allow_retry(self, advisories: Iterable[Advisory]) -> None:
        """Let these ships be planned for again at once, as their last plan came to nothing."""
        for advisory in advisories:
            self._attempts.pop(advisory.key, None)

    def forget_old(self, now: float) -> None:
        """Drop the attempts that are long past, and those of lost ships, which must not wait if they come back."""
        recent = {key: last for key, last in self._attempts.items() if now - last.time < 2 * LONGEST_RETRY_S}
        self._attempts = {key: last for key, last in recent.items() if key in self.traffic.detector.ships}

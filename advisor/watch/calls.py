"""The one call that stands for each ship. Her advisory and all her encounters carry the same words."""

import math
from collections.abc import Callable, Hashable, Iterable

from advisor.risk.calls import call_to
from advisor.risk.conflict import Conflict
from advisor.risk.conflicts import Conflicts
from advisor.sea.geometry import starboard_of
from advisor.sea.plane import Plane

SOONER_BY_S = 60.0  # at one level, another danger takes over her call only if it is this much nearer
DRIFT_DEG, DRIFT_SHARE = 4.0, 0.15  # a call is renewed before its bearing is this far out, or its range by this share


class Calls:
    """Its tables are by ship's key."""

    def __init__(self, conflicts: Conflicts, plane: Plane, station: str) -> None:
        self.gravest: dict[int, Conflict] = {}
        self.changed: set[int] = set()  # ships whose call is new, until their encounters have been published
        self._advised: dict[int, tuple[Hashable, Callable[[float], str]]] = {}
        self._gists: dict[int, Hashable] = {}
        self._conflicts, self._plane, self._station = conflicts, plane, station

    def review(self, keys: Iterable[int]) -> None:
        """Find each of these ships' gravest danger."""
        for key in keys:
            before, old_gist = self.gravest.pop(key, None), self._gists.pop(key, None)
            if hers := self._conflicts.of(key).values():
                found = self.gravest[key] = min(hers, key=lambda each: _gravity(each, each is before))
                self._gists[key] = found.id, found.level, found.roles, found.stale, found.risk.past
                self.changed.update([key] * (self._gists[key] != old_gist))

    def advise(self, key: int, gist: Hashable, words: Callable[[float], str] | None) -> None:
        """Make her advice her call, or with None stop doing so. `words` gives it as of some time."""
        old_gist, _ = self._advised.pop(key, (None, None))
        if words:
            self._advised[key] = gist, words
        self.changed.update([key] * (gist != old_gist))

    def gist(self, key: int) -> Hashable:
        """What her call says, but for figures that drift."""
        return self._gists.get(key), self._advised.get(key, (None,))[0]

    def text(self, key: int, now: float) -> str:
        if key in self._advised:
            return self._advised[key][1](now)
        return call_to(key, self.gravest[key], self._station, self._plane, now)

    def fresh_for_s(self, key: int, now: float) -> float:
        """How long the bearing and range in her call stay good enough to read out."""
        if key not in self.gravest:
            return math.inf
        a, b = self.gravest[key].ships
        apart, closing = b.position_at(now) - a.position_at(now) or 1j, b.velocity - a.velocity
        swing_deg_s = math.degrees(abs(starboard_of(apart, closing))) / abs(apart) ** 2
        return min(DRIFT_DEG / max(swing_deg_s, 1e-9), DRIFT_SHARE * abs(apart) / max(abs(closing), 1e-9))


def _gravity(conflict: Conflict, is_named: bool) -> tuple[bool, int, float]:
    rank, time = conflict.urgency
    return conflict.risk.past, rank, time - SOONER_BY_S * is_named

"""A sliding-window rate limit on the monotonic clock.

The `limits` package goes by the system's clock, so a step back would lock the watch out for as long as the step.
"""

import time
from collections import Counter, deque
from collections.abc import Hashable

WINDOW_S = 60.0


class RateLimit:
    """Allows `each` events a minute for one key, and `total` for all keys together, which also bounds its memory."""

    def __init__(self, each: int, total: int | None = None) -> None:
        self.each, self.total = each, total or each
        self._events: deque[tuple[float, Hashable]] = deque()
        self._counts: Counter[Hashable] = Counter()

    def allows(self, key: Hashable = None) -> bool:
        """Whether one more event would be within the limit. It is not counted."""
        while self._events and time.monotonic() - self._events[0][0] >= WINDOW_S:
            old = self._events.popleft()[1]
            self._counts[old] -= 1
            if not self._counts[old]:
                del self._counts[old]
        return self._counts[key] < self.each and len(self._events) < self.total

    def take(self, key: Hashable = None) -> bool:
        """Count an event if it is within the limit, and say whether it was."""
        if allowed := self.allows(key):
            self._events.append((time.monotonic(), key))
            self._counts[key] += 1
        return allowed

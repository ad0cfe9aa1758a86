"""The daemon's clock: one that never steps, and by how much the system's UTC differs from it."""

import time

SLEW_S = 0.25  # a smaller difference is let be
STEP_S = 2.0  # less than this is the system clock being slewed, and is followed without a word


def _steady() -> float:
    """Monotonic time. Where it can, it counts the time that the machine slept: the ships sailed on meanwhile."""
    return time.clock_gettime(time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.monotonic()


class Clock:
    """Gives `now`, which starts at UTC and then keeps steady time, and `utc`, which follows the system's clock."""

    def __init__(self) -> None:
        self.utc_offset_s = 0.0
        self._start = time.time() - _steady()

    def now(self) -> float:
        return _steady() + self._start

    def utc(self) -> float:
        return self.now() + self.utc_offset_s

    def follow_system(self) -> float:
        """Take the system's time for UTC, and return the seconds by which it has stepped: mostly none."""
        before, system, after = self.now(), time.time(), self.now()
        step = system - after - self.utc_offset_s
        if after - before > STEP_S / 2 or abs(step) < SLEW_S:  # we were held up between the readings, or nothing is new
            return 0.0
        self.utc_offset_s += step
        return step

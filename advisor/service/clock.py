"""The daemon's clock: the system's time, but one that steps only when it is asked to."""

import time

STEP_S = 2.0  # less than this is the system clock being slewed, and is followed without a word


def _steady() -> float:
    """Where it can, this counts the time that the machine slept: the ships sailed on meanwhile."""
    return time.clock_gettime(time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.monotonic()


class Clock:
    def __init__(self) -> None:
        self._offset = time.time() - _steady()

    def now(self) -> float:
        return _steady() + self._offset

    def follow_system(self) -> float:
        """Take the system's time, and return the seconds by which it has stepped: mostly none."""
        before, system, after = _steady(), time.time(), _steady()
        if after - before > STEP_S / 2:  # we were held up between the readings
            return 0.0
        step = system - after - self._offset
        self._offset += step
        return step if abs(step) >= STEP_S else 0.0

"""Keeps the stated radii true in waters that the error model was not fitted to, by checking past forecasts."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from advisor.prediction.forecast import Forecast
from advisor.sea.plane import Plane
from ingest.target import Fix, Target

COVERAGE = 0.9
KEPT = 3000  # the newest outcomes that the scale rests on
PRIOR_OUTCOMES = 100  # the fitted model counts for as much as this many
LONGEST_GAP_S = 200.0  # between two fixes farther apart, her position is not known
MOST_WAITING = 100_000


class Calibration:
    """The scale by which the radii for one time ahead would have held nine ships in ten, in this traffic so far."""

    def __init__(self, plane: Plane, ahead_s: float) -> None:
        self.scale = 1.0
        self._plane, self._ahead_s = plane, ahead_s
        self._waiting: deque[tuple[float, int, list[tuple[complex, float]]]] = deque(maxlen=MOST_WAITING)
        self._misses: deque[float] = deque(maxlen=KEPT)  # in radii of the nearest future

    def circles(self, forecast: Forecast, now: float) -> list[tuple[complex, float]]:
        """For each future, where her antenna will be and the radius to state. The outcome is then awaited."""
        time = now + self._ahead_s
        circles = [(f.track.at(time).position + forecast.antenna, forecast.radius_m(f, time)) for f in forecast.futures]
        self._waiting.append((time, forecast.key, circles))
        return [(centre, radius_m * self.scale) for centre, radius_m in circles]

    def learn(self, target_of: Callable[[int], Target | None], now: float) -> None:
        """Take in the outcomes that reports up to `now` have shown."""
        unknown = []
        while self._waiting and self._waiting[0][0] <= now:
            time, key, circles = waiting = self._waiting.popleft()
            target = target_of(key)
            if target and (place := place_at(target.history, time, self._plane)) is not None:
                self._misses.append(min(abs(place - centre) / radius_m for centre, radius_m in circles))
            elif now - time < LONGEST_GAP_S:
                unknown.append(waiting)
        self._waiting.extendleft(reversed(unknown))
        if count := len(self._misses):
            seen = max(float(np.quantile(np.fromiter(self._misses, float), COVERAGE)), 0.1)
            self.scale = math.pow(seen, count / (count + PRIOR_OUTCOMES))


def place_at(history: tuple[Fix, ...], time: float, plane: Plane) -> complex | None:
    """Where she was, between the fixes on either side of that time; None if they are too far apart."""
    k = next((k for k, fix in enumerate(history) if fix.time >= time), 0)
    if not k or history[k].time - history[k - 1].time >= LONGEST_GAP_S:
        return None
    before, after = history[k - 1 : k + 1]
    start, end = plane.point(before.lat, before.lon), plane.point(after.lat, after.lon)
    return start + (end - start) * (time - before.time) / (after.time - before.time)

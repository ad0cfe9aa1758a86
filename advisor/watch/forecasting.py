"""The forecasts of a log's ships, minute by minute, as the `forecast` command prints them."""

from collections.abc import Iterable, Iterator

from advisor.messages.published import ForecastMessage, ForecastPoint, FutureEntry, place, utc
from advisor.prediction.calibration import Calibration
from advisor.prediction.forecast import Forecast
from advisor.watch.core import Core
from ingest.reports import Report

EVERY_S = 60
AHEAD_S = (300, 600, 900)


class Forecasting:
    def __init__(self, core: Core) -> None:
        self.calibrations = {ahead_s: Calibration(core.waters.plane, ahead_s) for ahead_s in AHEAD_S}
        self._core = core

    def play(self, reports: Iterable[Report]) -> Iterator[ForecastMessage]:
        """Give the forecast messages for a log.

        At each whole minute, one for each ship under way in the watched area. The reports come in order of time.
        """
        picture, due, last = self._core.picture, None, 0.0
        for report in reports:
            last = report.time or last
            due = due or -(-last // EVERY_S) * EVERY_S
            while due < last:
                yield from self._at(due)
                due = due + EVERY_S if len(picture) else -(-last // EVERY_S) * EVERY_S
            picture.update(report, last)
        if due == last:
            yield from self._at(last)

    def _at(self, now: float) -> Iterator[ForecastMessage]:
        picture, detector = self._core.picture, self._core.detector
        for calibration in self.calibrations.values():
            calibration.learn(lambda key: picture.target(key, now), now)
        picture.expire(now)
        for target in picture.targets(now, detector.area.box):
            if (target.sog_kn or 0) > 0:
                ship = detector.forecaster.forecast(target)
                if ship.speed and detector.area.holds(ship.position_at(now)):
                    yield self._message(ship, now)

    def _message(self, ship: Forecast, now: float) -> ForecastMessage:
        plane = self._core.waters.plane
        circles = [calibration.circles(ship, now) for calibration in self.calibrations.values()]
        weights = [round(future.weight, 4) for future in ship.futures]
        weights[0] = round(1 - sum(weights[1:]), 4)
        futures = [
            FutureEntry(
                kind=future.kind.value,
                weight=weight,
                points=tuple(
                    ForecastPoint(ahead_s=ahead_s, **place(plane, centre), radius_m=round(radius_m))
                    for ahead_s, (centre, radius_m) in zip(AHEAD_S, hers, strict=True)
                ),
            )
            for future, weight, *hers in zip(ship.futures, weights, *circles, strict=True)
        ]
        return ForecastMessage(time=utc(now), mmsi=ship.target.mmsi, stale=not ship.is_believed, futures=tuple(futures))

"""Gathers the alerts of every kind, and keeps each ship's gravest."""

from collections.abc import Collection

from advisor.alerts.alert import Alert
from advisor.alerts.rule_10 import KINDS, Rule10Watch
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.risk.detector import Detector


class AlertWatch:
    def __init__(self, waters: Waters, detector: Detector) -> None:
        self._detector = detector
        self._rule_10 = Rule10Watch(waters, detector.conflicts.settings.crossing_tolerance_deg)
        self._alerts: dict[int, Alert] = {}  # by key
        self.collided: dict[int, float] = {}  # when, by key
        self.changed = False  # by the last look

    @property
    def followed(self) -> Collection[int]:
        """The keys of the ships whose every report matters."""
        return self._rule_10.suspects | self._alerts.keys()

    def look(self, advised: Collection[int], now: float) -> None:
        """After each look of the detector. `advised` are the ships that have orders."""
        before = {key: self._alerts.get(key) for key in self._detector.renewed}
        for key in self._detector.renewed:
            ship, conflicts = self._detector.ships.get(key), self._detector.conflicts.of(key).values()
            self._alerts.pop(key, None)
            if ship is None:
                self._rule_10.forget(key)
                continue
            keeping_clear = key in advised or any(
                each.role_of(key).keeps_clear or not each.risk.safe for each in conflicts
            )
            found = [self._doubt(ship), self._rule_10.observe(ship, keeping_clear)]
            if alerts := [alert for alert in found if alert]:
                self._alerts[key] = max(alerts, key=lambda alert: alert.level.rank)
        self.changed = any(self._alerts.get(key) != alert for key, alert in before.items())

    def ending_of(self, kind: str) -> str:
        """Why an alert of this kind ends, while its ship is still heard."""
        return "breach_ended" if kind in KINDS.values() else "no_longer_so"

    def current(self) -> dict[int, Alert]:
        """By MMSI."""
        return {alert.mmsi: alert for alert in sorted(self._alerts.values(), key=lambda alert: alert.level.rank)}

    def _doubt(self, ship: Forecast) -> Alert | None:
        target = ship.target
        if target.doubt is None or not self._detector.area.holds(ship.position):
            return None
        text = f"WARNING. Your AIS position is in doubt: {target.doubt}. Check it by other means."
        return Alert(target.mmsi, target.name, "doubtful_position", Level.CAUTION, text, target.lat, target.lon)

"""Gathers the alerts of every kind, keeps each ship's gravest, and says which ships are casualties."""

from collections.abc import Collection

from advisor.alerts.alert import RULE_10_KINDS, Alert, AlertKind
from advisor.alerts.anchoring import anchored_alert
from advisor.alerts.collision import CollisionWatch
from advisor.alerts.dangers import Dangers
from advisor.alerts.distress import DistressWatch
from advisor.alerts.drifting import DriftWatch
from advisor.alerts.excuses import Excuses
from advisor.alerts.grounding import GroundingWatch
from advisor.alerts.reach import is_within_reach
from advisor.alerts.rule_10 import Rule10Watch
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.risk.detector import ROUND_S, Detector
from ingest.picture import TrafficPicture
from ingest.reports import NavStatus, PositionReport, Report

UNHEARD_S = 1800.0  # a casualty's alert outlasts her last report by this long: her silence is no good news


class AlertWatch:
    """Judges a ship whenever the detector renews her forecast. Its tables are by key."""

    def __init__(self, waters: Waters, detector: Detector, picture: TrafficPicture) -> None:
        self._waters, self._detector, self._picture = waters, detector, picture
        dangers, excuses = Dangers(waters), Excuses(waters, detector)
        self._collisions = CollisionWatch(detector)
        self._drifts = DriftWatch(waters, dangers, excuses)
        self._groundings = GroundingWatch(detector.area, dangers, excuses)
        self._distress = DistressWatch(detector.area, waters.plane)
        self._rule_10 = Rule10Watch(waters, excuses, detector.conflicts.settings.crossing_tolerance_deg)
        self.collided = self._collisions.collided  # when each ship was in a collision
        self._casualties: set[int] = set()
        detector.forecaster.is_casualty = self._casualties.__contains__
        self.changed = False  # an alert began, ended or changed its words at the last look
        self._alerts: dict[int, Alert] = {}
        self._last_heard: dict[int, float] = {}  # the time of the last fix of each ship that has an alert
        self._disabled: set[int] = set()  # those within reach that say that they are not under command

    @property
    def casualties(self) -> frozenset[int]:
        """The keys of the ships that count as not under command."""
        return frozenset(self._casualties)

    @property
    def followed(self) -> Collection[int]:
        """The keys of the ships whose every report matters, wherever they are."""
        return {*self._rule_10.suspects, *self._alerts, *self._disabled, *self._collisions.followed}

    def hear(self, report: Report) -> None:
        """Have a disabled ship followed, though she may be farther off than the detector looks."""
        if not (isinstance(report, PositionReport) and report.status is NavStatus.NOT_UNDER_COMMAND):
            return
        if report.lat is not None and report.lon is not None and self._is_within_reach(report.lat, report.lon):
            self._disabled.update(self._picture.keys_of(report.mmsi))

    def look(self, advised: Collection[int], now: float) -> None:
        """Bring the alerts up to date after each look of the detector. `advised` ships are following orders."""
        detector = self._detector
        self.changed = self._distress.look(self._picture.beacons(now))
        due = detector.renewed | self._collisions.look(now)
        if detector.new_round:
            due |= (self._alerts.keys() | self._disabled) - detector.ships.keys()
            if now % UNHEARD_S < ROUND_S:
                self._drifts.expire(now)
        for key in due:
            old, ship = self._alerts.pop(key, None), detector.ships.get(key)
            new = self._judge(ship, old, key in advised) if ship else self._of_a_lost_ship(key, old, now)
            if new:
                self._alerts[key] = new
            if old or new:
                self._note_change(key, old, new, ship)

    def ending_of(self, kind: str) -> str:
        """Why an alert of this kind ends, while its ship is still heard."""
        return "breach_ended" if kind in RULE_10_KINDS else "no_longer_so"

    def current(self) -> dict[int, Alert]:
        """The gravest alert of each MMSI."""
        alerts = [*self._alerts.values(), *self._distress.alerts.values()]
        return {alert.mmsi: alert for alert in sorted(alerts, key=lambda alert: (alert.gravity, alert.mmsi))}

    def _judge(self, ship: Forecast, old: Alert | None, advised: bool) -> Alert | None:
        key, target, kind = ship.key, ship.target, old and old.kind
        if key in self._disabled and not (
            target.status is NavStatus.NOT_UNDER_COMMAND and self._is_within_reach(target.lat, target.lon)
        ):
            self._disabled.remove(key)
        keeping_clear = advised or any(
            each.role_of(key).keeps_clear or not each.risk.safe for each in self._detector.conflicts.of(key).values()
        )
        found = (
            self._collisions.alert_for(target),
            self._groundings.observe(ship, kind is AlertKind.GROUNDING),
            self._drifts.observe(ship, keeping_clear),
            anchored_alert(ship, self._waters, kind is AlertKind.ANCHORED),
            self._rule_10.observe(ship, keeping_clear, advised),
            self._doubt(ship),
        )
        return max(filter(None, found), key=lambda alert: alert.gravity, default=None)

    def _of_a_lost_ship(self, key: int, old: Alert | None, now: float) -> Alert | None:
        self._rule_10.forget(key)
        self._disabled.discard(key)
        if key in self._casualties and now - self._last_heard[key] < UNHEARD_S:
            return old
        self._drifts.adrift.pop(key, None)
        self._groundings.aground.discard(key)
        return None

    def _note_change(self, key: int, old: Alert | None, new: Alert | None, ship: Forecast | None) -> None:
        self.changed |= not (old and new and (old.level, old.text) == (new.level, new.text))
        if not new:
            del self._last_heard[key]
        elif ship:
            self._last_heard[key] = ship.reported
        casualty = new is not None and any(
            key in each for each in (self.collided, self._drifts.adrift, self._groundings.aground)
        )
        if casualty != (key in self._casualties):
            self._casualties ^= {key}
            self._detector.outdated.add(key)

    def _is_within_reach(self, lat: float, lon: float) -> bool:
        return is_within_reach(self._detector.area, self._waters.plane, lat, lon)

    def _doubt(self, ship: Forecast) -> Alert | None:
        target = ship.target
        if target.doubt is None or not self._detector.area.holds(ship.position):
            return None
        text = f"WARNING. Your AIS position is in doubt: {target.doubt}. Check it by other means."
        return Alert.about(target, AlertKind.DOUBTFUL_POSITION, Level.CAUTION, text)

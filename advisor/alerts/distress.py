"""Alerts for distress beacons: SARTs, man-overboard devices and EPIRBs."""

from collections.abc import Iterable

from advisor.alerts.alert import Alert, AlertKind
from advisor.alerts.reach import is_within_reach
from advisor.messages.level import Level
from advisor.risk.area import WatchedArea
from advisor.sea.plane import Plane
from ingest.beacons import Beacon
from ingest.reckoning import signed_degrees
from ingest.reports import BeaconKind

_WORDS = {
    BeaconKind.SART: "A search and rescue transmitter (AIS-SART)",
    BeaconKind.MOB: "A man-overboard beacon",
    BeaconKind.EPIRB: "An emergency beacon (EPIRB)",
}
NO_FIX = "It has not yet given its position: the one shown is only the middle of the watched area."


class DistressWatch:
    """Raises an alarm at a beacon's first report, unless it is a test or is known to be far away."""

    def __init__(self, area: WatchedArea, plane: Plane) -> None:
        self.alerts: dict[int, Alert] = {}  # by MMSI
        self._area, self._plane = area, plane
        self._judged: list[Beacon] = []
        self._placed: set[int] = set()  # those that have been within reach, and are followed wherever they drift

    def look(self, beacons: list[Beacon]) -> bool:
        """Take the beacons that are being heard. Gives whether any has reported or gone since the last look."""
        if beacons == self._judged:
            return False
        self._judged = beacons
        active = [beacon for beacon in beacons if beacon.active]
        self._placed = {beacon.mmsi for beacon in active if beacon.mmsi in self._placed or self._is_in_reach(beacon)}
        self.alerts = {alert.mmsi: alert for alert in self._alerts_for(active)}
        return True

    def _is_in_reach(self, beacon: Beacon) -> bool:
        lat, lon = beacon.lat, beacon.lon
        return lat is not None and lon is not None and is_within_reach(self._area, self._plane, lat, lon)

    def _alerts_for(self, beacons: list[Beacon]) -> Iterable[Alert]:
        for beacon in beacons:
            text, name = f"DISTRESS. {_WORDS[beacon.kind]} is active.", beacon.kind.upper()
            if beacon.lat is None or beacon.lon is None:
                yield Alert(beacon.mmsi, name, AlertKind.DISTRESS, Level.ALARM, f"{text} {NO_FIX}", *self._middle())
            elif beacon.mmsi in self._placed:
                yield Alert(beacon.mmsi, name, AlertKind.DISTRESS, Level.ALARM, text, beacon.lat, beacon.lon)

    def _middle(self) -> tuple[float, float]:
        """An alert's message must have a position."""
        if not (box := self._area.box):
            return self._plane.lat_lon(0j)
        return (box.south + box.north) / 2, signed_degrees(box.west + (box.east - box.west) % 360 / 2)

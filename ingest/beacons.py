"""The distress beacons that are being heard: SARTs, man-overboard devices and EPIRBs."""

from dataclasses import dataclass, replace

from ingest.reports import BeaconKind, NavStatus, PositionReport, beacon_kind

MAX_BEACONS = 1_000
KEPT_S = 1080.0  # a beacon sends once a minute, but from so low that the seas hide it for minutes together
FASTEST_ADRIFT_KN = 5.0  # of a life raft in a gale and a tideway


@dataclass(frozen=True, slots=True)
class Beacon:
    """One beacon, as it last reported."""

    mmsi: int
    kind: BeaconKind
    lat: float | None  # None until it has a satellite fix: it calls for help without waiting for one
    lon: float | None
    time: float  # of its last report
    active: bool  # false while it is only being tested


def is_from_beacon(report: PositionReport, has_hull: bool) -> bool:
    """Whether a report is a beacon's. `has_hull` says that the sender is known for a ship.

    Ships do set status 14 by mistake, and some have a beacon's number, so neither decides alone.
    """
    adrift = (report.sog_kn or 0) <= FASTEST_ADRIFT_KN
    if not beacon_kind(report.mmsi):
        return bool(report.beacon_active) and adrift and not has_hull and report.heading_deg is None
    if report.beacon_active is not None:
        return report.beacon_active or not has_hull
    return adrift and not has_hull and not report.class_b and report.status in (None, NavStatus.UNDER_WAY)


class BeaconRegister:
    """The beacons by MMSI. Past `MAX_BEACONS` the longest silent makes room, and a test before one in distress."""

    def __init__(self) -> None:
        self._beacons: dict[int, Beacon] = {}  # the longest silent first
        self._last_said: dict[int, dict[bool, bool]] = {}  # active or not: in its positions (True), and in its texts

    def update(self, report: PositionReport, time: float) -> None:
        """Take a beacon's report. One that does not say whether it is a test is taken for distress.

        Where its status and its safety text disagree, the one that changed last is believed.
        """
        mmsi, placed = report.mmsi, report.lat is not None
        beacon = self._beacons.pop(mmsi, None)
        if beacon is None or time - beacon.time > KEPT_S:
            beacon, self._last_said[mmsi] = (
                Beacon(mmsi, beacon_kind(mmsi) or BeaconKind.SART, None, None, time, True),
                {},
            )
        if report.beacon_active is not None and self._last_said[mmsi].get(placed) != report.beacon_active:
            self._last_said[mmsi][placed] = report.beacon_active
            beacon = replace(beacon, active=report.beacon_active)
        if placed and (time >= beacon.time or beacon.lat is None):
            beacon = replace(beacon, lat=report.lat, lon=report.lon)
        self._beacons[mmsi] = replace(beacon, time=max(time, beacon.time))
        if len(self._beacons) > MAX_BEACONS:
            self.forget(min(self._beacons.values(), key=lambda each: each.active).mmsi)

    def current(self, now: float) -> list[Beacon]:
        """Those that have lately been heard, in order of MMSI."""
        return [beacon for _, beacon in sorted(self._beacons.items()) if now - beacon.time <= KEPT_S]

    def expire(self, now: float) -> None:
        for mmsi in [mmsi for mmsi, beacon in self._beacons.items() if now - beacon.time > KEPT_S]:
            self.forget(mmsi)

    def forget(self, mmsi: int) -> None:
        if self._beacons.pop(mmsi, None):
            del self._last_said[mmsi]

"""The traffic picture: one track for each ship. It has no clock of its own, and is handed the time."""

from collections import Counter, OrderedDict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ingest.beacons import Beacon, BeaconRegister, is_from_beacon
from ingest.integrity.association import TrackGroup
from ingest.integrity.doubts import IntegrityMonitor, doubt_of
from ingest.integrity.gear import only_drifts
from ingest.integrity.identities import particulars_of
from ingest.integrity.stations import StationWatch
from ingest.particulars import Override, Particulars, ParticularsRegister
from ingest.reports import PositionReport, Report, StaticReport, beacon_kind, believed_time, is_ship
from ingest.target import Box, Fix, Target
from ingest.track import SLOWEST_INTERVAL_S, Outcome, Track

MAX_SHIPS = 50_000  # several times what the busiest national network hears at once
_NOTHING_KNOWN = Particulars()


class TrafficPicture:
    """Takes reports, and gives each ship as a `Target`.

    A ship is known by the key of her track, which is her MMSI unless another ship already sends that number.
    Past `max_ships`, the ship that has been silent longest makes room, and `evicted` counts her.
    """

    def __init__(self, max_ships: int = MAX_SHIPS) -> None:
        self.outcomes: Counter[Outcome] = Counter()
        self.evicted = 0
        self._max_ships = max_ships
        self._tracks: OrderedDict[int, Track] = OrderedDict()  # by key, the longest silent first
        self._groups: dict[int, TrackGroup] = {}  # the same tracks, by MMSI
        self._particulars = ParticularsRegister(max_ships)
        self._beacons, self._stations, self._monitor = BeaconRegister(), StationWatch(), IntegrityMonitor()
        self._reported: set[int] = set()

    def __len__(self) -> int:
        return len(self._tracks)

    def __iter__(self) -> Iterator[int]:
        """The keys as they are now: the picture may change meanwhile."""
        return iter(list(self._tracks))

    def __contains__(self, key: int) -> bool:
        return key in self._tracks

    def keys_of(self, mmsi: int) -> list[int]:
        """The keys of the ships that send a number."""
        group = self._groups.get(mmsi)
        return [track.key for track in group.tracks] if group else []

    def update(self, report: Report, now: float, source: str = "") -> Outcome:
        """Take in a report that arrived from `source` at `now`."""
        outcome = self._plot(report, now, source) if isinstance(report, PositionReport) else self._learn(report, now)
        self.outcomes[outcome] += 1
        return outcome

    def targets(self, now: float, box: Box | None = None) -> list[Target]:
        """Every ship, or those inside `box`, advanced to `now`, in order of key."""
        found = (self.target(key, now, box) for key in sorted(self._tracks))
        return [target for target in found if target]

    def target(self, key: int, now: float, box: Box | None = None) -> Target | None:
        """One ship, advanced to `now`. None if she is not in the picture, or not in `box`."""
        track = self._tracks.get(key)
        if track is None or track.is_lost(now):
            return None
        lat, lon = track.position(now)
        if box and not box.holds(lat, lon):
            return None
        return self._target(track, now, lat, lon)

    def beacons(self, now: float) -> list[Beacon]:
        """The distress beacons that have lately been heard, those under test too, in order of MMSI."""
        return self._beacons.current(now)

    def take_reported(self) -> set[int]:
        """The keys of the ships whose position or particulars have been updated since this was last called."""
        reported, self._reported = self._reported, set()
        return reported

    def expire(self, now: float) -> list[int]:
        """Forget the ships that have long been silent, and return their keys."""
        lost = self._drop([key for key, track in self._tracks.items() if track.is_lost(now)])
        self._particulars.expire(now, self._groups)
        self._beacons.expire(now)
        return lost

    def lose_source(self, name: str) -> list[int]:
        """Drop the ships that no other source has lately given, and return their keys."""
        lost = []
        for key, track in self._tracks.items():
            heard = track.sources.pop(name, None)
            if heard is not None and all(heard - other > track.stale_after_s for other in track.sources.values()):
                lost.append(key)
        return self._drop(lost)

    def shortest_interval_s(self) -> float:
        """How soon the most talkative ship is next expected. A shorter silence is no sign of a lost feed."""
        return min((track.interval_s or SLOWEST_INTERVAL_S for track in self._tracks.values()), default=0.0)

    def export_particulars(self) -> list[dict[str, Any]]:
        """What AIS has said of each MMSI, as dicts that JSON can hold. `heard` in each is on the picture's clock."""
        return self._particulars.export(changed_only=False)

    def take_changed_particulars(self) -> list[dict[str, Any]]:
        """The same, for the MMSIs whose particulars are due to be stored again since this was last called."""
        return self._particulars.export(changed_only=True)

    def restore_particulars(self, records: Iterable[Mapping[str, Any]], now: float) -> int:
        """Take back exported particulars, and return how many. What is old, damaged or heard anew is left out."""
        restored = self._particulars.restore(records, now)
        for mmsi in restored:
            self._reported.update(self.keys_of(mmsi))
        return len(restored)

    @property
    def overrides(self) -> Mapping[int, Override]:
        """What the watch has said of ships, by MMSI."""
        return self._particulars.overrides

    def set_override(self, mmsi: int, override: Override) -> None:
        """Lay the fields that are given over what AIS says, and over any earlier override. She need not be in sight."""
        self._particulars.set_override(mmsi, override)
        self._reported.update(self.keys_of(mmsi))

    def clear_override(self, mmsi: int) -> None:
        """Go back to what AIS says of her."""
        if self._particulars.overrides.pop(mmsi, None):
            self._reported.update(self.keys_of(mmsi))

    def _plot(self, report: PositionReport, now: float, source: str) -> Outcome:
        mmsi, time = report.mmsi, believed_time(report.time, now)
        group = self._groups.get(mmsi)
        if group:
            for track in group.tracks:
                if track.is_lost(now):  # she has come back before `expire` was called, and starts afresh
                    self._drop([each.key for each in group.tracks if each.is_lost(now)])
                    group = self._groups.get(mmsi)
                    break
        is_beacon = (report.beacon_active or not group) and is_from_beacon(report, bool(group) or self._has_hull(mmsi))
        if is_beacon:
            self._beacons.update(report, time)
            if report.beacon_active is not None:
                return Outcome.NOT_A_SHIP
        if report.lat is None or report.lon is None:
            return Outcome.NO_POSITION if group or is_ship(mmsi) else Outcome.NOT_A_SHIP
        fix = Fix(time, report.lat, report.lon, report.sog_kn, report.cog_deg, report.heading_deg)
        if not group:
            if is_beacon or not (is_ship(mmsi) or self._stations.makes_way(mmsi, fix)):
                return Outcome.NOT_A_SHIP
            group = self._groups[mmsi] = TrackGroup()
            if not beacon_kind(mmsi):
                self._beacons.forget(mmsi)
        return self._associate(group, report, fix, now, source)

    def _associate(self, group: TrackGroup, report: PositionReport, fix: Fix, now: float, source: str) -> Outcome:
        outcome, track = group.offer(report, fix, now)
        if track is None:
            return outcome
        track.sources[source] = now
        if outcome is Outcome.ACCEPTED:
            self._monitor.review(track)
        elif outcome is not Outcome.FROZEN:
            return outcome
        if track.key in self._tracks:
            self._tracks.move_to_end(track.key)
            self._reported.add(track.key)
        else:
            self._tracks[track.key] = track
            self._reported.update(self.keys_of(report.mmsi))
            if len(self._tracks) > self._max_ships:
                self.evicted += len(self._drop([next(iter(self._tracks))]))
        return outcome

    def _learn(self, report: StaticReport, now: float) -> Outcome:
        """Particulars are kept under any number, since its sender may yet turn out to be a ship."""
        self._particulars.learn(report, believed_time(report.time, now), now)
        keys = self.keys_of(report.mmsi)
        self._reported.update(keys)
        return Outcome.ACCEPTED if keys or is_ship(report.mmsi) else Outcome.NOT_A_SHIP

    def _has_hull(self, mmsi: int) -> bool:
        return any(known.length_m for known in self._particulars.identities(mmsi))

    def _target(self, track: Track, now: float, lat: float, lon: float) -> Target:
        report, fix_time = track.report, track.history[-1].time
        tracks, identities = self._groups[report.mmsi].tracks, self._particulars.identities(report.mmsi)
        if len(tracks) > 1:
            tracks = [each for each in tracks if not each.is_lost(now)]
        known = identities[-1] if identities else _NOTHING_KNOWN
        if len(tracks) > 1 and len(identities) > 1:
            known = particulars_of(track, tracks, identities)
        status = report.status
        if override := self._particulars.overrides.get(report.mmsi):
            known, status = override.laid_over(known), override.status or status
        length_m, beam_m = known.size_m(report.class_b)
        unreckoned = track.is_past_reckoning(now)
        return Target(
            key=track.key,
            mmsi=report.mmsi,
            lat=lat,
            lon=lon,
            sog_kn=None if unreckoned else track.sog_kn,
            cog_deg=None if unreckoned else track.cog_deg,
            heading_deg=report.heading_deg,
            turn_deg_min=report.turn_deg_min,
            status=status,
            class_b=report.class_b,
            name=known.name,
            call_sign=known.call_sign,
            ship_type=known.ship_type,
            destination=known.destination,
            length_m=length_m,
            beam_m=beam_m,
            size_assumed=not known.length_m,
            antenna_ahead_m=known.antenna_ahead_m,
            antenna_starboard_m=known.antenna_starboard_m,
            fix_time=fix_time,
            age_s=now - fix_time,
            stale=track.is_stale(now),
            history=track.history,
            doubt=doubt_of(track, known, now),
            only_drifts=only_drifts(track, known),
            shares_mmsi=len(tracks) > 1,
        )

    def _drop(self, keys: list[int]) -> list[int]:
        for key in keys:
            track = self._tracks.pop(key)
            group = self._groups[track.report.mmsi]
            group.tracks.remove(track)
            self._reported.update(each.key for each in group.tracks)  # they may no longer share their number
            if not group.tracks:
                del self._groups[track.report.mmsi]
        self._reported.difference_update(keys)
        return keys

"""The traffic picture: one track for each ship. It has no clock of its own, and is handed the time."""

from collections import Counter, OrderedDict
from collections.abc import Iterator

from ingest.particulars import Particulars
from ingest.reports import PositionReport, Report, StaticReport, believed_time, is_ship
from ingest.target import Box, Fix, Target
from ingest.track import SLOWEST_INTERVAL_S, Outcome, Track

MAX_SHIPS = 50_000  # several times what the busiest national network hears at once
PARTICULARS_KEPT_S = 3600.0  # they come only every 6 minutes, so they outlast a gap in her track
_NOTHING_KNOWN = Particulars()


class TrafficPicture:
    """Past `max_ships`, the ship that has been silent longest makes room, and `evicted` counts her."""

    def __init__(self, max_ships: int = MAX_SHIPS) -> None:
        self.outcomes: Counter[Outcome] = Counter()
        self.evicted = 0
        self._max_ships = max_ships
        self._tracks: OrderedDict[int, Track] = OrderedDict()  # the longest silent first
        self._particulars: OrderedDict[int, Particulars] = OrderedDict()
        self._reported: set[int] = set()

    def __len__(self) -> int:
        return len(self._tracks)

    def __iter__(self) -> Iterator[int]:
        """The MMSIs as they are now: the picture may change meanwhile."""
        return iter(list(self._tracks))

    def __contains__(self, mmsi: int) -> bool:
        return mmsi in self._tracks

    def update(self, report: Report, now: float, source: str = "") -> Outcome:
        """Take in a report that arrived from `source` at `now`."""
        if report.mmsi not in self._tracks and not is_ship(report.mmsi):
            outcome = Outcome.NOT_A_SHIP
        elif isinstance(report, PositionReport):
            outcome = self._plot(report, now, source)
        else:
            outcome = self._learn(report, now)
        self.outcomes[outcome] += 1
        return outcome

    def targets(self, now: float, box: Box | None = None) -> list[Target]:
        """Every ship, or those inside `box`, advanced to `now`, in order of MMSI."""
        found = (self.target(mmsi, now, box) for mmsi in sorted(self._tracks))
        return [target for target in found if target]

    def target(self, mmsi: int, now: float, box: Box | None = None) -> Target | None:
        track = self._tracks.get(mmsi)
        if track is None or track.is_lost(now):
            return None
        lat, lon = track.position(now)
        if box and not box.holds(lat, lon):
            return None
        return track.target(now, lat, lon, self._particulars.get(mmsi, _NOTHING_KNOWN))

    def take_reported(self) -> set[int]:
        """The ships whose position or particulars have been updated since this was last called."""
        reported, self._reported = self._reported, set()
        return reported

    def expire(self, now: float) -> list[int]:
        """Forget the ships that have long been silent, and return them."""
        lost = self._drop([mmsi for mmsi, track in self._tracks.items() if track.is_lost(now)])
        while self._particulars:
            mmsi, known = next(iter(self._particulars.items()))
            if now - known.heard < PARTICULARS_KEPT_S:
                break
            del self._particulars[mmsi]
            if mmsi in self._tracks:
                self._keep(mmsi, known, now)
        return lost

    def lose_source(self, name: str) -> list[int]:
        """Drop the ships that no other source has lately given, and return them."""
        lost = []
        for mmsi, track in self._tracks.items():
            heard = track.sources.pop(name, None)
            if heard is not None and all(heard - other > track.stale_after_s for other in track.sources.values()):
                lost.append(mmsi)
        return self._drop(lost)

    def shortest_interval_s(self) -> float:
        """How soon the most talkative ship is next expected. A shorter silence is no sign of a lost feed."""
        return min((track.interval_s or SLOWEST_INTERVAL_S for track in self._tracks.values()), default=0.0)

    def step_clock(self, seconds: float) -> None:
        """The caller's clock has been stepped by `seconds`: move every time with it, so that no age changes."""
        for track in self._tracks.values():
            track.shift(seconds)
        for known in self._particulars.values():
            known.heard += seconds

    def _plot(self, report: PositionReport, now: float, source: str) -> Outcome:
        if report.lat is None or report.lon is None:
            return Outcome.NO_POSITION
        mmsi, time = report.mmsi, believed_time(report.time, now)
        fix = Fix(time, report.lat, report.lon, report.sog_kn, report.cog_deg, report.heading_deg)
        if track := self._tracks.get(mmsi):
            outcome = track.offer(report, fix)
        else:
            if len(self._tracks) >= self._max_ships:
                self.evicted += len(self._drop([next(iter(self._tracks))]))
            track = self._tracks[mmsi] = Track(report, fix)
            outcome = Outcome.ACCEPTED
        if outcome is not Outcome.JUMP:
            track.sources[source] = now
        if outcome is Outcome.ACCEPTED:
            self._tracks.move_to_end(mmsi)
            self._reported.add(mmsi)
        return outcome

    def _learn(self, report: StaticReport, now: float) -> Outcome:
        known = self._particulars.pop(report.mmsi, None) or Particulars()
        known.learn(report)
        self._keep(report.mmsi, known, now)
        if len(self._particulars) > self._max_ships:
            self._particulars.popitem(last=False)
        if report.mmsi in self._tracks:
            self._reported.add(report.mmsi)
        return Outcome.ACCEPTED

    def _keep(self, mmsi: int, known: Particulars, now: float) -> None:
        known.heard = now
        self._particulars[mmsi] = known

    def _drop(self, mmsis: list[int]) -> list[int]:
        for mmsi in mmsis:
            del self._tracks[mmsi]
        self._reported.difference_update(mmsis)
        return mmsis

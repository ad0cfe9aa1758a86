"""What is known of each ship apart from her motion: her name, type and size, from her reports and from the watch."""

from collections import OrderedDict
from collections.abc import Container, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from math import isfinite
from typing import Any, NamedTuple

from ingest.errors import IngestError
from ingest.formats.sizes import Hull
from ingest.formats.values import static_report
from ingest.reports import NavStatus, StaticReport
from ingest.tally import RejectError

# Ship types, from ITU-R M.1371-6.
FISHING_TYPES = frozenset({30, 38})  # fishing vessel, trawler
SMALL_CRAFT_TYPES = FISHING_TYPES | {36, 37, 50, 51, 52, 53}  # and sailing, pleasure, pilot, rescue, tug, tender
NON_HAZARDOUS_TANKER_TYPE = 85

# Length and beam for a ship that has not given hers: on the large side for her kind, so that she gets room.
ASSUMED_SIZE_M = (120.0, 20.0)
ASSUMED_SMALL_CRAFT_SIZE_M = (40.0, 10.0)
ASSUMED_CLASS_B_SIZE_M = (20.0, 6.0)
LENGTH_TO_BEAM = 6.0  # of a usual merchant hull

KEPT_S = 3600.0  # they come only every 6 minutes, so they outlast a gap in her track
RESTORED_WITHIN_S = 86_400.0  # a hull does not change in a day, though her destination may
EXPORTED_EVERY_S = 1800.0  # even if unchanged, so that the stored time of hearing is never far out
MAX_IDENTITIES = 4  # that are kept for one MMSI
MAX_OVERRIDES = 10_000


@dataclass(slots=True)
class Particulars:
    """One ship's static data, gathered from her reports."""

    heard: float = 0.0  # the time of the last of them
    name: str | None = None
    ship_type: int | None = None
    destination: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    antenna_ahead_m: float = 0.0
    antenna_starboard_m: float = 0.0
    call_sign: str | None = None

    def with_report(self, report: StaticReport) -> "Particulars":
        """A copy, with what the report gives in place of what was known."""
        same_hull = report.length_m in (None, self.length_m)
        ahead_m, starboard_m = (self.antenna_ahead_m, self.antenna_starboard_m) if same_hull else (0.0, 0.0)
        return Particulars(
            self.heard,
            report.name or self.name,
            report.ship_type or self.ship_type,
            report.destination or self.destination,
            report.length_m or self.length_m,
            report.beam_m or self.beam_m,
            ahead_m if report.antenna_ahead_m is None else report.antenna_ahead_m,
            starboard_m if report.antenna_starboard_m is None else report.antenna_starboard_m,
            report.call_sign or self.call_sign,
        )

    def fits(self, report: StaticReport) -> bool:
        """Whether the report could be this same ship's: it gives no other name and no other length."""
        pairs = (report.name, self.name), (report.length_m, self.length_m)
        return all(said is None or known is None or said == known for said, known in pairs)

    def size_m(self, class_b: bool) -> tuple[float, float]:
        """Her length and beam, given or assumed."""
        if self.length_m:
            return self.length_m, self.beam_m or self.length_m / LENGTH_TO_BEAM
        if class_b:
            length_m, beam_m = ASSUMED_CLASS_B_SIZE_M
        else:
            length_m, beam_m = ASSUMED_SMALL_CRAFT_SIZE_M if self.ship_type in SMALL_CRAFT_TYPES else ASSUMED_SIZE_M
        return length_m, self.beam_m or beam_m


class Override(NamedTuple):
    """What the watch has learnt of a ship, which counts before what AIS says. None leaves a field to AIS."""

    length_m: float | None = None
    beam_m: float | None = None
    ship_type: int | None = None
    status: NavStatus | None = None

    def laid_over(self, known: Particulars) -> Particulars:
        """A copy of her particulars with this in force. Her antenna keeps its place in proportion to the hull."""
        length_m, beam_m = self.length_m or known.length_m, self.beam_m or known.beam_m
        return replace(
            known,
            length_m=length_m,
            beam_m=beam_m,
            ship_type=known.ship_type if self.ship_type is None else self.ship_type or None,
            antenna_ahead_m=known.antenna_ahead_m * (length_m or 1) / (known.length_m or 1),
            antenna_starboard_m=known.antenna_starboard_m * (beam_m or 1) / (known.beam_m or 1),
        )


@dataclass(slots=True)
class _Entry:
    identities: list[Particulars]  # one for each name or length that was sent under the MMSI, the last heard last
    kept_from: float


class ParticularsRegister:
    """The particulars and overrides of every ship, by MMSI. Past `max_ships`, the longest unheard makes room."""

    def __init__(self, max_ships: int) -> None:
        self.overrides: dict[int, Override] = {}
        self._max_ships = max_ships
        self._entries: OrderedDict[int, _Entry] = OrderedDict()  # the longest unheard first
        self._changed: set[int] = set()

    def identities(self, mmsi: int) -> list[Particulars]:
        """What has been sent under an MMSI, the last heard last. Ships that share a number give several."""
        entry = self._entries.get(mmsi)
        return entry.identities if entry else []

    def learn(self, report: StaticReport, time: float, now: float) -> None:
        """Take a report that was sent at `time` and arrived at `now`."""
        identities = self.identities(report.mmsi)
        same = next((each for each in reversed(identities) if each.fits(report)), None)
        before = same or (identities[-1] if identities else Particulars())
        known = before.with_report(report)
        if known != before or time // EXPORTED_EVERY_S != before.heard // EXPORTED_EVERY_S:
            self._changed.add(report.mmsi)
        known.heard = time
        others = [each for each in identities if each is not same and time - each.heard < KEPT_S]
        self._keep(report.mmsi, [*others, known][-MAX_IDENTITIES:], now)

    def set_override(self, mmsi: int, override: Override) -> None:
        """Add to what the watch has said of a ship. Raises IngestError past `MAX_OVERRIDES` ships."""
        if mmsi not in self.overrides and len(self.overrides) >= MAX_OVERRIDES:
            raise IngestError(f"particulars are already given for {MAX_OVERRIDES:,} ships: undo some first")
        given = {field: value for field, value in override._asdict().items() if value is not None}
        self.overrides[mmsi] = self.overrides.get(mmsi, Override())._replace(**given)

    def export(self, changed_only: bool) -> list[dict[str, Any]]:
        """A plain dict for each MMSI, with the time `heard`. Taking the changed ones starts the count afresh."""
        mmsis = sorted(self._changed if changed_only else self._entries)
        if changed_only:
            self._changed = set()
        return [{"mmsi": mmsi} | asdict(self._entries[mmsi].identities[-1]) for mmsi in mmsis]

    def restore(self, records: Iterable[Mapping[str, Any]], now: float) -> list[int]:
        """Take back what `export` gave, and return the MMSIs taken. What is old, damaged or heard anew is left."""
        restored = []
        for record in records:
            if not (report := _stored_report(record)) or report.time is None or report.mmsi in self._entries:
                continue
            if now - report.time <= RESTORED_WITHIN_S:
                report.destination = report.destination if now - report.time < KEPT_S else None
                self._keep(report.mmsi, [Particulars(min(report.time, now)).with_report(report)], now)
                restored.append(report.mmsi)
        return restored

    def expire(self, now: float, tracked: Container[int]) -> None:
        """Forget the particulars that have long gone unheard, but for those of the MMSIs that are still tracked."""
        while self._entries:
            mmsi, entry = next(iter(self._entries.items()))
            if now - entry.kept_from < KEPT_S:
                break
            if mmsi in tracked:
                self._keep(mmsi, entry.identities, now)
            else:
                self._forget_oldest()

    def _keep(self, mmsi: int, identities: list[Particulars], now: float) -> None:
        self._entries[mmsi] = _Entry(identities, now)
        self._entries.move_to_end(mmsi)
        if len(self._entries) > self._max_ships:
            self._forget_oldest()

    def _forget_oldest(self) -> None:
        self._changed.discard(self._entries.popitem(last=False)[0])


def _stored_report(record: Mapping[str, Any]) -> StaticReport | None:
    """An exported record as a report, checked as any other is. None if it is damaged."""
    try:
        report = static_report(
            float(record["heard"]),
            int(record["mmsi"]),
            name=record.get("name"),
            call_sign=record.get("call_sign"),
            ship_type=record.get("ship_type"),
            destination=record.get("destination"),
            hull=Hull(*map(record.get, Hull._fields)),
        )
    except (RejectError, LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None
    return report if isfinite(report.time or 0) else None

"""The second step of a survey: the core is run over one cut, a span of time, after a warm-up on what came before."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from pydantic import BaseModel

from advisor.messages.published import AlertMessage, EncounterMessage, Message
from advisor.survey.records import EncounterRecord, Encounters, particulars_of
from advisor.survey.setup import Setup
from advisor.survey.ship_types import type_group
from advisor.survey.store import HOUR_S, Store, as_reports, read_rows
from advisor.survey.workspace import key_of
from advisor.watch.core import Core
from advisor.watch.log_clock import SOURCE, LogClock
from ingest.recording import Input
from ingest.target import Fix, Target

LOG_ENDED = "log_ended"
SAMPLED_EVERY_S = 60  # the ships under way are counted this often

Standing = list[tuple[str, tuple[int, ...], str]]  # encounters and alerts, sorted: what, whose, and at which level


class CutSummary(BaseModel):
    """What one cut found. The encounters that both begin and end in it are in a file of their own."""

    at_start: Standing = []  # as its warm-up left things
    at_end: Standing = []
    inherited: list[EncounterRecord] = []  # those that stood at its start, as they went on
    unfinished: list[EncounterRecord] = []  # its own that stand at its end
    followed_until: float = 0.0  # the latest of any that it finished
    alerts: list[AlertMessage] = []  # the first message of each
    ship_minutes: dict[int, dict[str, int]] = {}  # under way in the watched area, by hour and group of types


@dataclass(frozen=True)
class CutJob:
    """One cut to run. It owns what is raised from `start` up to `end`, which is infinite for the last."""

    setup: Setup
    store: Store
    particulars_key: str  # of the file with what is known of ships at `warm_from`
    inputs: tuple[Input, ...]  # all from before `end`
    warm_from: float
    start: float
    end: float

    @cached_property
    def key(self) -> str:
        times = self.warm_from, self.start, self.end
        return key_of("cut", self.setup.key, self.store.keys, self.particulars_key, self.inputs, times)

    def done_before(self) -> CutSummary | None:
        return self.store.workspace.load(self.key, CutSummary)

    def run(self) -> CutSummary:
        core = self.setup.core()
        notes = _Notes(core)
        for now, clock in self._moments(core):
            if now >= self.start and not notes.begun:
                notes.begin()
            notes.take(clock.step(), now)
        if not notes.begun:
            notes.begin()
        if self.end == math.inf:
            notes.take(core.end_all(core.time, LOG_ENDED), None)
        summary = notes.finish()
        self.store.workspace.save(self.key, Encounters(records=notes.finished), "encounters")
        self.store.workspace.save(self.key, summary)
        return summary

    def _moments(self, core: Core) -> Iterator[tuple[float, LogClock]]:
        """Give the core its reports, and pause at each moment at which `replay` would step it."""
        clock, core.desk.replaying = LogClock(core, self.setup.settings.feed_timeout_s), True
        for report in as_reports(read_rows(self.store.workspace.table(self.particulars_key))):
            core.hear(report, report.time or 0.0)
        for item in heapq.merge(self.store.reports(self.warm_from, self.end), self.inputs, key=attrgetter("time")):
            time = item.time or 0.0
            if not clock.now and time >= self.warm_from:
                clock.start(time)
            if clock.now:
                yield from ((clock.now, clock) for _ in clock.steps_until(time))
            if isinstance(item, Input):
                core.take_input(item.document, math.ceil(time), item.mmsi_of_topic)
            else:
                clock.heard = max(clock.heard, time)
                core.hear(item, clock.now, SOURCE)
        if clock.now:
            yield from ((clock.now, clock) for _ in (clock.steps_until(self.end) if self.end < math.inf else [None]))


class _Notes:
    """Follows the core's messages through a warm-up, and from `begin` on keeps what they say."""

    def __init__(self, core: Core) -> None:
        self.begun = False
        self.finished: list[EncounterRecord] = []
        self._core, self._summary = core, CutSummary()
        self._open: dict[str, EncounterRecord] = {}  # by id
        self._inherited: set[str] = set()
        self._alerts: set[tuple[str, str]] = set()  # the id and the kind of each that has been seen
        self._minutes: defaultdict[int, Counter[str]] = defaultdict(Counter)

    def begin(self) -> None:
        self.begun, self._summary.at_start, self._inherited = True, self._standing(), set(self._open)
        for record in self._open.values():
            record.level = record.last.level
        self._summary.inherited = list(self._open.values())

    def take(self, messages: list[Message], now: float | None) -> None:
        """The messages of one step. `now` is None for those that only end the log."""
        for message in messages:
            if isinstance(message, EncounterMessage):
                self._take_encounter(message)
            elif isinstance(message, AlertMessage) and (message.id, message.kind) not in self._alerts:
                self._alerts.add((message.id, message.kind))
                self._summary.alerts += [message] * self.begun
        if self.begun and now is not None and now % SAMPLED_EVERY_S == 0:
            self._count_ships(now)

    def finish(self) -> CutSummary:
        summary = self._summary
        summary.at_end, summary.ship_minutes = self._standing(), {hour: dict(n) for hour, n in self._minutes.items()}
        summary.unfinished = [record for name, record in self._open.items() if name not in self._inherited]
        summary.followed_until = max((record.followed_until for record in self.finished), default=0.0)
        return summary

    def _take_encounter(self, message: EncounterMessage) -> None:
        record = self._open.get(message.id)
        if conflict := next((each for each in self._core.detector.assessed if each.id == message.id), None):
            a, b = (ship.target for ship in conflict.ships)
            ships, fixes = (particulars_of(a), particulars_of(b)), (_last_fix(a), _last_fix(b))
            record = record or EncounterRecord(
                first=message, last=message, level=message.level, ships=ships, fixes=fixes
            )
            record.ships, self._open[message.id] = ships, record
        assert record  # a conflict is assessed in the step that raises it
        record.last, record.level = message, max(record.level, message.level, key=lambda level: level.rank)
        if message.ended:
            del self._open[message.id]
            if self.begun and message.id not in self._inherited:
                self.finished.append(record)

    def _count_ships(self, now: float) -> None:
        detector = self._core.detector
        self._minutes[int(now // HOUR_S * HOUR_S)].update(
            type_group(ship.target.ship_type)
            for ship in detector.ships.values()
            if ship.speed and not ship.target.stale and detector.area.holds(ship.position_at(now))
        )

    def _standing(self) -> Standing:
        encounters = (("encounter", each.last.mmsis, each.last.level) for each in self._open.values())
        alerts = (
            (each.kind, (each.mmsi,), each.level) for each in self._core.current() if isinstance(each, AlertMessage)
        )
        return sorted((what, mmsis, level.value) for what, mmsis, level in (*encounters, *alerts))


def _last_fix(ship: Target) -> Fix:
    """A ship's last fix, with the motion that the picture has worked out where she reports none."""
    return ship.history[-1]._replace(sog_kn=ship.sog_kn, cog_deg=ship.cog_deg)

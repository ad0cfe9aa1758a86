"""What the core must remember over a restart, as one document: conflicts, advice, replies and the watch's commands.

Its times are UTC and its places degrees, so that it means the same to the next run. Ships' particulars are kept apart
from it, by the picture. The document is part of the state database's format: a new field needs a default, and any other
change a migration.
"""

import math
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from advisor.messages.level import Level
from advisor.messages.published import Action, Compliance, Message, Receipt
from advisor.prediction.forecast import Forecast
from advisor.rules.encounters import Role
from advisor.watch.core import RECALLED, Core
from advisor.watch.desk import InForce, Lasting
from advisor.watch.publication import Mark
from ingest.reports import LONGEST_DELAY_S, NavStatus, PositionReport
from ingest.target import Fix

FIXES_APART_S, FIXES_KEPT = 30.0, 5  # two minutes of track, which shows how steady she is
STANDS_THROUGH_S = 300.0  # after a longer stop, encounters and advice begin afresh: the ships have not waited

Place = tuple[float, float]  # latitude and longitude
SavedOrder = tuple[float, float | None, float | None]  # a time, a course in degrees true, and metres a second


class _Saved(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_inf_nan="constants")  # a time or a distance may be infinite


class SavedShip(_Saved):
    """A ship's last few fixes."""

    mmsi: int
    status: NavStatus | None
    class_b: bool
    fixes: list[Fix]


class SavedConflict(_Saved):
    """A conflict's id, roles and level."""

    pair: tuple[int, int]
    id: str
    roles: tuple[Role, Role]
    level: Level


class SavedAdvisory(_Saved):
    """The fields of a ship's advice that cannot be worked out again."""

    id: str
    mmsi: int
    revision: int
    versions: int
    made: float
    action: Action
    urgent: bool
    side: int
    receipt: Receipt
    has_advice: bool
    compliance: Compliance
    threats: list[tuple[int, float, bool]]  # an MMSI, the passing distance without advice, and whether by Rule 17(b)
    orders: list[SavedOrder]
    given: list[SavedOrder]
    steering: SavedOrder | None
    slowing: SavedOrder | None
    slip_s: float
    resume_time: float
    begun: float | None
    before: SavedOrder  # her course and speed when her next order fell due
    routes: list[list[Place]]
    passage_speed: float
    departures: tuple[str, ...]


class SavedRecord(_Saved):
    """How a ship has answered advice. Release 0.2 wrote `declined`, and not the last two fields."""

    mmsi: int
    accepted: float | None
    declined: bool = False
    late_s: float | None
    last_turn: tuple[float, float] | None
    not_for: list[int]
    not_for_up_to: list[Level] = []
    belied: bool = False


class SavedFact(_Saved):
    """A command that is in force."""

    id: str
    given: Annotated[Lasting, Field(discriminator="type")]
    since: float
    until: float | None
    text: str


class SavedMark(_Saved):
    """An acknowledgement or a shelving."""

    id: str
    level: Level
    acknowledged: bool
    shelved_until: float | None


class Memory(_Saved):
    """The whole document, as it was at `time`."""

    time: float
    ships: list[SavedShip] = []
    conflicts: list[SavedConflict] = []
    advisories: list[SavedAdvisory] = []
    records: list[SavedRecord] = []
    in_force: list[SavedFact] = []
    marks: list[SavedMark] = []
    alerts: list[tuple[int, str, str]] = []  # the MMSI, kind and id of each that stands
    casualties: list[tuple[int, float]] = []  # ships that have been in a collision, and when


def remember(core: Core, now: float) -> Memory:
    """Take a core's memory.

    It leaves out ships that share a number, as there is no telling them apart after a restart, and those that are not
    believed, as their fixes would come back without their doubts.
    """
    offset_s, detector = core.utc(0.0), core.detector
    conflicts = [each for each in detector.conflicts if not any(ship.target.shares_mmsi for ship in each.ships)]
    alerts = [(each.mmsi, each.kind, each.id) for each in core.current() if each.type == "alert"]
    keys = {key for each in conflicts for key in each.pair} | {mmsi for mmsi, _, _ in alerts}
    advisories: list[SavedAdvisory] = []
    records: list[SavedRecord] = []
    if core.advising:
        from advisor.watch.advice_memory import remember_advice

        advisories, records = remember_advice(core.advising.adviser.states.values(), core.waters.plane, offset_s)
        keys |= {mmsi for each in advisories for mmsi in (each.mmsi, *(other for other, _, _ in each.threats))}
    ships = [detector.ships[key] for key in sorted(keys & detector.ships.keys())]
    return Memory(
        time=now + offset_s,
        ships=[_ship(ship, offset_s) for ship in ships if ship.is_believed and not ship.target.shares_mmsi],
        conflicts=[
            SavedConflict(pair=each.pair, id=each.id, roles=(each.roles[0], each.roles[1]), level=each.level)
            for each in conflicts
        ],
        advisories=advisories,
        records=records,
        in_force=[
            SavedFact(
                id=name,
                given=given,
                since=since + offset_s,
                until=until + offset_s if until < math.inf else None,
                text=text,
            )
            for name, (given, since, until, text) in core.desk.in_force.items()
        ],
        marks=[
            SavedMark(
                id=name,
                level=mark.level,
                acknowledged=mark.acknowledged,
                shelved_until=mark.shelved_until and mark.shelved_until + offset_s,
            )
            for name, mark in core.publication.marks.items()
        ],
        alerts=alerts,
        casualties=[(mmsi, time + offset_s) for mmsi, time in core.alerts.collided.items()],
    )


def recall_picture(core: Core, memory: Memory, now: float) -> None:
    """Give a new core the watch's commands and the last fixes of the ships at risk, before it hears anything newer.

    Each fix comes back as if it had arrived in its own time, so a ship that has gone stale meanwhile is not believed.
    """
    offset_s = core.utc(0.0)
    for fact in memory.in_force:
        until = math.inf if fact.until is None else fact.until - offset_s
        if until > now:
            core.desk.put(fact.id, InForce(fact.given, fact.since - offset_s, until, fact.text))
    for ship in memory.ships:
        for fix in ship.fixes if ship.mmsi not in core.picture else ():
            if 0 <= now + offset_s - fix.time < LONGEST_DELAY_S:
                report = PositionReport(fix.time, ship.mmsi, *fix[1:], status=ship.status, class_b=ship.class_b)
                core.hear(report, fix.time - offset_s, RECALLED)


def recall_watch(core: Core, memory: Memory, now: float) -> None:
    """Give that core, once warmed up, the conflicts, marks and advice. Its next `tick` publishes what still holds."""
    offset_s, detector = core.utc(0.0), core.detector
    core.alerts.collided |= {mmsi: time - offset_s for mmsi, time in memory.casualties}
    if abs(now + offset_s - memory.time) > STANDS_THROUGH_S:
        return
    detector.take_in([ship.mmsi for ship in memory.ships], core.picture, now)
    for each in memory.conflicts:
        if all(key in detector.ships and detector.ships[key].is_believed for key in each.pair):
            a, b = (detector.ships[key] for key in each.pair)
            detector.conflicts.reinstate(a, b, each.id, each.roles, each.level, now)
    core.publication.alert_ids = {(mmsi, kind): name for mmsi, kind, name in memory.alerts}
    standing = {*(each.id for each in detector.conflicts), *core.publication.alert_ids.values()}
    for mark in memory.marks:
        if mark.id in standing:
            until_s = mark.shelved_until and mark.shelved_until - offset_s
            core.publication.marks[mark.id] = Mark(mark.level, mark.acknowledged, until_s)
    if core.advising:
        from advisor.watch.advice_memory import recall_advice

        for state in recall_advice(memory.advisories, memory.records, core.advising.adviser.view(now), offset_s):
            core.advising.adviser.keep(state)
    core.publication.calls.review(detector.conflicts.ships)
    detector.outdated |= detector.ships.keys()


def hand_over(old: Core, new: Core, now: float, reason: str) -> list[Message]:
    """Let a new core on the same picture take over. Gives its first messages, and the ends of those that it drops."""
    memory = remember(old, now)
    new.set_utc_offset(old.utc(0.0))
    recall_picture(new, memory, now)
    recall_watch(new, memory, now)
    new.detector.outdated |= set(new.picture)
    said = new.tick(now)
    kept = {message.id for message in new.current()}
    return [message for message in old.end_all(now, reason) if message.id not in kept] + said


def _ship(ship: Forecast, offset_s: float) -> SavedShip:
    target, fixes = ship.target, list[Fix]()
    for fix in reversed(target.history):
        if len(fixes) < FIXES_KEPT and (not fixes or fixes[-1].time - offset_s - fix.time >= FIXES_APART_S):
            fixes.append(fix._replace(time=fix.time + offset_s))
    return SavedShip(mmsi=target.mmsi, status=target.status, class_b=target.class_b, fixes=fixes[::-1])

"""The messages that stand: each is published when it has something new to say, and renewed before it goes stale."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from advisor.alerts.alert import Alert
from advisor.files.errors import InputError
from advisor.messages.level import Level
from advisor.messages.published import AdvisoryMessage, AlertMessage, Call, EncounterMessage, Message, State, place, utc
from advisor.messages.words import label_of
from advisor.risk.calls import notes_on
from advisor.risk.conflict import Conflict
from advisor.risk.conflicts import Conflicts
from advisor.sea.plane import Plane
from advisor.sea.units import NM
from advisor.watch.calls import Calls

ENCOUNTER_EVERY_S, ALERT_EVERY_S = 30.0, 60.0
ALERT_ENDED = "INFORMATION. The warning has ended."


@dataclass
class Mark:
    """What the watch has done about an encounter or an alert."""

    level: Level  # when it was last published
    acknowledged: bool = False
    shelved_until: float | None = None


@dataclass
class _Posted:
    message: Message
    gist: Hashable  # what it says, but for figures that drift
    time: float


class Publication:
    """Keeps what has been published, and sends a message when it changes or is due for renewal.

    Its clock is the core's. `utc_offset_s` is added to give the times in messages.
    """

    def __init__(self, conflicts: Conflicts, plane: Plane, station: str) -> None:
        self.calls, self._conflicts = Calls(conflicts, plane, station), conflicts
        self.utc_offset_s, self.station = 0.0, station
        self.marks: dict[str, Mark] = {}  # by id
        self.alert_ids: dict[tuple[int, str], str] = {}  # from before a restart, by MMSI and kind
        self._plane = plane
        self._posted: dict[str, _Posted] = {}  # by topic
        self._news: list[Message] = []

    def current(self) -> list[Message]:
        return [posted.message for posted in self._posted.values()]

    def take_news(self) -> list[Message]:
        news, self._news = self._news, []
        return news

    def renew_all(self) -> None:
        for posted in self._posted.values():
            posted.time = -math.inf

    def post(self, topic: str, gist: Hashable, every_s: float, now: float, make: Callable[[], Message]) -> None:
        posted = self._posted.get(topic)
        if posted is None or posted.gist != gist or now - posted.time >= every_s:
            self._posted[topic] = _Posted(make(), gist, now)
            self._news.append(self._posted[topic].message)

    def end(self, topic: str, now: float, reason: str, **last: Any) -> None:
        """Publish the end of what stands on a topic. `last` has any fields that differ from those last published."""
        if posted := self._posted.pop(topic, None):
            time = utc(now + self.utc_offset_s)
            self.marks.pop(posted.message.id, None)
            if isinstance(posted.message, AdvisoryMessage):
                last |= {"valid_until": time, "orders": ()}
            elif isinstance(posted.message, AlertMessage):
                last["text"] = ALERT_ENDED
            ending = {"time": time, "state": State.ENDED, "reason": str(reason)}
            self._news.append(posted.message.model_copy(update=last | ending))

    def post_encounters(self, conflicts: Iterable[Conflict], now: float) -> None:
        """Publish these, and those of each ship whose call has changed, ahead of any advice that waits to be taken."""
        calls, due = self.calls, {each.id: each for each in conflicts}
        due |= {each.id: each for key in sorted(calls.changed) for each in self._conflicts.of(key).values()}
        for conflict in due.values():
            mark = self._mark(conflict.id, conflict.level, now)
            doubts = tuple((ship.target.shares_mmsi, ship.target.name) for ship in conflict.ships)
            gist = (
                conflict.roles,
                conflict.stale,
                conflict.context.published,
                conflict.group,
                doubts,
                *vars(mark).values(),
                *map(calls.gist, conflict.pair),
            )
            named = [key for key in conflict.pair if calls.gravest[key] is conflict]
            every_s = min(ENCOUNTER_EVERY_S, calls.fresh_for_s(named[0], now)) if named else ENCOUNTER_EVERY_S
            self.post(f"encounters/{conflict.id}", gist, every_s, now, partial(self._encounter, conflict, mark, now))
        calls.changed.clear()
        self._news.sort(key=lambda message: message.type != "encounter")

    def end_encounter(self, conflict: Conflict, now: float, reason: str) -> None:
        self.end(f"encounters/{conflict.id}", now, reason, calls=(), **self._figures(conflict, now))

    def to_read_out(self, now: float) -> list[Message]:
        """What stands, with the bearing and range in each call as they are at this moment."""
        calls = {
            ship.target.mmsi: key
            for key, each in self.calls.gravest.items()
            for ship in each.ships_from(key)[:1]
            if not ship.target.shares_mmsi
        }
        text = cache(lambda mmsi: self.calls.text(calls[mmsi], now) if mmsi in calls else None)
        fresh: list[Message] = []
        for each in self.current():
            if isinstance(each, EncounterMessage):
                each = each.model_copy(
                    update={"calls": tuple(Call(mmsi=c.mmsi, text=text(c.mmsi) or c.text) for c in each.calls)}
                )
            elif isinstance(each, AdvisoryMessage):
                each = each.model_copy(update={"call": text(each.mmsi) or each.call})
            fresh.append(each)
        return fresh

    def post_alerts(self, alerts: dict[int, Alert], now: float, reason_for: Callable[[int, str], str]) -> None:
        """Publish the alerts that have changed, and end those that have gone.

        All that stand, by MMSI. `reason_for` says why a ship's alert of some kind is no longer among them.
        """
        for topic, posted in list(self._posted.items()):
            if (
                isinstance(old := posted.message, AlertMessage)
                and getattr(alerts.get(old.mmsi), "kind", None) != old.kind
            ):
                self.end(topic, now, "superseded" if old.mmsi in alerts else reason_for(old.mmsi, old.kind))
        for alert in alerts.values():
            self._post_alert(alert, now)

    def acknowledge(self, name: str) -> str:
        """Mark an encounter or an alert as acknowledged.

        Gives what it is, in words. It is published again at the next look.
        """
        subject = self._subject(name)
        self.marks[name].acknowledged = True
        return subject

    def shelve(self, name: str, until: float | None) -> str:
        subject = self._subject(name)
        self.marks[name].shelved_until = until
        return subject

    def _subject(self, name: str) -> str:
        message = next((posted.message for posted in self._posted.values() if posted.message.id == name), None)
        if isinstance(message, EncounterMessage):
            return f"{' and '.join(map(label_of, message.names, message.mmsis))}, {message.kind}"
        if isinstance(message, AlertMessage):
            return f"{label_of(message.name, message.mmsi)}, {message.kind.replace('_', ' ')}"
        raise InputError("id: no encounter or alert with this id stands")

    def _mark(self, name: str, level: Level, now: float) -> Mark:
        """The watch's mark on an encounter or an alert, if it still holds.

        A rise in level undoes an acknowledgement, and a rise to an alarm undoes shelving too.
        """
        mark = self.marks.setdefault(name, Mark(level))
        rises = level.rank > mark.level.rank
        mark.level, mark.acknowledged = level, mark.acknowledged and not rises
        if mark.shelved_until is not None and (now >= mark.shelved_until or (rises and level is Level.ALARM)):
            mark.shelved_until = None
        return mark

    def _common(self, mark: Mark, now: float) -> dict[str, Any]:
        until = mark.shelved_until and utc(mark.shelved_until + self.utc_offset_s)
        return {
            "time": utc(now + self.utc_offset_s),
            "level": mark.level,
            "acknowledged": mark.acknowledged,
            "shelved_until": until,
        }

    def _post_alert(self, alert: Alert, now: float) -> None:
        topic = f"alerts/{alert.mmsi}"
        name = self._posted[topic].message.id if topic in self._posted else ""
        name = name or self.alert_ids.pop((alert.mmsi, alert.kind), f"{alert.mmsi}-{int(now)}")
        mark = self._mark(name, alert.level, now)
        fields = alert._asdict() | {"id": name, "lat": round(alert.lat, 6), "lon": round(alert.lon, 6)}
        self.post(
            topic,
            (alert.text, *vars(mark).values()),
            ALERT_EVERY_S,
            now,
            lambda: AlertMessage(**fields | self._common(mark, now)),
        )

    def _figures(self, conflict: Conflict, now: float) -> dict[str, Any]:
        near = conflict.risk.likeliest
        there = (
            sum(ship.likeliest.track.at(conflict.assessed + near.distance_s).position for ship in conflict.ships) / 2
        )
        figures = {"cpa_nm": round(near.distance_m / NM, 3), "tcpa_s": round(conflict.tcpa_s(now))}
        return figures | {"approach_factor": round(near.factor, 3), **place(self._plane, there)}

    def _encounter(self, conflict: Conflict, mark: Mark, now: float) -> EncounterMessage:
        a, b = (ship.target for ship in conflict.ships)
        roles = list(zip((a.mmsi, b.mmsi), conflict.roles, strict=True))
        calls = (Call(mmsi=each.mmsi, text=self.calls.text(each.key, now)) for each in (a, b))
        return EncounterMessage(
            id=conflict.id,
            mmsis=(a.mmsi, b.mmsi),
            names=(a.name, b.name),
            kind=conflict.meeting,
            context=conflict.context.published,
            group=conflict.group,
            give_way=tuple(mmsi for mmsi, role in roles if role.gives_way),
            not_to_impede=tuple(mmsi for mmsi, role in roles if role.not_to_impede),
            calls=tuple(calls),
            notes=notes_on(conflict),
            stale=conflict.stale,
            **self._common(mark, now),
            **self._figures(conflict, now),
        )

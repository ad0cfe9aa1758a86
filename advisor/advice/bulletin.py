"""The messages that stand: each is published when it has something new to say, and renewed before it goes stale."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial

from advisor.advice.advisory import Advisory
from advisor.advice.messages import (
    Action,
    AdvisoryMessage,
    AlertMessage,
    Clearance,
    EncounterMessage,
    Message,
    State,
    Urgency,
    Waypoint,
    utc,
)
from advisor.advice.words import ALERT_ENDED, advice_of, farewell, warning_of
from advisor.chart.waters import Waters
from advisor.risk.outlook import BreachUnderWay, Encounter, Outlook
from advisor.sea.units import KNOT, NM

ENCOUNTER_EVERY_S, ALERT_EVERY_S = 30.0, 60.0
RENEWED_AFTER_SHARE = 0.4  # of an advisory's validity, so that one renewal may be lost
LONGEST_HOLD_S = 2.0
DEGREE_DIGITS = 6


@dataclass
class _Posted:
    message: Message
    gist: Hashable  # what it says, but for figures that drift
    time: float
    held_since: float | None = None


class Bulletin:
    def __init__(self, waters: Waters, valid_for_s: float) -> None:
        self._waters, self._plane, self._valid_for_s = waters, waters.plane, valid_for_s
        self._posted: dict[tuple[str, str | int], _Posted] = {}
        self._news: list[Message] = []

    def current(self) -> list[Message]:
        return [posted.message for posted in self._posted.values()]

    def take_news(self) -> list[Message]:
        news, self._news = self._news, []
        return news

    def renew_all(self) -> None:
        for posted in self._posted.values():
            posted.time = -math.inf

    def post_outlook(self, outlook: Outlook, reason_for: Callable[[Iterable[int], str], str]) -> None:
        """`reason_for` may put a better reason on the end of what concerns some ships."""
        now = outlook.time
        for ended in outlook.ended:
            figures = self._figures(ended.encounter, now)
            self._end(
                ("encounter", ended.encounter.id), now, reason_for(ended.encounter.mmsis, ended.reason), **figures
            )
        for encounter in outlook.encounters.values():
            gist = encounter.roles, encounter.stale
            self._post(
                ("encounter", encounter.id), gist, ENCOUNTER_EVERY_S, now, partial(self._encounter, encounter, outlook)
            )
        for key, posted in list(self._posted.items()):
            if isinstance(alert := posted.message, AlertMessage):
                breach = outlook.breaches.get(alert.mmsi)
                if breach is None or _kind(breach) != alert.kind:
                    reason = "breach_ended" if alert.mmsi in outlook.ships else "ship_lost"
                    self._end(key, now, reason_for([alert.mmsi], reason))
        for mmsi, breach in outlook.breaches.items():
            self._post(("alert", mmsi), breach.offence, ALERT_EVERY_S, now, partial(self._alert, breach, outlook))

    def post_advisory(self, advisory: Advisory, now: float, being_planned: bool) -> None:
        """News for a ship that is being planned for waits a moment, so that she does not get two orders at once."""
        if posted := self._posted.get(("advisory", advisory.mmsi)):
            posted.held_since = (posted.held_since or now) if being_planned else None
            if (
                posted.held_since
                and 0 <= now - posted.held_since < LONGEST_HOLD_S
                and _revision(posted) == advisory.revision
            ):
                return
        others = tuple((other.mmsi, other.encounter, other.defaults) for other in advisory.others.values())
        state = advisory.urgent, advisory.compliance, bool(advisory.violations), advisory.held_for
        gist = advisory.id, advisory.revision, state, others
        every_s = RENEWED_AFTER_SHARE * self._valid_for_s
        self._post(("advisory", advisory.mmsi), gist, every_s, now, partial(self._advisory, advisory, now))

    def end_advisory(self, mmsi: int, now: float, reason: str) -> None:
        self._end(("advisory", mmsi), now, reason)

    def end_all(self, now: float, reason: str) -> None:
        for key in sorted(self._posted, key=lambda key: key[0]):
            self._end(key, now, reason)

    def _post(
        self, key: tuple[str, str | int], gist: Hashable, every_s: float, now: float, make: Callable[[], Message]
    ) -> None:
        posted = self._posted.get(key)
        if posted is None or posted.gist != gist or not 0 <= now - posted.time < every_s:
            self._posted[key] = _Posted(make(), gist, now)
            self._news.append(self._posted[key].message)

    def _end(self, key: tuple[str, str | int], now: float, reason: str, **figures: float) -> None:
        if posted := self._posted.pop(key, None):
            last = {"time": utc(now), "state": State.ENDED, "reason": str(reason), **figures}
            if isinstance(posted.message, AdvisoryMessage):
                last |= {"valid_until": utc(now), "text": farewell(reason)}
            elif isinstance(posted.message, AlertMessage):
                last["text"] = ALERT_ENDED
            self._news.append(posted.message.model_copy(update=last))

    def _place(self, point: complex) -> dict[str, float]:
        lat, lon = self._plane.lat_lon(point)
        return {"lat": round(lat, DEGREE_DIGITS), "lon": round(lon, DEGREE_DIGITS)}

    def _figures(self, encounter: Encounter, now: float) -> dict[str, float]:
        return {
            "cpa_nm": round(encounter.approach.distance_m / NM, 3),
            "tcpa_s": round(encounter.tcpa_s(now)),
            "approach_factor": round(encounter.approach.factor, 3),
            **self._place(encounter.place),
        }

    def _encounter(self, encounter: Encounter, outlook: Outlook) -> EncounterMessage:
        a, b = encounter.mmsis
        return EncounterMessage(
            time=utc(outlook.time),
            id=encounter.id,
            mmsis=encounter.mmsis,
            names=(_name(a, outlook), _name(b, outlook)),
            kind=encounter.meeting,
            give_way=encounter.give_way,
            stale=encounter.stale,
            **self._figures(encounter, outlook.time),
        )

    def _alert(self, breach: BreachUnderWay, outlook: Outlook) -> AlertMessage:
        posted = self._posted.get(("alert", breach.mmsi))
        return AlertMessage(
            time=utc(outlook.time),
            id=posted.message.id if posted else f"{breach.mmsi}-{int(outlook.time)}",
            mmsi=breach.mmsi,
            name=_name(breach.mmsi, outlook),
            kind=_kind(breach),
            rules=tuple(filter(None, [breach.offence.rule])),
            text=warning_of(breach, self._plane),
            **self._place(breach.place),
        )

    def _advisory(self, advisory: Advisory, now: float) -> AdvisoryMessage:
        ship, manoeuvre, others = advisory.ship, advisory.manoeuvre, advisory.others.values()
        start_s, place, heading, speed = 0.0, ship.position, ship.heading, ship.speed
        if manoeuvre:
            start_s, speed = manoeuvre.start_s, manoeuvre.slowing.speed if manoeuvre.slowing else speed
            place, heading = manoeuvre.turns[0][1:3] if manoeuvre.turns else ship.track.at(start_s)[:2]
        return AdvisoryMessage(
            time=utc(now),
            id=advisory.id,
            revision=advisory.revision,
            mmsi=advisory.mmsi,
            name=advisory.name,
            action=manoeuvre.action if manoeuvre else Action.STAND_ON,
            urgency=Urgency.URGENT if advisory.urgent else Urgency.ROUTINE,
            acceptable=not advisory.violations,
            violations=advisory.violations,
            compliance=advisory.compliance,
            start_time=utc(advisory.made + start_s),
            resume_time=utc(advisory.resume_time) if advisory.resume_time else None,
            valid_until=utc(now + self._valid_for_s),
            course_deg=round(self._plane.true_course(place, heading)) % 360,
            speed_kn=round(speed / KNOT, 1),
            rules=advisory.rules,
            encounters=tuple(other.encounter for other in others if other.encounter),
            clearances=tuple(
                Clearance(
                    mmsi=o.mmsi,
                    name=o.name,
                    cpa_nm=round(o.cpa_m / NM, 3),
                    cpa_without_nm=round(o.cpa_without_m / NM, 3),
                )
                for o in advisory.answers
            ),
            text=advice_of(advisory, self._waters, now),
            waypoints=self._waypoints(advisory),
        )

    def _waypoints(self, advisory: Advisory) -> tuple[Waypoint, ...]:
        trajectory = advisory.trajectory
        times = advisory.made + advisory.ship.sail(trajectory).waypoint_times
        return tuple(
            Waypoint(**self._place(point), speed_kn=round(speed / KNOT, 1), time=utc(time))
            for point, speed, time in zip(
                trajectory.points.tolist(), trajectory.speeds.tolist(), times.tolist(), strict=True
            )
        )


def _revision(posted: _Posted) -> int | None:
    return posted.message.revision if isinstance(posted.message, AdvisoryMessage) else None


def _kind(breach: BreachUnderWay) -> str:
    return breach.offence.name.lower()


def _name(mmsi: int, outlook: Outlook) -> str | None:
    contact = outlook.ships.get(mmsi)
    return contact.target.name if contact else None

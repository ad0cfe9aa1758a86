"""The life of an encounter: raised on one threshold, ended on another, with one id and one set of roles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from advisor.risk.company import Companions, are_at_rest
from advisor.risk.contact import PRESENT_COURSE_S, WANDERING_S, Contact, Station
from advisor.risk.danger import (
    PAST_S,
    PRESENT_COURSE_SCALE,
    Passage,
    danger,
    draw_apart,
    expected_passage,
    horizon_of,
    is_dangerous,
    may_be_close_already,
    missed_turn,
)
from advisor.risk.outlook import Encounter, EndedEncounter, Ending
from advisor.rules.encounters import Meeting, Role, role_of
from advisor.sea.approach import Approach
from advisor.sea.ship import Status
from advisor.sea.trajectory import Trajectory

Pair = tuple[int, int]  # MMSIs, the lower first
Intentions = Mapping[int, Trajectory]

MOST_MEETINGS = 5000
MOST_NEW_PAIRS = 1000  # in one look

CLEAR_FACTOR = 1.2  # past, and this far outside each other's guard, ships are clear
SETTLED_S = 60.0  # any ending but a plain one must have been called for this long
WELL_CLEAR_FACTOR, WELL_CLEAR_S = 1.5, 240.0  # not yet past, they must be set to pass this far off for this long,
FAR_CLEAR_FACTOR = 3.0  # or as far as this for the usual time
PARTED_FACTOR = 2.5
REMEMBERED_S = 1800.0
CLOSING_M = 50.0


@dataclass
class _Meeting:
    encounter: Encounter
    disabled: tuple[bool, bool]  # not under command, when the roles were given
    active: bool = True  # an encounter that has ended is remembered until the ships have parted
    easing: float | None = None  # since when there has been a reason to end it
    doubted: tuple[int, ...] = ()  # the danger is that these will not turn


class Meetings:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._meetings: dict[Pair, _Meeting] = {}
        self._companions = Companions()
        self._ended: list[EndedEncounter] = []
        self.shed = 0

    @property
    def pairs(self) -> list[Pair]:
        return list(self._meetings)

    def judge(
        self, examined: set[int], suspects: list[Pair], ships: Mapping[int, Contact], intentions: Intentions, now: float
    ) -> None:
        """Follow up the meetings of the ships just examined, and consider new pairs, which come most urgent first."""
        known = [pair for pair in self._meetings if not examined.isdisjoint(pair)]
        new = [pair for pair in suspects if pair not in self._meetings]
        room = min(MOST_NEW_PAIRS, MOST_MEETINGS - len(self._meetings))
        self.shed += len(new[room:])
        for pair in sorted(known + new[:room]):
            a, b = ships.get(pair[0]), ships.get(pair[1])
            meeting = self._meetings.get(pair)
            if a is None or b is None:
                self._close(pair, Ending.SHIP_LOST)
            elif meeting and meeting.active:
                self._follow(meeting, a, b, intentions, now)
            else:
                self._consider(meeting, a, b, intentions, now)
        self._station.doubted.clear()
        self._station.doubted.update(
            mmsi for meeting in self._meetings.values() if meeting.active for mmsi in meeting.doubted
        )

    def active(self) -> dict[str, Encounter]:
        return {meeting.encounter.id: meeting.encounter for meeting in self._meetings.values() if meeting.active}

    def take_ended(self) -> tuple[EndedEncounter, ...]:
        ended, self._ended = self._ended, []
        return tuple(ended)

    def step_clock(self, seconds: float) -> None:
        for meeting in self._meetings.values():
            was = meeting.encounter
            meeting.encounter = replace(was, raised=was.raised + seconds, judged=was.judged + seconds)
            if meeting.easing is not None:
                meeting.easing += seconds
        self._companions.step_clock(seconds)

    def _consider(self, earlier: _Meeting | None, a: Contact, b: Contact, intentions: Intentions, now: float) -> None:
        """A pair that has no encounter now."""
        pair, settings = (a.mmsi, b.mmsi), self._station.settings
        concerns_us = (a.watched or b.watched) and not are_at_rest(a, b) and not self._companions.hold(a, b, now)
        passage = danger(a, b, settings) if concerns_us else None
        if passage is None or _is_only_in_passing(passage, pair, intentions, horizon_of(a, b)):
            if earlier and _have_parted(earlier, expected_passage(a, b, settings).to_guards(), now):
                del self._meetings[pair]
            return
        if earlier is None:
            name = f"{a.mmsi}-{b.mmsi}-{int(now)}"
            encounter = Encounter(name, pair, self._roles(passage), passage.approach(), 0j, now, now)
            earlier = self._meetings[pair] = _Meeting(encounter, _disabled(passage))
        earlier.active, earlier.easing = True, None
        self._note(earlier, a, b, passage, now)

    def _follow(self, meeting: _Meeting, a: Contact, b: Contact, intentions: Intentions, now: float) -> None:
        pair, settings, area = (a.mmsi, b.mmsi), self._station.settings, self._station.area
        passage = expected_passage(a, b, settings)
        guarded = passage.to_guards()
        if guarded.factor >= 1 and (worse := missed_turn(a, b, passage, 1.0, PRESENT_COURSE_S)):
            passage, guarded = worse, worse.to_guards()
        self._note(meeting, a, b, passage, now)
        advised = a.mmsi in intentions or b.mmsi in intentions
        past = _is_past(guarded) and not (advised and _close_again(_as_intended(passage, pair, intentions)))
        if meeting.encounter.stale:
            meeting.easing = None
        elif self._companions.hold(a, b, now):
            self._ease(meeting, Ending.IN_COMPANY, now)
        elif may_be_close_already(a, b, settings):
            meeting.easing = None
        elif are_at_rest(a, b):
            self._ease(meeting, Ending.STOPPED, now)
        elif past and draw_apart(a, b) and not (a.is_altering or b.is_altering):
            self._close(pair, Ending.PAST_AND_CLEAR)
        elif past:
            self._ease(meeting, Ending.PAST_AND_CLEAR, now)
        elif advised:
            meeting.easing = None
        elif not (area.all_but_holds(a.position) or area.all_but_holds(b.position)):
            self._ease(meeting, Ending.LEFT_AREA, now, after_s=0.0)
        elif guarded.factor >= WELL_CLEAR_FACTOR:
            self._ease(
                meeting, Ending.PASSING_CLEAR, now, SETTLED_S if guarded.factor >= FAR_CLEAR_FACTOR else WELL_CLEAR_S
            )
        else:
            meeting.easing = None

    def _note(self, meeting: _Meeting, a: Contact, b: Contact, passage: Passage, now: float) -> None:
        closest, roles = passage.approach(), meeting.encounter.roles
        if _is_another_case(meeting, a, b, passage):
            roles, meeting.disabled = self._roles(passage), _disabled(passage)
        place = sum(ship.track.at(closest.distance_s).position for ship in passage.ships) / 2
        stale = a.target.stale or b.target.stale
        meeting.encounter = replace(
            meeting.encounter, roles=roles, approach=closest, place=place, judged=now, stale=stale
        )
        meeting.doubted = tuple(
            c.mmsi for c, ship in zip((a, b), passage.ships, strict=True) if ship is not c.predicted
        )

    def _roles(self, passage: Passage) -> tuple[Role, Role]:
        (a, b), closest = passage.ships, passage.approach()
        entry_s = closest.entry_s if math.isfinite(closest.entry_s) else closest.factor_s
        circumstances = entry_s, self._station.waters, self._station.settings.restricted_visibility
        return role_of(a, b, *circumstances), role_of(b, a, *circumstances)

    def _ease(self, meeting: _Meeting, reason: Ending, now: float, after_s: float = SETTLED_S) -> None:
        if meeting.easing is None:
            meeting.easing = now
        if now - meeting.easing >= after_s:
            meeting.active = False
            self._ended.append(EndedEncounter(meeting.encounter, reason))

    def _close(self, pair: Pair, reason: Ending) -> None:
        meeting = self._meetings.pop(pair, None)
        if meeting and meeting.active:
            self._ended.append(EndedEncounter(meeting.encounter, reason))


def _is_past(guarded: Approach) -> bool:
    return guarded.distance_s < PAST_S and guarded.factor >= CLEAR_FACTOR


def _have_parted(meeting: _Meeting, guarded: Approach, now: float) -> bool:
    """So that if they meet again, it is another meeting."""
    return (_is_past(guarded) and guarded.factor >= PARTED_FACTOR) or now - meeting.encounter.judged > REMEMBERED_S


def _close_again(passage: Passage) -> bool:
    """On the way out of a dog-leg the range may open, though the ships have yet to pass."""
    a, b = (ship.track for ship in passage.ships)
    times = np.linspace(0, min(a.duration_s, b.duration_s, REMEMBERED_S), 60)
    ranges = np.abs(b.positions(times) - a.positions(times))
    near = ranges < PARTED_FACTOR * max(*passage.guards[0], *passage.guards[1])
    return bool(np.any(near & (ranges < np.maximum.accumulate(ranges) - CLOSING_M)))


def _as_intended(passage: Passage, pair: Pair, intentions: Intentions) -> Passage:
    a, b = (
        replace(ship, route=intentions[mmsi]) if mmsi in intentions else ship
        for ship, mmsi in zip(passage.ships, pair, strict=True)
    )
    return Passage((a, b), passage.guards)


def _is_only_in_passing(passage: Passage, pair: Pair, intentions: Intentions, horizon_s: float) -> bool:
    """The danger is not yet near, and lies on a heading that a ship is advised to leave before she gets there."""
    if pair[0] not in intentions and pair[1] not in intentions:
        return False
    near = passage.to_guards(PRESENT_COURSE_SCALE).entry_s <= WANDERING_S
    return not near and not is_dangerous(_as_intended(passage, pair, intentions), horizon_s)


def _disabled(passage: Passage) -> tuple[bool, bool]:
    a, b = passage.ships
    return a.status is Status.NOT_UNDER_COMMAND, b.status is Status.NOT_UNDER_COMMAND


def _is_another_case(meeting: _Meeting, a: Contact, b: Contact, passage: Passage) -> bool:
    """No change of bearing alters the roles, but a ship that stops, gathers way or breaks down does."""
    encounter = meeting.encounter
    if encounter.meeting is Meeting.STATIONARY:
        return any(contact.makes_way and not encounter.role_of(contact.mmsi).gives_way for contact in (a, b))
    return not (a.speed and b.speed) or _disabled(passage) != meeting.disabled

"""Looks over the traffic picture for encounters, and for breaches of Rule 10."""

from collections import OrderedDict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile
from types import MappingProxyType
from typing import Any

from advisor.chart.model import Chart
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.risk.area import WatchedArea
from advisor.risk.breaches import BreachWatch
from advisor.risk.contact import Contact, Station
from advisor.risk.danger import widest_guard
from advisor.risk.meetings import Meetings
from advisor.risk.outlook import Outlook
from advisor.risk.reaches import Reaches
from advisor.risk.screen import Screen
from advisor.risk.settings import RiskSettings
from advisor.rules.scheme import Tolerance, survey
from advisor.sea.approach import approach
from advisor.sea.domain import Domain, domain_of
from advisor.sea.sailing import sail
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from ingest.picture import TrafficPicture
from ingest.reckoning import signed_degrees
from ingest.target import Target

EXAMINED_EVERY_S = 10.0  # a ship that reports nothing new, or nothing at all, is examined this often
FILED_EVERY_S = 40.0  # and one that is silent or stopped is sketched afresh this often
NEW_COURSE_DEG, NEW_SPEED_KN, NEW_PLACE_M = 2.0, 0.5, 50.0  # a report that differs by this much is examined at once

_NONE: Mapping[int, Any] = MappingProxyType({})


@dataclass(slots=True)
class _Filed:
    """A ship as she was when her route was last sketched."""

    time: float
    target: Target
    position: complex
    velocity: complex
    behind: bool = False  # she has since reported much the same

    def is_old(self, now: float) -> bool:
        return self.behind or not 0 <= now - self.time < FILED_EVERY_S

    def foretold(self, contact: Contact, now: float) -> bool:
        old, new = self.target, contact.target
        return (
            (old.status, old.length_m, old.ship_type, old.stale) == (new.status, new.length_m, new.ship_type, new.stale)
            and abs((old.sog_kn or 0) - (new.sog_kn or 0)) < NEW_SPEED_KN
            and (not contact.speed or abs(signed_degrees((old.cog_deg or 0) - (new.cog_deg or 0))) < NEW_COURSE_DEG)
            and abs(self.position + self.velocity * (now - self.time) - contact.position) < NEW_PLACE_M
        )


class _Contacts(Mapping[int, Contact]):
    """The ships at one instant, each laid on the plane when she is first asked for."""

    def __init__(self, mmsis: Collection[int], picture: TrafficPicture, station: Station, now: float) -> None:
        self._mmsis, self._picture, self._station, self._now = mmsis, picture, station, now
        self._found: dict[int, Contact | None] = {}

    def find(self, mmsi: int) -> Contact | None:
        """Any ship of the picture, near or not."""
        if mmsi not in self._found:
            target = self._picture.target(mmsi, self._now)
            self._found[mmsi] = Contact(target, self._station) if target else None
        return self._found[mmsi]

    def is_tracked(self, mmsi: int) -> bool:
        return mmsi in self._picture

    def __getitem__(self, mmsi: int) -> Contact:
        if mmsi in self._mmsis and (contact := self.find(mmsi)):
            return contact
        raise KeyError(mmsi)

    def __iter__(self) -> Iterator[int]:
        return (mmsi for mmsi in sorted(self._mmsis) if self.find(mmsi))

    def __len__(self) -> int:
        return len(self._mmsis)


class Detector:
    """`domains` gives, by MMSI, those that are not to be taken from a ship's length."""

    def __init__(self, waters: Waters, settings: RiskSettings, domains: Mapping[int, Domain] = _NONE) -> None:
        self.area = WatchedArea(waters, settings)
        self._screen = Screen()
        self._station = Station(waters, settings, self.area, Reaches(waters), domains, self._screen.lies_with_others)
        self._meetings = Meetings(self._station)
        self._breaches = BreachWatch(waters, settings.crossing_tolerance_deg)
        self._filed: dict[int, _Filed] = {}
        self._examined: OrderedDict[int, float] = OrderedDict()  # when, the longest ago first

    def look(self, picture: TrafficPicture, now: float, intentions: Mapping[int, Trajectory] = _NONE) -> Outlook:
        """Examine the ships that have something new to say, or are due. This takes the picture's `take_reported`.

        `intentions` are the trajectories that ships are following on advice, each from where she is now. An
        encounter with such a ship stays open until the two are past and clear.
        """
        ships = _Contacts(self._filed, picture, self._station, now)
        reported, due = picture.take_reported(), self._take_due(now)
        changed = self._changed(ships, reported, due, now)
        fresh = [contact for mmsi in sorted(changed) if (contact := self._admit(mmsi, ships, intentions))]
        self._file(fresh, now)
        if examined := changed | due:
            self._meetings.judge(examined, self._screen.suspects(examined, now), ships, intentions, now)
        encounters = self._meetings.active()
        giving_way = {mmsi for encounter in encounters.values() for mmsi in encounter.give_way}
        for contact in fresh:
            self._breaches.observe(contact, keeping_clear=contact.mmsi in giving_way or contact.mmsi in intentions)
        heard = frozenset(mmsi for mmsi in reported if mmsi in self._filed)
        ended, breaches = self._meetings.take_ended(), self._breaches.under_way()
        return Outlook(now, ships, encounters, ended, breaches, heard, self._screen.near)

    @property
    def pairs_shed(self) -> int:
        """How many times a pair has had to wait for a later look, there being too many at once."""
        return self._meetings.shed

    def step_clock(self, seconds: float) -> None:
        """The caller's clock has been stepped by `seconds`: move every time with it."""
        for mmsi, filed in self._filed.items():
            filed.time += seconds
            self._examined[mmsi] += seconds
        for part in (self._screen, self._meetings, self._breaches):
            part.step_clock(seconds)

    def _take_due(self, now: float) -> set[int]:
        due = list(takewhile(lambda mmsi: not 0 <= now - self._examined[mmsi] < EXAMINED_EVERY_S, self._examined))
        for mmsi in due:
            self._examined[mmsi] = now
            self._examined.move_to_end(mmsi)
        return set(due)

    def _changed(self, ships: _Contacts, reported: set[int], due: set[int], now: float) -> set[int]:
        """The ships to file afresh, or to forget. An encounter or alert does not outlast its ship."""
        troubled = {mmsi for pair in self._meetings.pairs for mmsi in pair} | self._breaches.under_way().keys()
        changed = {mmsi for mmsi in troubled if not ships.is_tracked(mmsi)}
        for mmsi in reported - changed:
            contact, filed = ships.find(mmsi), self._filed.get(mmsi)
            if contact and filed and filed.foretold(contact, now):
                filed.behind = contact.speed > 0
            else:
                changed.add(mmsi)
        return changed | {mmsi for mmsi in due if self._filed[mmsi].is_old(now)}

    def _admit(self, mmsi: int, ships: _Contacts, intentions: Mapping[int, Trajectory]) -> Contact | None:
        """The ship, unless she is lost or far away, when she is forgotten."""
        contact = ships.find(mmsi)
        self._examined.pop(mmsi, None)
        if contact and (contact.watched or self.area.is_near(contact.position) or mmsi in intentions):
            return contact
        self._filed.pop(mmsi, None)
        self._screen.forget(mmsi)
        self._breaches.forget(mmsi)
        return None

    def _file(self, contacts: list[Contact], now: float) -> None:
        for contact in contacts:
            self._filed[contact.mmsi] = _Filed(now, contact.target, contact.position, contact.velocity)
            self._examined[contact.mmsi] = now
        self._screen.file([(contact, widest_guard(contact, self._station.settings)) for contact in contacts], now)


def warm_up() -> None:
    """Compile what the detector runs, or load it from the cache, so that the first encounter does not wait."""
    route, domain = Trajectory.at_speed([0j, 1j], 1.0), domain_of(1.0)
    track = Track(*sail(route.points, route.speeds, 1.0, 1.0))
    approach(track, domain, track, domain)
    survey(track, outlines_of(Waters(Chart())), Tolerance(0.0))
    Screen().suspects([], 0.0)

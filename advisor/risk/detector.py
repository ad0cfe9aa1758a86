"""Looks over the traffic picture for encounters, and for breaches of Rule 10."""

from collections import OrderedDict
from collections.abc import Collection, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from advisor.chart.model import Chart
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.risk.area import WatchedArea
from advisor.risk.breaches import BreachWatch
from advisor.risk.contact import Contact, Station
from advisor.risk.danger import guard_of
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
NEW_COURSE_DEG, NEW_SPEED_KN, NEW_PLACE_M = 2.0, 0.5, 50.0  # a report that differs by this much is examined at once

_NONE: Mapping[int, Any] = MappingProxyType({})


class _Examined(NamedTuple):
    """A ship as she was when she was last examined."""

    time: float
    target: Target
    position: complex
    velocity: complex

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
            self._found[mmsi] = target and Contact(target, self._station)
        return self._found[mmsi]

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
        self._station = Station(waters, settings, self.area, Reaches(waters), domains)
        self._screen = Screen()
        self._meetings = Meetings(self._station)
        self._breaches = BreachWatch(waters, settings.crossing_tolerance_deg)
        self._examined: OrderedDict[int, _Examined] = OrderedDict()  # the longest ago first

    def look(self, picture: TrafficPicture, now: float, intentions: Mapping[int, Trajectory] = _NONE) -> Outlook:
        """Examine the ships that have something new to say, or are due. This takes the picture's `take_reported`.

        `intentions` are the trajectories that ships have been advised to follow, each from where she is now. An
        encounter with such a ship stays open until the two are past and clear.
        """
        ships = _Contacts(self._examined, picture, self._station, now)
        reported = picture.take_reported()
        engaged = {mmsi for pair in self._meetings.pairs for mmsi in pair}
        chosen = self._choose(picture, ships, reported, engaged, now)
        fresh = [contact for mmsi in sorted(chosen) if (contact := self._admit(mmsi, ships, intentions))]
        self._file(fresh, now)
        pairs = self._screen.suspects(chosen, now) if fresh else set()
        pairs.update(pair for pair in self._meetings.pairs if not chosen.isdisjoint(pair))
        self._meetings.judge(pairs, ships, intentions, now)
        encounters = self._meetings.active()
        keeping_clear = {mmsi for encounter in encounters.values() for mmsi in encounter.give_way}
        for contact in fresh:
            self._breaches.observe(contact, contact.mmsi in keeping_clear or contact.mmsi in intentions)
        heard = frozenset(mmsi for mmsi in reported if mmsi in self._examined)
        return Outlook(
            now, ships, encounters, self._meetings.take_ended(), self._breaches.under_way(), heard, self._screen.near
        )

    def step_clock(self, seconds: float) -> None:
        """The caller's clock has been stepped by `seconds`: move every time with it."""
        for mmsi, examined in self._examined.items():
            self._examined[mmsi] = examined._replace(time=examined.time + seconds)
        for part in (self._screen, self._meetings, self._breaches):
            part.step_clock(seconds)

    def _choose(
        self, picture: TrafficPicture, ships: _Contacts, reported: set[int], engaged: set[int], now: float
    ) -> set[int]:
        chosen = {mmsi for mmsi in engaged if mmsi in reported or not ships.find(mmsi)}
        chosen.update(mmsi for mmsi in self._breaches.under_way() if mmsi not in picture)
        for mmsi, examined in self._examined.items():
            if 0 <= now - examined.time < EXAMINED_EVERY_S:
                break
            chosen.add(mmsi)
        for mmsi in reported - chosen:
            contact, before = ships.find(mmsi), self._examined.get(mmsi)
            if not (contact and before and before.foretold(contact, now)):
                chosen.add(mmsi)
        return chosen

    def _admit(self, mmsi: int, ships: _Contacts, intentions: Mapping[int, Trajectory]) -> Contact | None:
        """The ship, unless she is lost or far away, when she is forgotten."""
        contact = ships.find(mmsi)
        self._examined.pop(mmsi, None)
        if contact and (contact.watched or self.area.is_near(contact.position) or mmsi in intentions):
            return contact
        self._screen.forget(mmsi)
        self._breaches.forget(mmsi)
        return None

    def _file(self, contacts: list[Contact], now: float) -> None:
        for contact in contacts:
            self._examined[contact.mmsi] = _Examined(now, contact.target, contact.position, contact.velocity)
        self._screen.file([(contact, guard_of(contact, self._station.settings)) for contact in contacts], now)


def warm_up() -> None:
    """Compile what the detector runs, or load it from the cache, so that the first encounter does not wait."""
    route, domain = Trajectory.at_speed([0j, 1j], 1.0), domain_of(1.0)
    track = Track(*sail(route.points, route.speeds, 1.0, 1.0))
    approach(track, domain, track, domain)
    survey(track, outlines_of(Waters(Chart())), Tolerance(0.0))
    Screen().suspects([], 0.0)

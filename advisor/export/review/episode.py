"""One encounter from first to last, and what its ships really did."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from advisor.messages.published import Action, AdvisoryMessage, EncounterMessage, Urgency
from advisor.messages.words import label_of
from advisor.sea.approach import approach
from advisor.sea.plane import Plane
from advisor.sea.ship import Ship
from advisor.sea.track import Motion, Track
from ingest.reckoning import signed_degrees
from ingest.target import Fix, Target
from ingest.track import MAKING_WAY_KN

FOLLOWED_AFTER_S = 180.0  # after the closest approach, to show the ships drawing apart


class Conduct(NamedTuple):
    """Her greatest departures from the course and the speed that she had when the encounter was raised."""

    turn_deg: float  # positive to starboard
    turned_at: float | None  # when half of the turn was made
    first_kn: float
    changed_kn: float


class Party:
    """One ship of an encounter, and the fixes that she has given since it was raised."""

    def __init__(self, target: Target, ship: Ship) -> None:
        self.target, self.ship = target, ship  # as they were when the encounter was raised
        self.name = target.name
        self.fixes: list[Fix] = list(target.history)

    @property
    def called(self) -> str:
        return label_of(self.name, self.target.mmsi)

    def follow(self, target: Target) -> None:
        self.name = target.name or self.name
        last = self.fixes[-1].time
        self.fixes += [fix for fix in target.history if fix.time > last]

    def sailed(self, plane: Plane, since: float, until: float) -> Track:
        """Her reported track, timed from `since`. One that makes no way keeps the heading that she first had."""
        reported = np.array([fix.time for fix in self.fixes])
        places = plane.points([fix.lat for fix in self.fixes], [fix.lon for fix in self.fixes])
        times = np.array([since, *reported[(reported > since) & (reported < until)], until])
        track = Track.through(times - since, np.interp(times, reported, places))
        if self.ship.stopped:
            track.fixes["heading"] = self.ship.heading
        return track

    def conduct(self, since: float, until: float) -> Conduct | None:
        """How she altered course and speed between two times. None if she made no report then."""
        fixes = [fix for fix in self.fixes if since < fix.time <= until]
        if not fixes:
            return None
        first_kn, course_deg = self.target.sog_kn or 0.0, self.target.cog_deg
        turn_deg, turns = 0.0, []
        for fix in fixes:
            if fix.cog_deg is not None and (fix.sog_kn or 0) >= MAKING_WAY_KN:
                turn_deg += 0 if course_deg is None else signed_degrees(fix.cog_deg - course_deg)
                course_deg = fix.cog_deg
                turns.append((fix.time, turn_deg))
        most_deg = max((turn for _, turn in turns), key=abs, default=0.0)
        turned_at = next((time for time, turn in turns if most_deg and turn / most_deg >= 0.5), None)
        speeds = [fix.sog_kn for fix in fixes if fix.sog_kn is not None]
        return Conduct(most_deg, turned_at, first_kn, max(speeds, key=lambda kn: abs(kn - first_kn), default=first_kn))


class Passing(NamedTuple):
    """How the ships truly passed, so far as both were heard."""

    time: float
    distance_m: float
    approach_factor: float
    motions: tuple[Motion, Motion]
    complete: bool  # False: they were still closing when one was last heard


@dataclass
class Episode:
    """One encounter: its first and last messages, its ships, and the advice that they were given."""

    first: EncounterMessage
    last: EncounterMessage
    parties: tuple[Party, Party]
    plane: Plane
    advisories: dict[tuple[str, int, Urgency], AdvisoryMessage] = field(default_factory=dict)  # each as first given

    @property
    def raised(self) -> float:
        return self.first.time.timestamp()

    @property
    def followed_until(self) -> float:
        """Until when its ships' fixes are kept: past its end, as it may end before they have passed."""
        return self.last.time.timestamp() + self.last.tcpa_s + FOLLOWED_AFTER_S if self.last.ended else math.inf

    @property
    def manoeuvres(self) -> list[AdvisoryMessage]:
        return [advisory for advisory in self.advisories.values() if advisory.action is not Action.STAND_ON]

    @cached_property
    def passing(self) -> Passing | None:
        """How they really passed, to be read once the log has ended. None if one was not heard after it was raised."""
        until = min(party.fixes[-1].time for party in self.parties)
        if until <= self.raised:
            return None
        first, second = (party.sailed(self.plane, self.raised, until) for party in self.parties)
        closest = approach(first, self.parties[0].ship.domain, second, self.parties[1].ship.domain)
        motions = first.at(closest.distance_s), second.at(closest.distance_s)
        time = self.raised + closest.distance_s
        return Passing(time, closest.distance_m, closest.factor, motions, complete=time < until - 1)

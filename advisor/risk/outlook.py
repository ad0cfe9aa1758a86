"""What the detector sees at one instant."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from advisor.risk.contact import Contact
from advisor.rules.encounters import Meeting, Role
from advisor.rules.scheme import Offence
from advisor.sea.approach import Approach


@dataclass(frozen=True)
class Encounter:
    """Two ships at risk. The id and the roles hold for the whole of their meeting."""

    id: str
    mmsis: tuple[int, int]  # the lower first
    roles: tuple[Role, Role]  # in the order of `mmsis`
    approach: Approach  # on their predicted routes, timed from `judged`
    place: complex  # midway between them at their closest
    raised: float
    judged: float  # it is judged afresh when either ship reports, and every few seconds
    stale: bool = False  # a ship is overdue, so the figures rest on a guess

    @property
    def meeting(self) -> Meeting:
        return self.roles[0].meeting

    @property
    def give_way(self) -> tuple[int, ...]:
        return tuple(mmsi for mmsi, role in zip(self.mmsis, self.roles, strict=True) if role.gives_way)

    def role_of(self, mmsi: int) -> Role:
        return self.roles[self.mmsis.index(mmsi)]

    def tcpa_s(self, now: float) -> float:
        return max(0.0, self.judged + self.approach.distance_s - now)


class Ending(StrEnum):
    PAST_AND_CLEAR = "past_and_clear"
    PASSING_CLEAR = "passing_clear"  # not yet past, but for some time they have been set to pass well apart
    STOPPED = "stopped"  # neither is making way any more
    IN_COMPANY = "in_company"  # they turn out to be working together
    LEFT_AREA = "left_area"
    SHIP_LOST = "ship_lost"  # which says nothing of whether they are clear


@dataclass(frozen=True)
class EndedEncounter:
    encounter: Encounter  # as it was last judged
    reason: Ending


@dataclass(frozen=True)
class BreachUnderWay:
    """What a ship is doing against Rule 10. She has one at a time."""

    mmsi: int
    offence: Offence  # WRONG_WAY, ASKEW or SEPARATION_ZONE
    since: float
    place: complex  # where she was last seen doing it
    flow: complex  # of the lane concerned; zero if there is none


@dataclass(frozen=True)
class Outlook:
    """`ships` is worked out as it is read, from the live picture: read it before the picture is next updated."""

    time: float = 0.0
    ships: Mapping[int, Contact] = field(default_factory=dict)  # by MMSI: those in and near the watched area
    encounters: Mapping[str, Encounter] = field(default_factory=dict)  # by id, oldest first
    ended: tuple[EndedEncounter, ...] = ()  # since the last look
    breaches: Mapping[int, BreachUnderWay] = field(default_factory=dict)  # by MMSI; one that has ended is absent
    reported: frozenset[int] = frozenset()  # those of `ships` that have been heard since the last look
    near: Callable[[Iterable[int]], list[int]] = lambda mmsis: []  # the other ships that may come near any of these

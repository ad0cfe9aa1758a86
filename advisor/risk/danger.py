"""Whether two ships' predicted passing is worth an encounter.

The farther off a meeting is, the less its prediction is worth, and the closer it must be to count.
"""

from dataclasses import dataclass
from itertools import product

from advisor.risk.contact import Contact
from advisor.risk.settings import RiskSettings
from advisor.sea.approach import Approach, approach
from advisor.sea.domain import Domain
from advisor.sea.ship import Ship
from ingest.reports import NavStatus

# A pair is in danger if it comes within any of these scales of its guard, within that share of its horizon.
SCALES_AND_SHARES = ((1.0, 0.5), (0.75, 0.75), (0.5, 1.0))
PRESENT_COURSE_S = 300.0  # for this long, no bend is counted on
PRESENT_COURSE_SCALE = 0.75
CLOSE_QUARTERS_ALLOWANCE = 1.15  # for what a ship does between two reports
GUESSED_SIZE_SCALE = 1.0
HEADS_FOR_IN_LENGTHS = 0.75  # of the two ships together: a closer pass heads for a ship that lies stopped
STRIKES_IN_LENGTHS = 0.25


@dataclass(frozen=True)
class Passage:
    """Two ships on one guess at their routes."""

    ships: tuple[Ship, Ship]
    guards: tuple[Domain, Domain]

    def approach(self) -> Approach:
        a, b = self.ships
        return approach(a.track, a.domain, b.track, b.domain)

    def to_guards(self, scale: float = 1.0) -> Approach:
        return approach(self.ships[0].track, self.guards[0], self.ships[1].track, self.guards[1], scale)


def guard_of(contact: Contact, settings: RiskSettings) -> Domain:
    """The water round a ship under way into which another's coming raises an encounter."""
    scale = 1.0 if contact.size_is_known else GUESSED_SIZE_SCALE
    least_m = CLOSE_QUARTERS_ALLOWANCE * settings.close_quarters_m
    return Domain(*(max(extent * scale, least_m) for extent in contact.domain))


def expected_passage(a: Contact, b: Contact, settings: RiskSettings) -> Passage:
    return Passage((a.predicted, b.predicted), _guards(a, b, settings))


def is_dangerous(passage: Passage, horizon_s: float) -> bool:
    return any(passage.to_guards(scale).entry_s <= share * horizon_s for scale, share in SCALES_AND_SHARES)


def missed_turn(a: Contact, b: Contact, expected: Passage, scale: float = PRESENT_COURSE_SCALE) -> Passage | None:
    """The danger that is minutes away if one ship or both fail to turn as their lanes do."""
    guesses = product(dict.fromkeys((a.predicted, a.holding_on)), dict.fromkeys((b.predicted, b.holding_on)))
    passages = (Passage(ships, expected.guards) for ships in guesses if ships != expected.ships)
    return next((passage for passage in passages if passage.to_guards(scale).entry_s <= PRESENT_COURSE_S), None)


def _guards(a: Contact, b: Contact, settings: RiskSettings) -> tuple[Domain, Domain]:
    """Ships pass close to berths and anchorages as a matter of course: there, what counts is heading for a ship."""
    lengths_m = a.target.length_m + b.target.length_m
    stopped = a if not a.speed else b if not b.speed else None
    if not (a.makes_way or b.makes_way) or (stopped and stopped.target.status is NavStatus.MOORED):
        radius_m = STRIKES_IN_LENGTHS * lengths_m
    elif stopped and not (stopped.size_is_known and stopped.target.status in _ADRIFT):
        radius_m = max(HEADS_FOR_IN_LENGTHS * lengths_m, settings.close_quarters_m)
    else:
        return guard_of(a, settings), guard_of(b, settings)
    circle = Domain(radius_m, radius_m, radius_m, radius_m)
    return circle, circle


_ADRIFT = (NavStatus.NOT_UNDER_COMMAND, NavStatus.RESTRICTED_MANOEUVRABILITY)

"""Whether two ships' predicted passing is worth an encounter.

The farther off a meeting is, the less its prediction is worth, and the closer it must be to count.
"""

from dataclasses import dataclass
from itertools import product

from advisor.risk.contact import PRESENT_COURSE_S, WANDERING_S, Contact
from advisor.risk.particulars import is_boat, is_merchant_ship
from advisor.risk.settings import RiskSettings
from advisor.sea.approach import Approach, approach
from advisor.sea.domain import Domain
from advisor.sea.geometry import ahead_of, distance_to_segment, unit
from advisor.sea.ship import Ship
from advisor.sea.units import KNOT
from ingest.track import AT_REST_STATUSES

# A pair is in danger if it comes within any of these scales of its guards, within that share of its horizon.
SCALES_AND_SHARES = ((1.0, 0.5), (0.75, 0.75), (0.5, 1.0))
RUNS_DOWN_SCALE, RUNS_DOWN_SHARE = 0.5, 0.75
PRESENT_COURSE_SCALE = 0.75  # for a danger that comes only if a ship misses her turn
NEVER = -1.0
PAST_S = 1.0  # a closest point sooner than this is the present one
DRAWING_APART = 2 * KNOT  # a range that opens this fast is not opening by noise

CLOSE_QUARTERS_ALLOWANCE = 1.15  # for the error of even a steady ship's reports
NEXT_REPORT_S = 30.0
WIDEST_DOUBT_M = 150.0

HEADS_FOR_IN_LENGTHS = 0.75  # of the two ships together: a closer pass heads for a ship that lies stopped
STRIKES_IN_LENGTHS = 0.25  # the same for a ship at her berth
STEADY_S, VERY_STEADY_S = 600.0, 900.0  # how long a prediction must be good, for her to be heading for either
BOATS_BERTH = 0.5  # of close quarters: boats pass stopped ships nearer than ships do
HARBOUR_SPEED = 6 * KNOT


@dataclass(frozen=True)
class Passage:
    """Two ships on one guess at their routes. Entering either's guard is what raises an encounter."""

    ships: tuple[Ship, Ship]
    guards: tuple[Domain, Domain]

    def approach(self) -> Approach:
        a, b = self.ships
        return approach(a.track, a.domain, b.track, b.domain)

    def to_guards(self, scale: float = 1.0) -> Approach:
        return approach(self.ships[0].track, self.guards[0], self.ships[1].track, self.guards[1], scale)


def expected_passage(a: Contact, b: Contact, settings: RiskSettings) -> Passage:
    return Passage((a.predicted, b.predicted), _guards(a, b, settings))


def danger(a: Contact, b: Contact, settings: RiskSettings) -> Passage | None:
    """The passage on which two ships are in danger, if there is one."""
    if may_be_close_already(a, b, settings):
        return expected_passage(a, b, settings)
    horizon_s = horizon_of(a, b)
    if horizon_s == NEVER:
        return None
    expected = expected_passage(a, b, settings)
    if is_dangerous(expected, horizon_s) or (_are_ships_on_passage(a, b) and _runs_down(expected, horizon_s)):
        past = draw_apart(a, b) and expected.to_guards().factor_s < PAST_S
        return None if past else expected
    return missed_turn(a, b, expected, PRESENT_COURSE_SCALE, min(horizon_s, PRESENT_COURSE_S))


def is_dangerous(passage: Passage, horizon_s: float) -> bool:
    return any(passage.to_guards(scale).entry_s <= share * horizon_s for scale, share in SCALES_AND_SHARES)


def _are_ships_on_passage(a: Contact, b: Contact) -> bool:
    return all(each.makes_way and each.size_is_known and not is_boat(each.target) for each in (a, b))


def _runs_down(passage: Passage, horizon_s: float) -> bool:
    """A slow overtaking is in the domain many minutes before it is close, and needs the same warning of that."""
    closest = passage.to_guards()
    return closest.factor < RUNS_DOWN_SCALE and closest.entry_s <= RUNS_DOWN_SHARE * horizon_s


def missed_turn(a: Contact, b: Contact, expected: Passage, scale: float, within_s: float) -> Passage | None:
    """The danger that comes if one ship or both fail to turn as their lanes do."""
    guesses = product(dict.fromkeys((a.predicted, a.holding_on)), dict.fromkeys((b.predicted, b.holding_on)))
    passages = (Passage(ships, expected.guards) for ships in guesses if ships != expected.ships)
    return next((passage for passage in passages if passage.to_guards(scale).entry_s <= within_s), None)


def may_be_close_already(a: Contact, b: Contact, settings: RiskSettings) -> bool:
    """A ship that manoeuvres between her reports may be at close quarters before the next one shows it."""
    mover, other = _faster_first(a, b)
    if other.makes_way:
        radius_m = settings.close_quarters_m + min(_doubt_m(a) + _doubt_m(b), WIDEST_DOUBT_M)
    elif mover.makes_way and other.in_fairway and not other.berthed:
        radius_m = settings.close_quarters_m * (1 if other.speed else BOATS_BERTH)
    else:
        return False
    apart, closing = b.position - a.position, b.velocity - a.velocity
    return distance_to_segment(apart, apart + closing * NEXT_REPORT_S, 0j) < radius_m


def draw_apart(a: Contact, b: Contact) -> bool:
    return ahead_of(unit(b.position - a.position), b.velocity - a.velocity) >= DRAWING_APART


def horizon_of(a: Contact, b: Contact) -> float:
    """How far ahead the pair's passing is worth an encounter.

    A boat at work points at every stopped ship in turn, and so does any ship that makes for her own berth. Only a
    ship that holds her course and speed is heading for one.
    """
    horizon_s = min(a.horizon_s, b.horizon_s)
    mover, other = _faster_first(a, b)
    if other.makes_way:
        return horizon_s
    steadiness, near_s = mover.steadiness, min(horizon_s, PRESENT_COURSE_S)
    merchant = is_merchant_ship(mover.target)
    if other.berthed or not mover.makes_way:
        holds_on = steadiness.steps > 1 and steadiness.now_good_s >= (PRESENT_COURSE_S if merchant else VERY_STEADY_S)
        return near_s if holds_on and not is_boat(mover.target) else NEVER
    if merchant:
        return horizon_s
    if steadiness.usually_good_s < PRESENT_COURSE_S:
        return NEVER
    if steadiness.now_good_s < STEADY_S:  # her bow may only be sweeping past
        return min(horizon_s, WANDERING_S)
    if other.in_fairway:
        return horizon_s if steadiness.steps or mover.speed >= HARBOUR_SPEED else NEVER
    return near_s if steadiness.steps else NEVER  # beside a scheme, she may be lying in an uncharted harbour


def widest_guard(contact: Contact, settings: RiskSettings) -> Domain:
    """Holds every guard that she may be given before she is next sketched."""
    least_m = settings.close_quarters_m + (WIDEST_DOUBT_M if contact.steadiness.now_good_s < VERY_STEADY_S else 0)
    least_m = max(least_m, 2 * HEADS_FOR_IN_LENGTHS * contact.target.length_m)
    return Domain(*(max(extent, least_m) for extent in _guard(contact, settings)))


def _guard(contact: Contact, settings: RiskSettings) -> Domain:
    scale = 1.0 if contact.size_is_known else settings.assumed_size_factor
    least_m = CLOSE_QUARTERS_ALLOWANCE * settings.close_quarters_m
    return Domain(*(max(extent * scale, least_m) for extent in contact.domain))


def _guards(a: Contact, b: Contact, settings: RiskSettings) -> tuple[Domain, Domain]:
    """Ships pass close to berths and anchorages as a matter of course: there, what counts is heading for a ship."""
    mover, other = _faster_first(a, b)
    lengths_m = sum(c.target.length_m * (1 if c.size_is_known else settings.assumed_size_factor) for c in (a, b))
    stopped_under_way = other.target.status not in AT_REST_STATUSES and is_merchant_ship(other.target)
    if other.berthed or not mover.makes_way:
        radius_m = STRIKES_IN_LENGTHS * lengths_m
    elif other.makes_way or stopped_under_way:
        return _guard(a, settings), _guard(b, settings)
    else:
        least_m = settings.close_quarters_m * (BOATS_BERTH if is_boat(mover.target) else 1)
        radius_m = max(HEADS_FOR_IN_LENGTHS * lengths_m, least_m)
    circle = Domain(radius_m, radius_m, radius_m, radius_m)
    return circle, circle


def _faster_first(a: Contact, b: Contact) -> tuple[Contact, Contact]:
    return (a, b) if a.speed >= b.speed else (b, a)


def _doubt_m(contact: Contact) -> float:
    """How far from her reckoning she may be by her next report, if she has gone on altering as she was."""
    return contact.steadiness.acceleration * (contact.target.age_s + NEXT_REPORT_S) ** 2 / 2

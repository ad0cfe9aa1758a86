"""The pairs of ships that advice must keep apart, and when each needs a plan.

Every encounter is a concern. So is a danger on an advised track, which AIS cannot yet show.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from advisor.advice.advisory import MENDS_ADVICE, Advisory
from advisor.advice.forecast import Forecast, passing
from advisor.advice.turnings import turnings
from advisor.chart.waters import Waters
from advisor.risk.company import are_left_alone
from advisor.risk.contact import Contact
from advisor.risk.danger import Passage, danger, expected_passage, horizon_of, is_dangerous
from advisor.risk.settings import RiskSettings
from advisor.rules.encounters import Role, role_of
from advisor.sea.approach import Approach
from advisor.sea.geometry import Side
from advisor.sea.units import KNOT

Pair = tuple[int, int]  # MMSIs, the lower first

SAFE_FACTOR = 1.03  # standing advice is kept while it gives this much
AMPLE_FACTOR = 1.15  # ships that would pass this far off need no advice
WORSE_BY, MUCH_WORSE_BY = 0.05, 0.25  # than the last plan could make it
REVIEW_EVERY_S = 2.0
SWEEP_EVERY_S = 10.0
DOUBT_SHARE, LONGEST_DOUBT_S = 0.1, 60.0  # one noisy report is no reason to revise, while there is time to wait
CREEPING_SPEED = 1 * KNOT
SOONEST_AGAIN_S, RETRY_S = 20.0, 60.0


def pair_of(a: int, b: int) -> Pair:
    return min(a, b), max(a, b)


@dataclass
class Concern:
    pair: Pair
    roles: tuple[Role, Role]
    approach: Approach  # as the ships are expected to sail
    cpa_without_m: float
    reviewed: float
    encounter: str | None = None
    unsafe_since: float | None = None
    planned: float | None = None  # when a plan was last made for it, or found needless
    promised: float = math.inf  # the approach factor that it then had
    actors: frozenset[int] = frozenset()  # those who were then to keep clear
    creeping: bool = False  # they close so slowly that noise alone can seem to bring them together
    overtaken: bool = False  # its last plan was, by events
    sides: dict[int, Side] = field(default_factory=dict)  # where each has been sent, though that advice may have ended
    fruitless: int = 1  # one more for each plan that has brought no gain

    def role_of(self, mmsi: int) -> Role:
        return self.roles[self.pair.index(mmsi)]

    def other_than(self, mmsi: int) -> int:
        return self.pair[1 - self.pair.index(mmsi)]

    @property
    def danger_s(self) -> float:
        """How long until a domain is entered, or else until they are nearest to it."""
        return min(self.approach.entry_s, self.approach.factor_s)

    def is_unsafe(self, now: float) -> bool:
        return self.unsafe_since is not None and (not self.creeping or now - self.unsafe_since >= LONGEST_DOUBT_S)

    def settle(self, now: float, actors: frozenset[int] = frozenset(), gained: bool = True) -> None:
        self.planned, self.promised, self.actors = now, self.approach.factor, actors
        self.fruitless = 1 if gained else self.fruitless + 1

    def is_due(self, now: float, actors: frozenset[int], late: bool) -> bool:
        """Whether to plan now, given who would be told to act. A ship that is `late` may be about to."""
        if self.unsafe_since is None or not self.is_unsafe(now):
            return self.planned is None and self.unsafe_since is None
        if self.planned is None or actors - self.actors:
            return True
        if now - self.unsafe_since < min(DOUBT_SHARE * self.danger_s, LONGEST_DOUBT_S):
            return False
        worse_by = min(self.promised, AMPLE_FACTOR) - self.approach.factor
        if worse_by > MUCH_WORSE_BY:
            return now - self.planned >= SOONEST_AGAIN_S
        return not late and now - self.planned >= (SOONEST_AGAIN_S if worse_by > WORSE_BY else RETRY_S) * self.fruitless


class Concerns:
    """There are no more than the detector's encounters, and the ships near those that are advised."""

    def __init__(self, waters: Waters, settings: RiskSettings) -> None:
        self._waters, self._settings = waters, settings
        self._concerns: dict[Pair, Concern] = {}
        self._by_ship: dict[int, list[Concern]] = {}

    def __iter__(self) -> Iterator[Concern]:
        return iter(self._concerns.values())

    def get(self, pair: Pair) -> Concern | None:
        return self._concerns.get(pair)

    def of(self, mmsi: int) -> list[Concern]:
        return self._by_ship.get(mmsi, [])

    def update(self, forecast: Forecast, reported: set[int]) -> None:
        """Those of the advised ships that have `reported` are reviewed at once."""
        encounters = {each.mmsis: each for each in forecast.outlook.encounters.values()}
        for pair, concern in list(self._concerns.items()):
            if not all(map(forecast.heard, pair)) or (pair not in encounters and _is_over(concern, forecast)):
                del self._concerns[pair]
        for pair, encounter in encounters.items():
            if all(map(forecast.heard, pair)):
                concern = self._concerns.get(pair) or self._open(pair, encounter.roles, forecast)
                concern.encounter, concern.roles = encounter.id, encounter.roles
                if not any(mmsi in forecast.advisories and forecast.advisories[mmsi].begun for mmsi in pair):
                    concern.cpa_without_m = encounter.approach.distance_m
        for advisory in forecast.advisories.values():
            if advisory.followed and forecast.time - advisory.swept >= SWEEP_EVERY_S and forecast.heard(advisory.mmsi):
                advisory.swept = forecast.time
                self._sweep(advisory.mmsi, forecast)
        self._by_ship = {}
        for concern in self:
            if forecast.time - concern.reviewed >= REVIEW_EVERY_S or not reported.isdisjoint(concern.pair):
                self.review(concern, forecast)
            for mmsi in concern.pair:
                self._by_ship.setdefault(mmsi, []).append(concern)

    def review(self, concern: Concern, forecast: Forecast) -> None:
        closest = concern.approach = passing(*map(forecast.expected, concern.pair))
        a, b = (forecast.outlook.ships[mmsi] for mmsi in concern.pair)
        concern.reviewed, concern.creeping = forecast.time, abs(a.velocity - b.velocity) < CREEPING_SPEED
        advised = any(map(forecast.is_told_to_act, concern.pair))
        safe = closest.factor >= SAFE_FACTOR
        if concern.planned is None and not advised:
            safe = closest.factor >= AMPLE_FACTOR and not self._may_turn_across(concern, forecast)
        opening = closest.factor_s < REVIEW_EVERY_S and (closest.factor >= 1 or advised)
        far_off = concern.planned is not None and concern.danger_s > self._settings.look_ahead_s + RETRY_S
        if safe or opening or far_off:
            concern.unsafe_since = None
        elif concern.unsafe_since is None:
            concern.unsafe_since = forecast.time

    def note_side(self, advisory: Advisory) -> None:
        if advisory.manoeuvre and (side := advisory.manoeuvre.side):
            for concern in self.of(advisory.mmsi):
                if concern.other_than(advisory.mmsi) in advisory.acts_for:
                    concern.sides[advisory.mmsi] = side

    def step_clock(self, seconds: float) -> None:
        for concern in self:
            for name in ("reviewed", "unsafe_since", "planned"):
                if (time := getattr(concern, name)) is not None:
                    setattr(concern, name, time + seconds)

    def clear(self) -> None:
        self._concerns, self._by_ship = {}, {}

    def _open(self, pair: Pair, roles: tuple[Role, Role], forecast: Forecast) -> Concern:
        closest = passing(*map(forecast.expected, pair))
        concern = self._concerns[pair] = Concern(pair, roles, closest, closest.distance_m, -math.inf)
        return concern

    def _sweep(self, mmsi: int, forecast: Forecast) -> None:
        """Run an advised track against the ships near it, by the detector's own measure of danger."""
        for near in forecast.outlook.near([mmsi]):
            pair = pair_of(mmsi, near)
            if pair in self._concerns or not forecast.heard(near):
                continue
            contacts = [forecast.outlook.ships[each] for each in pair]
            a, b = map(forecast.expected, pair)
            passage = Passage((a, b), expected_passage(contacts[0], contacts[1], self._settings).guards)
            horizon_s = horizon_of(*contacts)
            if horizon_s > 0:  # her own turns are known, and do not shorten it
                horizon_s = (
                    self._settings.look_ahead_s if forecast.follows(near) else forecast.outlook.ships[near].horizon_s
                )
            if is_dangerous(passage, horizon_s) and not self._is_let_be(*contacts):
                facts = passage.to_guards().entry_s, self._waters, self._settings.restricted_visibility
                roles = role_of(a, b, *facts), role_of(b, a, *facts)
                if not forecast.follows(near):  # Rule 8(c): it is the advice that makes the danger, and must mend it
                    mends = [Role(roles[0].meeting, each == mmsi, (MENDS_ADVICE,), Side.EITHER) for each in pair]
                    roles = mends[0], mends[1]
                self._open(pair, roles, forecast)

    def _may_turn_across(self, concern: Concern, forecast: Forecast) -> bool:
        """The stand-on ship may turn off at a junction, into the way of the ship that must keep clear of her."""
        return any(
            passing(forecast.predicted(mmsi), way).factor < 1
            for mmsi in concern.pair
            if not concern.role_of(concern.other_than(mmsi)).gives_way
            for way in turnings(forecast.predicted(concern.other_than(mmsi)), self._waters)
        )

    def _is_let_be(self, a: Contact, b: Contact) -> bool:
        """If AIS alone shows the danger, the detector has seen it, and has its reasons to raise no encounter."""
        return are_left_alone(a, b) or danger(a, b, self._settings) is not None


def _is_over(concern: Concern, forecast: Forecast) -> bool:
    """For a pair with no encounter."""
    past = concern.approach.distance_s < REVIEW_EVERY_S and concern.unsafe_since is None
    return concern.encounter is not None or past or not any(map(forecast.is_told_to_act, concern.pair))

"""What is known of every ship's advice and habits, and so every way that another ship may go."""

from dataclasses import dataclass, field, replace

from advisor.advice.advisory import Advisory
from advisor.advice.passages import Passages, turn_back_deg
from advisor.advice.receipt import REPLY_WITHIN_S, ShipRecord
from advisor.advice.settings import AdviceSettings
from advisor.advice.when_to_act import can_manoeuvre, must_act
from advisor.messages.published import Receipt
from advisor.planning.live.problem import HORIZON_S
from advisor.planning.situation import Settings
from advisor.prediction.forecast import Forecast, Future, FutureKind, straight_legs
from advisor.risk.conflict import Conflict
from advisor.risk.detector import Detector
from advisor.sea.geometry import Side, turned
from advisor.sea.units import NM

# How a give-way ship most plainly acts by herself: a turn, how long before the closest point she makes it (at once, if
# that has passed), and how long she holds it. Rollouts try her other ways.
GIVES_WAY_DEG, GIVES_WAY_S, HOLDS_S = 30.0, 330.0, 240.0
OWN_ACTION_ODDS = 0.15  # against all her other futures: of that, and of turning back if she has lately altered
ACTS_WITHIN_M, SOONEST_S = 0.5 * NM, 10.0  # she does so for a closer passing than this
UNANSWERED_ODDS, IGNORED_ODDS = 0.3, 0.08  # that she follows advice while a reply may yet come, and after that


@dataclass
class Traffic:
    """The advice, records and forecasts of all ships, as planning needs them. Its tables are by ship's key."""

    detector: Detector
    planning: Settings
    settings: AdviceSettings
    passages: Passages
    advisories: dict[int, Advisory] = field(default_factory=dict)
    records: dict[int, ShipRecord] = field(default_factory=dict)
    returning: dict[int, Forecast] = field(default_factory=dict)  # of ships on their way back after an all-clear
    casualties: set[int] = field(default_factory=set)  # ships that are to have no orders

    def record(self, key: int, now: float) -> ShipRecord:
        record = self.records.setdefault(key, ShipRecord(now))
        record.touched = now
        return record

    def listens(self, key: int, now: float) -> bool:
        """Whether she is known to take advice, and so not to manoeuvre without it."""
        advisory, record = self.advisories.get(key), self.records.get(key)
        if advisory and (advisory.failing or advisory.declined):
            return False
        return self.settings.assume_received or (record is not None and record.listens(now))

    def follows(self, advisory: Advisory, now: float) -> bool:
        """Whether others may count on her doing as this advisory says."""
        standing = advisory.standing
        if self.listens(advisory.key, now):
            return standing.has_advice or now - advisory.made < REPLY_WITHIN_S or advisory.begun is not None
        return standing.receipt is Receipt.PASSED and advisory.begun is not None and not advisory.failing

    def takes_orders(self, key: int) -> bool:
        ship, advisory = self.detector.ships.get(key), self.advisories.get(key)
        if ship is None or not ship.is_believed or key in self.casualties:
            return False
        return can_manoeuvre(ship) or bool(advisory and advisory.slowing)

    def will_not_act(self, key: int, other: int) -> bool:
        """Whether a ship cannot take orders, has declined them for this other ship, or is not following hers."""
        advisory, record = self.advisories.get(key), self.records.get(key)
        declined = record is not None and other in record.not_for and record.declined
        return not self.takes_orders(key) or declined or bool(advisory and advisory.failing)

    def conflicts_to_resolve(self, key: int, now: float) -> dict[int, Conflict]:
        """The conflicts that call for an order to this ship now, by the key of the other.

        A danger beyond the look-ahead does not yet: so far ahead, it comes and goes with the noise of the reports.
        """
        record, delay_s = self.records.get(key), self.settings.latest_helm_s
        look_ahead_s = self.detector.conflicts.settings.look_ahead_s
        return {
            other: conflict
            for other, conflict in self.detector.conflicts.of(key).items()
            if not (record and other in record.not_for)
            and min(conflict.expected.entry_s, conflict.expected.factor_s) <= look_ahead_s
            and must_act(conflict, key, self.will_not_act(other, key), delay_s, now)
        }

    def version(self, key: int) -> tuple[str, int] | None:
        """The id and revision of her advice, if it is a manoeuvre."""
        advisory = self.advisories.get(key)
        return (advisory.id, advisory.revision) if advisory and advisory.manoeuvres else None

    def steers_herself(self, key: int, now: float) -> bool:
        """Whether a ship may do something that she has not been told to."""
        advisory = self.advisories.get(key)
        advised = self.listens(key, now) or bool(advisory and advisory.manoeuvres and self.follows(advisory, now))
        return not advised and can_manoeuvre(self.detector.ships[key])

    def expected(self, key: int, actors: list[int], now: float) -> Forecast:
        """A ship's futures, as advice to the `actors` must allow for them.

        Until she has replied she may hold on, or keep the rules by herself, or follow her advice after all.
        """
        ship, advisory = self.detector.ships[key], self.advisories.get(key)
        advised = advisory.expected if advisory and advisory.manoeuvres and key not in actors else None
        if advisory and advised and self.follows(advisory, now):
            return advised
        if self.listens(key, now) or not can_manoeuvre(ship):
            return self.returning.get(key, ship)
        fresh = advisory is not None and (now - advisory.made < REPLY_WITHIN_S or advisory.standing.has_advice)
        odds = UNANSWERED_ODDS if fresh else IGNORED_ODDS
        more = [future._replace(weight=future.weight * odds) for future in advised.futures[:2]] if advised else []
        hers = self.detector.conflicts.of(key)
        with_actors = [hers[actor] for actor in actors if actor in hers]
        more += [_giving_way(ship, conflict, now) for conflict in with_actors if _must_give_way(key, conflict)]
        if with_actors and (back_deg := turn_back_deg(ship)):
            more.append(_turning(FutureKind.TURNING, ship, now + SOONEST_S, back_deg, HORIZON_S))
        return replace(ship, futures=(*ship.futures, *more)) if more else ship  # her own stay as plausible as they were


def _must_give_way(key: int, conflict: Conflict) -> bool:
    close = conflict.risk.likeliest.distance_m < ACTS_WITHIN_M or not conflict.risk.safe
    return close and conflict.role_of(key).keeps_clear and not conflict.risk.past


def _giving_way(ship: Forecast, conflict: Conflict, now: float) -> Future:
    """A future in which a ship gives way by herself."""
    near, either = conflict.risk.likeliest, conflict.role_of(ship.key).turns is Side.EITHER
    other_to_starboard_m = near.to_starboard_m if conflict.pair[0] == ship.key else near.from_starboard_m
    turn_deg = -GIVES_WAY_DEG if either and other_to_starboard_m > ship.target.length_m else GIVES_WAY_DEG
    time = now + max(SOONEST_S, round(conflict.tcpa_s(now) - GIVES_WAY_S, -2))
    return _turning(FutureKind.GIVING_WAY, ship, time, turn_deg, HOLDS_S)


def _turning(kind: FutureKind, ship: Forecast, time: float, turn_deg: float, for_s: float) -> Future:
    """A future in which a ship alters course at some time, and after a while goes on beside her track."""
    start = ship.position_at(time) + ship.course * 2 * ship.target.length_m
    aside = start + turned(ship.velocity, turn_deg) * for_s
    track = straight_legs([ship.position, start, aside, aside + ship.velocity * HORIZON_S], ship.reported, ship.speed)
    return Future(kind, OWN_ACTION_ODDS, track, ship.likeliest.error_m)

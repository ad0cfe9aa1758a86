"""What is known of every ship's advice and habits, and so every way that another ship may go."""

from dataclasses import dataclass, field, replace

from advisor.advice.advisory import Advisory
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
from ingest.reckoning import signed_degrees

# How a give-way ship may act by herself: a turn, how long before the closest point she makes it (at once, if that has
# passed), and its odds against all her other futures. The odds are halved if it is for a ship that is not advised.
GIVING_WAY = ((30.0, HORIZON_S, 0.3), (30.0, 330.0, 0.3), (65.0, 420.0, 0.15))
ACTS_WITHIN_M, HOLDS_S, SOONEST_S = 0.5 * NM, 240.0, 10.0  # for a closer passing than this, and for so long
RESUMING_DEG, RESUMING_ODDS = (18.0, 100.0), 0.25  # a ship that has lately altered by so much may turn back
UNANSWERED_ODDS, IGNORED_ODDS = 0.3, 0.08  # that she follows advice while a reply may yet come, and after that


@dataclass
class Traffic:
    """The advice, records and forecasts of all ships, as planning needs them. Its tables are by ship's key."""

    detector: Detector
    planning: Settings
    settings: AdviceSettings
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

    def may_act_alone(self, key: int, now: float) -> bool:
        """Whether a ship is in a conflict, and may do something about it that she has not been told to."""
        in_conflict = any(not each.risk.past for each in self.detector.conflicts.of(key).values())
        return in_conflict and not self.listens(key, now) and can_manoeuvre(self.detector.ships[key])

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
        turns: dict[tuple[float, float], float] = {}  # the odds of each turn at each time
        for other, conflict in self.detector.conflicts.of(key).items():
            role, near = conflict.role_of(key), conflict.risk.likeliest
            if (
                role.keeps_clear
                and not conflict.risk.past
                and (near.distance_m < ACTS_WITHIN_M or not conflict.risk.safe)
            ):
                other_to_starboard = near.to_starboard_m if conflict.pair[0] == key else near.from_starboard_m
                side = -1 if role.turns is Side.EITHER and other_to_starboard > ship.target.length_m else 1
                for turn_deg, before_s, odds in GIVING_WAY:
                    turn = side * turn_deg, max(SOONEST_S, round(conflict.tcpa_s(now) - before_s, -2))
                    turns[turn] = max(turns.get(turn, 0.0), odds if other in actors else odds / 2)
        more += [_turning(ship, now + after_s, turn_deg, odds) for (turn_deg, after_s), odds in turns.items()]
        first, last = ship.target.history[0].cog_deg, ship.target.cog_deg
        back_deg = 0.0 if first is None or last is None else signed_degrees(first - last)
        if RESUMING_DEG[0] < abs(back_deg) < RESUMING_DEG[1] and not ship.likeliest.on_route:
            more.append(
                _turning(ship, now + SOONEST_S, back_deg, RESUMING_ODDS, HORIZON_S)._replace(kind=FutureKind.TURNING)
            )
        return replace(ship, futures=(*ship.futures, *more)) if more else ship  # her own stay as plausible as they were


def _turning(ship: Forecast, time: float, turn_deg: float, odds: float, for_s: float = HOLDS_S) -> Future:
    """A future in which a ship gives way by herself.

    She alters course at some time, and after a while goes on beside her track.
    """
    start = ship.position_at(time) + ship.course * 2 * ship.target.length_m
    aside = start + turned(ship.velocity, turn_deg) * for_s
    track = straight_legs([ship.position, start, aside, aside + ship.velocity * HORIZON_S], ship.reported, ship.speed)
    return Future(FutureKind.GIVING_WAY, odds, track, ship.likeliest.error_m)

"""Every way that another ship may go: on her advice, on her way back, or by her own reading of the rules."""

from dataclasses import replace

from advisor.advice.progress import turn_under_way
from advisor.advice.state import State
from advisor.advice.trust import REPLY_WITHIN_S
from advisor.advice.view import View
from advisor.advice.when_to_act import can_manoeuvre
from advisor.planning.live.problem import HORIZON_S
from advisor.prediction.forecast import Forecast, Future, FutureKind, straight_legs
from advisor.prediction.passages import turn_back_deg
from advisor.risk.conflict import Conflict
from advisor.sea.geometry import Side, turned
from advisor.sea.units import NM

# How a give-way ship most plainly acts by herself: a turn, how long before the closest point she makes it (at once, if
# that has passed), and how long she holds it. Rollouts try her other ways.
GIVES_WAY_DEG, GIVES_WAY_S, HOLDS_S = 30.0, 330.0, 240.0
OWN_ACTION_ODDS = 0.15  # against all her other futures: of that, and of turning back if she has lately altered
ACTS_WITHIN_M, SOONEST_S = 0.5 * NM, 10.0  # she does so for a closer passing than this
HOLDS_ON_ODDS = 0.1  # as for a declared route: it is plausible for five minutes
UNANSWERED_ODDS, IGNORED_ODDS = 0.3, 0.08  # that she follows advice while a reply may yet come, and after that


def promised(state: State, view: View) -> Forecast | None:
    """A ship's futures, if she is following advice or going back from it.

    A word is a hint, and a track is evidence: until she is seen to turn, there is a future in which she holds on.
    """
    advice, ship = state.manoeuvre, view.ships.get(state.key)
    if not (ship and advice and advice.expected and view.follows(state)):
        return state.release.expected if state.release and view.is_trusted(state) else None
    holding_on = [ship.likeliest._replace(weight=HOLDS_ON_ODDS)] if advice.orders and not turn_under_way(advice) else []
    return replace(advice.expected, futures=(*advice.expected.futures, *holding_on)) if holding_on else advice.expected


def if_followed(key: int, view: View) -> Forecast | None:
    """A ship's futures if she follows her advice; None if she has no orders, or is seen not to follow them."""
    advice = view.state(key).manoeuvre
    return advice.expected if advice and not advice.failing else None


def expected(key: int, actors: list[int], view: View) -> Forecast:
    """A ship's futures, as advice to the `actors` must allow for them."""
    ship, state, now = view.ships[key], view.state(key), view.now
    advice, known = state.manoeuvre, promised(state, view)
    if known or view.is_trusted(state) or not can_manoeuvre(ship):
        return known or ship
    more = []
    if advice and advice.expected:
        odds = UNANSWERED_ODDS if now - advice.made < REPLY_WITHIN_S or advice.standing.has_advice else IGNORED_ODDS
        more += [future._replace(weight=future.weight * odds) for future in advice.expected.futures[:2]]
    with_actors = [conflict for actor in actors if (conflict := view.conflicts.of(key).get(actor))]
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

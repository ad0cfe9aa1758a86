"""When advice ends, and why. An all-clear rests on fresh reports, and on her way back being clear."""

from dataclasses import replace

from advisor.advice.resolution.evaluation import Evaluation, resuming, too_near
from advisor.advice.state import Advice, Holding, Manoeuvre, Outcome, Phase, State, Threat
from advisor.advice.view import View
from advisor.advice.when_to_act import is_danger
from advisor.messages.level import Level
from advisor.messages.published import Receipt
from advisor.prediction.forecast import Forecast
from advisor.risk.thresholds import CLEAR_FACTOR
from advisor.sea.geometry import angle_between
from advisor.sea.units import NM

NOT_NEEDED_S = 30.0  # the danger must have been gone this long, so that one wild report does not end advice
LAST_ORDER_STANDS_S = 105.0  # an all-clear does not undo an order sooner than this
# To resume before she is past a ship, she must keep this approach factor and this share of the planned passing
# distance, and that must have been so for this long: her own route may not be the one that she is thought to have.
NOT_PAST_FACTOR, ROOM_KEPT, NOT_PAST_S = 1.8, 0.95, 60.0
COSTLIER = 0.4  # she does not resume sooner than planned if that adds this much to her cost, or to her exposure
OWN_WAY_DEG, OWN_WAY_SHARE = 10.0, 0.2  # a change of course, or of her speed, that she has made by herself
LONGEST_HOLD_S = 3600.0


def withdrawal(state: State, view: View) -> Outcome | None:
    """Why no advice can stand, if so."""
    advice, own = state.advice, view.ships.get(state.key)
    assert advice
    if advice.standing.receipt is Receipt.DECLINED:
        return Outcome.DECLINED
    awaited = [view.ships.get(key) for key in advice.threats if not _is_past(advice, key, view)]
    for ship in [own] if any(other and other.is_believed for other in awaited) else [own, *awaited]:
        if ship is None:
            return Outcome.SHIP_LOST
        if not ship.is_believed:
            return Outcome.SHIP_IN_DOUBT if ship.target.doubt else Outcome.SHIP_STALE
    return None if view.takes_orders(state) else Outcome.CANNOT_MANOEUVRE


def of_standing_on(advice: Advice, view: View) -> tuple[Advice, Outcome | None]:
    """Advice to stand on, brought up to date, and why it ends, if it does."""
    own, threats = advice.ship.key, dict(advice.threats)
    live = {key: each for key, each in view.conflicts.of(own).items() if not each.role_of(own).keeps_clear}
    for key, conflict in live.items():
        if key in threats or is_danger(conflict, conflict.risk):
            hers, near_m = view.state(key).manoeuvre, conflict.expected.likeliest.distance_m
            without_m = threats[key].cpa_without_m if key in threats else near_m
            near_m = hers.threats[own].cpa_m if hers and own in hers.threats else near_m
            other = conflict.ships[conflict.pair.index(key)]
            threats[key] = Threat(other, conflict.role_of(own), conflict.id, without_m, near_m, conflict.closest)
    unsafe = [key for key, each in live.items() if each.level is not Level.CAUTION and not each.expected.safe]
    violations = tuple(too_near(view.ships[key], live[key].expected) for key in unsafe)
    urgent = any(each.level is Level.ALARM for each in live.values())
    advice = replace(advice, threats=threats, urgent=urgent, violations=violations)
    giving_way = any(view.state(key).manoeuvre and not _is_past(advice, key, view) for key in threats)
    advice, clear = _timed(advice, not (giving_way or any(each.risk.remains for each in live.values())), [], view)
    return advice, _all_clear(advice, view) if clear else None


def of_manoeuvre(state: State, advice: Manoeuvre, standing: Evaluation, view: View) -> tuple[Manoeuvre, Outcome | None]:
    """A manoeuvre, with the time since when it could have ended; and why it ends, if it does."""
    conflicts, follows, begun = view.conflicts.of(state.key), view.follows(state), advice.done.begun
    needed = any(is_danger(conflicts[key], conflicts[key].risk) for key in advice.threats if key in conflicts)
    own_way = not follows and _has_own_way(advice)
    if own_way or not (follows or begun) or (begun and needed):
        advice, clear = _timed(advice, not needed, [], view)
        if clear and own_way and not all(_is_past(advice, key, view) for key in advice.threats):
            return advice, Outcome.OWN_ACTION
    else:
        back = resuming(standing, view)
        in_the_way, rests_on = _in_the_way(advice, back, view), back.closer_than(2 * CLEAR_FACTOR)
        if isinstance(advice, Holding):
            advice = replace(advice, held_for=in_the_way[0] if in_the_way and view.now >= advice.resume_time else None)
        if advice.orders or all(ship.is_believed for ship in (*in_the_way, *rests_on)):
            free = not in_the_way and _is_no_worse(back, standing) and not _has_fresh_order(state, advice, view.now)
            advice, clear = _timed(advice, free, rests_on, view)
        elif any(ship.is_believed for ship in in_the_way):
            clear = False
        else:
            return advice, Outcome.SHIP_STALE
    too_long = view.now - (begun or view.now) > LONGEST_HOLD_S
    return advice, _all_clear(advice, view) if clear else Outcome.WAY_BACK_NOT_CLEAR if too_long else None


def _all_clear(advice: Advice, view: View) -> Outcome:
    """None is given for a ship that has left the picture before she was passed."""
    ahead = {key for key in advice.threats if not _is_past(advice, key, view)}
    if ahead - view.ships.keys():
        return Outcome.SHIP_LOST
    return Outcome.NO_LONGER_NEEDED if ahead else Outcome.PAST_AND_CLEAR


def _is_past(advice: Advice, key: int, view: View) -> bool:
    """By their reports, and on her advice too, as the range may open in a dog-leg before they have passed."""
    if conflict := view.conflicts.of(advice.ship.key).get(key):
        return conflict.risk.past and conflict.expected.past and not conflict.stale
    heard, threat = view.ships.get(key), advice.threats[key]
    return bool(heard and heard.is_believed) or threat.ship.reported >= threat.cpa_time


def _in_the_way(advice: Manoeuvre, back: Evaluation, view: View) -> list[Forecast]:
    """The ships that keep her from resuming her route now. `back` is what comes of that."""
    ships, room_m = back.closer_than(CLEAR_FACTOR), view.settings.passing_distance_nm * NM
    if advice.done.begun is None:  # an order is taken back only for the margin that plans keep, or it would return
        ships += [ship for ship in back.closer_than(1 + view.settings.domain_margin) if ship.key in advice.threats]
    factor = NOT_PAST_FACTOR if advice.done.begun and view.now < advice.resume_time else CLEAR_FACTOR
    for key, (ship, risk) in back.risks.items():
        threat = advice.threats.get(key)
        least_m = ROOM_KEPT * min(room_m, threat.cpa_m) if threat else 0.0
        if (threat or key in view.conflicts.of(advice.ship.key)) and not risk.past:
            ships += [ship] * (risk.likeliest.distance_m < least_m or risk.factor < factor)
    return ships


def _is_no_worse(back: Evaluation, standing: Evaluation) -> bool:
    new, old = back.solution, standing.solution
    more = max(new.exposure - old.exposure, new.cost - old.cost)
    return set(new.violations) <= set(old.violations) and more < COSTLIER


def _has_fresh_order(state: State, advice: Manoeuvre, now: float) -> bool:
    times = state.last_turn[0], advice.due, advice.done.slowing.time if advice.done.slowing else 0.0
    return now - max(*times[::2], times[1] if times[1] <= now else 0.0) < LAST_ORDER_STANDS_S


def _timed(advice: Phase, clear: bool, others: list[Forecast], view: View) -> tuple[Phase, bool]:
    """Note since when it has been clear, and say if that is long enough, by the reports of each ship that matters.

    One that is stopped does not, nor one that her advice was for and that she has passed.
    """
    own, since, wait_s = advice.ship.key, (advice.clear_since or view.now) if clear else None, NOT_NEEDED_S
    if isinstance(advice, Manoeuvre) and advice.done.begun is not None:
        wait_s = NOT_PAST_S * (view.now < advice.resume_time - NOT_PAST_S)
    advice = replace(advice, clear_since=since)
    if since is None or view.now < since + wait_s:
        return advice, False
    passed = {key for key, each in advice.threats.items() if each.ship.reported >= each.cpa_time}
    keys = {own, *advice.threats, *(ship.key for ship in others)} - passed.difference(view.conflicts.of(own))
    ships = (view.ships[key] for key in keys & view.ships.keys())
    return advice, all(ship.is_believed and (ship.reported >= since + wait_s or not ship.speed) for ship in ships)


def _has_own_way(advice: Manoeuvre) -> bool:
    """Whether a ship has left her advice: she altered otherwise, or began it and is overdue or no longer safe on it."""
    ship = advice.ship
    if advice.done.begun is not None:
        return bool(advice.violations) or ship.reported - advice.due > LAST_ORDER_STANDS_S
    if not advice.planned:
        return False
    start = advice.planned.at(advice.made)
    turned = abs(angle_between(start.heading, ship.heading or ship.course)) > OWN_WAY_DEG
    return turned or abs(ship.speed - start.speed) > OWN_WAY_SHARE * start.speed

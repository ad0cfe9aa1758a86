"""When advice ends, and why. An all-clear rests on fresh reports, and on her way back being clear."""

import math
from dataclasses import replace

from advisor.advice.resolution.evaluation import Evaluation, resuming, too_near
from advisor.advice.resolution.expectation import if_followed
from advisor.advice.state import Advice, Holding, Manoeuvre, Outcome, Phase, StandingOn, State, Threat
from advisor.advice.view import View
from advisor.advice.when_to_act import is_danger
from advisor.messages.level import Level
from advisor.planning.live.verdict import Bar, beats
from advisor.prediction.forecast import Forecast
from advisor.risk.assess import assess
from advisor.risk.thresholds import CLEAR_FACTOR
from advisor.sea.geometry import ahead_of, angle_between
from advisor.sea.units import NM

NOT_NEEDED_S = 30.0  # the danger must have been gone this long, so that one wild report does not end advice
LAST_ORDER_STANDS_S = 105.0  # an all-clear does not undo an order sooner than this
# To resume before she is past a ship, she must keep this approach factor and this share of the planned passing
# distance, and that must have been so for this long: her own route may not be the one that she is thought to have.
NOT_PAST_FACTOR, ROOM_KEPT, NOT_PAST_S = 1.8, 0.95, 60.0
SILENT_S = 380.0  # a ship that reports every three minutes has then missed a report
OWN_WAY_DEG, OWN_WAY_SHARE = 10.0, 0.2  # a change of course, or of her speed, that she has made by herself
LONGEST_HOLD_S = 3600.0


def withdrawal(state: State, advice: Advice, view: View) -> Outcome | None:
    """Why no advice can stand, if so. Advice that still holds on an aged forecast outlasts an overdue report."""
    own, ahead = view.ships.get(state.key), [key for key in advice.threats if not _is_past(advice, key, view)]
    awaited, companions = [view.ships.get(key) for key in ahead], view.conflicts.companions
    if own and awaited and all(other and companions.are_declared(own, other, view.now) for other in awaited):
        return Outcome.IN_COMPANY
    holds = bool(view.alarms(state.key)) or all(each.safe for each in advice.threats.values())
    for ship in [own] if any(other and other.is_believed for other in awaited) else [own, *awaited]:
        if ship is None:
            return Outcome.SHIP_LOST
        if ship.target.doubt or (ship.target.stale and (view.now - ship.reported > SILENT_S or not holds)):
            return Outcome.SHIP_IN_DOUBT if ship.target.doubt else Outcome.SHIP_STALE
    unable = Outcome.SHIP_IN_DOUBT if own and own.target.shares_mmsi else Outcome.CANNOT_MANOEUVRE
    return None if view.can_steer(state) else unable


def of_standing_on(advice: StandingOn, view: View) -> tuple[StandingOn, Outcome | None]:
    """Advice to stand on, brought up to date, and why it ends, if it does."""
    own, threats, violations = advice.ship.key, dict(advice.threats), []
    live = {k: each for k, each in view.conflicts.of(own).items() if k in threats or not each.role_of(own).keeps_clear}
    for key, conflict in live.items():
        if key in threats or is_danger(conflict, conflict.risk):
            other, hers = conflict.ships_from(own)[1], if_followed(key, view)
            risk = assess(advice.ship, hers, view.now, view.conflicts.settings) if hers else conflict.expected
            without_m, safe = conflict.risk.likeliest.distance_m, risk.safe or conflict.level is Level.CAUTION
            threat = threats.get(key, Threat(other, None, None, without_m))._replace(
                cpa_time=conflict.closest, safe=safe
            )
            role, cpa_m = conflict.role_of(own), risk.likeliest.distance_m
            threats[key] = threat._replace(ship=other, role=role, encounter=conflict.id, cpa_m=cpa_m)
            violations += [] if safe else [too_near(other, risk)]
    urgent = any(each.level is Level.ALARM for each in live.values())
    advice = replace(advice, threats=threats, urgent=urgent, violations=tuple(violations))
    if not urgent and any(each.role_of(own).keeps_clear and not each.risk.past for each in live.values()):
        return advice, Outcome.NO_ORDER_HELPS
    giving_way = any(view.state(key).manoeuvre and not _is_past(advice, key, view) for key in threats)
    advice, clear = _timed(advice, not (giving_way or any(each.risk.remains for each in live.values())), [], view)
    return advice, _all_clear(advice, view) if clear else None


def of_manoeuvre(state: State, advice: Manoeuvre, standing: Evaluation, view: View) -> tuple[Manoeuvre, Outcome | None]:
    """A manoeuvre, with the time since when it could have ended; and why it ends, if it does."""
    conflicts, follows, begun = view.conflicts.of(state.key), view.follows(state), advice.done.begun
    hers = [conflicts[key] for key in advice.threats if key in conflicts]
    needed = any(is_danger(c, c.risk) or not c.risk.safe or (not follows and is_danger(c, c.expected)) for c in hers)
    needed |= state.trust.belied and any(not each.risk.past for each in hers)  # she would turn back at any time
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
        unseen = {
            each.key: Threat(each, None, None, 0.0, cpa_time=math.inf) for each in rests_on if not each.is_believed
        }
        advice = advice if advice.orders else replace(advice, threats=unseen | dict(advice.threats))  # she must report
        lawful = set(back.solution.violations) <= set(standing.solution.violations)
        exposed = back.solution.exposure - standing.solution.exposure >= -Bar.HOLDING_ON.value[1]
        free = lawful and not exposed and beats(back.solution, standing.solution, Bar.HOLDING_ON) and not in_the_way
        orders = state.last_turn[0], advice.due, advice.done.slowing.time if advice.done.slowing else 0.0
        fresh = state.last_turn[0] > view.now or any(0 <= view.now - time < LAST_ORDER_STANDS_S for time in orders)
        advice, clear = _timed(advice, free and not fresh, rests_on, view)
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
    own, other, threat = advice.ship, view.ships.get(key), advice.threats[key]
    if not (other and other.is_believed):
        return threat.ship.reported >= threat.cpa_time
    return ahead_of(other.position_at(view.now) - own.position_at(view.now), other.velocity - own.velocity) >= 0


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

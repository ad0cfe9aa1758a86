"""Whether a conflict calls for an order to a ship yet, under Rules 16 and 17."""

import math
from enum import Enum, auto

from advisor.messages.level import Level
from advisor.planning.live.operators import TURN_IN_LENGTHS
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import status_of
from advisor.risk.assess import Risk
from advisor.risk.conflict import SORTING_OUT_S, Conflict
from advisor.rules.encounters import Meeting
from advisor.sea.geometry import Side, ahead_of
from advisor.sea.ship import Status
from advisor.sea.units import NM

TOO_CLOSE_FACTOR = 1.05  # an approach factor: a little over 1, so that noise does not hide a grazed domain
TOO_CLOSE_M = 0.4 * NM  # for ships that meet or cross, whatever their domains: a cable short of what plans aim for
EVASION_DEG, IN_HAND_S = 40.0, 240.0  # the manoeuvre that a stand-on ship must have time for
LONGEST_TURN_S = 60.0  # that a give-way ship is allowed, in judging whether she can still avoid a collision alone
PROMISE_HOLDS_S = 300.0  # until this long before a domain is entered: a slow ship could else never stand on
TO_ANSWER_S = 40.0  # a give-way ship is given this long to answer before the stand-on ship is told to act


class Conduct(Enum):
    """What is to be expected of the other ship."""

    UNKNOWN = auto()
    YET_TO_ACT = auto()  # she has an order or a declared route, and cannot yet be seen to have failed it
    WILL_NOT_ACT = auto()  # she cannot, has declined or ignored her advice, or is not following it


def can_manoeuvre(ship: Forecast) -> bool:
    headway = ship.makes_way and ahead_of(ship.heading or ship.course, ship.course) > 0.5  # not set astern or sideways
    return (
        headway
        and not ship.towed
        and status_of(ship.target) is not Status.NOT_UNDER_COMMAND
        and not ship.target.shares_mmsi
    )


def is_danger(conflict: Conflict, risk: Risk) -> bool:
    """Whether a passing is worth an order. An encounter is raised on less."""
    meet = conflict.meeting in (Meeting.HEAD_ON, Meeting.CROSSING) and risk.likeliest.distance_m < TOO_CLOSE_M
    opening = risk.past and risk.factor >= 0.98 * risk.likeliest.factor and risk.likeliest.factor_s < 1
    return not opening and (risk.factor < TOO_CLOSE_FACTOR or meet)


def is_alarm(conflict: Conflict) -> bool:
    """Whether both ships are to have the best order there is."""
    return conflict.level is Level.ALARM and not conflict.risk.past and conflict.takes_orders


def is_pressing(conflict: Conflict, look_ahead_s: float) -> bool:
    """Whether either ship may need an order. Beyond the look-ahead, a danger comes and goes with the noise."""
    soon = min(conflict.expected.entry_s, conflict.expected.factor_s) <= look_ahead_s
    return soon and is_danger(conflict, conflict.expected) and not conflict.stale and conflict.takes_orders


def seconds_to_evade(ship: Forecast, other: Forecast, latest_helm_s: float) -> float:
    """How long before a domain is entered a stand-on ship must be told to act, to keep out of it by herself."""
    aside_m = max(ship.domain.starboard, other.domain.starboard)
    run_m = TURN_IN_LENGTHS * ship.target.length_m + aside_m / math.sin(math.radians(EVASION_DEG))
    return latest_helm_s + IN_HAND_S + run_m / max(ship.speed, 1.0)


def must_act(conflict: Conflict, key: int, conduct: Conduct, listens: bool, latest_helm_s: float, now: float) -> bool:
    """Whether a pressing conflict calls for an order to this ship now. `conduct` is the other's.

    A ship that is to keep clear acts early. One that stands on waits until the other is seen not to act. A promise
    may use up her time in hand, but never the time that she needs. If she has not even answered her advice to stand on,
    a mere caution brings her no order.
    """
    if conflict.role_of(key).keeps_clear:
        return True
    ship, other = conflict.ships_from(key)
    role, turn_deg_s = conflict.role_of(other.key), other.motion.turn_deg_s
    giving_way = role.keeps_clear and turn_deg_s and role.turns & (Side.STARBOARD if turn_deg_s > 0 else Side.PORT)
    if conflict.expected.safe or giving_way:
        return False
    if conduct is Conduct.WILL_NOT_ACT:
        return True
    keeping_clear = now - conflict.widened < SORTING_OUT_S / 3 or now - conflict.raised < TO_ANSWER_S
    evade_s = seconds_to_evade(ship, other, latest_helm_s)
    if conduct is Conduct.YET_TO_ACT:
        return not keeping_clear and conflict.expected.entry_s < min(evade_s - IN_HAND_S, PROMISE_HOLDS_S)
    return not keeping_clear and (
        conflict.level is Level.WARNING or (listens and conflict.expected.likeliest.entry_s < evade_s)
    )


def cannot_wait(conflict: Conflict, key: int, conduct: Conduct, listens: bool, latest_helm_s: float) -> bool:
    """Whether a conflict is worth even an order that is not acceptable.

    A stand-on ship first uses half her time in hand, as such an order may foul the give-way ship's own action. If she
    may never hear it, she is not given one for a mere caution.
    """
    time_is_up = conflict.expected.factor_s < seconds_to_evade(*conflict.ships_from(key), latest_helm_s) - IN_HAND_S / 2
    time_is_up &= listens or conflict.level is not Level.CAUTION
    return conflict.role_of(key).keeps_clear or conduct is Conduct.WILL_NOT_ACT or time_is_up


def is_last_resort(conflict: Conflict, latest_helm_s: float) -> bool:
    """Whether a stand-on ship is bound to act.

    Rule 17(b): the ships are on a collision course, and so near that the give-way ship alone cannot avoid it.
    """
    near = conflict.risk.likeliest
    lengths_m = sum(ship.target.length_m for ship in conflict.ships)
    give_way = next((ship for ship in conflict.ships if conflict.role_of(ship.key).keeps_clear), conflict.ships[0])
    turning_s = min(TURN_IN_LENGTHS * give_way.target.length_m / max(give_way.speed, 1.0), LONGEST_TURN_S)
    too_near = near.distance_m < lengths_m / 2 and near.distance_s < latest_helm_s + turning_s + TO_ANSWER_S
    return conflict.level is Level.ALARM and too_near

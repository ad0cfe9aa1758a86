"""The phases of one ship's advice, and the pure function that moves it from one to the next."""

from enum import Enum, StrEnum, auto
from typing import NamedTuple


class Phase(StrEnum):
    STANDING_ON = "standing_on"  # she is to go on with her passage
    PENDING = "pending"  # she has orders, and has been seen to begin none
    MANOEUVRING = "manoeuvring"  # she has begun, and has more orders to come
    HOLDING = "holding"  # she has carried them all out, and waits for the all-clear
    ENDED = "ended"


class Outcome(StrEnum):
    """Why advice ends. Only the first two are an all-clear."""

    PAST_AND_CLEAR = "past_and_clear"
    NO_LONGER_NEEDED = "no_longer_needed"
    OWN_ACTION = "own_action"  # she is keeping clear in her own way
    DECLINED = "declined"
    NO_ORDER_HELPS = "no_order_helps"
    UNANSWERED = "unanswered"  # it has been revised twice with no reply, and serves no more
    WAY_BACK_NOT_CLEAR = "way_back_not_clear"
    CANNOT_MANOEUVRE = "cannot_manoeuvre"
    SHIP_STALE = "ship_stale"
    SHIP_IN_DOUBT = "ship_in_doubt"
    SHIP_LOST = "ship_lost"


class WayBack(Enum):
    """Whether she could resume her route and speed now."""

    CLEAR = auto()  # and every ship that this rests on has reported since it became so
    NOT_YET = auto()
    UNKNOWN = auto()  # a ship that is in the way has fallen silent


class Facts(NamedTuple):
    """What is known of a ship and her advice at one moment."""

    withdrawal: Outcome | None = None  # a reason why no advice can stand
    has_orders: bool = False
    begun: bool = False  # she has been seen to carry out an order
    may_have_begun: bool = False  # she has the advice, and an order is due
    needed: bool = True  # as her reports show her going, a ship that it is for is still a danger
    past: bool = False  # of every ship that it is for
    lost: bool = False  # one that she is not past has left the picture, so that no all-clear can be given
    own_way: bool = False  # she does not follow it, but has altered course or speed by herself
    way_back: WayBack = WayBack.NOT_YET
    held_too_long: bool = False


def advance(phase: Phase, facts: Facts) -> tuple[Phase, str]:
    """The phase that follows, which may be the same, and why. For ENDED, the reason is an Outcome."""
    if facts.withdrawal:
        return Phase.ENDED, facts.withdrawal
    all_clear = Outcome.PAST_AND_CLEAR if facts.past else Outcome.NO_LONGER_NEEDED
    all_clear = Outcome.SHIP_LOST if facts.lost else all_clear
    if facts.own_way and not facts.needed and not facts.past:
        return Phase.ENDED, Outcome.OWN_ACTION
    if not (facts.begun or facts.may_have_begun):
        if not facts.needed:
            return Phase.ENDED, all_clear
        return (Phase.PENDING, "she is given orders") if facts.has_orders else (phase, "nothing has changed")
    if facts.way_back is WayBack.CLEAR:
        return Phase.ENDED, all_clear
    if facts.way_back is WayBack.UNKNOWN:
        return Phase.ENDED, Outcome.SHIP_STALE
    if facts.held_too_long:
        return Phase.ENDED, Outcome.WAY_BACK_NOT_CLEAR
    if not facts.begun:
        return Phase.PENDING, "she is given orders"
    if facts.has_orders:
        return Phase.MANOEUVRING, "she has begun, and has orders to come"
    return Phase.HOLDING, "she has carried out every order"

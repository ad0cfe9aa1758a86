"""What a ship's AIS status and type mean to the rules."""

from typing import NamedTuple

from advisor.sea.ship import Status
from advisor.sea.units import KNOT
from ingest.particulars import FISHING_TYPES, NON_HAZARDOUS_TANKER_TYPE
from ingest.reports import NavStatus
from ingest.target import Target

# Ship types, from ITU-R M.1371.
SAILING_TYPE, PILOT_TYPE = 36, 50
TOWING_TYPES = frozenset({31, 32, 52})
SERVICE_TYPES = range(51, 56)  # rescue boats, tugs, port tenders, and anti-pollution and patrol craft
UNDERWATER_WORK_TYPES = frozenset({33, 34})  # dredging and diving: Rule 3(g)(ii)
MERCHANT_TYPES, TANKER_TYPES = range(70, 90), range(80, 90)
HAZARDOUS_TYPES = frozenset(kind + category for kind in (20, 40, 60, 70, 80, 90) for category in (1, 2, 3, 4))

WORKING_SPEED = 6 * KNOT  # faster than this, a trawler or a dredger is on passage
FASTEST_FISHING = 8 * KNOT  # crews leave "fishing" set on the way home
LARGEST_BOAT_M = 40.0
LARGEST_YACHT_M = 60.0  # "under way sailing" on a larger ship is a slip for "under way", unless she is built to sail

_DECLARED = {
    NavStatus.NOT_UNDER_COMMAND: Status.NOT_UNDER_COMMAND,
    NavStatus.AGROUND: Status.NOT_UNDER_COMMAND,
    NavStatus.RESTRICTED_MANOEUVRABILITY: Status.RESTRICTED_MANOEUVRABILITY,
    NavStatus.CONSTRAINED_BY_DRAUGHT: Status.CONSTRAINED_BY_DRAUGHT,
}


def status_of(target: Target) -> Status:
    """A ship's status under the COLREGS.

    Rule 18 goes by what she is doing. Her type speaks for her only when she gives no status, as class B cannot.
    """
    speed = (target.sog_kn or 0.0) * KNOT
    if target.only_drifts or target.casualty:
        return Status.NOT_UNDER_COMMAND
    if target.status is NavStatus.FISHING:
        return Status.FISHING if speed <= FASTEST_FISHING else Status.POWER_DRIVEN
    if target.status is NavStatus.SAILING:
        may_sail = target.ship_type == SAILING_TYPE or not is_merchant_ship(target)
        return Status.SAILING if may_sail else Status.POWER_DRIVEN
    if target.status is not None:
        return _DECLARED.get(target.status, Status.POWER_DRIVEN)
    if target.ship_type == SAILING_TYPE:
        return Status.SAILING
    if target.ship_type in FISHING_TYPES and speed <= WORKING_SPEED:
        return Status.FISHING
    if target.ship_type in UNDERWATER_WORK_TYPES and speed <= WORKING_SPEED:
        return Status.RESTRICTED_MANOEUVRABILITY
    return Status.POWER_DRIVEN


def carries_dangerous_cargo(target: Target) -> bool:
    is_tanker = target.ship_type in TANKER_TYPES and target.ship_type != NON_HAZARDOUS_TANKER_TYPE
    return is_tanker or target.ship_type in HAZARDOUS_TYPES


def is_merchant_ship(target: Target) -> bool:
    """Known, by her size or her type, to be no boat, yacht or tug."""
    if target.ship_type in MERCHANT_TYPES:
        return not is_boat(target)
    return not target.size_assumed and target.length_m > LARGEST_YACHT_M


def is_boat(target: Target) -> bool:
    """Known, by her size, type or transponder, to be small enough to stop or turn in a moment."""
    return target.length_m <= LARGEST_BOAT_M


def is_pilot_boat(target: Target) -> bool:
    """Her size outranks her type, and her type outranks her name."""
    named = not target.ship_type and "PILOT" in (target.name or "").split()
    return (target.ship_type == PILOT_TYPE or named) and not is_merchant_ship(target)


def may_be_towing(target: Target) -> bool:
    towing = target.status in (NavStatus.TOWING_ASTERN, NavStatus.PUSHING_OR_TOWING_ALONGSIDE)
    return towing or target.ship_type in TOWING_TYPES


class Craft(NamedTuple):
    """What sort of vessel she is, as far as that bears on how close she comes to others on purpose."""

    merchant: bool
    boat: bool
    small: bool  # a boat or a fishing vessel; or of unknown size, and at a boat's working speed
    fishing: bool  # at the moment
    pilot: bool
    attends: bool  # a tug, a tender or the like
    anchored: bool


def craft_of(target: Target) -> Craft:
    merchant, boat, fishing = is_merchant_ship(target), is_boat(target), status_of(target) is Status.FISHING
    unknown = target.size_assumed and not merchant and (target.sog_kn or 0.0) * KNOT <= WORKING_SPEED
    attends, anchored = may_be_towing(target) or target.ship_type in SERVICE_TYPES, target.status is NavStatus.AT_ANCHOR
    return Craft(
        merchant, boat, boat or fishing or unknown, fishing, is_pilot_boat(target), attends and not merchant, anchored
    )

"""Rule 12: which of two ships under sail keeps out of the way, and where such a ship cannot point."""

from advisor.rules.encounters import Meeting, Passing, Role
from advisor.sea.geometry import Side, ahead_of, angle_between
from advisor.sea.track import Motion

CLOSE_HAULED_DEG = 50.0  # a cruising yacht makes good no course nearer the true wind than this, with her leeway
TACK_IN_DOUBT_DEG = 10.0  # with the wind this near her stem or her stern, her boom may be on either side


def roles_under_sail(meeting: Meeting, a: Motion, b: Motion, wind_from: complex) -> tuple[Role, Role]:
    """The roles of two ships under sail, neither of which is overtaking. With no wind known, neither has one."""
    if not wind_from:
        return (Role(meeting, False, ("12",), Side.EITHER),) * 2
    passing = Passing.ASTERN if meeting is Meeting.CROSSING else Passing.ANYHOW
    gives_way = Role(meeting, True, ("12", "16"), Side.EITHER, passing)
    stands_on = Role(meeting, False, ("12", "17"), Side.EITHER)
    return (
        gives_way if _may_have_to_give_way(a, b, wind_from) else stands_on,
        gives_way if _may_have_to_give_way(b, a, wind_from) else stands_on,
    )


def _may_have_to_give_way(own: Motion, other: Motion, wind_from: complex) -> bool:
    """Port tack gives way to starboard tack, and on one tack the windward ship does. In doubt she gives way too."""
    to_windward = ahead_of(wind_from, own.position - other.position) >= 0
    return any(
        to_windward if mine is hers else mine is Side.PORT
        for mine in _tacks(own, wind_from)
        for hers in _tacks(other, wind_from)
    )


def _tacks(ship: Motion, wind_from: complex) -> tuple[Side, ...]:
    """The sides on which she may have the wind."""
    bearing_deg = angle_between(ship.heading, wind_from)
    if not TACK_IN_DOUBT_DEG < abs(bearing_deg) < 180 - TACK_IN_DOUBT_DEG:
        return Side.PORT, Side.STARBOARD
    return (Side.STARBOARD if bearing_deg > 0 else Side.PORT,)

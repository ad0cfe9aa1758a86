"""Decides what kind of meeting two ships have, who gives way, and how: Rules 13 to 19, and who must not impede."""

from dataclasses import dataclass, replace
from enum import IntFlag, StrEnum

from advisor.chart.waters import Waters
from advisor.rules.scheme import follows_a_lane
from advisor.sea.geometry import Side, angle_between
from advisor.sea.ship import Ship, Status
from advisor.sea.track import Motion, Track

ABAFT_THE_BEAM_DEG = 112.5  # Rule 13(b): 22.5 degrees abaft her beam
RECIPROCAL_DEG = 170.0  # Rule 14(a): courses at least this far apart are "nearly reciprocal"
IN_DOUBT_DEG = 135.0  # Rule 14(c): so are these, when each ship has the other on the same bow
LOOK_BEFORE_S = 300.0  # a meeting is judged as it looks this long before a domain is entered
SMALL_CRAFT_M = 20.0  # Rule 10(j): a shorter vessel must not impede a ship that follows a lane

# Rule 18(a) to (c): a ship keeps out of the way of those that rank higher. Her draught gives a ship no rank: others
# only avoid impeding her.
RANK = {
    Status.POWER_DRIVEN: 0,
    Status.CONSTRAINED_BY_DRAUGHT: 0,
    Status.SAILING: 1,
    Status.FISHING: 2,
    Status.RESTRICTED_MANOEUVRABILITY: 3,
    Status.NOT_UNDER_COMMAND: 3,
}


# The kind of meeting of two ships, which the messages give as an encounter's `kind`.
class Meeting(StrEnum):
    HEAD_ON = "head-on"
    CROSSING = "crossing"
    OVERTAKING = "overtaking"
    STATIONARY = "stationary"  # one of them is stopped


class Passing(IntFlag):
    """How a ship is bound to pass the other."""

    ANYHOW = 0
    ASTERN = 1  # not close ahead of the other
    OTHER_TO_PORT = 2  # port to port


@dataclass(frozen=True)
class Role:
    """One ship's part in a meeting: whether she must keep clear, by which rules, and how she may do it."""

    meeting: Meeting
    gives_way: bool
    rules: tuple[str, ...]  # the numbers of the rules that give her this part, the governing one first
    turns: Side = Side.STARBOARD  # where she may alter course to, if she acts at all
    passing: Passing = Passing.ANYHOW
    not_to_impede: bool = False  # Rule 8(f): she leaves the other sea room early, whichever of them gives way
    precaution: bool = False  # Rule 2(a): the give-way ship lies stopped, so this one had better go round

    @property
    def keeps_clear(self) -> bool:
        """Whether she is to act, for any reason. If not, she is the stand-on ship."""
        return self.gives_way or self.not_to_impede or self.precaution

    @property
    def is_settled(self) -> bool:
        """Whether her part is known. Between two ships under sail it is not, unless the wind is."""
        return self.rules != ("12",)

    @property
    def overtakes(self) -> bool:
        """Whether she is the overtaking ship. Under Rule 19 both give way, but only she may turn to either side."""
        return self.meeting is Meeting.OVERTAKING and self.gives_way and self.turns is Side.EITHER

    @property
    def stands_on(self) -> bool:
        return self.is_settled and not self.keeps_clear

    @property
    def must_alter_to_starboard(self) -> bool:
        """Whether she meets the other head-on, so that slowing alone will not do: Rule 14."""
        return "14" in self.rules


def role_of(
    own: Ship,
    other: Ship,
    entry_s: float,
    waters: Waters,
    restricted_visibility: bool = False,
    planned: Track | None = None,
) -> Role:
    """Own ship's role towards another, when the two would come within a domain after `entry_s`.

    Both are on their routes, unless the other has been given a `planned` track, which may make a meeting of its own.
    Aspects and sides go by their headings, which their lights show, and not by their tracks over the ground.
    """
    if any(ship.stopped and not ship.bound_when_stopped for ship in (own, other)):
        return Role(Meeting.STATIONARY, not own.stopped, ("8",), Side.EITHER)
    look_s = max(0.0, entry_s - LOOK_BEFORE_S)
    mine, theirs = own.motion_at(look_s), other.motion_at(look_s, planned)
    # Rule 13(d): no later change of bearing makes an overtaking ship a crossing one.
    role = (
        _overtaking(own.motion_at(0), other.motion_at(0, planned))
        or _overtaking(mine, theirs)
        or _meeting(mine, theirs)
    )
    if restricted_visibility:
        role = _not_in_sight(role, mine, theirs)
    elif role.meeting is not Meeting.OVERTAKING:  # Rule 13(a) holds whatever the ships are
        role = _by_rank(role, own.status, other.status, mine.relative_bearing_of(theirs) < 0)
    if own.stopped or other.stopped:
        return _with_a_stopped_ship(role, other.stopped)
    own_in_lane, other_in_lane = (follows_a_lane(waters, each.position, each.heading) for each in (mine, theirs))
    if rule := _must_not_impede(own, other, own_in_lane, other_in_lane):
        rules = role.rules if role.gives_way else ()
        return replace(role, rules=("8(f)", rule, *rules), not_to_impede=True)
    if role.gives_way and _must_not_impede(other, own, other_in_lane, own_in_lane):
        return _not_to_be_impeded(role, mine, theirs)
    return role


def is_overtaking(own: Motion, other: Motion) -> bool:
    """Whether own ship is coming up on the other from where only the other's sternlight shows: Rule 13."""
    same_way = abs(angle_between(own.heading, other.heading)) < 90
    faster = own.speed > other.speed + 1e-6
    return abs(other.relative_bearing_of(own)) > ABAFT_THE_BEAM_DEG and same_way and faster


def _overtaking(own: Motion, other: Motion) -> Role | None:
    """Own ship's role if either ship is overtaking the other; else None."""
    if is_overtaking(own, other):
        return Role(Meeting.OVERTAKING, True, ("13", "16"), Side.EITHER)
    if is_overtaking(other, own):
        return Role(Meeting.OVERTAKING, False, ("13", "17"), Side.EITHER)
    return None


def _meeting(own: Motion, other: Motion) -> Role:
    """Own ship's role in a head-on or crossing meeting: Rules 14 and 15.

    Where each has the other on the same side neither can stand on, so both give way.
    """
    other_to_starboard, own_to_starboard = own.relative_bearing_of(other) > 0, other.relative_bearing_of(own) > 0
    if not other.speed:  # a ship that is stopped lies dead ahead, so only her own aspect tells the sides
        other_to_starboard = not own_to_starboard
    elif not own.speed:
        own_to_starboard = not other_to_starboard
    same_side = other_to_starboard == own_to_starboard
    courses_apart = abs(angle_between(own.heading, other.heading))
    if courses_apart >= (IN_DOUBT_DEG if same_side else RECIPROCAL_DEG):
        return Role(Meeting.HEAD_ON, True, ("14",), passing=Passing.OTHER_TO_PORT)
    if other_to_starboard or same_side:
        return Role(Meeting.CROSSING, True, ("15", "16"), passing=Passing.ASTERN)
    return Role(Meeting.CROSSING, False, ("15", "17"))


def _by_rank(role: Role, own: Status, other: Status, other_to_port: bool) -> Role:
    """Own ship's role once Rule 18 has ranked the two by what they are.

    A ship that gives way for her rank may go round either side, but not across the other's bow. Rule 17(c) bars the
    stand-on ship from turning to port only in a crossing of two power-driven ships, with the other on her port side.
    """
    if RANK[own] > RANK[other]:
        barred = role.meeting is Meeting.CROSSING and other_to_port and Status.SAILING not in (own, other)
        return Role(role.meeting, False, ("18", "17"), Side.STARBOARD if barred else Side.EITHER)
    if RANK[own] == RANK[other]:
        return role
    passing = Passing.ASTERN if role.meeting is Meeting.CROSSING else Passing.ANYHOW
    return Role(role.meeting, True, ("18", "16"), Side.EITHER, passing)


def _with_a_stopped_ship(role: Role, other_is_stopped: bool) -> Role:
    """Own ship's role when one of the two is under way but stopped.

    The stopped ship keeps her role. The other cannot count on her giving way, and so goes round as a precaution.
    """
    role = replace(role, meeting=Meeting.STATIONARY, passing=Passing.ANYHOW)
    if other_is_stopped and not role.gives_way:
        return replace(role, rules=("2(a)", *role.rules), precaution=True)
    return role


def _not_to_be_impeded(role: Role, own: Motion, other: Motion) -> Role:
    """The role of a give-way ship whom the other must not impede. She still gives way: Rule 8(f)(iii).

    As the other may act too, both turn to starboard, and so never towards each other.
    """
    role = replace(role, rules=("8(f)", *role.rules))
    if role.meeting is Meeting.OVERTAKING or "19" in role.rules:
        return role
    passing = role.passing if own.relative_bearing_of(other) > 0 else Passing.ANYHOW
    return replace(role, turns=Side.STARBOARD, passing=passing)


def _must_not_impede(own: Ship, other: Ship, own_in_lane: bool, other_in_lane: bool) -> str | None:
    """The rule, if any, by which own ship must leave the other her passage: 10(i), 10(j) or 18(d)."""
    if RANK[own.status] > RANK[Status.FISHING] or own.status is Status.CONSTRAINED_BY_DRAUGHT:
        return None
    if other.status is Status.CONSTRAINED_BY_DRAUGHT:
        return "18(d)"
    if not other_in_lane:
        return None
    if own.status is Status.FISHING:
        return None if own_in_lane and other.status is Status.FISHING else "10(i)"
    if _is_small_or_sailing(own) and not _is_small_or_sailing(other) and other.status is not Status.FISHING:
        return "10(j)"
    return None


def _is_small_or_sailing(ship: Ship) -> bool:
    return ship.status is Status.SAILING or ship.length_m < SMALL_CRAFT_M


def _not_in_sight(role: Role, own: Motion, other: Motion) -> Role:
    """Own ship's role in restricted visibility, where no ship stands on: Rule 19(d).

    She does not turn to port for a ship forward of the beam, unless overtaking her, nor towards a ship abeam or abaft
    the beam.
    """
    bearing = own.relative_bearing_of(other)
    if role.meeting is Meeting.OVERTAKING and role.gives_way:
        turns = Side.EITHER
    else:
        turns = Side.PORT if bearing >= 90 else Side.STARBOARD
    return replace(role, gives_way=True, rules=("19",), turns=turns)

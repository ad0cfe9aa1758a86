"""The ten operators that mend breaches of Rule 10. A fault's `there` is the flow of the lane concerned."""

from random import Random

from advisor.planning.operators.avoidance import Mend, Push, clear_of_obstacle, insert_segment, shift_segment
from advisor.planning.rating import Fault
from advisor.planning.room import Room
from advisor.planning.sketch import Detour, Sketch
from advisor.rules.scheme import SMALL_ANGLE_DEG, Offence
from advisor.sea.geometry import ahead_of, starboard_of, turned
from advisor.sea.units import CABLE, NM


def skirt_inshore_zone(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    push = _towards_route(sketch, room, fault, chance) or clear_of_obstacle(sketch, room, fault, chance)
    return insert_segment(sketch, room, push, chance)


def leave_separation_zone(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    """Traffic keeps the zone to port, so her own lane is to starboard."""
    push = _towards_route(sketch, room, fault, chance) or _to_starboard(fault, chance.uniform(CABLE, NM))
    return shift_segment(sketch, room, push, chance)


def cross_zone_squarely(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    """Her lanes lie on both sides of it, so the square leg runs well beyond."""
    return _squarely(sketch, room, fault, chance.uniform(0.0, 1.5 * NM), chance)


def cross_line_squarely(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    return _squarely(sketch, room, fault, chance.uniform(CABLE, 1.5 * NM), chance)


def change_to_right_lane(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    push = _towards_route(sketch, room, fault, chance) or _to_starboard(fault, chance.uniform(0.5 * NM, 4 * NM))
    return insert_segment(sketch, room, push, chance)


def cross_opposite_lane_squarely(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    """She gets over the lane where she first meets it, and not along its length."""
    across = _across(fault)
    over_m = abs(starboard_of(fault.there, fault.end - fault.place)) + room.turning_m * chance.uniform(1.0, 2.0)
    return room.through(sketch, [fault.place - across * room.turning_m, fault.place + across * over_m], chance)


def cross_lane_squarely(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    return _squarely(sketch, room, fault, 0.0, chance)


def join_at_small_angle(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    """She enters the lane where she did, and slants along it."""
    return room.through(sketch, [fault.place, fault.place + _slant(fault, chance)], chance)


def leave_at_small_angle(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    """She leaves the lane where she did, having slanted along it."""
    return room.through(sketch, [fault.end - _slant(fault, chance), fault.end], chance)


def return_to_lane(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Sketch:
    """Her route is in the lane: stay nearer to it, and be back on it sooner."""
    if not sketch.detours:
        return sketch
    index = chance.randrange(len(sketch.detours))
    leave_m, nodes, rejoin_m = sketch.detours[index]
    places, share = [room.line.locate(node) for node in nodes], chance.uniform(0.5, 1.0)
    last_m = places[-1][0] if places else leave_m
    nearer = tuple(room.line.point(along_m, aside_m * share) for along_m, aside_m in places)
    return sketch.with_detour(index, Detour(leave_m, nearer, last_m + (rejoin_m - last_m) * chance.uniform(0.3, 1.0)))


def _towards_route(sketch: Sketch, room: Room, fault: Fault, chance: Random) -> Push | None:
    """Where it is a detour that offends, and not the route."""
    middle = (fault.place + fault.end) / 2
    if room.duty.standard.route_breaches or not room.leg_near(sketch, middle):
        return None
    back = room.line.point(room.line.locate(middle)[0]) - middle
    return Push(fault.place, fault.end, back * chance.uniform(0.05, 0.7))


def _to_starboard(fault: Fault, by_m: float) -> Push:
    return Push(fault.place, fault.end, -1j * fault.heading * by_m)


def _across(fault: Fault) -> complex:
    """At right angles to the flow, the way that she is going."""
    return -1j * fault.there if starboard_of(fault.there, fault.heading) > 0 else 1j * fault.there


def _squarely(sketch: Sketch, room: Room, fault: Fault, beyond_m: float, chance: Random) -> Sketch:
    across, span = _across(fault), fault.end - fault.place
    half_m = abs(ahead_of(across, span)) / 2 + room.turning_m + beyond_m
    tolerance_deg = room.duty.settings.crossing_tolerance_deg
    towards_her_heading = 1 if starboard_of(across, fault.heading) > 0 else -1
    half = turned(across, towards_her_heading * tolerance_deg * chance.uniform(0.0, 0.95)) * half_m
    middle = fault.place + span / 2
    return room.through(sketch, [middle - half, middle + half], chance)


def _slant(fault: Fault, chance: Random) -> complex:
    """As far across the lane as she went, but at a small angle to its flow."""
    across_m = starboard_of(fault.there, fault.end - fault.place)
    slant = turned(fault.there, SMALL_ANGLE_DEG * chance.uniform(0.6, 0.9) * (1 if across_m > 0 else -1))
    return slant * across_m / (starboard_of(fault.there, slant) or 1.0)


MEND_SCHEME: dict[int, tuple[Mend, ...]] = {
    Offence.INSHORE_ZONE: (skirt_inshore_zone,),
    Offence.SEPARATION_ZONE: (leave_separation_zone, cross_zone_squarely),
    Offence.SEPARATION_LINE: (leave_separation_zone, cross_line_squarely),
    Offence.WRONG_WAY: (change_to_right_lane, cross_opposite_lane_squarely),
    Offence.ASKEW: (cross_lane_squarely, join_at_small_angle, leave_at_small_angle),
    Offence.OUT_OF_LANE: (return_to_lane,),
}

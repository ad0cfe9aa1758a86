"""The ten operators that handle TSS violations, which are breaches of Rule 10.

The paper gives their number and not their names. Here a violation's `there` is the flow of the lane concerned.
"""

from random import Random

from advisor.planning.waypoints.genome import Detour, Genome
from advisor.planning.waypoints.operators.avoidance import (
    Push,
    Repair,
    clear_of_obstacle,
    segment_insertion,
    segment_shift,
)
from advisor.planning.waypoints.rating import WorstViolation
from advisor.planning.waypoints.search_space import SearchSpace
from advisor.rules.scheme import SMALL_ANGLE_DEG, ChartViolation
from advisor.sea.geometry import ahead_of, starboard_of, turned
from advisor.sea.units import CABLE, NM


def skirt_inshore_zone(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Move the stretch that is in an inshore zone aside: towards her route, if that is clear of it."""
    push = _towards_route(genome, space, violation, chance) or clear_of_obstacle(genome, space, violation, chance)
    return segment_insertion(genome, space, push, chance)


def leave_separation_zone(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Shift the leg that is in a separation zone towards her route, or else to starboard, where her own lane is."""
    push = _towards_route(genome, space, violation, chance) or _to_starboard(violation, chance.uniform(CABLE, NM))
    return segment_shift(genome, space, push, chance)


def cross_zone_squarely(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Cross a separation zone at right angles, on a leg that runs well beyond it, as there are lanes on both sides."""
    return _squarely(genome, space, violation, chance.uniform(0.0, 1.5 * NM), chance)


def cross_line_squarely(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Cross a separation line at right angles."""
    return _squarely(genome, space, violation, chance.uniform(CABLE, 1.5 * NM), chance)


def change_to_right_lane(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Move a stretch that runs against a lane's flow towards her route, or else to starboard, where her own lane is."""
    push = _towards_route(genome, space, violation, chance) or _to_starboard(
        violation, chance.uniform(0.5 * NM, 4 * NM)
    )
    return segment_insertion(genome, space, push, chance)


def cross_opposite_lane_squarely(
    genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random
) -> Genome:
    """Cross an opposing lane at right angles where she first meets it, instead of running along it."""
    across = _across(violation)
    over_m = abs(starboard_of(violation.there, violation.end - violation.place)) + space.turning_m * chance.uniform(
        1.0, 2.0
    )
    return space.through(
        genome, [violation.place - across * space.turning_m, violation.place + across * over_m], chance
    )


def cross_lane_squarely(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Turn a slanting stretch in a lane into a crossing at right angles."""
    return _squarely(genome, space, violation, 0.0, chance)


def join_at_small_angle(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Enter a lane at the same place as before, but at a small angle to its flow."""
    return space.through(genome, [violation.place, violation.place + _slant(violation, chance)], chance)


def leave_at_small_angle(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Leave a lane at the same place as before, but at a small angle to its flow."""
    return space.through(genome, [violation.end - _slant(violation, chance), violation.end], chance)


def return_to_lane(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Genome:
    """Make a detour narrower and shorter, so that she keeps more of the lane that her route follows."""
    if not genome.detours:
        return genome
    index = chance.randrange(len(genome.detours))
    leave_m, nodes, rejoin_m = genome.detours[index]
    places, share = [space.frame.locate(node) for node in nodes], chance.uniform(0.5, 1.0)
    last_m = places[-1][0] if places else leave_m
    nearer = tuple(space.frame.point(along_m, aside_m * share) for along_m, aside_m in places)
    return genome.with_detour(index, Detour(leave_m, nearer, last_m + (rejoin_m - last_m) * chance.uniform(0.3, 1.0)))


def _towards_route(genome: Genome, space: SearchSpace, violation: WorstViolation, chance: Random) -> Push | None:
    """A push of the offending stretch back towards her route; None unless it is a detour from a lawful route."""
    middle = (violation.place + violation.end) / 2
    if space.constraints.chart_limits.route_violations or not space.leg_near(genome, middle):
        return None
    back = space.frame.point(space.frame.locate(middle)[0]) - middle
    return Push(violation.place, violation.end, back * chance.uniform(0.05, 0.7))


def _to_starboard(violation: WorstViolation, by_m: float) -> Push:
    return Push(violation.place, violation.end, -1j * violation.heading * by_m)


def _across(violation: WorstViolation) -> complex:
    """The heading at right angles to the lane's flow, towards the side that she is making for."""
    return -1j * violation.there if starboard_of(violation.there, violation.heading) > 0 else 1j * violation.there


def _squarely(genome: Genome, space: SearchSpace, violation: WorstViolation, beyond_m: float, chance: Random) -> Genome:
    """Replace the offending stretch by a leg square across the flow, which runs `beyond_m` past it at each end."""
    across, span = _across(violation), violation.end - violation.place
    half_m = abs(ahead_of(across, span)) / 2 + space.turning_m + beyond_m
    tolerance_deg = space.constraints.settings.crossing_tolerance_deg
    towards_her_heading = 1 if starboard_of(across, violation.heading) > 0 else -1
    half = turned(across, towards_her_heading * tolerance_deg * chance.uniform(0.0, 0.95)) * half_m
    middle = violation.place + span / 2
    return space.through(genome, [middle - half, middle + half], chance)


def _slant(violation: WorstViolation, chance: Random) -> complex:
    """A leg that goes as far across the lane as the offending stretch did, but at a small angle to its flow."""
    across_m = starboard_of(violation.there, violation.end - violation.place)
    slant = turned(violation.there, SMALL_ANGLE_DEG * chance.uniform(0.6, 0.9) * (1 if across_m > 0 else -1))
    return slant * across_m / (starboard_of(violation.there, slant) or 1.0)


REPAIR_SCHEME: dict[int, tuple[Repair, ...]] = {
    ChartViolation.INSHORE_ZONE: (skirt_inshore_zone,),
    ChartViolation.SEPARATION_ZONE: (leave_separation_zone, cross_zone_squarely),
    ChartViolation.SEPARATION_LINE: (leave_separation_zone, cross_line_squarely),
    ChartViolation.WRONG_WAY: (change_to_right_lane, cross_opposite_lane_squarely),
    ChartViolation.ASKEW: (cross_lane_squarely, join_at_small_angle, leave_at_small_angle),
    ChartViolation.OUT_OF_LANE: (return_to_lane,),
}

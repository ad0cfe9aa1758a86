"""Describes the manoeuvres that are open to one ship, and lays out detours within those limits for the operators."""

import math
from collections.abc import Sequence
from random import Random

from advisor.planning.constraints import Constraints
from advisor.planning.waypoints.genome import Detour, Genome
from advisor.planning.waypoints.route_frame import RouteFrame
from advisor.rules.helm import HOLD_S
from advisor.sea.geometry import Side
from advisor.sea.sailing import wheel_over


class SearchSpace:
    """One ship's constraints as distances along her route, with ways to build random detours that meet them.

    `steps` are the speed steps that she may now use, and `seeds` the genomes that her search starts from.
    """

    def __init__(self, constraints: Constraints, steps: Sequence[float] = (), seeds: Sequence[Genome] = ()) -> None:
        ship, limits = constraints.ship, constraints.helm_limits
        self.constraints, self.steps, self.seeds, self.frame = constraints, steps, seeds, RouteFrame(ship)
        # The sides that she may turn to: 1 for starboard, and -1 for port.
        self.signs = [sign for sign, side in ((1, Side.STARBOARD), (-1, Side.PORT)) if limits.sides & side]
        self.least_deg, self.most_deg = limits.least_deg, limits.most_deg
        self.least_rad, self.most_rad = math.radians(max(self.least_deg, 1.0)), math.radians(self.most_deg)
        self.radius_m = ship.turn_radius_m
        self.hold_m = HOLD_S * ship.speed  # the shortest run on a new course
        self.turning_m = 2 * wheel_over(self.radius_m, self.most_deg) + 10.0  # a leg with room for any two turns
        self.earliest_m = self.along_at(constraints.settings.decision_time_s) + 1.0  # she may not act before this
        # The largest extent of any domain concerned, which is the scale of a useful detour.
        self.width_m = max(max(each.domain) for each in (ship, *(threat.other for threat in constraints.threats)))

    def along_at(self, time_s: float) -> float:
        """How far along her route she would be at a time, if she did not manoeuvre."""
        return self.frame.locate(self.constraints.ship.track.at(time_s).position)[0]

    def alteration(self, chance: Random) -> float:
        """A random lawful alteration of course, in degrees. It is often the least, which loses least way."""
        return self.least_deg + (self.most_deg - self.least_deg) * math.pow(max(0.0, chance.uniform(-0.7, 1.0)), 1.5)

    def dog_leg(self, from_m: float, to_m: float, to_starboard_m: float, chance: Random) -> Detour:
        """A detour that is out to one side by `from_m`, runs parallel with her route until `to_m`, and comes back."""
        frame, aside_m, out_deg = self.frame, abs(to_starboard_m), self.alteration(chance)
        out_m = max(aside_m / _slope(out_deg), self.hold_m * math.cos(math.radians(out_deg)))
        leave_m = max(from_m - out_m, self.earliest_m)
        from_m = max(from_m, leave_m + aside_m / _slope(self.most_deg) + self.radius_m / 2)
        rejoin_m = self.rejoining(max(from_m, to_m), aside_m, chance)
        out_deg = math.degrees(math.atan2(aside_m, from_m - leave_m))
        if out_deg + math.degrees(math.atan2(aside_m, rejoin_m - from_m)) > self.most_deg:
            to_m = max(to_m, from_m + self.turning_m)
        nodes = [frame.point(from_m, to_starboard_m)]
        if to_m >= from_m + self.turning_m:
            bends = frame.bends(from_m + self.turning_m, to_m - self.turning_m)
            nodes += [
                frame.point(along_m, to_starboard_m) for along_m in (*(frame.waypoints_m[k] for k in bends), to_m)
            ]
        return Detour(leave_m, tuple(nodes), rejoin_m)

    def rejoining(self, from_m: float, aside_m: float, chance: Random) -> float:
        """A random distance along her route at which to rejoin it, for a ship that is `aside_m` off at `from_m`.

        It is at a waypoint to come, or at the end of a slant back.
        """
        frame = self.frame
        if chance.random() < 0.45:
            soonest = frame.leg_at(from_m + aside_m / _slope(self.most_deg)) + 1
            return frame.waypoints_m[min(soonest + (chance.random() < 0.3), len(frame.waypoints_m) - 1)]
        slant_deg = chance.uniform(0.2, 1.0) * self.alteration(chance) + chance.uniform(0.0, 5.0)
        return min(from_m + max(aside_m / _slope(slant_deg), self.turning_m), frame.length_m)

    def through(self, genome: Genome, nodes: Sequence[complex], chance: Random) -> Genome:
        """A copy of a genome that passes through these nodes, in place of whatever it did along that stretch."""
        locate = self.frame.locate
        (from_m, first_aside_m), (to_m, last_aside_m) = locate(nodes[0]), locate(nodes[-1])
        leave_m = from_m - max(abs(first_aside_m) / _slope(self.alteration(chance)), self.hold_m)
        met = [each for each in genome.detours if each.leave_m < to_m and each.rejoin_m > from_m]
        before = [node for each in met for node in each.nodes if locate(node)[0] < from_m - self.turning_m]
        after = [node for each in met for node in each.nodes if locate(node)[0] > to_m + self.turning_m]
        rejoin_m = met[-1].rejoin_m if after else self.rejoining(to_m, abs(last_aside_m), chance)
        return self.adding(
            genome, Detour(met[0].leave_m if before else leave_m, (*before, *nodes, *after), rejoin_m), met
        )

    def adding(self, genome: Genome, detour: Detour, instead_of: Sequence[Detour] = ()) -> Genome:
        """A copy of a genome with one more detour, and without those that it replaces."""
        kept = [each for each in genome.detours if each not in instead_of]
        return Genome(tuple(sorted([*kept, detour], key=lambda each: each.leave_m)), genome.slowing)

    def leg_near(self, genome: Genome, place: complex) -> tuple[int, int] | None:
        """The index of the detour abreast of a place, and how many of its nodes she has passed there; else None."""
        along_m = self.frame.locate(place)[0]
        for index, detour in enumerate(genome.detours):
            if detour.leave_m <= along_m <= detour.rejoin_m:
                return index, sum(self.frame.locate(node)[0] < along_m for node in detour.nodes)
        return None


def _slope(angle_deg: float) -> float:
    return math.tan(math.radians(min(max(angle_deg, 1.0), 85.0)))

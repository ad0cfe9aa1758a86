"""How near two ships' hulls come when each is run on from one of her fixes."""

from typing import NamedTuple

import shapely

from advisor.alerts.tracks import velocity_of
from advisor.prediction.particulars import LARGEST_BOAT_M
from advisor.sea.geometry import heading_of
from ingest.reckoning import course_and_distance
from ingest.target import Fix, Target


class Hull(NamedTuple):
    """A hull that is run on by dead reckoning from a fix."""

    fix: Fix
    length_m: float
    beam_m: float
    antenna: complex  # metres from her middle: ahead + 1j * to port

    @classmethod
    def of(cls, ship: Target, time: float) -> "Hull":
        """A ship's hull, of the size that she gave or is assumed to have, at her last fix up to a time."""
        fix = next((fix for fix in reversed(ship.history) if fix.time <= time), ship.history[0])
        return cls(fix, ship.length_m, ship.beam_m, complex(ship.antenna_ahead_m, -ship.antenna_starboard_m))

    @property
    def velocity(self) -> complex:
        return velocity_of(self.fix)

    def at_most(self) -> "Hull":
        """All the water that it may cover: an antenna that she has not placed may be at either end."""
        return self if self.antenna else self._replace(length_m=2 * self.length_m)

    def as_a_boat(self) -> "Hull":
        """For a ship whose size is only assumed, the water that she surely covers."""
        share = min(1.0, LARGEST_BOAT_M / self.length_m)
        return self._replace(length_m=self.length_m * share, beam_m=self.beam_m * share)

    def centre_line(self, time: float) -> list[complex]:
        """Her bow and her stern at some time, in metres from the fix."""
        fix = self.fix
        heading = heading_of((fix.cog_deg or 0.0) if fix.heading_deg is None else fix.heading_deg)
        middle = self.velocity * (time - fix.time) - heading * self.antenna
        return [middle + heading * self.length_m / 2, middle - heading * self.length_m / 2]


def least_gap_m(a: Hull, b: Hull, start: float, end: float) -> float:
    """The least distance between their sides from one time to another. Under zero, they overlap."""
    bearing_deg, range_m = course_and_distance(a.fix, b.fix)
    offset, run = heading_of(bearing_deg) * range_m, (b.velocity - a.velocity) * (end - start)
    swept = [offset + tip + moved for tip in b.centre_line(start) for moved in (0, run)]
    shapes = [shapely.multipoints([(each.real, each.imag) for each in tips]) for tips in (a.centre_line(start), swept)]
    return float(shapely.distance(*shapely.convex_hull(shapes))) - (a.beam_m + b.beam_m) / 2

"""A route that a ship has declared, and the part of it that lies ahead of her."""

import math
from itertools import pairwise
from typing import NamedTuple

from advisor.prediction.lane_route import cut_short
from advisor.sea.geometry import ahead_of, angle_between, distance_to_segment, starboard_of, unit
from advisor.sea.steering import ON_ROUTE_M, RETURN_DEG
from advisor.sea.units import NM

KEEPS_TO_M, KEEPS_TO_DEG = 0.5 * NM, 30.0  # farther off it than this, or off its direction, she does not keep to it


class DeclaredRoute(NamedTuple):
    """The route that a ship, or the watch for her, has declared, as waypoints on the plane."""

    points: tuple[complex, ...]

    def leg_at(self, position: complex, course: complex) -> int | None:
        """The nearest leg that runs her way; None if there is none."""
        legs = [
            (distance_to_segment(start, end, position), -k)
            for k, (start, end) in enumerate(pairwise(self.points))
            if ahead_of(end - start, course) > 0 and ahead_of(end - start, end - position) > 0
        ]
        return -min(legs)[1] if legs else None

    def ahead(self, position: complex, course: complex, run_m: float) -> list[complex] | None:
        """Waypoints for `run_m` of sailing from where she is; None if her track does not bear the route out."""
        leg = self.leg_at(position, course)
        if leg is None:
            return None
        start, end = self.points[leg : leg + 2]
        along = unit(end - start)
        off_m, off_deg = starboard_of(along, position - start), angle_between(along, course)
        leaving = abs(off_m) > ON_ROUTE_M and off_m * off_deg > 0 and abs(off_deg) > KEEPS_TO_DEG / 3
        if distance_to_segment(start, end, position) > KEEPS_TO_M or abs(off_deg) > KEEPS_TO_DEG or leaving:
            return None
        rejoins_m = max(abs(off_m) / math.tan(math.radians(RETURN_DEG)), ON_ROUTE_M)
        rejoins = start + along * (ahead_of(along, position - start) + rejoins_m)
        before_the_turn = [rejoins] if abs(off_m) > ON_ROUTE_M and ahead_of(along, end - rejoins) > ON_ROUTE_M else []
        beyond = self.points[-1] + unit(self.points[-1] - self.points[-2]) * run_m
        return cut_short([position, *before_the_turn, *self.points[leg + 1 :], beyond], run_m)


class RouteKeeping:
    """Whose declared route is believed. A ship that runs past a turn of hers is not, until she makes one."""

    def __init__(self) -> None:
        self._legs: dict[int, tuple[complex, ...]] = {}  # by MMSI: the ends of the leg that she was last keeping to
        self._belied: set[int] = set()

    def ahead(
        self, mmsi: int, route: DeclaredRoute | None, position: complex, course: complex, run_m: float
    ) -> list[complex] | None:
        """As `DeclaredRoute.ahead`, if she has a route and is believed."""
        before = self._legs.pop(mmsi, None)
        if not route:
            self._belied.discard(mmsi)
            return None
        waypoints, leg = route.ahead(position, course, run_m), route.leg_at(position, course)
        turned = before and abs(angle_between(before[1] - before[0], course)) > KEEPS_TO_DEG / 3
        if waypoints and leg is not None:
            self._legs[mmsi] = route.points[leg : leg + 2]
            if before and turned and before[1] == route.points[leg]:
                self._belied.discard(mmsi)
        elif before and not turned and before[1] in route.points[:-1] and ahead_of(course, position - before[1]) >= 0:
            self._belied.add(mmsi)
        return None if mmsi in self._belied else waypoints

"""Makes a ship's forecast from her track, the chart, and any route that she has declared."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from advisor.chart.model import Hazard, PlaceKind
from advisor.chart.waters import Waters
from advisor.prediction.declared import DeclaredRoute
from advisor.prediction.errors import STOPPED_ERROR_M, error_of
from advisor.prediction.forecast import Forecast, Future, FutureKind, normalised, straight_legs
from advisor.prediction.lane_network import LaneNetwork
from advisor.prediction.lane_route import cut_short, lane_route
from advisor.prediction.motion import ObservedMotion, observe
from advisor.prediction.particulars import status_of
from advisor.sea.domain import Domain, domain_of
from advisor.sea.geometry import angle_between, as_pairs, heading_of, turned, unit
from advisor.sea.sailing import FIX
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Status
from advisor.sea.track import FOR_EVER_S, Track
from advisor.sea.units import CABLE, KNOT
from ingest.reports import NavStatus
from ingest.target import Target
from ingest.track import AT_REST_STATUSES, MAKING_WAY_KN, STOPPED_KN

BEYOND_LOOK_AHEAD_S = 1800.0  # a future runs on this long, so that even a slow overtaking can end on it
AT_REST_IN_LENGTHS = 2.0  # the domain of a ship at anchor: room for her to swing
WIDEST_LEEWAY_DEG = 25.0  # under way, a heading farther than this from her course is a fault of her compass
ALONGSIDE_M = 100.0  # a stopped ship this near the land is at her berth
OFF_THE_SHORE_M, LEAST_RUN_S = 2 * CABLE, 300.0  # a future ends this far short of land, but never sooner than this

# The odds of each other future, against 1 for holding her course and speed.
ROUTE_ODDS = 9.0
FOLLOWING_ODDS, FOLLOWING_DEG = 4.0, 10.0  # for her lane, when she is this near its flow
JOINING_ODDS = 0.6  # for her lane when she is farther off its flow, and for one that she is heading into
WINDING_DEG = 50.0  # a lane that soon turns by more than this is mostly a roundabout, and may be left anywhere
ONE_TURN_SHARE = 0.35  # of the odds of a way over a gap, for making it with one turn instead of two
BRANCH_SHARE = 0.6  # of the odds of the straightest way on, for each other branch
TURNING_ODDS, TURNS_ON_S, TURNS_ON_DEG = 0.7, 60.0, 45.0  # for going on in her turn: this long, and at most this far
SAME_FUTURE_M, SAME_FUTURE_S = 50.0, 1200.0  # two futures that are this near at that time are one

Way = tuple[FutureKind, float, list[complex]]  # a future in the making: its kind, odds and waypoints


@dataclass
class Forecaster:
    """Makes ships' forecasts in one stretch of water.

    `domains` and `routes` are by MMSI. `lies_with_others` tells whether ships are stopped close round a place.
    """

    waters: Waters
    look_ahead_s: float
    domain_model: str
    least_domain_m: float
    domains: Mapping[int, Domain] = field(default_factory=dict)  # those that do not follow from a ship's length
    routes: dict[int, DeclaredRoute] = field(default_factory=dict)
    lies_with_others: Callable[[int, complex], bool] = lambda key, place: False
    casualties: set[int] = field(default_factory=set)  # by key: ships that count as not under command

    def __post_init__(self) -> None:
        self.lanes = LaneNetwork(self.waters)
        self._land = self.waters.obstacles([Hazard.LAND])
        self._has_land = not self._land.is_empty

    def forecast(self, target: Target) -> Forecast:
        """Forecast one ship. From her last fix, however old: an older one only has wider errors."""
        fix, plane = target.history[-1], self.waters.plane
        target.casualty = target.key in self.casualties
        course_deg = target.heading_deg if target.cog_deg is None else target.cog_deg
        least_kn = MAKING_WAY_KN if target.status in AT_REST_STATUSES else STOPPED_KN  # she swings to her anchor
        moves = course_deg is not None and target.sog_kn is not None and target.sog_kn >= least_kn
        motion = ObservedMotion(0j, 0j, 0.0, 0.0, 0.0)
        if moves:
            motion = observe(target.history, heading_of(course_deg or 0.0) * (target.sog_kn or 0.0) * KNOT)
        true_deg = math.degrees(math.atan2(motion.velocity.real, motion.velocity.imag)) if moves else target.heading_deg
        course, speed = plane.heading(fix.lat, fix.lon, true_deg or 0.0), abs(motion.velocity)
        heading = None if target.heading_deg is None else turned(course, target.heading_deg - (true_deg or 0.0))
        if heading and speed >= MAKING_WAY_KN * KNOT and abs(angle_between(course, heading)) > WIDEST_LEEWAY_DEG:
            heading = None
        antenna = (heading or (course if moves else 0j)) * complex(target.antenna_ahead_m, -target.antenna_starboard_m)
        position = plane.point(fix.lat, fix.lon) - antenna
        if moves:
            futures = self._futures(target, position, course, (heading or course) / course, motion)
        else:
            fixes = np.array([(fix.time + seconds, position, course, 0) for seconds in (0, FOR_EVER_S)], FIX)
            futures = (Future(FutureKind.STOPPED, 1.0, Track(fixes, fixes["time"]), STOPPED_ERROR_M),)
        return Forecast(
            target,
            position,
            antenna,
            course,
            heading,
            speed,
            motion,
            self._domain(target, moves),
            size_known=not target.size_assumed or target.mmsi in self.domains,
            futures=futures,
            berthed=not (moves or target.casualty) and self._is_berthed(target, position),
        )

    def _futures(
        self, target: Target, position: complex, course: complex, leeway: complex, motion: ObservedMotion
    ) -> tuple[Future, ...]:
        velocity = (motion.velocity + motion.correction) * course / unit(motion.velocity)
        speed, error_m = abs(velocity), error_of(target, motion)
        run_m = speed * (self.look_ahead_s + BEYOND_LOOK_AHEAD_S)
        kept: list[Way] = []
        ends: list[complex] = []
        for kind, odds, waypoints in self._ways(target, position, unit(velocity), speed, motion.turn_deg_s, run_m):
            end = cut_short(waypoints, speed * SAME_FUTURE_S)[-1]
            same = next((k for k, other in enumerate(ends) if abs(end - other) < SAME_FUTURE_M), None)
            if same is None:
                kept.append((kind, odds, waypoints))
                ends.append(end)
            else:
                kept[same] = kept[same][0], kept[same][1] + odds, kept[same][2]
        afloat = [(kind, odds, self._short_of_land(waypoints, speed)) for kind, odds, waypoints in kept]
        return normalised(
            [
                Future(kind, odds, straight_legs(waypoints, target.fix_time, speed, leeway), error_m, tuple(waypoints))
                for kind, odds, waypoints in afloat
            ]
        )

    def _ways(
        self, target: Target, position: complex, course: complex, speed: float, turn_deg_s: float, run_m: float
    ) -> Iterator[Way]:
        """The paths that a ship may take, each with its odds.

        A route or a lane counts only as far as her track bears it out.
        """
        route = self.routes.get(target.mmsi)
        if waypoints := route and route.ahead(position, course, run_m):
            yield FutureKind.ROUTE, ROUTE_ODDS, waypoints
        elif speed >= MAKING_WAY_KN * KNOT and status_of(target) not in (Status.FISHING, Status.NOT_UNDER_COMMAND):
            yield from self._lane_ways(position, course, TURN_RADIUS_IN_LENGTHS * target.length_m, run_m)
        yield FutureKind.HOLDING, 1.0, [position, position + course * run_m]
        if turn_deg_s and speed >= MAKING_WAY_KN * KNOT:
            turn_deg = max(-TURNS_ON_DEG, min(TURNS_ON_DEG, turn_deg_s * TURNS_ON_S))
            corner = position + course * speed * turn_deg / turn_deg_s / 2
            yield FutureKind.TURNING, TURNING_ODDS, [position, corner, corner + turned(course, turn_deg) * run_m]

    def _lane_ways(self, position: complex, course: complex, turn_radius_m: float, run_m: float) -> Iterator[Way]:
        if not self.lanes.reaches:
            return
        reach, odds = self.lanes.followed(position, course), FOLLOWING_ODDS
        if reach is None or abs(angle_between(reach.flow, course)) > FOLLOWING_DEG:
            reach, odds = self.lanes.approached(position, course, run_m / 3) or reach, JOINING_ODDS
        if reach:
            straightest, branches = lane_route(position, course, reach, turn_radius_m, run_m)
            legs = pairwise(end - start for start, end in pairwise(cut_short(straightest, run_m / 4)))
            turning_deg = sum(abs(angle_between(*both)) for both in legs)
            odds /= (1 + BRANCH_SHARE * (branches - 1)) * (1 + (turning_deg / WINDING_DEG) ** 6)
            one_turn_share = ONE_TURN_SHARE * (len(straightest) > 2)
            yield FutureKind.LANE, odds * (1 - one_turn_share), straightest
            if one_turn_share:
                one_turn, _ = lane_route(position, course, reach, turn_radius_m, run_m, direct=False)
                yield FutureKind.LANE, odds * one_turn_share, one_turn
            for branch in range(1, branches):
                waypoints, _ = lane_route(position, course, reach, turn_radius_m, run_m, branch)
                yield FutureKind.LANE, odds * BRANCH_SHARE, waypoints

    def _short_of_land(self, waypoints: list[complex], speed: float) -> list[complex]:
        """Cut a path short of the first land on it.

        A ship that is over a charted obstacle already is not bound by it.
        """
        if not self._has_land:
            return waypoints
        line = shapely.linestrings(as_pairs(np.array(waypoints)))
        if not self._land.intersects(line):
            return waypoints
        afloat_m = shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(line & self._land))).min()
        return cut_short(waypoints, max(afloat_m - OFF_THE_SHORE_M, speed * LEAST_RUN_S)) if afloat_m else waypoints

    def _domain(self, target: Target, moves: bool) -> Domain:
        if known := self.domains.get(target.mmsi):
            return known
        domain = domain_of(target.length_m, self.domain_model)
        if not moves and target.status in AT_REST_STATUSES:  # the models are of ships under way
            domain = Domain(*[AT_REST_IN_LENGTHS * target.length_m] * 4)
        elif not moves and target.heading_deg is None:  # there is no telling which way she lies
            domain = Domain(*[max(domain.port, domain.starboard)] * 4)
        return Domain(*(float(max(extent, self.least_domain_m)) for extent in domain))

    def _is_berthed(self, target: Target, position: complex) -> bool:
        """Whether a stopped ship is at a berth, by her own word, her neighbours or the chart."""
        if target.status is NavStatus.MOORED or self.lies_with_others(target.key, position):
            return True
        return (
            self.waters.is_in(PlaceKind.HARBOUR, position)
            or self.waters.hazard_at(position, ALONGSIDE_M) is Hazard.LAND
        )

"""Makes a ship's forecast from her track, the chart, and any route that she has declared."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from advisor.chart.model import Hazard, Kind, PlaceKind
from advisor.chart.outlines import OBSTACLE, lay_out
from advisor.chart.waters import Waters
from advisor.prediction.declared import DeclaredRoute, RouteKeeping
from advisor.prediction.errors import error_of
from advisor.prediction.forecast import Forecast, Surroundings, TabledFutures
from advisor.prediction.futures import UnderWay, future_at_rest, futures_of
from advisor.prediction.lane_network import network_of
from advisor.prediction.motion import ObservedMotion, observe
from advisor.prediction.particulars import status_of
from advisor.sea.domain import Domain, domain_of
from advisor.sea.geometry import angle_between, heading_of, turned, unit
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Status
from advisor.sea.units import KNOT
from ingest.reports import NavStatus
from ingest.target import Target
from ingest.track import AT_REST_STATUSES, MAKING_WAY_KN, STOPPED_KN

BEYOND_LOOK_AHEAD_S = 1800.0  # a future runs on this long, so that even a slow overtaking can end on it
AT_REST_IN_LENGTHS = 2.0  # the domain of a ship at anchor: room for her to swing
WIDEST_LEEWAY_DEG = 25.0  # under way, a heading farther than this from her course is a fault of her compass
STRONGEST_SET = 3.5 * KNOT  # slower than this, wind and tide alone may carry her any way, even astern
ALONGSIDE_M = 100.0  # a stopped ship this near the land is at her berth
NEAR_LAND_M, NEAR_CELL_M = 1500.0, 250.0  # a ship's surroundings are those of the middle of her square of this size
CELL_M, CELLS_KEPT = 500.0, 20_000  # for each square of this size, whether a berth can be in it is worked out once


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
    is_casualty: Callable[[int], bool] = lambda key: False  # if so, she counts as not under command

    def __post_init__(self) -> None:
        self._kept = RouteKeeping()
        self._lanes = network_of(self.waters)
        self._land = lay_out([(OBSTACLE, 0j, self.waters.obstacles([Hazard.LAND]))])
        self._surroundings = lru_cache(CELLS_KEPT)(self._surroundings_of)
        self._may_hold_a_berth = lru_cache(CELLS_KEPT)(self._is_by_the_shore)

    def forecast(self, target: Target, tow: Forecast | None = None, towed: bool = False) -> Forecast:
        """Forecast one ship, as one body with any `tow`. From her last fix, however old: that widens the errors."""
        fix, plane = target.history[-1], self.waters.plane
        target.casualty = self.is_casualty(target.key)
        course_deg = target.heading_deg if target.cog_deg is None else target.cog_deg
        least_kn = MAKING_WAY_KN if target.status in AT_REST_STATUSES else STOPPED_KN  # she swings to her anchor
        moves = course_deg is not None and target.sog_kn is not None and target.sog_kn >= least_kn
        motion = ObservedMotion(0j, 0j, 0.0, 0.0, 0.0)
        if moves:
            motion = observe(target.history, heading_of(course_deg or 0.0) * (target.sog_kn or 0.0) * KNOT)
        true_deg = math.degrees(math.atan2(motion.velocity.real, motion.velocity.imag)) if moves else target.heading_deg
        course, speed = plane.heading(fix.lat, fix.lon, true_deg or 0.0), abs(motion.velocity)
        heading = None if target.heading_deg is None else turned(course, target.heading_deg - (true_deg or 0.0))
        may_be_set = speed < (STRONGEST_SET if target.heading_deg else MAKING_WAY_KN * KNOT)  # 0 often stands for none
        if heading and not may_be_set and abs(angle_between(course, heading)) > WIDEST_LEEWAY_DEG:
            heading = None
        antenna = (heading or (course if moves else 0j)) * complex(target.antenna_ahead_m, -target.antenna_starboard_m)
        position = plane.point(fix.lat, fix.lon) - antenna
        domain, tow_m = self._domain(target, moves), 0.0
        if tow:
            tail = tow.position_at(fix.time) - course * tow.target.length_m / 2
            tow_m, (_, astern, port, starboard) = abs(tail - position) - target.length_m / 2, tow.domain
            position -= course * tow_m / 2
            domain = Domain(
                domain.ahead + tow_m / 2, astern + tow_m / 2, max(domain.port, port), max(domain.starboard, starboard)
            )
        if moves:
            futures = self._futures(target, position, course, (heading or course) / course, motion)
        else:
            futures = future_at_rest(position, course, fix.time)
        return Forecast(
            target,
            position,
            antenna,
            course,
            heading,
            speed,
            motion,
            domain,
            size_known=not target.size_assumed or target.mmsi in self.domains,
            futures=futures,
            berthed=not (moves or target.casualty) and self._is_berthed(target, position),
            surroundings=self._surroundings(position.real // NEAR_CELL_M, position.imag // NEAR_CELL_M),
            tow_m=tow_m,
            towed=towed,
        )

    def _futures(
        self, target: Target, position: complex, course: complex, leeway: complex, motion: ObservedMotion
    ) -> TabledFutures:
        velocity = (motion.velocity + motion.correction) * course / unit(motion.velocity)
        speed, route = abs(velocity), self.routes.get(target.mmsi)
        run_m, makes_way = speed * (self.look_ahead_s + BEYOND_LOOK_AHEAD_S), speed >= MAKING_WAY_KN * KNOT
        ship = UnderWay(
            position,
            unit(velocity),
            leeway,
            speed,
            motion.turn_deg_s * makes_way,
            float(TURN_RADIUS_IN_LENGTHS * target.length_m),
            run_m,
            error_of(target, motion),
            float(target.fix_time),
            makes_way and status_of(target) not in (Status.FISHING, Status.NOT_UNDER_COMMAND),
        )
        return futures_of(
            ship, self._kept.ahead(target.mmsi, route, position, ship.course, run_m), self._lanes, self._land
        )

    def _domain(self, target: Target, moves: bool) -> Domain:
        if known := self.domains.get(target.mmsi):
            return known
        at_rest, lie_known = not moves and target.status in AT_REST_STATUSES, moves or target.heading_deg is not None
        return _domain_for(target.length_m, self.domain_model, self.least_domain_m, at_rest, lie_known)

    def _is_berthed(self, target: Target, position: complex) -> bool:
        """Whether a stopped ship is at a berth, by her own word, her neighbours or the chart."""
        if target.status is NavStatus.MOORED or self.lies_with_others(target.key, position):
            return True
        return self._may_hold_a_berth(position.real // CELL_M, position.imag // CELL_M) and (
            self.waters.is_in(PlaceKind.HARBOUR, position)
            or self.waters.hazard_at(position, ALONGSIDE_M) is Hazard.LAND
        )

    def _surroundings_of(self, east: float, north: float) -> Surroundings:
        middle, waters = complex(east + 0.5, north + 0.5) * NEAR_CELL_M, self.waters
        near_land = waters.hazard_at(middle, NEAR_LAND_M) is Hazard.LAND
        return Surroundings(
            near_land, waters.is_in(PlaceKind.HARBOUR, middle, NEAR_CELL_M), waters.is_in(Kind.LANE, middle)
        )

    def _is_by_the_shore(self, east: float, north: float) -> bool:
        middle, within_m = complex(east + 0.5, north + 0.5) * CELL_M, CELL_M + ALONGSIDE_M
        return any(self.waters.is_in(kind, middle, within_m) for kind in (PlaceKind.HARBOUR, Kind.OBSTACLE))


@lru_cache(4096)
def _domain_for(length_m: float, model: str, least_m: float, at_rest: bool, lie_known: bool) -> Domain:
    domain = domain_of(length_m, model)
    if at_rest:  # the models are of ships under way
        domain = Domain(*[AT_REST_IN_LENGTHS * length_m] * 4)
    elif not lie_known:  # there is no telling which way she lies
        domain = Domain(*[max(domain.port, domain.starboard)] * 4)
    return Domain(*(float(max(extent, least_m)) for extent in domain))

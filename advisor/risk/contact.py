"""A ship of the traffic picture, laid on the plane and given a route."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import shapely

from advisor.chart.model import Kind
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.risk.area import WatchedArea
from advisor.risk.particulars import carries_dangerous_cargo, is_merchant_ship, status_of
from advisor.risk.prediction import cut_short, predict
from advisor.risk.reaches import Reach, Reaches
from advisor.risk.settings import RiskSettings
from advisor.risk.steadiness import Steadiness, course_made_good, speed_made_good
from advisor.rules.scheme import Offence, Tolerance, survey
from advisor.sea.domain import Domain, domain_of
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Ship, Status
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import CABLE, KNOT
from ingest.reports import NavStatus
from ingest.target import Target
from ingest.track import AT_REST_STATUSES, MAKING_WAY_KN, STOPPED_KN

PRESENT_COURSE_S = 300.0  # for this long a ship's present course is taken seriously, whatever her lane or her helm does
WANDERING_S = 120.0  # and this long for a boat that is always altering course
BEYOND_LOOK_AHEAD_S = 1800.0  # a route runs on this long, so that even a slow overtaking can end on it
AT_REST_IN_LENGTHS = 2.0  # room for a ship to swing to her anchor
ALONGSIDE_M = 100.0
OFF_THE_SHORE_M = 2 * CABLE  # a route that heads for land ends this far short of it


@dataclass(frozen=True)
class Station:
    """What the detector knows apart from the ships' reports."""

    waters: Waters
    settings: RiskSettings
    area: WatchedArea
    reaches: Reaches
    domains: Mapping[int, Domain]  # by MMSI: those that are known, and not taken from a ship's length
    lies_with_others: Callable[[int], bool]  # whether a stopped ship has others stopped close by
    doubted: set[int] = field(default_factory=set)  # ships that are in danger if they miss their next turn


class Contact:
    """One ship at one instant. Whatever is dear is worked out when it is first read."""

    def __init__(self, target: Target, station: Station) -> None:
        self.target, self._station = target, station
        self.position = station.waters.plane.point(target.lat, target.lon)
        course = target.heading_deg if target.cog_deg is None else target.cog_deg
        least_kn = MAKING_WAY_KN if target.status in AT_REST_STATUSES else STOPPED_KN  # she swings to her anchor
        moves = course is not None and target.sog_kn is not None and target.sog_kn >= least_kn
        self.speed = speed_made_good(target.sog_kn or 0.0, target.history) * KNOT if moves else 0.0
        self._course_deg = course if moves else target.heading_deg

    @property
    def mmsi(self) -> int:
        return self.target.mmsi

    @property
    def makes_way(self) -> bool:
        return self.speed >= MAKING_WAY_KN * KNOT

    @cached_property
    def heading(self) -> complex:
        """Her course over the ground; if she is stopped, the way that she lies."""
        target, course_deg = self.target, self._course_deg or 0.0
        if self.speed and target.cog_deg is not None:
            course_deg = course_made_good(course_deg, target.history)
        return self._station.waters.plane.heading(target.lat, target.lon, course_deg)

    @property
    def velocity(self) -> complex:
        return self.heading * self.speed

    @cached_property
    def watched(self) -> bool:
        return self._station.area.holds(self.position)

    @property
    def in_fairway(self) -> bool:
        return self._station.area.is_fairway(self.position)

    @cached_property
    def steadiness(self) -> Steadiness:
        return Steadiness.of(self.target.history) if self.speed else Steadiness()

    @property
    def is_altering(self) -> bool:
        return self.steadiness.now_good_s < PRESENT_COURSE_S

    @cached_property
    def horizon_s(self) -> float:
        """How far ahead her prediction is worth an encounter."""
        least_s = PRESENT_COURSE_S
        if self.steadiness.is_habit and not is_merchant_ship(self.target):
            least_s = min(least_s, max(WANDERING_S, self.steadiness.usually_good_s))
        look_ahead_s = self._station.settings.look_ahead_s
        spent_s = self.target.age_s if self.target.stale and self.speed else 0.0
        return min(look_ahead_s, max(least_s, min(look_ahead_s, self.steadiness.now_good_s) - spent_s))

    @cached_property
    def berthed(self) -> bool:
        """Stopped, and by her own word, her neighbours or the chart, in a harbour."""
        if self.speed:
            return False
        if self.target.status is NavStatus.MOORED or self._station.lies_with_others(self.mmsi):
            return True
        land = self._station.waters.area(Kind.OBSTACLE)
        return bool(shapely.dwithin(land, shapely.Point(self.position.real, self.position.imag), ALONGSIDE_M))

    @property
    def size_is_known(self) -> bool:
        return not self.target.size_assumed or self.mmsi in self._station.domains

    @cached_property
    def domain(self) -> Domain:
        if known := self._station.domains.get(self.mmsi):
            return known
        settings = self._station.settings
        domain = domain_of(self.target.length_m, settings.domain_model)
        if not self.speed and self.target.status in AT_REST_STATUSES:  # the models are of ships under way
            domain = Domain(*[AT_REST_IN_LENGTHS * self.target.length_m] * 4)
        elif self._course_deg is None:  # there is no telling which way she lies
            domain = Domain(*[max(domain.port, domain.starboard)] * 4)
        return Domain(*(max(extent, settings.close_quarters_m) for extent in domain))

    @cached_property
    def reach(self) -> Reach | None:
        """The lane that she is following. A ship that is at work or adrift follows none."""
        if not self.makes_way or status_of(self.target) in (Status.FISHING, Status.NOT_UNDER_COMMAND):
            return None
        return self._station.reaches.followed(self.position, self.heading)

    @cached_property
    def waypoints(self) -> list[complex]:
        if not self.speed:
            return [self.position]
        return predict(self.position, self.heading, self.reach, self._turn_radius_m, self._run_m)

    @property
    def ship(self) -> Ship:
        """As the planner should take her: on her predicted route, unless the danger is that she will not turn."""
        return self.holding_on if self.mmsi in self._station.doubted else self.predicted

    @cached_property
    def predicted(self) -> Ship:
        return self._sailing(self.waypoints)

    @cached_property
    def holding_on(self) -> Ship:
        """On her present course, whatever her lane does."""
        if len(self.waypoints) <= 2:
            return self.predicted
        return self._sailing([self.position, self.position + self.heading * self._run_m])

    @property
    def _turn_radius_m(self) -> float:
        return TURN_RADIUS_IN_LENGTHS * self.target.length_m

    @property
    def _run_m(self) -> float:
        return self.speed * (self._station.settings.look_ahead_s + BEYOND_LOOK_AHEAD_S)

    def _sailing(self, waypoints: list[complex]) -> Ship:
        ship = Ship(
            id=str(self.mmsi),
            route=Trajectory.at_speed(waypoints, self.speed),
            heading=self.heading,
            length_m=self.target.length_m,
            domain=self.domain,
            turn_radius_m=self._turn_radius_m,
            cooperative=not self.target.stale,
            status=status_of(self.target),
            dangerous_cargo=carries_dangerous_cargo(self.target),
        )
        if afloat_m := self._run_to_land(ship):
            run_m = max(afloat_m - OFF_THE_SHORE_M, self.speed * PRESENT_COURSE_S)
            return replace(ship, route=Trajectory.at_speed(cut_short(waypoints, run_m), self.speed))
        return ship

    def _run_to_land(self, ship: Ship) -> float:
        """Zero if she meets none, or is over a charted obstacle already and so is not bound by it."""
        waters = self._station.waters
        if ship.stopped or waters.area(Kind.OBSTACLE).is_empty:
            return 0.0
        findings, _ = survey(ship.track, outlines_of(waters), Tolerance(self._station.settings.crossing_tolerance_deg))
        return float(findings[Offence.AGROUND]["from_m"])

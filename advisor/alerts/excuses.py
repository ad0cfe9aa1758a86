"""The ordinary reasons for a ship to stop, drift or head for the shore: work, waiting, berthing and taking a pilot."""

import re

from advisor.alerts.tracks import line_through
from advisor.chart.model import PlaceKind
from advisor.chart.waters import Waters
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import is_boat, is_pilot_boat, may_be_towing
from advisor.risk.detector import Detector
from advisor.sea.geometry import distance_to_segment
from advisor.sea.units import KNOT, NM
from ingest.particulars import FISHING_TYPES
from ingest.reckoning import degrees_apart
from ingest.reports import NavStatus
from ingest.target import Target

# Ship types of ITU-R M.1371 whose work is to stop, drift or go alongside: fishing boats, tugs, dredgers, warships,
# yachts, and pilot, rescue and patrol craft.
WORKING_TYPES = frozenset({*range(30, 40), *range(50, 60)})
FERRY_TYPES = frozenset({*range(40, 50), *range(60, 70)})  # high-speed craft and passenger ships
AT_WORK = (NavStatus.FISHING, NavStatus.RESTRICTED_MANOEUVRABILITY)

IN_PORT_M = 0.5 * NM  # charts draw harbours and anchorages tight, and ships manoeuvre just outside them
APPROACH_M = 1 * NM  # a ship that makes for a port may point this far to one side of its berths
ROADS_M = 2 * NM  # ships wait this far from a port, and from one another
BERTHS_M = 0.3 * NM  # a ship that stops this near to another is berthing, or going alongside
ATTENDING_M = 1 * NM  # a ship slows for a pilot boat or a tug from about this far
ALTERED_DEG = 10.0  # the least alteration that another ship can be expected to notice
ACTS_FOR_M, ACTS_WITHIN_S = 1 * NM, 1500.0  # masters' standing orders commonly ask for this CPA, and this early
WIDENED_M = 0.1 * NM  # the least gain in CPA that is worth an alteration

_WAITING = re.compile(r"\b(?:ORDERS?|A?WAIT(?:ING)?|DRIFT(?:ING)?|OPL)\b")  # as crews type it for a destination


def is_working_craft(target: Target) -> bool:
    """Whether, by her type or her status, she stops and turns as a matter of course."""
    return (
        target.ship_type in WORKING_TYPES or target.status in AT_WORK or is_pilot_boat(target) or may_be_towing(target)
    )


def is_ferry(target: Target) -> bool:
    """Ferries come in fast, stop hard, and run to piers that few charts mark as harbours."""
    return target.ship_type in FERRY_TYPES


def is_fishing_vessel(target: Target) -> bool:
    """Whether a ship is a fishing vessel by her type or her status, whatever her speed."""
    return target.ship_type in FISHING_TYPES or target.status is NavStatus.FISHING


class Excuses:
    """Asks the chart first. Many charts lack their ports, so the ships that lie stopped are taken to show them too."""

    def __init__(self, waters: Waters, detector: Detector) -> None:
        self._waters, self._detector = waters, detector

    def is_in_port(self, place: complex, within_m: float = IN_PORT_M) -> bool:
        """Whether a place is in or near a charted harbour or anchorage."""
        return any(self._waters.is_in(kind, place, within_m) for kind in PlaceKind)

    def is_waiting(self, ship: Forecast) -> bool:
        """Whether a slow ship is berthing, or waiting off a port or among others."""
        if ship.berthed or _WAITING.search((ship.target.destination or "").upper()):
            return True
        if self.is_in_port(ship.position, ROADS_M):
            return True
        ranges_m = sorted(abs(other.position - ship.position) for other in self._at_rest_near(ship))
        return any(range_m < within_m for range_m, within_m in zip(ranges_m, (BERTHS_M, ROADS_M), strict=False))

    def is_attended(self, ship: Forecast) -> bool:
        """Whether a pilot boat or a tug is close by."""
        return any(
            (is_pilot_boat(other.target) or may_be_towing(other.target))
            and abs(other.position - ship.position) < ATTENDING_M
            for other in self._near(ship)
        )

    def is_bound_for_port(self, ship: Forecast, landfall: complex) -> bool:
        """Whether she is in port, or there is a port or a ship at rest about where her course meets a danger."""
        if self.is_in_port(ship.position) or self.is_in_port(landfall, APPROACH_M):
            return True
        course = line_through(ship.position, landfall)
        return any(self._waters.area(kind).intersects(course) for kind in PlaceKind) or any(
            abs(other.position - landfall) < (APPROACH_M if other.berthed else IN_PORT_M)
            for other in self._at_rest_near(ship)
        )

    def has_altered_for_another(self, ship: Forecast) -> bool:
        """Whether she has lately altered course so as to pass another ship wider. Seamen act before any conflict."""
        course_deg, plane = ship.target.cog_deg or 0.0, self._waters.plane
        for fix in reversed(ship.target.history):
            if fix.cog_deg is not None and degrees_apart(fix.cog_deg, course_deg) >= ALTERED_DEG:
                place = plane.point(fix.lat, fix.lon)
                before = plane.heading(fix.lat, fix.lon, fix.cog_deg) * (fix.sog_kn or 0.0) * KNOT
                return any(
                    _cpa_m(place, before, other, fix.time)
                    < min(ACTS_FOR_M, _cpa_m(place, ship.velocity, other, fix.time) - WIDENED_M)
                    for other in self._near(ship)
                )
        return False

    def _at_rest_near(self, ship: Forecast) -> list[Forecast]:
        """Gear, casualties and boats that lie to their nets say nothing of a port."""
        return [
            other
            for other in self._near(ship)
            if not (other.makes_way or other.target.only_drifts or other.target.casualty)
            and (other.berthed or not (is_boat(other.target) or is_fishing_vessel(other.target)))
        ]

    def _near(self, ship: Forecast) -> list[Forecast]:
        return [self._detector.ships[key] for key in self._detector.screen.near(ship.key)]


def _cpa_m(place: complex, velocity: complex, other: Forecast, time: float) -> float:
    """How near a ship that holds on from some place and time comes to another, within `ACTS_WITHIN_S`."""
    apart = other.position_at(time) - place
    return distance_to_segment(apart, apart + (other.velocity - velocity) * ACTS_WITHIN_S, 0j)

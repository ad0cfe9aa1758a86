"""The alert for a ship that is standing into danger, or says that she is aground."""

from advisor.alerts.alert import Alert, AlertKind
from advisor.alerts.dangers import WORDS, Dangers, Strike
from advisor.alerts.excuses import Excuses, is_ferry, is_working_craft
from advisor.alerts.tracks import MINUTE_S, lasted_s, latest
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.prediction.lane_route import cut_short
from advisor.prediction.particulars import is_boat, is_merchant_ship
from advisor.risk.area import WatchedArea
from advisor.sea.geometry import heading_of, unit
from advisor.sea.units import KNOT, NM
from ingest.reckoning import degrees_apart
from ingest.reports import NavStatus
from ingest.target import Target

AHEAD_S = 480.0  # leaves five minutes' warning of a ship that reports only every three
ALARM_S = 180.0  # about the time that it takes to call her and for her to turn
OVERDUE_S = 60.0  # ferries, and ships in narrow waters, have mostly turned or slowed by this long before the shore
STANDS_SHARE = 1.25  # an alert lasts while the danger is within this share of the run that raised it
SLOWEST = 4 * KNOT  # a slower ship is feeling her way
STEADY_DEG, STEADY_SHARE = 6.0, 0.9  # she has held her course within this, and this share of her speed
COAST_ERROR_M = 200.0  # a charted edge may be this far out
FERRY_RUN_M = 5 * NM
NARROW_M = 1 * NM  # with the shore this near on both sides, every leg of a passage points at some danger


class GroundingWatch:
    """Warns of a ship that holds her course and speed towards a charted danger, with no port or bend to explain it."""

    def __init__(self, area: WatchedArea, dangers: Dangers, excuses: Excuses) -> None:
        self.aground: set[int] = set()  # by key
        self._area, self._dangers, self._excuses = area, dangers, excuses

    def observe(self, ship: Forecast, standing: bool) -> Alert | None:
        """Judge her newest report. `standing`: she has this alert already."""
        target = ship.target
        says_so = target.status is NavStatus.AGROUND and self._bears_out_her_status(ship)
        if says_so or (standing and self._has_struck(ship)):
            self.aground.add(ship.key)
            text = f"WARNING. You {'report that you are' if says_so else 'may be'} aground. Do you require assistance?"
            return Alert.about(target, AlertKind.GROUNDING, Level.ALARM, text)
        self.aground.discard(ship.key)
        if not self._dangers or ship.speed < SLOWEST or not (strike := self._danger_ahead(ship, standing)):
            return None
        level = Level.ALARM if strike.run_m < _run_m(ship, ALARM_S) else Level.WARNING
        if strike.is_shore and not is_merchant_ship(target):  # nothing says that she is no ferry or launch
            level = Level.CAUTION
        text = f"WARNING. You are running into danger. There is {WORDS[strike.hazard]} ahead of you."
        return Alert.about(target, AlertKind.GROUNDING, level, text)

    def _has_struck(self, ship: Forecast) -> bool:
        """Whether a ship that was standing into danger has been brought up at it, or still lies there."""
        if ship.key in self.aground:
            return not ship.makes_way and ship.target.status is not NavStatus.MOORED
        recent = latest(ship.target.history, lambda fix: ship.reported - fix.time <= ALARM_S / 2)
        before = min(recent[0], ship.target.history[-2:][0])
        if ship.makes_way or (before.sog_kn or 0) * KNOT < SLOWEST or before.cog_deg is None:
            return False
        ahead = heading_of(before.cog_deg) * (ship.target.length_m + COAST_ERROR_M)
        return self._dangers.first_on([ship.position - ahead, ship.position + ahead]) is not None

    def _bears_out_her_status(self, ship: Forecast) -> bool:
        """Ships at their berths often have this status by mistake."""
        if ship.speed or ship.berthed or ship.target.doubt or self._excuses.is_in_port(ship.position):
            return False
        return self._area.holds(ship.position)

    def _danger_ahead(self, ship: Forecast, standing: bool) -> Strike | None:
        target, here, share = ship.target, ship.position, STANDS_SHARE if standing else 1.0
        run_m = share * _run_m(ship, AHEAD_S)
        if not self._dangers.may_lie_within(here, run_m) or target.doubt or is_boat(target) or is_working_craft(target):
            return None
        strike = self._dangers.first_on([here, here + ship.course * run_m])
        if not strike or not (standing or (_is_steady(target) and self._area.holds(here))):
            return None
        if strike.run_m > share * _run_m(ship, OVERDUE_S) and (
            (strike.is_shore and (is_ferry(target) or self._may_be_a_ferry(ship)))
            or (not standing and self._is_in_narrow_waters(ship, strike))
        ):
            return None
        if self._has_a_way_round(ship, run_m) or self._excuses.is_bound_for_port(ship, strike.place):
            return None
        return strike

    def _may_be_a_ferry(self, ship: Forecast) -> bool:
        """Whether a ship that has not said what she is keeps inshore, or runs from one shore to another."""
        astern = [ship.position, ship.position - ship.course * FERRY_RUN_M]
        return not is_merchant_ship(ship.target) and bool(ship.surroundings.near_land or self._dangers.first_on(astern))

    def _is_in_narrow_waters(self, ship: Forecast, strike: Strike) -> bool:
        """Whether she is between two dangers, has just been, or will be before she comes to the one ahead."""
        abeam = 1j * ship.course * NARROW_M
        return any(
            all(self._dangers.first_on([place, place + side * abeam]) for side in (1, -1))
            for place in (ship.position - ship.course * NARROW_M, ship.position, (ship.position + strike.place) / 2)
        )

    def _has_a_way_round(self, ship: Forecast, run_m: float) -> bool:
        """Whether the lane that she follows, or the route that she has declared, turns her clear in time."""
        for future in ship.futures:
            if future.on_route:
                *before, last = future.waypoints  # which may have been cut short of the land
                if not self._dangers.first_on(cut_short([*before, last + unit(last - before[-1]) * run_m], run_m)):
                    return True
        return False


def _run_m(ship: Forecast, seconds: float) -> float:
    """The metres from her middle now to her bow then."""
    return ship.speed * seconds + ship.target.length_m / 2


def _is_steady(ship: Target) -> bool:
    """Whether she has held her course and speed for two minutes. If not, someone is at the controls."""
    course_deg, most_kn = ship.cog_deg or 0.0, (ship.sog_kn or 0.0) / STEADY_SHARE
    held = latest(
        ship.history,
        lambda fix: (
            (fix.sog_kn or 0) <= most_kn
            and (fix.cog_deg is None or degrees_apart(fix.cog_deg, course_deg) <= STEADY_DEG)
        ),
    )
    return lasted_s(held) >= 2 * MINUTE_S

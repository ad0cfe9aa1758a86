"""When an advisory ends, and why."""

import math
from itertools import product

import numpy as np
import shapely

from advisor.advice.advisory import Advisory
from advisor.advice.concerns import AMPLE_FACTOR, SAFE_FACTOR, Concern
from advisor.advice.forecast import Forecast, passing
from advisor.advice.words import Withdrawal
from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.risk.company import are_left_alone
from advisor.risk.contact import Contact
from advisor.sea.approach import approach
from advisor.sea.geometry import angle_between, as_pairs, starboard_of, turned
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM

SPENT_FOR_S = 20.0  # one odd report ends no advice
PATIENT_S = 600.0  # after so long a wait, a narrower way back will do
LONGEST_WAIT_S = 1800.0
WAY_BACK_EVERY_S = 20.0  # it is dear to work out
ALL_BUT_PAST_S = 20.0
RETURN_DEG = 20.0  # she is taken to slant back to her route about so steeply
RETURN_CLEAR_S, BRANCH_CLEAR_S = 900.0, 420.0
BRANCH_WITHIN_M, SHARPEST_BRANCH_DEG = 1.5 * NM, 100.0


def ending_of(
    advisory: Advisory, concerns: list[Concern], forecast: Forecast, waters: Waters, helm_delay_s: float
) -> Withdrawal | None:
    """Why an advisory should end now, if it should. `concerns` are hers."""
    if reason := _unheard(advisory, concerns, forecast):
        return reason
    if not forecast.takes_advice(advisory.mmsi):
        return Withdrawal.CANNOT_MANOEUVRE
    if advisory.progress is None:
        over = all(concern.role_of(advisory.mmsi).gives_way for concern in concerns)
        return _all_clear(advisory, forecast) if over else None
    spent_s = forecast.time - (advisory.spent_since or math.inf)
    if concerns and (spent_s < SPENT_FOR_S or any(each.approach.factor < AMPLE_FACTOR for each in concerns)):
        advisory.held_for = None
        return None
    if not advisory.begun and advisory.home is advisory.ship:
        return _all_clear(advisory, forecast)
    if forecast.time - advisory.way_back_judged < WAY_BACK_EVERY_S:
        return None
    advisory.way_back_judged = forecast.time
    waited_s = max(spent_s, forecast.time - (advisory.resume_time or math.inf))
    least = AMPLE_FACTOR if waited_s < PATIENT_S else SAFE_FACTOR
    in_the_way = _in_the_way(advisory, forecast, waters, helm_delay_s, least)
    if in_the_way is None:
        return _all_clear(advisory, forecast)
    advisory.held_for = in_the_way.target.name or f"MMSI {in_the_way.mmsi}"
    longest_s = PATIENT_S if advisory.overdue or advisory.progress.astray else LONGEST_WAIT_S
    return Withdrawal.WAY_BACK_NOT_CLEAR if waited_s >= longest_s else None


def _all_clear(advisory: Advisory, forecast: Forecast) -> Withdrawal:
    return Withdrawal.PAST_AND_CLEAR if _is_past_and_clear(advisory, forecast) else Withdrawal.NO_LONGER_NEEDED


def _unheard(advisory: Advisory, concerns: list[Concern], forecast: Forecast) -> Withdrawal | None:
    """Advice rests on her own reports, and on those of at least one ship that it was given for."""
    silent = [other.mmsi for other in advisory.answers if not forecast.heard(other.mmsi)]
    if not forecast.heard(advisory.mmsi):
        silent = [advisory.mmsi]
    elif any(concern.other_than(advisory.mmsi) in {other.mmsi for other in advisory.answers} for concern in concerns):
        return None
    if not silent:
        return None
    return Withdrawal.SHIP_STALE if silent[0] in forecast.outlook.ships else Withdrawal.SHIP_LOST


def _is_past_and_clear(advisory: Advisory, forecast: Forecast) -> bool:
    own = forecast.predicted(advisory.mmsi)
    found = [passing(own, forecast.predicted(other.mmsi)) for other in advisory.answers if forecast.heard(other.mmsi)]
    return all(each.distance_s < ALL_BUT_PAST_S and each.factor >= 1 for each in found)


def _in_the_way(
    advisory: Advisory, forecast: Forecast, waters: Waters, helm_delay_s: float, least: float
) -> Contact | None:
    """A ship that she would pass under the `least` approach factor, in going back to her route at her own speed."""
    contact = forecast.outlook.ships[advisory.mmsi]
    ways_back = [_way_back(advisory, contact, delay_s) for delay_s in (0.0, helm_delay_s)]
    ways_back += _ways_to_branches(advisory, contact, waters, helm_delay_s)
    for mmsi in forecast.outlook.near([advisory.mmsi]):
        if (near := forecast.heard(mmsi)) and not are_left_alone(contact, near):
            tracks = [forecast.expected(mmsi).track]
            if (hers := forecast.advisories.get(mmsi)) and hers.begun and near.speed:
                tracks.append(_way_back(hers, near, 0.0))
            for own, other in product(ways_back, tracks):
                closest = approach(own, contact.domain, other, near.domain)
                if closest.factor < least and closest.factor_s > 1:
                    return near
    return None


def _way_back(advisory: Advisory, contact: Contact, delay_s: float) -> Track:
    home = advisory.home
    times = np.linspace(0, home.track.duration_s, 200)
    abeam = home.track.at(float(times[np.argmin(np.abs(home.track.positions(times) - contact.position))]))
    off_m = starboard_of(abeam.heading, contact.position - abeam.position)
    slant = turned(abeam.heading, -math.copysign(RETURN_DEG, off_m))
    run_m = home.speed * RETURN_CLEAR_S
    slant_m = min(abs(off_m) / math.sin(math.radians(RETURN_DEG)) + home.turn_radius_m, run_m)
    return _turning(home, contact, delay_s, [slant * slant_m, abeam.heading * (run_m - slant_m + 1)])


def _ways_to_branches(advisory: Advisory, contact: Contact, waters: Waters, delay_s: float) -> list[Track]:
    """AIS does not say where she is bound. If the advice has taken her past a turning, she may now make for it."""
    sailed, ways = shapely.LineString(as_pairs(np.array([advisory.home.position, contact.position]))), []
    junctions = shapely.get_parts(waters.area(Kind.PRECAUTIONARY_AREA))
    passed = [sailed, *junctions[shapely.intersects(junctions, sailed)]]
    for lane in waters.lanes:
        turn_deg = angle_between(contact.heading, lane.flow)
        if (
            RETURN_DEG < abs(turn_deg) < SHARPEST_BRANCH_DEG
            and shapely.dwithin(lane.area, passed, BRANCH_WITHIN_M).any()
        ):
            leg = turned(lane.flow, math.copysign(RETURN_DEG, turn_deg)) * advisory.home.speed * BRANCH_CLEAR_S
            ways += [_turning(advisory.home, contact, each_s, [leg]) for each_s in (0.0, delay_s)]
    return ways


def _turning(home: Ship, contact: Contact, delay_s: float, legs: list[complex]) -> Track:
    """From her present course and speed to these legs, at her own speed."""
    lead_m = wheel_over(home.turn_radius_m, min(abs(angle_between(contact.heading, legs[0])), 120)) + 1
    points = np.cumsum([contact.position, contact.heading * (contact.speed * delay_s + lead_m), *legs])
    return home.sail(Trajectory(points, np.array([contact.speed, *[home.speed] * (len(legs) + 1)])))

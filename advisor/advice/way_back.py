"""Whether a ship that has left her route, or slowed, can go back to it without coming near another."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from advisor.advice.forecast import Forecast
from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.risk.company import are_left_alone
from advisor.risk.contact import Contact
from advisor.sea.approach import Approach, approach
from advisor.sea.geometry import angle_between, as_pairs, starboard_of, turned
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM

RETURN_DEG = 20.0  # she is taken to slant back to her route about so steeply
RETURN_CLEAR_S, BRANCH_CLEAR_S = 900.0, 420.0
BRANCH_WITHIN_M, SHARPEST_BRANCH_DEG = 1.5 * NM, 100.0
SHOWN_BY_AIS_S = 300.0  # by when a ship that was told to resume has done so, or will not


class WaysBack:
    """A ship's `home` is herself on the route, and at the speed, that she had before her manoeuvre."""

    def __init__(self, waters: Waters, helm_delay_s: float) -> None:
        self._waters, self._helm_delay_s = waters, helm_delay_s
        self._resuming: dict[int, tuple[Ship, float]] = {}  # each one's home, and until when it is remembered

    def passings(self, home: Ship, forecast: Forecast) -> Iterator[tuple[Contact, Approach]]:
        """How she would pass each ship near her, if she went back now or with a late helm."""
        contact = forecast.outlook.ships[int(home.id)]
        ways = [_way_back(home, contact, delay_s) for delay_s in (0.0, self._helm_delay_s)]
        ways += _ways_to_branches(home, contact, self._waters, self._helm_delay_s)
        for mmsi in forecast.outlook.near([contact.mmsi]):
            if (near := forecast.heard(mmsi)) and not are_left_alone(contact, near):
                for own, other in product(ways, self._tracks(near, forecast)):
                    yield near, approach(own, contact.domain, other, near.domain)

    def release(self, home: Ship, now: float) -> None:
        """She may now go back, and the next ship to do so must allow for that."""
        self._resuming = {mmsi: each for mmsi, each in self._resuming.items() if each[1] > now}
        self._resuming[int(home.id)] = home, now + SHOWN_BY_AIS_S

    def step_clock(self, seconds: float) -> None:
        self._resuming = {mmsi: (home, until + seconds) for mmsi, (home, until) in self._resuming.items()}

    def _tracks(self, near: Contact, forecast: Forecast) -> Iterator[Track]:
        yield forecast.expected(near.mmsi).track
        home, until = self._resuming.get(near.mmsi, (None, -math.inf))
        if home and until > forecast.time and near.speed and not forecast.follows(near.mmsi):
            yield _way_back(home, near, 0.0)


def _way_back(home: Ship, contact: Contact, delay_s: float) -> Track:
    times = np.linspace(0, home.track.duration_s, 200)
    abeam = home.track.at(float(times[np.argmin(np.abs(home.track.positions(times) - contact.position))]))
    off_m = starboard_of(abeam.heading, contact.position - abeam.position)
    slant = turned(abeam.heading, -math.copysign(RETURN_DEG, off_m))
    run_m = home.speed * RETURN_CLEAR_S
    slant_m = min(abs(off_m) / math.sin(math.radians(RETURN_DEG)) + home.turn_radius_m, run_m)
    return _turning(home, contact, delay_s, [slant * slant_m, abeam.heading * (run_m - slant_m + 1)])


def _ways_to_branches(home: Ship, contact: Contact, waters: Waters, delay_s: float) -> list[Track]:
    """AIS does not say where she is bound. If the advice has taken her past a turning, she may now make for it."""
    sailed, ways = shapely.LineString(as_pairs(np.array([home.position, contact.position]))), []
    junctions = shapely.get_parts(waters.area(Kind.PRECAUTIONARY_AREA))
    passed = [sailed, *junctions[shapely.intersects(junctions, sailed)]]
    for lane in waters.lanes:
        turn_deg = angle_between(contact.heading, lane.flow)
        if (
            RETURN_DEG < abs(turn_deg) < SHARPEST_BRANCH_DEG
            and shapely.dwithin(lane.area, passed, BRANCH_WITHIN_M).any()
        ):
            leg = turned(lane.flow, math.copysign(RETURN_DEG, turn_deg)) * home.speed * BRANCH_CLEAR_S
            ways += [_turning(home, contact, each_s, [leg]) for each_s in (0.0, delay_s)]
    return ways


def _turning(home: Ship, contact: Contact, delay_s: float, legs: list[complex]) -> Track:
    """From her present course and speed to these legs, at her own speed."""
    lead_m = wheel_over(home.turn_radius_m, min(abs(angle_between(contact.heading, legs[0])), 120)) + 1
    points = np.cumsum([contact.position, contact.heading * (contact.speed * delay_s + lead_m), *legs])
    return home.sail(Trajectory(points, np.array([contact.speed, *[home.speed] * (len(legs) + 1)])))

"""Whether a manoeuvre can still begin as it was planned, and whether a ship may leave off one that has."""

import math
from itertools import product

import numpy as np

from advisor.advice.advisory import Advisory
from advisor.advice.forecast import Forecast, passing
from advisor.advice.progress import EARLY_S
from advisor.risk.company import are_left_alone
from advisor.risk.contact import Contact
from advisor.sea.approach import approach
from advisor.sea.geometry import angle_between, starboard_of, turned
from advisor.sea.sailing import wheel_over
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory

OFF_ROUTE_M, OFF_ROUTE_DEG = 250.0, 15.0
ALL_BUT_PAST_S = 20.0
RETURN_DEG = 20.0  # she is taken to slant back to her route about so steeply
RETURN_CLEAR_S, RETURN_FACTOR = 900.0, 1.15


def is_off_route(advisory: Advisory, forecast: Forecast) -> bool:
    """While she waits to begin: she is no longer coming to that place on that course."""
    if advisory.manoeuvre is None or advisory.begun:
        return False
    to_go_s = advisory.made + advisory.manoeuvre.start_s - forecast.time
    if to_go_s < EARLY_S:
        return False
    planned = advisory.ship.track.at(advisory.manoeuvre.start_s)
    predicted = forecast.predicted(advisory.mmsi).track.at(to_go_s)
    turned_deg = abs(angle_between(planned.heading, predicted.heading))
    return abs(predicted.position - planned.position) > OFF_ROUTE_M or turned_deg > OFF_ROUTE_DEG


def is_past_and_clear(advisory: Advisory, forecast: Forecast) -> bool:
    own = forecast.predicted(advisory.mmsi)
    found = [passing(own, forecast.predicted(other.mmsi)) for other in advisory.answers if forecast.heard(other.mmsi)]
    return all(each.distance_s < ALL_BUT_PAST_S and each.factor >= 1 for each in found)


def may_resume(advisory: Advisory, forecast: Forecast, helm_delay_s: float) -> bool:
    """She is told that she may only if going back to her route, at her own speed, takes her near no other ship."""
    contact = forecast.outlook.ships[advisory.mmsi]
    ways_back = [_way_back(advisory, contact, delay_s) for delay_s in (0.0, helm_delay_s)]
    for mmsi in forecast.outlook.near([advisory.mmsi]):
        if (near := forecast.heard(mmsi)) and not are_left_alone(contact, near):
            tracks = [forecast.expected(mmsi).track]
            if (hers := forecast.advisories.get(mmsi)) and hers.begun and near.speed:
                tracks.append(_way_back(hers, near, 0.0))
            for own, other in product(ways_back, tracks):
                closest = approach(own, contact.domain, other, near.domain)
                if closest.factor < RETURN_FACTOR and closest.factor_s > 1:
                    return False
    return True


def _way_back(advisory: Advisory, contact: Contact, delay_s: float) -> Track:
    home = advisory.home
    times = np.linspace(0, home.track.duration_s, 200)
    abeam = home.track.at(float(times[np.argmin(np.abs(home.track.positions(times) - contact.position))]))
    off_m = starboard_of(abeam.heading, contact.position - abeam.position)
    slant = turned(abeam.heading, -math.copysign(RETURN_DEG, off_m))
    lead_m = wheel_over(home.turn_radius_m, min(abs(angle_between(contact.heading, slant)), 120)) + 1
    run_m = home.speed * RETURN_CLEAR_S
    slant_m = min(abs(off_m) / math.sin(math.radians(RETURN_DEG)) + lead_m, run_m)
    legs = [
        contact.heading * (contact.speed * delay_s + lead_m),
        slant * slant_m,
        abeam.heading * (run_m - slant_m + 1),
    ]
    speeds = np.array([contact.speed, *[home.speed] * 3])
    return home.sail(Trajectory(np.cumsum([contact.position, *legs]), speeds))

"""What a ship may do instead of what is expected of her, where that matters before her reports could show it.

Each guess is herself on another route, under an id of its own. They are given by the id of the ship that must allow
for them.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from advisor.advice.advisory import SEEN_WITHIN_S
from advisor.advice.forecast import Forecast, passing
from advisor.advice.jobs import Guesses
from advisor.advice.knots import Knot
from advisor.advice.trial import IN_EXTREMIS
from advisor.risk.contact import Contact
from advisor.risk.steadiness import swing_deg
from advisor.sea.geometry import turned
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

TURNS_ON_DEG, RUNS_ON_S = 30.0, 900.0
TO_GET_CLEAR_S = 100.0  # from putting the wheel over


def swings(knot: Knot, forecast: Forecast) -> Guesses:
    """A ship that is in a turn of her own will seldom steady on the course that she last reported."""
    found: dict[str, list[Ship]] = defaultdict(list)
    for own, other in _meetings(knot):
        if other not in knot.actors and not forecast.follows(other):
            found[str(own)] += _turning_on(forecast.outlook.ships[other])
    return {name: tuple(ways) for name, ways in found.items() if ways}


def failures(knot: Knot, standing_on: Collection[int], forecast: Forecast, helm_delay_s: float) -> Guesses:
    """Rule 17. If these give-way ships did not act, that would be seen too late for the stand-on ship to get clear."""
    found: dict[str, list[Ship]] = defaultdict(list)
    needs_s = 2 * helm_delay_s + SEEN_WITHIN_S + TO_GET_CLEAR_S
    for giving_way, own in _meetings(knot):
        if own in standing_on and not (forecast.follows(giving_way) and forecast.advisories[giving_way].begun):
            contact = forecast.outlook.ships[giving_way]
            ways = [replace(contact.ship, id=f"{giving_way}/holds", cooperative=False), *_turning_on(contact)]
            passings = (passing(forecast.expected(own), way) for way in ways)
            if any(each.factor < IN_EXTREMIS and 0 < each.distance_s < needs_s for each in passings):
                found[str(own)] += ways
    return {name: tuple(ways) for name, ways in found.items()}


def _meetings(knot: Knot) -> Iterator[tuple[int, int]]:
    """Each ship that is to act, and one that she is to keep clear of."""
    return ((own, each.other_than(own)) for each in knot.concerns for own in each.pair if own in knot.actors)


def _turning_on(contact: Contact) -> list[Ship]:
    """None where she holds her course, or follows her lane round a bend."""
    turned_deg, ship = swing_deg(contact.target.history), contact.ship
    if not turned_deg or not contact.makes_way or contact.reach:
        return []
    corner = ship.position + ship.heading * (wheel_over(ship.turn_radius_m, TURNS_ON_DEG) + 1)
    onward = turned(ship.heading, math.copysign(TURNS_ON_DEG, turned_deg)) * ship.speed * RUNS_ON_S
    route = Trajectory.at_speed([ship.position, corner, corner + onward], ship.speed)
    return [replace(ship, id=f"{ship.id}/turns", route=route, cooperative=False)]

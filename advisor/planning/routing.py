"""A route through the scheme for a ship that has only a destination."""

from advisor.chart.waters import Waters
from advisor.planning.routing_turns import lead_in
from advisor.planning.situation import Settings


def find_route(
    start: complex,
    heading: complex,
    destination: complex,
    turn_radius_m: float,
    waters: Waters,
    settings: Settings,
    straight_m: float = 0.0,
) -> list[complex]:
    turns = lead_in(start + heading * straight_m, heading, destination, turn_radius_m, settings.max_alteration_deg)
    return [start, *turns, destination]

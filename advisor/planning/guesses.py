"""Good guesses for a search to start from: the previous plan, and a track that obeys the scheme."""

from advisor.planning.duty import Duty
from advisor.planning.lookout import Lookout
from advisor.planning.operators.tidying import adjust
from advisor.planning.room import Room
from advisor.planning.routing import find_route
from advisor.planning.sketch import Sketch


def first_guesses(duty: Duty, lookout: Lookout) -> list[Sketch]:
    """A route that already obeys the scheme is its own compliant track, and is always in the population."""
    if not duty.standard.route_breaches:
        return []
    ship, room = duty.ship, Room(duty)
    start, goal, straight_m = ship.position, room.line.points[-1], room.earliest_m + room.turning_m / 2
    heading = room.line.headings[0]
    waypoints = find_route(start, heading, goal, ship.turn_radius_m, lookout.waters, duty.settings, straight_m)
    guess = room.line.trace(waypoints)
    return [guess, adjust(guess, room)]

"""Good guesses for a search to start from: the previous plan, and a track that obeys the scheme."""

from advisor.planning.duty import Duty
from advisor.planning.lookout import Lookout
from advisor.planning.operators.tidying import adjust
from advisor.planning.room import Room
from advisor.planning.routing import find_route
from advisor.planning.sketch import Sketch, Slowing
from advisor.sea.trajectory import Trajectory


def first_guesses(duty: Duty, lookout: Lookout) -> list[Sketch]:
    """A route that already obeys the scheme is its own compliant track, and is always in the population."""
    ship, room = duty.ship, Room(duty)
    guesses = []
    if (previous := lookout.situation.previous.get(ship.id)) and len(previous.points) > 1:
        guesses.append(room.line.trace(previous))
    if duty.standard.route_breaches:
        start, goal, straight_m = ship.position, room.line.points[-1], room.earliest_m + room.turning_m / 2
        heading = room.line.headings[0]
        waypoints = find_route(start, heading, goal, ship.turn_radius_m, lookout.waters, duty.settings, straight_m)
        guesses.append(room.line.trace(Trajectory.at_speed(waypoints, ship.speed)))
    steps = duty.settings.speed_steps
    lawful = [guess._replace(slowing=_at_a_step(guess.slowing, steps)) for guess in guesses]
    return [*lawful, *(adjust(guess, room) for guess in lawful)]


def _at_a_step(slowing: Slowing | None, steps: tuple[float, ...]) -> Slowing | None:
    """Her present speed is never quite what it was when the previous plan was made."""
    if not slowing or not steps:
        return None
    return slowing._replace(step=min(steps, key=lambda step: abs(step - slowing.step)))

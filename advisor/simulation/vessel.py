"""A simulated ship: a hull on a route, and the crew that may take her off it."""

from collections.abc import Sequence
from typing import Any

from advisor.messages.published import AdvisoryMessage
from advisor.sea.ship import Ship
from advisor.sea.track import Motion
from advisor.simulation.hull import Helm, Hull
from advisor.simulation.route_keeping import RouteKeeper

STEP_S = 1.0


class Crew:
    """A crew that is deaf to advice and keeps no look-out, so its ship holds her route. Other crews build on it."""

    kind = "deaf"

    def hear(self, advisory: AdvisoryMessage, now: float) -> None:
        """Take a message from the ship's advisory topic."""

    def replies(self, now: float) -> list[dict[str, Any]]:
        """The inputs to send on the ship's own topic now."""
        return []

    def helm(self, own: "Vessel", traffic: Sequence["Vessel"], now: float) -> Helm | None:
        """What to steer instead of her route, if anything."""
        return None


class Vessel:
    """A simulated ship. `ship` says how she starts and where she is bound, and `hull` how she truly moves."""

    def __init__(self, ship: Ship, crew: Crew, current: complex = 0j, slow: bool = False) -> None:
        self.ship, self.crew = ship, crew
        self.hull = Hull(ship, current, slow)
        self.route = RouteKeeper(ship.route, self.hull)

    @property
    def has_left(self) -> bool:
        """Whether she has come abeam of her last waypoint."""
        return self.route.done and not self.ship.stopped

    @property
    def motion(self) -> Motion:
        """The middle of her hull, where her bow points, and her speed through the water."""
        return Motion(self.hull.position, self.hull.heading, self.hull.speed)

    def sail(self, now: float, traffic: Sequence["Vessel"] = ()) -> None:
        """Go on from `now` for `STEP_S`. `traffic` is what her look-out can see, and may include herself."""
        if not (self.route.done or self.ship.stopped):
            self.hull.sail(self.crew.helm(self, traffic, now) or self.route.helm(), STEP_S)
            self.route.keep_up()

"""Remembers the passage of each ship that is in a conflict, so as to know what she will go back to if she leaves it."""

from dataclasses import dataclass, field

from advisor.prediction.forecast import Forecast, Future, straight_legs
from advisor.sea.geometry import angle_between, starboard_of, turned, unit
from advisor.sea.plane import Plane
from advisor.sea.track import Track
from ingest.reckoning import signed_degrees

RENEWED_AFTER_S, KEPT_S = 120.0, 1500.0  # not at every report, or a slow turn would never seem to leave it
OFF_DEG, OFF_M = 10.0, 250.0  # a ship that is this far off every future that she had has left her passage
WIDEST_TURN_DEG = 100.0  # a greater one is not made to keep clear


@dataclass
class Passages:
    """Each ship's forecast from when she was last seen on her passage, by key."""

    plane: Plane
    _before: dict[int, Forecast] = field(default_factory=dict)

    def note(self, ship: Forecast) -> None:
        before = self._before.get(ship.key)
        is_due = before is None or (ship.reported - before.reported > RENEWED_AFTER_S and _keeps_to(before, ship))
        if is_due and ship.makes_way and not turn_back_deg(ship):
            self._before[ship.key] = ship

    def left_by(self, ship: Forecast) -> Track | None:
        """The passage that a ship has turned off, if she has. If none was noted, the line that her track begins on."""
        if before := self._before.get(ship.key):
            passage = next((each for each in before.futures if each.on_route), before.likeliest)
            return None if _keeps_to(before, ship) else passage.track
        if back_deg := turn_back_deg(ship):
            first = ship.target.history[0]
            start = self.plane.point(first.lat, first.lon)
            return straight_legs([start, start + turned(ship.velocity, back_deg) * KEPT_S], first.time, ship.speed)
        return None

    def forget_old(self, now: float) -> None:
        self._before = {key: ship for key, ship in self._before.items() if now - ship.reported < KEPT_S}


def turn_back_deg(ship: Forecast) -> float:
    """The turn back to the course that her track begins with; 0 if she has held it, or now follows a lane or route."""
    first, last = ship.target.history[0].cog_deg, ship.target.cog_deg
    back_deg = 0.0 if first is None or last is None else signed_degrees(first - last)
    return back_deg * (OFF_DEG < abs(back_deg) < WIDEST_TURN_DEG and not ship.likeliest.on_route)


def _keeps_to(before: Forecast, ship: Forecast) -> bool:
    return any(_is_on(future, ship) for future in before.futures)


def _is_on(future: Future, ship: Forecast) -> bool:
    there = future.track.at(ship.reported).position
    along = unit(future.track.at(ship.reported + 1).position - there)
    return abs(angle_between(along, ship.course)) < OFF_DEG and abs(starboard_of(along, ship.position - there)) < OFF_M

"""The physics of a simulated ship: how she answers her rudder and engine, and how a current carries her.

It shares nothing with the advisor's own model of steering, so that a simulation can show that model to be wrong.
"""

import math
from typing import NamedTuple

from advisor.sea.geometry import angle_between, turned
from advisor.sea.ship import Ship

RUDDER_TRAVEL_S = 15.0  # from amidships to hard over: SOLAS asks for 35 degrees one side to 30 the other in 28 s
COUNTER_RUDDER = 2.0  # the autopilot's gain on the rate of turn, by which it checks a swing
QUICKEST_SETTLING_S = 12.0  # the autopilot closes an error of heading no faster, or the rudder's travel would hunt
PROPELLER_WASH = 0.4  # of the speed that is rung for flows past the rudder, even with no way on
LEAST_FLOW = 0.3  # m/s; keeps the time constant of a stopped ship finite
SPEED_LOST_IN_TURN = 0.25  # of her speed in a steady turn at full rudder, from the drag of her drift angle
SPEED_LAG_S = 10.0  # the engine is eased this long before the ordered speed is reached
# Of a slow hull, such as a laden tanker's.
SLOW_TURN_RADIUS_FACTOR = 1.3
SLOW_COASTING_LENGTHS = 14.0  # with her engine stopped, she runs this far while her speed falls to 1/e
ASTERN_THRUST = 0.25  # of her thrust at service speed. She goes astern only to stop, or nearly
RESERVE_THRUST = 1.3  # of the same: the most that her engine gives ahead
# Nomoto's T': her rate of turn lags the rudder by the time in which she runs this many lengths.
HANDY_YAW_LAG, SLOW_YAW_LAG = 0.6, 2.0


class Helm(NamedTuple):
    """What the bridge asks of the ship."""

    heading: complex
    speed: float  # through the water


class Hull:
    """A ship's true motion. She turns by Nomoto's first-order model, and loses way against a quadratic drag.

    She starts on the course and speed over the ground that `ship` gives. A handy hull has that ship's turning circle
    and rate of changing speed. A slow one answers her helm later, turns wider, and coasts.
    """

    def __init__(self, ship: Ship, current: complex = 0j, slow: bool = False) -> None:
        self.current = 0j if ship.stopped else current  # a stopped ship lies to her anchor
        through_water = ship.heading * ship.speed - self.current
        self.position, self.speed = ship.position, abs(through_water)
        self.heading = through_water / self.speed if self.speed else ship.heading
        self.service_speed, self.turn_deg_s = self.speed, 0.0
        self.turn_radius_m = ship.turn_radius_m * (SLOW_TURN_RADIUS_FACTOR if slow else 1)
        self._lag_m = ship.length_m * (SLOW_YAW_LAG if slow else HANDY_YAW_LAG)
        self._coasting_m = SLOW_COASTING_LENGTHS * ship.length_m if slow else None
        self._speed_change = ship.speed_change
        self._rudder = 0.0  # -1 is hard to port, and 1 hard to starboard

    @property
    def velocity(self) -> complex:
        """Over the ground."""
        return self.heading * self.speed + self.current

    @property
    def settling_s(self) -> float:
        """The time constant with which the autopilot brings her onto a new heading."""
        return max(QUICKEST_SETTLING_S, self._lag_m / max(self.speed, LEAST_FLOW))

    def heading_to_make(self, course: complex) -> complex:
        """The heading that makes a course good at her present speed, or comes as near to it as she can."""
        across = (self.current / course).imag / max(self.speed, LEAST_FLOW)
        sine = _within(across, math.sqrt(0.5))
        return course * complex(math.sqrt(1 - sine**2), -sine)

    def sail(self, helm: Helm, seconds: float) -> None:
        """Go on for a second or so."""
        flow = max(self.speed, PROPELLER_WASH * helm.speed, LEAST_FLOW)
        full_deg_s = math.degrees(flow / self.turn_radius_m)
        wanted_deg_s = _within(angle_between(self.heading, helm.heading) / self.settling_s, full_deg_s)
        counter = COUNTER_RUDDER * min(1.0, self._lag_m / flow / RUDDER_TRAVEL_S)  # a boat needs none, and would hunt
        rudder = _within((wanted_deg_s + counter * (wanted_deg_s - self.turn_deg_s)) / full_deg_s, 1.0)
        self._rudder += _within(rudder - self._rudder, seconds / RUDDER_TRAVEL_S)
        self.turn_deg_s += (self._rudder * full_deg_s - self.turn_deg_s) * -math.expm1(-seconds * flow / self._lag_m)
        self.heading = turned(self.heading, self.turn_deg_s * seconds)
        attainable = helm.speed * (1 - SPEED_LOST_IN_TURN * min(1.0, (self.turn_deg_s / full_deg_s) ** 2))
        self.speed += self._acceleration(attainable) * seconds
        self.position += self.velocity * seconds

    def _acceleration(self, wanted: float) -> float:
        rate = _within((wanted - self.speed) / SPEED_LAG_S, self._speed_change)
        if self._coasting_m is None:
            return rate
        drag, thrust = self.speed**2 / self._coasting_m, self.service_speed**2 / self._coasting_m
        astern = ASTERN_THRUST * thrust if wanted < ASTERN_THRUST * self.service_speed else 0.0
        return max(-drag - astern, min(rate, RESERVE_THRUST * thrust - drag))


def _within(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
